package report

import (
	"context"
	"errors"
	"fmt"
	"math"

	"neurofit/lib/figure"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
	"neurofit/reproduce/rpda"
	"neurofit/reproduce/scale"
)

// Reinjector runs a cell along data, resetting its voltage every block samples,
// and returns the voltage. The notebook supplies it, as the lesson's central step.
type Reinjector func(cell *compartment.Cell, data recording.Recording, block int) []float64

// Fig1 shows the algorithm, a piecewise voltage, and false starts.
func Fig1(ctx context.Context, s scale.Scale, reinject Reinjector) (*figure.Figure, error) {
	f := figure.New(2, 2)
	f.Title, f.RowHeight, f.ColumnWeights = reduced("Recursive piecewise data assimilation (simulated RVLM)", s), 2.4, []float64{1, 1.3}
	drawFlowchart(f.Span(0, 0, 2, 1))
	if err := drawPiecewise(f.Panel(0, 1), reinject); err != nil {
		return nil, err
	}
	groups, err := fitGroups(ctx, rpda.Starts(s))
	if err != nil {
		return nil, err
	}
	g := groups[0]
	// Like the paper, show the success that needed the most restarts.
	shown := g.results[0]
	for _, r := range g.results {
		if g.succeeded(r) && (!g.succeeded(shown) || r.Report.Attempts > shown.Report.Attempts) {
			shown = r
		}
	}
	drawAttempts(f.Panel(1, 1), shown)
	return f, nil
}

func drawFlowchart(p *figure.Panel) {
	const x, width, height, gap = 5, 5.6, 1.15, 1.7
	p.Diagram(10, 10)
	steps := []string{"first guess,\nM = M₀", "fit, re-injecting the\ndata every M samples", "converging?", "M > N?", "parameters and\ninitial state"}
	y := func(i int) float64 { return 9.2 - (gap+0.35)*float64(i) }
	for i, text := range steps {
		style := figure.Style{Color: figure.Blue}
		if i == 2 || i == 3 {
			style.Color = figure.Orange
			p.Text(x+0.7, (y(i)+y(i+1))/2, "yes", figure.Style{})
		}
		p.Node(x, y(i), width, height, text, style)
		if i > 0 {
			p.Arrow(x, y(i-1)-height/2, x, y(i)+height/2, figure.Style{})
		}
	}
	loop := func(from, to int, side float64, text string) {
		edge, outer := x+side*width/2, x+side*(width/2+1.9)
		p.Line([]float64{edge, outer, outer}, []float64{y(from), y(from), y(to)}, figure.Style{})
		p.Arrow(outer, y(to), edge, y(to), figure.Style{})
		p.Text((edge+outer)/2, y(from)-0.45, text, figure.Style{})
	}
	loop(2, 0, -1, "no:\nM₀ + 2")
	loop(3, 1, 1, "no:\nM + 2")
}

func drawPiecewise(p *figure.Panel, reinject Reinjector) error {
	const block, until = 20, 5 // Samples; ms.
	data, err := rpda.Clean.Load()
	if err != nil {
		return err
	}
	data = data.Window(0, until)
	wrong, err := compartment.Named("rvlm")
	if err != nil {
		return err
	}
	wrong.Channels[1].Conductance.Value /= 2
	cell, err := compartment.New(wrong)
	if err != nil {
		return err
	}
	voltage := reinject(cell, data, block)
	var times, pieces, resetTimes, resets []float64
	for first := 0; first+block < data.Len(); first += block {
		resetTimes, resets = append(resetTimes, data.Time(first)), append(resets, data.Voltage[first])
		times, pieces = append(times, data.Time(first), data.Time(first)), append(pieces, math.NaN(), data.Voltage[first])
		for i := first + 1; i <= first+block; i++ {
			times, pieces = append(times, data.Time(i)), append(pieces, voltage[i])
		}
	}
	p.Trace(0, data.Step, data.Voltage, figure.Style{Label: "data"}).
		Line(times, pieces, figure.Style{Label: fmt.Sprintf("gNa halved, M = %d", block), Color: figure.Vermilion, Width: 1.3}).
		Points(resetTimes, resets, figure.Style{Label: "re-injected", Color: figure.Blue, Marker: figure.Ring}).
		Labels("time (ms)", "voltage (mV)").XRange(1.5, until-0.2)
	return nil
}

func drawAttempts(p *figure.Panel, r rpda.Result) {
	markers := []figure.Marker{figure.Square, figure.Triangle, figure.Dot}
	for attempt := range r.Report.Attempts {
		var blocks, residuals []float64
		for _, stage := range r.Report.Stages {
			if stage.Attempt != attempt || stage.Barrier > 0 {
				continue
			}
			if stage.Block == 0 {
				stage.Block = r.Report.Samples
			}
			blocks, residuals = append(blocks, float64(stage.Block)), append(residuals, stage.RMSE)
		}
		p.Line(blocks, residuals, figure.Style{
			Label: fmt.Sprintf("M₀ = %d", 2+2*attempt), Color: figure.Color(attempt), Marker: markers[attempt%len(markers)], Size: 1.6,
		})
	}
	p.LogX().LogY().Labels("block size M (samples)", "residual (mV RMS)")
}

// Fig2 shows the simulated recording and the windows cut from it.
func Fig2() (*figure.Figure, error) {
	const wide, narrow = 11, 41
	data, dataErr := rpda.Drawn(0).Load()
	starred, err := rpda.Drawn(0).Starred()
	if err = errors.Join(dataErr, err); err != nil {
		return nil, err
	}
	f := figure.New(4, 1)
	f.Title, f.RowHeight, f.RowWeights = "The RVLM neuron under the first of our stimuli (simulated, Eq. A3 as printed)", 1.5, []float64{1.1, 1.5, 0.8, 1}
	near := data.Window(0, rpda.WindowLength+(narrow-1)*rpda.NarrowShift)
	zoom := f.Panel(0, 0).Trace(0, near.Step, near.Voltage, figure.Style{}).Labels("", "voltage (mV)").
		Points([]float64{starred.Time}, []float64{45}, figure.Style{Label: "starred spike", Color: figure.Vermilion, Marker: figure.Triangle})
	zoom.Shade(0, rpda.WindowLength, figure.Style{Label: "ω1", Color: figure.Orange})
	zoom.Shade(near.Duration()-rpda.WindowLength, near.Duration(), figure.Style{Label: "ω41", Color: figure.SkyBlue})
	f.Panel(1, 0).Trace(0, data.Step, data.Voltage, figure.Style{}).Labels("", "voltage (mV)").XRange(0, data.Duration())
	f.Panel(2, 0).Trace(0, data.Step, data.Current, figure.Style{Color: figure.Blue}).Labels("", "current (nA)").XRange(0, data.Duration())
	windows := f.Panel(3, 0).Labels("time (ms)", "window w").XRange(0, data.Duration()).YRange(0, wide+1).YTicks(1, 6, wide)
	for w := 1.0; w <= wide; w++ {
		from := (w - 1) * rpda.WideShift
		windows.Line([]float64{from, from + rpda.WindowLength}, []float64{w, w}, figure.Style{Color: figure.Orange, Width: 3})
	}
	return f, nil
}
