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
	"neurofit/reproduce/ledger"
	paper "neurofit/reproduce/rmm"
)

var (
	dataStyle    = figure.Style{Label: "data", Width: 0.5}
	modelStyle   = figure.Style{Label: "model", Color: figure.Vermilion, Width: 0.5}
	chanceStyle  = figure.Style{Label: "chance", Color: figure.Grey, Dashed: true}
	ceilingStyle = figure.Style{Label: "true circuit", Color: figure.Grey, Width: 0.8}
)

// A labeller names a variant by the value that its sweep varies.
type labeller = func(paper.Variant) string

// losses draws each variant's loss by epoch, as a geometric mean over the seeds.
func (r Results) losses(p *figure.Panel, variants []paper.Variant, label labeller) {
	for k, v := range variants {
		history := r.Best(v).History
		epochs := each.Of(history, func(s rmm.Snapshot) float64 { return float64(s.Epoch) })
		losses := each.Upto(len(history), func(i int) float64 {
			loss := func(f Fit) float64 { return f.History[min(i, len(f.History)-1)].Loss } // A fit can stop early.
			return stat.GeometricMean(r.byRepeat(v, loss), nil)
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
			epochs = append(epochs, float64(epoch))
			means = append(means, mean)
			lows = append(lows, mean-band)
			highs = append(highs, mean+band)
		}
		style := figure.Style{Color: figure.Ramp(k, len(variants)), Width: 1.1}
		if num.Finite(lows...) {
			p.Band(epochs, lows, highs, style)
		}
		p.Line(epochs, means, style)
	}
	r.epochAxis(p, variants).HLine(r.chance(), chanceStyle).YRange(0, 1).Labels("epoch", "validation ± SE")
}

// bests draws the test scores of each variant's chosen snapshots: a point per seed, and their mean.
func (r Results) bests(p *figure.Panel, variants []paper.Variant, axis string, label labeller) {
	styles := []figure.Style{
		{Label: "seeds", Color: figure.Vermilion},
		{Label: "stored", Color: figure.Blue, Marker: figure.Ring},
	}
	for k, run := range r.runs() {
		run.drawBests(p, variants, 0.15*float64(k), styles[k])
	}
	p.Title("Best snapshots").HLine(r.chance(), figure.Style{Color: figure.Grey, Dashed: true})
	if r.Study.Source.Simulated() {
		p.HLine(mean(r.ceilings()), ceilingStyle)
	}
	p.XCategories(each.Of(variants, label)...).YRange(0, 1).Labels(axis, r.scoreName())
}

func (r Results) drawBests(p *figure.Panel, variants []paper.Variant, offset float64, style figure.Style) {
	var places, means []float64
	style.Size = 1.6
	for k, v := range variants {
		seeds := r.tested(v).ByRepeat()
		places = append(places, float64(k)+offset)
		means = append(means, mean(seeds))
		p.Points(slices.Repeat(places[k:], len(seeds)), seeds, style)
	}
	p.Line(places, means, figure.Style{Color: style.Color, Width: 1.1})
}

// sweepPanels holds a sweep's losses, its score curves in each of runs, and its best snapshots.
type sweepPanels struct {
	losses, bests *figure.Panel
	curves        []*figure.Panel
}

// runs returns these results, then the stored ones if there are any.
func (r Results) runs() []Results {
	if stored, ok := r.stored(); ok {
		return []Results{r, stored}
	}
	return []Results{r}
}

// square places the panels of a sweep in two rows, under the paper's letters for its curves and its best snapshots.
func (r Results) square(f *figure.Figure, row int, title, curvesLetter, bestsLetter string) sweepPanels {
	panels := sweepPanels{
		losses: f.Panel(row, 0).Title(title).Letter(curvesLetter),
		curves: []*figure.Panel{f.Panel(row, 1)},
	}
	if _, ok := r.stored(); ok {
		panels.bests = f.Panel(row+1, 0)
		panels.curves = append(panels.curves, f.Panel(row+1, 1)) // Below this run's.
	} else {
		panels.bests = f.Span(row+1, 0, 1, 2)
	}
	panels.bests.Letter(bestsLetter)
	return panels
}

func (r Results) drawSweep(panels sweepPanels, variants []paper.Variant, axis string, label labeller) {
	r.losses(panels.losses, variants, label)
	for k, run := range r.runs() {
		title := "Mean of " + ledger.Counted(r.Study.Segments(), "segment")
		if k > 0 {
			title = "Stored, at full size, " + ledger.Counted(len(run.of(variants[0])), "seed")
		}
		run.curves(panels.curves[k].Title(title), variants)
	}
	r.bests(panels.bests, variants, axis, label)
}

// overlay draws an excerpt over the whole segment's truth, if that is known.
func (r Results) overlay(p *figure.Panel, truth, predicted []float64, legend bool) *figure.Panel {
	step := r.Test.Cells[0].Step / 1000 // s.
	data, model := dataStyle, modelStyle
	if !legend {
		data.Label, model.Label = "", ""
	}
	if truth != nil {
		p.Trace(0, step, paper.Scored(truth)[:len(predicted)], data)
	}
	model.Color = figure.Fade(model.Color, 0.8)
	return p.Trace(0, step, predicted, model)
}

// traces fills two rows of a figure, from row on, with a run's voltages.
func (r Results) traces(ctx context.Context, f *figure.Figure, row int, letter string, fit Fit, gain float64) error {
	run, err := fit.Job.Excerpt(ctx, gain)
	if err != nil {
		return fmt.Errorf("%s: %w", describe(fit.Job.Variant), err)
	}
	title := fmt.Sprintf("%s: a free run (mean score %.2f)", describe(fit.Job.Variant), fit.testScore())
	if gain > 0 {
		title = describe(fit.Job.Variant) + ": observer"
	}
	for cell, voltage := range run.Voltage {
		p := f.Span(row+cell, 0, 1, 2)
		r.overlay(p, r.Test.Cells[cell].Voltage, voltage, cell == 0).XRange(0, math.NaN())
		if cell == 0 {
			p.Title(title).Letter(letter).Labels("", "cell 1 (mV)")
		} else {
			p.Labels("time (s)", "cell 2 (mV)")
		}
	}
	return nil
}
