package compare

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"neurofit/lib/method"
	"neurofit/lib/model"
	"neurofit/lib/score"
)

// stimuli lists the test sweeps by their stimulus.
func (p Problem) stimuli() (groups [][]int) {
	for k, sweep := range p.Test {
		if g := slices.IndexFunc(groups, func(group []int) bool { return sameStimulus(p.Test[group[0]], sweep) }); g >= 0 {
			groups[g] = append(groups[g], k)
		} else {
			groups = append(groups, []int{k})
		}
	}
	return groups
}

// mdStar returns the mean Md* at ±4 ms over the repeated stimuli that evoke spikes, or nil if there are none.
// A stochastic model is judged by its trials, and another by its forecasts.
func (p Problem) mdStar(ctx context.Context, fitted model.Forecaster, forecasts [][]float64) (*float64, error) {
	const trials = 200
	train := func(k int, voltage []float64) []float64 {
		times := p.spikes(p.Test[k], voltage)
		floats.AddConst(-p.Test[k].Start, times)
		return times
	}
	var values []float64
	for _, group := range p.stimuli() {
		var cell, modelled [][]float64
		for _, k := range group {
			cell, modelled = append(cell, train(k, p.Test[k].Voltage)), append(modelled, train(k, forecasts[k]))
		}
		if len(cell) < 2 || len(slices.Concat(cell...)) == 0 {
			continue
		}
		if m, ok := fitted.(*method.Model); ok && m.Sample != nil {
			var err error
			if modelled, err = m.Sample(ctx, p.history(p.Test[group[0]]), p.Test[group[0]].Stimulus(), trials); err != nil {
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
