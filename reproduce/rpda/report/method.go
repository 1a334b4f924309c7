package report

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"neurofit/lib/figure"
	"neurofit/lib/neuron"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
	method "neurofit/lib/rpda"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/rpda"
	"neurofit/reproduce/scale"
)

// Reinjector runs a cell along data, resetting its voltage every block samples,
// and returns the voltage. A reader may pass their own to Fig1.
type Reinjector func(cell *compartment.Cell, data recording.Recording, block int) []float64

// paperReinjector is the run of lib/rpda/paper.go. It steps by Runge-Kutta, as the notebook does.
func paperReinjector(cell *compartment.Cell, data recording.Recording, block int) []float64 {
	stepper := neuron.NewStepper(cell, neuron.RK4)
	next := func(x []float64, i int) []float64 {
		x = slices.Clone(x)
		stepper.Step(x, data.Step, data.Current[i], data.Current[i+1])
		return x
	}
	twoSamples := func(x []float64, i int) (xa, xb []float64) {
		xa = next(x, i)
		return xa, next(xa, i+1)
	}
	return method.PaperRun(twoSamples, cell.Initial(), data.Voltage, block)
}

func algorithm(ctx context.Context, s scale.Scale) (*figure.Figure, error) {
	return Fig1(ctx, s, paperReinjector)
}

func algorithmWith(ctx context.Context, s scale.Scale, c rpda.Reinjection) (ledger.Exhibit, error) {
	f, err := drawAlgorithm(ctx, s, c, paperReinjector)
	return ledger.Exhibit{Figure: f}, err
}

// Fig1 shows the algorithm, a piecewise voltage, and false starts.
func Fig1(ctx context.Context, s scale.Scale, reinject Reinjector) (*figure.Figure, error) {
	return drawAlgorithm(ctx, s, rpda.Fig1Settings, reinject)
}

func drawAlgorithm(ctx context.Context, s scale.Scale, c rpda.Reinjection, run Reinjector) (*figure.Figure, error) {
	f := figure.New(2, 2)
	f.Title = "Recursive piecewise data assimilation (simulated RVLM)"
	f.RowHeight = 2.4
	f.ColumnWeights = []float64{1, 1.3}
	drawFlowchart(f.Span(0, 0, 2, 1).Letter("a"))
	if err := drawPiecewise(f.Panel(0, 1).Letter("b"), c, run); err != nil {
		return nil, err
	}
	groups, err := fitGroups(ctx, rpda.Starts(s))
	if err != nil {
		return nil, err
	}
	drawAttempts(f.Panel(1, 1).Letter("c"), groups[0])
	return f, nil
}

func drawFlowchart(p *figure.Panel) {
	const (
		x             = 5 // The centre of every box.
		width, height = 5.6, 1.15
		gap           = 1.7
	)
	p.Diagram(10, 10)
	steps := []string{
		"first guess,\nM = M₀",
		"fit, re-injecting the\ndata every M samples",
		"converging?",
		"M > N?",
		"parameters and\ninitial state",
	}
	y := func(i int) float64 { return 9.2 - (gap+0.35)*float64(i) }
	for i, text := range steps {
		style := figure.Style{Color: figure.Blue}
		if strings.HasSuffix(text, "?") {
			style.Color = figure.Orange
			p.Text(x+0.7, (y(i)+y(i+1))/2, "yes", figure.Style{})
		}
		p.Node(x, y(i), width, height, text, style)
		if i > 0 {
			p.Arrow(x, y(i-1)-height/2, x, y(i)+height/2, figure.Style{})
		}
	}
	// loop leads from one box back to another, on the left side (−1) or the right (1).
	loop := func(from, to int, side float64, text string) {
		edge, outer := x+side*width/2, x+side*(width/2+1.9)
		p.Line([]float64{edge, outer, outer}, []float64{y(from), y(from), y(to)}, figure.Style{})
		p.Arrow(outer, y(to), edge, y(to), figure.Style{})
		p.Text((edge+outer)/2, y(from)-0.45, text, figure.Style{})
	}
	loop(2, 0, -1, "no:\nM₀ + 2")
	loop(3, 1, 1, "no:\nM + 2")
}

