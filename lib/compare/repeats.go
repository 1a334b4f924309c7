package compare

import (
	"context"
	"fmt"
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
			sweep, own := s.Test[k], s.fromStart(k, s.want[k])
			duration := float64(len(s.scored(sweep, sweep.Voltage))-1) * sweep.Step
			for later := 1; later < min(len(group), mostPartners+1) && len(own) > 0; later++ {
				other := group[(i+later)%len(group)]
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
			cell, modelled = append(cell, s.fromStart(k, s.want[k])), append(modelled, s.fromStart(k, got[k]))
		}
		if len(cell) < 2 || len(slices.Concat(cell...)) == 0 {
			continue
		}
		if fitted.Sample != nil {
			var err error
			if modelled, err = fitted.Sample(ctx, s.history(s.Test[group[0]]), s.Test[group[0]].Stimulus(), trials); err != nil {
				return nil, err
			}
		}
		values = append(values, score.MdStar(cell, modelled, 4))
	}
	if len(values) == 0 {
		return nil, nil
	}
	return new(stat.Mean(values, nil)), nil
}

// RepeatTable returns the scores that need repeats of a stimulus as text, or nil if the test has none.
func (r Result) RepeatTable() [][]string {
	if r.Repeatability == nil {
		return nil
	}
	table := [][]string{{"with repeats", "Md* ±4 ms", "share of the cell's own coincidence"}}
	for _, row := range r.Rows {
		share := "–"
		if row.Share != nil {
			share = fmt.Sprintf("%.0f%%", max(100**row.Share, 0))
		}
		table = append(table, []string{row.label(), row.MdStar.text(2), share})
	}
	return table
}
