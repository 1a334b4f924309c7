package ddf

import (
	"context"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/score"
	"neurofit/lib/training"
)

// Score rates a model's free runs over parts of the training data.
type Score struct {
	score.Summary
	// Cost is RMSE / sd(V) + 1 − (Γ₂ + Γ₄)/2, which is 0 for a perfect forecast.
	Cost float64 `json:"cost"`
}

func newScore(truth, forecast []float64, step, threshold float64) Score {
	const leastSpread = 1 // mV; keeps the cost of a silent stretch finite.
	summary := score.Summarize(truth, forecast, step, threshold)
	spread := max(stat.PopStdDev(truth, nil), leastSpread)
	return Score{Summary: summary, Cost: training.Cost(summary, spread)}
}

// run lets m run freely over each stretch, from the measured state, and joins the stretches.
func (ss stretches) run(ctx context.Context, m *Model) (truth, forecast []float64, err error) {
	truth = make([]float64, 0, ss.steps())
	forecast = make([]float64, 0, ss.steps())
	for _, s := range ss {
		voltage, err := m.run(ctx, s.history(), s.current)
		if err != nil {
			return nil, nil, err
		}
		truth = append(truth, s.voltage[s.start+1:]...)
		forecast = append(forecast, voltage[s.start+1:]...)
	}
	return truth, forecast, nil
}

// score rates that run, counting spikes at a threshold in mV.
func (ss stretches) score(ctx context.Context, m *Model, threshold float64) (Score, error) {
	truth, forecast, err := ss.run(ctx, m)
	if err != nil {
		return Score{}, err
	}
	return newScore(truth, forecast, m.Step, threshold), nil
}
