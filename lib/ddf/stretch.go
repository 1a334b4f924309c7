package ddf

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/recording"
	"neurofit/lib/score"
	"neurofit/lib/training"
)

// stretch is a part of one sweep to fit or to forecast, after a lead-in that
// only sets the state.
type stretch struct {
	voltage, current []float64
	start            int // The first sample from which a step is taken.
}

func (s stretch) history() []float64 { return s.voltage[:s.start+1] }

func (s stretch) steps() int { return len(s.voltage) - 1 - s.start }

// meanCurrent is the trapezoid rule over the step from sample n.
func (s stretch) meanCurrent(n int) float64 { return (s.current[n] + s.current[n+1]) / 2 }

// stretches are kept in order of falling variance, so the liveliest come first.
type stretches []stretch

// cut divides the sweeps, less the first skip samples of each, into stretches
// of at most length steps with up to lead samples of lead-in.
func cut(sweeps []recording.Recording, skip, length, lead int) stretches {
	type ranked struct {
		stretch
		variance float64
	}
	var all []ranked
	for _, sweep := range sweeps {
		steps := sweep.Len() - 1 - skip
		count := (steps + length - 1) / length
		for i := range count {
			start, end := skip+i*steps/count, skip+(i+1)*steps/count+1
			from := max(start-lead, 0)
			s := stretch{sweep.Voltage[from:end], sweep.Current[from:end], start - from}
			all = append(all, ranked{s, stat.Variance(sweep.Voltage[start:end], nil)})
		}
	}
	slices.SortStableFunc(all, func(a, b ranked) int { return cmp.Compare(b.variance, a.variance) })
	var sorted stretches
	for _, r := range all {
		sorted = append(sorted, r.stretch)
	}
	return sorted
}

func (ss stretches) steps() int {
	total := 0
	for _, s := range ss {
		total += s.steps()
	}
	return total
}

// within returns about budget steps: two thirds from the liveliest stretches,
// and a third spread evenly over the rest.
func (ss stretches) within(budget int) stretches {
	if ss.steps() <= budget {
		return ss
	}
	count := min(max(len(ss)*budget/ss.steps(), 3), len(ss))
	lively := count * 2 / 3
	kept, rest := slices.Clone(ss[:lively]), ss[lively:]
	for i := range count - lively {
		kept = append(kept, rest[(2*i+1)*len(rest)/(2*(count-lively))])
	}
	return kept
}

// split holds out every fourth stretch, so that both parts are about as lively.
func (ss stretches) split() (fitted, heldOut stretches) {
	for i, s := range ss {
		if training.Folds(4).HoldsOut(1, i) {
			heldOut = append(heldOut, s)
		} else {
			fitted = append(fitted, s)
		}
	}
	return fitted, heldOut
}

// examples returns one regression row per step: the mean current, and as the
// target the change in voltage.
func (ss stretches) examples(e Embedding, step float64) []example {
	dimension := e.Dimension()
	rows := make([]example, 0, ss.steps())
	values := make([]float64, 0, cap(rows)*(dimension+2))
	for _, s := range ss {
		t := e.track(s.history(), step)
		for n := s.start; n+1 < len(s.voltage); n++ {
			values = append(append(values, t.state...), s.meanCurrent(n), s.voltage[n+1]-s.voltage[n])
			row := values[len(values)-dimension-2:]
			rows = append(rows, example{row[:dimension:dimension], row[dimension:], 1})
			t.push(s.voltage[n+1])
		}
	}
	return rows
}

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
	return Score{summary, training.Cost(summary, spread)}
}

// run lets m run freely over each stretch, from the measured state, and joins the stretches.
func (ss stretches) run(ctx context.Context, m *Model) (truth, forecast []float64, err error) {
	truth, forecast = make([]float64, 0, ss.steps()), make([]float64, 0, ss.steps())
	for _, s := range ss {
		voltage, err := m.run(ctx, s.history(), s.current)
		if err != nil {
			return nil, nil, err
		}
		truth, forecast = append(truth, s.voltage[s.start+1:]...), append(forecast, voltage[s.start+1:]...)
	}
	return truth, forecast, nil
}

func (ss stretches) score(ctx context.Context, m *Model, threshold float64) (Score, error) {
	truth, forecast, err := ss.run(ctx, m)
	if err != nil {
		return Score{}, err
	}
	return newScore(truth, forecast, m.Step, threshold), nil
}
