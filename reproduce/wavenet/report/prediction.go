package report

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/figure"
	"neurofit/lib/score"
	"neurofit/reproduce/scale"
	paper "neurofit/reproduce/wavenet"
)

var (
	targetStyle     = figure.Style{Label: "model neuron", Color: figure.Black, Width: 1.1}
	predictionStyle = figure.Style{Label: "wavenet", Color: figure.Vermilion}
	inputNames      = map[paper.Input]string{paper.Stepwise: "stepwise", paper.Oscillatory: "oscillatory"}
)

// Prediction draws one of Figs. 6 to 19: a free run beside its target, a zoom
// on their largest difference, their cross-correlation and their intervals.
func Prediction(ctx context.Context, training paper.Training, input paper.Input, s scale.Scale) (*figure.Figure, error) {
	traces, err := paper.PaperTrial(training, input).Traces(ctx)
	if err != nil {
		return nil, err
	}
	c, rows := training.Cell, 2
	withGates := c == paper.Wang && input == paper.Oscillatory // Fig. 13.
	if withGates {
		rows = 3
	}
	f := figure.New(rows, 2)
	f.Title, f.RowHeight, f.ColumnWeights = predictionTitle(training, input, s), 1.9, []float64{3, 2}

	from, length, zoom := 2000.0, 1000.0, 40.0 // ms.
	if c == paper.Wang {
		zoom = 8
		if input == paper.Stepwise {
			length = 500
		}
	}
	if traces.Run.Diverged {
		lasted := float64(len(traces.Run.Outputs[0])) * traces.Drive.Step
		from, f.Title = max(lasted-length, 0), fmt.Sprintf("%s: diverged after %.4g ms", f.Title, lasted)
	}
	unit := ""
	if c.HasUnits() {
		unit = " mV"
	}
	time, difference := largestDifference(traces, from, from+length)
	overlay(f.Panel(0, 0).Shade(time-zoom, time+zoom, figure.Style{Color: figure.SkyBlue}), traces, 0, from, from+length).Labels("time (ms)", voltageLabel(c))
	overlay(f.Panel(0, 1), traces, 0, time-zoom, time+zoom).Labels("time (ms)", voltageLabel(c)).
		Title(fmt.Sprintf("Largest difference in A: %.3g%s", difference, unit))
	drawCorrelation(f.Panel(1, 0), traces, 2.5*zoom)
	drawIntervals(f.Panel(1, 1), traces.Intervals(c))
	if withGates {
		overlay(f.Panel(2, 0), traces, 1, from, from+length).Labels("time (ms)", "h")
		overlay(f.Panel(2, 1), traces, 2, from, from+length).Labels("time (ms)", "n")
	}
	return f, nil
}

func predictionTitle(training paper.Training, input paper.Input, s scale.Scale) string {
	paradigm, papers := "I", paper.ParadigmI(training.Cell, scale.Standard)
	if training.Lags > 0 {
		paradigm, papers = "II", paper.ParadigmII(training.Cell, scale.Standard)
	}
	title := fmt.Sprintf("%s, Paradigm %s, %s test", training.Cell.Protocol().Title, paradigm, inputNames[input])
	if training.Frame != papers.Frame || training.Target != papers.Target || training.Regulariser != papers.Regulariser || training.AcrossJumps {
		title += "; not the paper's network"
	}
	return title + reduced(s)
}

func voltageLabel(c paper.Cell) string {
	if c.HasUnits() {
		return "v (mV)"
	}
	return "v (no unit)"
}

// window returns the samples between two times, in ms, and the time of the first.
func window(values []float64, step, from, to float64) (float64, []float64) {
	first := min(int(max(from, 0)/step), len(values))
	return float64(first) * step, values[first:min(int(to/step), len(values))]
}

func overlay(p *figure.Panel, t paper.Traces, state int, from, to float64) *figure.Panel {
	start, target := window(t.Target[state], t.Drive.Step, from, to)
	_, prediction := window(t.Run.Outputs[state], t.Drive.Step, from, to)
	return p.Trace(start, t.Drive.Step, target, targetStyle).Trace(start, t.Drive.Step, prediction, predictionStyle)
}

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

// drawCorrelation draws R for lags of up to reach ms either way.
func drawCorrelation(p *figure.Panel, t paper.Traces, reach float64) {
	times := floats.Span(make([]float64, 401), -reach, reach)
	lags := make([]int, len(times))
	for i, time := range times {
		lags[i] = int(math.Round(time / t.Drive.Step))
	}
	target, prediction := t.Scored(0)
	p.Labels("lag of the wavenet (ms)", "cross-correlation R").VLine(0, figure.Style{Color: figure.Grey, Dashed: true}).
		Line(times, score.CrossCorrelation(target, prediction, lags), figure.Style{Color: figure.Blue, Width: 1.1})
}

func drawIntervals(p *figure.Panel, h score.IntervalHistogram) {
	width := h.Edges[1]
	for i, series := range []struct {
		counts []float64
		style  figure.Style
	}{{h.Truth, targetStyle}, {h.Forecast, predictionStyle}} {
		x := make([]float64, len(series.counts))
		floats.AddConst(width*(0.28+0.44*float64(i)), floats.AddTo(x, x, h.Edges[:len(x)]))
		p.Bars(x, series.counts, 0.44*width, series.style)
	}
	p.Labels("interspike interval (ms)", "count")
}