func drawPiecewise(p *figure.Panel, c rpda.Reinjection, reinject Reinjector) error {
	const from, until = 1.5, 4.8 // ms.
	block := c.Block
	data, err := rpda.Clean.Load()
	if err != nil {
		return err
	}
	data = data.Window(0, until+float64(block)*data.Step) // The last block must be whole.
	wrong, err := compartment.Named("rvlm")
	if err != nil {
		return err
	}
	sodiumChannel := &wrong.Channels[1]
	sodiumChannel.Conductance = compartment.Fixed(c.SodiumShare * sodiumChannel.Conductance.Value)
	cell, err := compartment.New(wrong)
	if err != nil {
		return err
	}
	voltage := reinject(cell, data, block)
	var times, pieces, resetTimes, resets []float64
	for first := 0; first+block < data.Len(); first += block {
		resetTimes = append(resetTimes, data.Time(first))
		resets = append(resets, data.Voltage[first])
		// A NaN breaks the line, and the next piece begins at the measured voltage.
		times = append(times, data.Time(first), data.Time(first))
		pieces = append(pieces, math.NaN(), data.Voltage[first])
		for i := first + 1; i <= first+block; i++ {
			times = append(times, data.Time(i))
			pieces = append(pieces, voltage[i])
		}
	}
	modelLabel := fmt.Sprintf("gNa × %g, M = %d", c.SodiumShare, block)
	p.Trace(0, data.Step, data.Voltage, figure.Style{Label: "data"})
	p.Line(times, pieces, figure.Style{Label: modelLabel, Color: figure.Vermilion, Width: 1.3})
	p.Points(resetTimes, resets, figure.Style{Label: "re-injected", Color: figure.Blue, Marker: figure.Ring})
	p.Labels("time (ms)", "voltage (mV)").XRange(from, until)
	return nil
}

// likeThePapers returns the success whose number of false starts is nearest to the two of the paper's Fig. 1c.
func (g group) likeThePapers() rpda.Result {
	const attempts = 3
	distance := func(r rpda.Result) float64 {
		if !g.succeeded(r) {
			return math.Inf(1)
		}
		return math.Abs(float64(r.Report.Attempts - attempts))
	}
	return slices.MinFunc(g.results, func(a, b rpda.Result) int { return cmp.Compare(distance(a), distance(b)) })
}

// drawAttempts shows one search. Each tick doubles M, but the last, which stands for the free run of N samples.
func drawAttempts(p *figure.Panel, g group) {
	r := g.likeThePapers()
	stages := each.Where(r.Report.Stages, func(stage method.Stage) bool { return stage.Barrier == 0 })
	ticks := []string{"2"}
	for _, stage := range stages {
		for stage.Block > 1<<len(ticks) {
			ticks = append(ticks, strconv.Itoa(2<<len(ticks)))
		}
	}
	place := func(stage method.Stage) float64 {
		if stage.Block == 0 {
			return float64(len(ticks))
		}
		return math.Log2(float64(stage.Block)) - 1
	}
	for attempt := range r.Report.Attempts {
		own := each.Where(stages, func(stage method.Stage) bool { return stage.Attempt == attempt })
		style := figure.Style{Label: "false starts", Color: figure.Grey, Marker: figure.Ring, Size: 2.6}
		if attempt == r.Report.Attempts-1 && g.succeeded(r) {
			label := fmt.Sprintf("success, from M₀ = %d", 2+2*attempt)
			style = figure.Style{Label: label, Color: figure.Vermilion, Marker: figure.Dot, Size: 1.6}
		}
		p.Line(each.Of(own, place), each.Of(own, func(stage method.Stage) float64 { return stage.RMSE }), style)
	}
	p.XCategories(append(ticks, "N")...).LogY().Labels("block size M (samples)", "residual (mV RMS)")
}
