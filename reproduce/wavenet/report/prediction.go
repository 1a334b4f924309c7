package report

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/figure"
	"neurofit/lib/score"
	"neurofit/lib/wavenet"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
	paper "neurofit/reproduce/wavenet"
)

var (
	targetStyle     = figure.Style{Label: "model neuron", Color: figure.Black, Width: 1.1}
	predictionStyle = figure.Style{Label: "wavenet", Color: figure.Vermilion}
)

// usualFrom is where panel a starts, in ms. The paper points to a spike near 2500 ms.
const usualFrom = 2000

// Prediction draws one of Figs. 6 to 19: a free run beside its target, a zoom
// on their largest difference, their cross-correlation and their intervals.
func Prediction(
	ctx context.Context, training paper.Training, input paper.Input, _ scale.Scale,
) (*figure.Figure, error) {
	return drawTrial(ctx, paper.PaperTrial(training, input), usualFrom)
}

// drawTrial is Prediction for any trial, from a time in ms.
func drawTrial(ctx context.Context, trial paper.Trial, from float64) (*figure.Figure, error) {
	training, input := trial.Training, trial.Input
	traces, err := trial.Traces(ctx)
	if err != nil {
		return nil, err
	}
	c := training.Cell
	withGates := c == paper.Wang && input == paper.Oscillatory // Fig. 13.
	rows := 2
	if withGates {
		rows = 3
	}
	f := lettered(rows, 2)
	f.Title = predictionTitle(training, input)
	f.RowHeight = 1.9
	f.ColumnWeights = []float64{3, 2}

	length, zoom := spans(c, input)
	if traces.Run.Diverged { // Show its end.
		lasted := float64(len(traces.Run.Outputs[0])-1) * traces.Drive.Step
		from = max(lasted-length, 0)
		f.Panel(0, 0).Title(fmt.Sprintf("Diverged after %.4g ms", lasted))
		f.Panel(1, 0).Title(fmt.Sprintf("Of what lasted beyond the first %g ms", paper.Transient))
	} else {
		target, prediction := traces.Scored(0)
		f.Panel(0, 0).Title(fmt.Sprintf("1 − r² of the whole test: %.3g%%", 100*score.Unexplained(target, prediction)))
		f.Panel(1, 0).Title(fmt.Sprintf("Cosine similarity, R(0): %.4f", score.Cosine(target, prediction)))
	}
	unit := ""
	if c.HasUnits() {
		unit = " mV"
	}
	time, difference := largestDifference(traces, from, from+length)
	time = min(max(time, from+zoom), from+length-zoom) // The close-up stays within panel a.
	whole := f.Panel(0, 0).Shade(time-zoom, time+zoom, figure.Style{Color: figure.SkyBlue})
	overlay(whole, traces, 0, from, from+length).Labels("time (ms)", voltageLabel(c))
	closeUp := f.Panel(0, 1).Title(fmt.Sprintf("Largest difference: %.3g%s", difference, unit))
	overlay(closeUp, traces, 0, time-zoom, time+zoom).Labels("time (ms)", voltageLabel(c))
	drawCorrelation(f.Panel(1, 0), traces, 2.5*zoom)
	drawIntervals(f.Panel(1, 1), traces.Intervals(c))
	if withGates {
		overlay(f.Panel(2, 0), traces, 1, from, from+length).Labels("time (ms)", "h")
		overlay(f.Panel(2, 1), traces, 2, from, from+length).Labels("time (ms)", "n")
	}
	return f, nil
}

// spans returns how much of a run is drawn, and how far the zoom reaches either way, in ms.
func spans(c paper.Cell, input paper.Input) (length, zoom float64) {
	switch {
	case c != paper.Wang:
		return 1000, 40
	case input == paper.Stepwise:
		return 500, 8
	}
	return 1000, 8
}

// predictionTitle names the test, and any setting that is not that of the authors' code.
func predictionTitle(training paper.Training, input paper.Input) string {
	numeral := "I"
	if training.Lags > 0 {
		numeral = "II"
	}
	title := fmt.Sprintf("%s, Paradigm %s, %s test", training.Cell.Protocol().Title, numeral, inputNames[input])
	if training.Target != wavenet.NextState {
		title += fmt.Sprintf("; %s target, μ = %g", training.Target, training.Regulariser)
	}
	return title
}

// window returns the samples between two times, in ms, and the time of the first.
func window(values []float64, step, from, to float64) (float64, []float64) {
	first := min(int(max(from, 0)/step), len(values))
	return float64(first) * step, values[first:min(int(to/step), len(values))]
}

// overlay draws one state of the target and of the network between two times, in ms.
func overlay(p *figure.Panel, t paper.Traces, state int, from, to float64) *figure.Panel {
	start, target := window(t.Target[state], t.Drive.Step, from, to)
	_, prediction := window(t.Run.Outputs[state], t.Drive.Step, from, to)
	return p.Trace(start, t.Drive.Step, target, targetStyle).Trace(start, t.Drive.Step, prediction, predictionStyle)
}

// largestDifference returns when, between two times in ms, the voltages differ most, and by how much.
func largestDifference(t paper.Traces, from, to float64) (time, difference float64) {
	start, target := window(t.Target[0], t.Drive.Step, from, to)
	_, prediction := window(t.Run.Outputs[0], t.Drive.Step, from, to)
	for i, v := range prediction {
		if d := math.Abs(v - target[i]); d > difference {
			time, difference = start+float64(i)*t.Drive.Step, d
		}
	}
	return time, difference
}

// drawCorrelation draws R of eq. 17 for lags of up to reach ms either way.
func drawCorrelation(p *figure.Panel, t paper.Traces, reach float64) {
	times := floats.Span(make([]float64, 401), -reach, reach)
	lags := make([]int, len(times))
	for i, time := range times {
		lags[i] = int(math.Round(time / t.Drive.Step))
	}
	target, prediction := t.Scored(0)
	p.Labels("lag of the wavenet (ms)", "cross-correlation R")
	p.VLine(0, figure.Style{Color: figure.Grey, Dashed: true})
	p.Line(times, score.CrossCorrelation(target, prediction, lags), figure.Style{Color: figure.Blue, Width: 1.1})
}

// drawIntervals draws two bars in each bin, the target's left of the network's.
func drawIntervals(p *figure.Panel, h score.IntervalHistogram) {
	const first, bar = 0.28, 0.44 // The centre of the left bar and the width of each, as shares of a bin.
	bin := h.Edges[1]
	draw := func(place float64, counts []float64, style figure.Style) {
		offset := bin * (first + bar*place)
		x := each.Of(h.Edges[:len(counts)], func(edge float64) float64 { return edge + offset })
		p.Bars(x, counts, bar*bin, style)
	}
	draw(0, h.Truth, targetStyle)
	draw(1, h.Forecast, predictionStyle)
	p.Labels("interspike interval (ms)", "count")
}
