package report

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/internal/num"
	"neurofit/lib/figure"
	"neurofit/lib/rmm"
	"neurofit/reproduce/internal/each"
	paper "neurofit/reproduce/rmm"
)

var (
	dataStyle   = figure.Style{Label: "data", Width: 0.5}
	modelStyle  = figure.Style{Label: "model", Color: figure.Vermilion, Width: 0.5}
	chanceStyle = figure.Style{Label: "chance", Color: figure.Grey, Dashed: true}
)

// losses draws each variant's loss by epoch, as a geometric mean over the seeds.
func (r Results) losses(p *figure.Panel, variants []paper.Variant, label func(paper.Variant) string) {
	for k, v := range variants {
		history := r.Best(v).History
		epochs := each.Of(history, func(s rmm.Snapshot) float64 { return float64(s.Epoch) })
		losses := each.Upto(len(history), func(i int) float64 {
			return stat.GeometricMean(r.byRepeat(v, func(f Fit) float64 { return f.History[min(i, len(f.History)-1)].Loss }), nil) // A fit can stop early.
		})
		p.Line(epochs, losses, figure.Style{Label: label(v), Color: figure.Ramp(k, len(variants)), Width: 1.1})
	}
	r.epochAxis(p, variants).LogY().Labels("epoch", "loss ((mV/ms)²)")
}

func (r Results) epochAxis(p *figure.Panel, variants []paper.Variant) *figure.Panel {
	last := float64(r.Best(variants...).Job.Epochs)
	return p.XRange(0, last).XTicks(0, last/2, last)
}

// curves draws each variant's mean validation score by epoch, in a band of one standard error.
func (r Results) curves(p *figure.Panel, variants []paper.Variant) {
	for k, v := range variants {
		var epochs, means, lows, highs []float64
		for i, epoch := range r.epochs(v) {
			scores := r.table(v, func(f Fit) []float64 { return f.point(i).Scores })
			mean, band := scores.Mean().Value, scores.StandardError()
			epochs, means, lows, highs = append(epochs, float64(epoch)), append(means, mean), append(lows, mean-band), append(highs, mean+band)
		}
		style := figure.Style{Color: figure.Ramp(k, len(variants)), Width: 1.1}
		if num.Finite(lows...) {
			p.Band(epochs, lows, highs, style)
		}
		p.Line(epochs, means, style)
	}
	r.epochAxis(p, variants).HLine(r.Chance, chanceStyle).YRange(0, 1).Labels("epoch", "validation score ± SE")
}

// bests draws the test scores of each variant's chosen snapshots: a point per seed, and their mean.
func (r Results) bests(p *figure.Panel, variants []paper.Variant, axis string, label func(paper.Variant) string) {
	r.drawBests(p, variants, -0.1, figure.Style{Label: "this run", Color: figure.Vermilion})
	if stored, ok := r.Stored(); ok {
		stored.drawBests(p, variants, 0.1, figure.Style{Label: "stored", Color: figure.Blue, Marker: figure.Ring})
	}
	p.HLine(r.Chance, figure.Style{Color: figure.Grey, Dashed: true}).XCategories(each.Of(variants, label)...).YRange(0, 1).Labels(axis, "test score of best snapshot")
}

func (r Results) drawBests(p *figure.Panel, variants []paper.Variant, offset float64, style figure.Style) {
	var places, means []float64
	style.Size = 1.6
	for k, v := range variants {
		seeds := r.tested(v).ByRepeat()
		places, means = append(places, float64(k)+offset), append(means, mean(seeds))
		p.Points(slices.Repeat(places[k:], len(seeds)), seeds, style)
	}
	p.Line(places, means, figure.Style{Color: style.Color, Width: 1.1})
}

// sweepPanels fills four panels with a sweep's losses, its scores, the stored scores, and the best snapshots.
func (r Results) sweepPanels(panel func(k int) *figure.Panel, variants []paper.Variant, title, axis string, label func(paper.Variant) string) {
	r.losses(panel(0).Title(title), variants, label)
	r.curves(panel(1).Title("This run"), variants)
	if stored, ok := r.Stored(); ok {
		stored.curves(panel(2).Title(fmt.Sprintf("Stored: simulated, all samples, %d seed(s)", len(stored.Of(variants[0])))), variants)
	}
	r.bests(panel(3), variants, axis, label)
}

// overlay draws an excerpt over the whole segment's truth, if that is known.
func (r Results) overlay(p *figure.Panel, truth, predicted []float64, legend bool) *figure.Panel {
	step, data, model := r.Test.Cells[0].Step/1000, dataStyle, modelStyle
	if !legend {
		data.Label, model.Label = "", ""
	}
	if truth != nil {
		p.Trace(0, step, paper.Scored(truth)[:len(predicted)], data)
	}
	model.Color = figure.Fade(model.Color, 0.8)
	return p.Trace(0, step, predicted, model)
}

// traces fills two rows of a figure with a run's voltages.
func (r Results) traces(ctx context.Context, panel func(cell int) *figure.Panel, fit Fit, gain float64) error {
	run, err := fit.Job.Excerpt(ctx, gain)
	if err != nil {
		return fmt.Errorf("%s: %w", describe(fit.Job.Variant), err)
	}
	title := fmt.Sprintf("%s: free run of the middle seed (mean score %.2f)", describe(fit.Job.Variant), mean(each.Of(fit.Free, score)))
	if gain > 0 {
		title = describe(fit.Job.Variant) + ": observer"
	}
	for cell, voltage := range run.Voltage {
		p := r.overlay(panel(cell), r.Test.Cells[cell].Voltage, voltage, cell == 0).XRange(0, math.NaN())
		if cell == 0 {
			p.Title(title).Labels("", "cell 1 (mV)")
		} else {
			p.Labels("time (s)", "cell 2 (mV)")
		}
	}
	return nil
}
