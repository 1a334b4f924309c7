package wavenet

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/score"
	"neurofit/lib/spike"
	"neurofit/lib/training"
)

// folds is the number of parts in cross-validation. Each sweep is dealt to the
// parts in short blocks, since activity is rarely spread evenly through it.
const folds = 3

// divergedLoss is worse than the loss of any forecast that stays in bounds.
const divergedLoss = 1000

// judge scores forecasts of the training sweeps, on one grid for all recipes.
type judge struct {
	step      float64   // ms.
	lengths   []int     // Of each sweep.
	truth     []float64 // The sweeps, end to end.
	spikes    []float64 // Their spike times at full resolution, ms.
	spread    float64   // Standard deviation of the truth, mV.
	threshold float64   // For spikes, mV.
	block     float64   // The length of those that are dealt to the folds, ms.
}

func newJudge(sweeps []recording.Recording, threshold float64) *judge {
	j := &judge{step: multipleOf(sweeps[0].Step, 0.2), threshold: threshold}
	longest := 0.0
	for _, r := range sweeps {
		for _, time := range spike.Times(r, threshold) {
			j.spikes = append(j.spikes, j.duration()+time)
		}
		voltage := r.Resample(j.step).Voltage
		j.lengths = append(j.lengths, len(voltage))
		j.truth = append(j.truth, voltage...)
		longest = max(longest, r.Duration())
	}
	j.spread = max(stat.PopStdDev(j.truth, nil), 1e-9)
	j.block = min(150, longest/(4*folds)) // A short sweep still gives each fold four blocks.
	return j
}

// multipleOf returns the multiple of step, at least one, that is nearest to want.
func multipleOf(step, want float64) float64 { return float64(wholeSteps(want, step)) * step }

func (j *judge) duration() float64 { return float64(len(j.truth)) * j.step }

// verdict is the outcome of free runs over the training sweeps.
type verdict struct {
	score.Summary
	loss float64
}

// verdict scores one forecast per sweep, sampled every step ms. The loss adds
// the relative error of the voltage, the spikes' lack of coincidence, and half
// the relative error of their count.
func (j *judge) verdict(forecasts [][]float64, step float64) verdict {
	var voltage, spikes []float64
	for i, forecast := range forecasts {
		for _, time := range spike.Crossings(forecast, step, j.threshold) {
			spikes = append(spikes, float64(len(voltage))*j.step+time)
		}
		voltage = append(voltage, recording.Resample(forecast, step, j.step, j.lengths[i])...)
	}
	slices.Sort(spikes)
	s := score.Summary{
		RMSE:           score.RMSE(j.truth, voltage),
		Correlation:    score.Correlation(j.truth, voltage),
		TrueSpikes:     len(j.spikes),
		ForecastSpikes: len(spikes),
		Coincidence2:   score.Coincidence(j.spikes, spikes, 2, j.duration()),
		Coincidence4:   score.Coincidence(j.spikes, spikes, 4, j.duration()),
	}
	most := max(s.ForecastSpikes, s.TrueSpikes, 5) // At least 5, so that one stray spike is no disaster.
	miscount := math.Abs(float64(s.ForecastSpikes-s.TrueSpikes)) / float64(most)
	loss := training.Cost(s, j.spread) + miscount/2
	return verdict{Summary: s, loss: min(loss, divergedLoss/2)}
}

// crossValidate fits a recipe once without each fold, lets each fit run freely
// through every sweep, and scores the blocks that it had not seen.
func (j *judge) crossValidate(ctx context.Context, d *dataset, recipe Recipe, s Settings) (verdict, error) {
	block := wholeSteps(j.block, recipe.Step)
	unseen := make([][]float64, len(d.sweeps))
	for fold := range folds {
		outsideFold := func(sample int) bool { return !training.Folds(folds).HoldsOut(fold, sample/block) }
		fitted, _, err := d.train(ctx, recipe, s, outsideFold)
		if err != nil {
			return verdict{}, err
		}
		forecasts, err := d.replay(ctx, fitted, 1)
		if err != nil {
			return divergence(err)
		}
		for k, forecast := range forecasts {
			if unseen[k] == nil {
				unseen[k] = forecast
			}
			for from := fold * block; from < len(forecast); from += folds * block {
				copy(unseen[k][from:], forecast[from:min(from+block, len(forecast))])
			}
		}
	}
	return j.verdict(unseen, recipe.Step), nil
}

// divergence turns a run that diverged into a verdict, in which later is better.
func divergence(err error) (verdict, error) {
	if diverged, ok := errors.AsType[*neuron.DivergedError](err); ok {
		return verdict{loss: divergedLoss + 1/diverged.Time}, nil
	}
	return verdict{}, err
}

// replay runs a model from the first samples of each sweep, under gain times
// that sweep's current.
func (d *dataset) replay(ctx context.Context, m *Model, gain float64) ([][]float64, error) {
	known := m.stored.Recipe.newMemory(0).reach() + 1
	forecasts := make([][]float64, len(d.sweeps))
	for k, r := range d.sweeps {
		history := r.Voltage[:min(known, r.Len())]
		current := floats.ScaleTo(make([]float64, r.Len()), gain, r.Current)
		forecast, err := m.freeRun(ctx, history, current)
		if err != nil {
			return nil, err
		}
		forecasts[k] = forecast
	}
	return forecasts, nil
}

// audition returns the loss of a recipe that is fitted to all of d, plus a
// penalty if its voltage stays at the level of a spike under three times the
// current. It catches the recipe that validated well but fits badly as a whole.
func (j *judge) audition(ctx context.Context, d *dataset, recipe Recipe, s Settings) (float64, error) {
	const stress = 3    // The gain of the current.
	const allowed = 0.2 // The fraction of the time above threshold by which a forecast may then pass the cell.
	fitted, _, err := d.train(ctx, recipe, s, everySample)
	if err != nil {
		return 0, err
	}
	forecasts, err := d.replay(ctx, fitted, 1)
	if err != nil {
		failed, err := divergence(err)
		return failed.loss, err
	}
	loss := j.verdict(forecasts, recipe.Step).loss
	if s.Plain || len(j.spikes) == 0 {
		return loss, nil
	}
	if forecasts, err = d.replay(ctx, fitted, stress); err != nil {
		failed, err := divergence(err)
		return failed.loss, err
	}
	excess := j.timeAbove(slices.Concat(forecasts...)) - j.timeAbove(j.truth)
	return loss + 2*max(excess-allowed, 0), nil
}

// timeAbove returns the fraction of samples above the spike threshold.
func (j *judge) timeAbove(voltage []float64) float64 {
	isAbove := func(v float64) bool { return v > j.threshold }
	return float64(floats.Count(isAbove, voltage)) / float64(len(voltage))
}
