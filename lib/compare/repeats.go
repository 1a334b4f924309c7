package compare

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"neurofit/lib/method"
	"neurofit/lib/score"
)

// Repeatability returns the mean coincidence, at ±4 ms, between test sweeps
// that had the same stimulus: how well the cell forecasts itself. ok is false
// when there are no such repeats with spikes.
func (p Problem) Repeatability() (coincidence float64, ok bool) { return newStudy(p).repeatability() }

func (s study) repeatability() (coincidence float64, ok bool) {
	const mostPartners = 30 // Of a sweep. More would add time, and nothing to the mean.
	var pairs []float64
	for _, group := range s.stimuli {
		for i, k := range group {
			own := s.fromStart(k, s.want[k])
			if len(own) == 0 {
				continue
			}
			sweep := s.Test[k]
			duration := float64(s.scoredSamples(sweep)-1) * sweep.Step
			for ahead := range min(len(group)-1, mostPartners) {
				other := group[(i+1+ahead)%len(group)]
				pairs = append(pairs, score.Coincidence(own, s.fromStart(other, s.want[other]), 4, duration))
			}
		}
	}
	if len(pairs) == 0 {
		return 0, false
	}
	return stat.Mean(pairs, nil), true
}

// fromStart counts spike times from the first sample of their test sweep.
func (s study) fromStart(k int, times []float64) []float64 {
	times = slices.Clone(times)
	floats.AddConst(-s.Test[k].Start, times)
	return times
}

// mdStar returns the mean Md* at ±4 ms over the repeated stimuli that evoke spikes, or nil if there are none.
// A stochastic model is judged by its trials, and another by its forecasts' spikes.
func (s study) mdStar(ctx context.Context, fitted *method.Model, got [][]float64) (*float64, error) {
	const trials = 200
	var values []float64
	for _, group := range s.stimuli {
		var cell, modelled [][]float64
		for _, k := range group {
			cell = append(cell, s.fromStart(k, s.want[k]))
			modelled = append(modelled, s.fromStart(k, got[k]))
		}
		if len(cell) < 2 || len(slices.Concat(cell...)) == 0 {
			continue
		}
		if fitted.Sample != nil {
			sweep := s.Test[group[0]]
			sampled, err := fitted.Sample(ctx, s.history(sweep), sweep.Stimulus(), trials)
			if err != nil {
				return nil, err
			}
			modelled = sampled
		}
		values = append(values, score.MdStar(cell, modelled, 4))
	}
	if len(values) == 0 {
		return nil, nil
	}
	return new(stat.Mean(values, nil)), nil
}
