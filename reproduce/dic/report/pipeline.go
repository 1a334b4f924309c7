package report

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	method "neurofit/lib/dic"
	"neurofit/lib/dic/chart"
	"neurofit/lib/dic/family"
	"neurofit/lib/figure"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
)

// ExampleSettings are those of Fig. 1.
type ExampleSettings struct {
	Target  family.Target // Of the hidden STG neuron.
	Noise   float64       // Deviation of the noisy current before filtering, µA/cm².
	Neurons int           // In the population.
	Recipe  Recipe
}

// exampleProtocol gives the first repeat of the bursting input of Fig. 3.
var exampleProtocol = ExampleSettings{
	Target:  populationProtocol.Bursting,
	Noise:   populationProtocol.Noise,
	Neurons: populationProtocol.Neurons,
	Recipe:  populationProtocol.Recipe,
}

// Check names a value that cannot be used.
func (c ExampleSettings) Check() error {
	return cmp.Or(inBox("Target", c.Target, family.STG()), checkNoise(c.Noise), checkShown(c.Neurons), c.Recipe.check())
}

// The colours of the diagrams.
var (
	dataStyle    = figure.Style{Color: figure.Grey}
	learnedStyle = figure.Style{Color: figure.Blue}
	solvedStyle  = figure.Style{Color: figure.Vermilion}
)

func example(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	return drawExample(ctx, s, exampleProtocol)
}

// drawExample draws Fig. 1: the method's two steps, and one train on its way through them.
func drawExample(ctx context.Context, s scale.Scale, c ExampleSettings) (ledger.Exhibit, error) {
	job := dic.Showcase{Network: c.Recipe.network(s, "stg"), Target: c.Target, Noise: c.Noise, Size: c.Neurons}
	p, _, err := middleShowcase(ctx, []dic.Showcase{job})
	if err != nil {
		return ledger.Exhibit{}, err
	}
	f := titled(4, 2, fmt.Sprintf("One simulated STG train through the pipeline (%s)", job.Network))
	f.RowHeight, f.RowWeights, f.NoLetters = 1.75, []float64{1, 0.6, 1.4, 1.1}, true
	drawSteps(f.Span(0, 0, 1, 2))

	times := slices.Clone(p.Train.Times)
	floats.AddConst(-p.Family.Transient, times)
	train := f.Span(1, 0, 1, 2).Letter("A").Title("all that the method is given").Labels("time (ms)", "")
	train.Raster(times, 0, figure.Style{}).YCategories("input").XRange(0, p.Family.Duration-p.Family.Transient)

	posterior := f.Panel(2, 0).Letter("B")
	chart.Density(posterior, p.Family, p.Posterior.Sample(seed.Random("dic/example posterior", 0), 20_000))
	truth := trueTargetStyle
	truth.Label = "hidden neuron"
	drawn := figure.Style{Label: "drawn target", Color: figure.SkyBlue, Marker: figure.Triangle, Size: 3.5}
	chart.Targets(posterior, []family.Target{c.Target}, truth)
	chart.Targets(posterior, p.Targets[:1], drawn)

	p.Conductances = drawCompensation(f.Panel(2, 1).Letter("C"), p)
	traces := f.Span(3, 0, 1, 2).Letter("D").Title("the numbered neurons, under noise")
	err = chart.NoisyTraces(ctx, traces, p, tracedNeurons, chart.Span(p.Family), seed.Random("dic/traces", 0))
	return ledger.Exhibit{Figure: f}, err
}

// drawSteps draws the pipeline as a row of boxes, with the letters of the panels that show them.
func drawSteps(panel *figure.Panel) {
	panel.Diagram(100, 27)
	steps := []struct {
		text  string
		style figure.Style
	}{
		{"spike times\n(A)", dataStyle}, {"attention\nencoder", learnedStyle}, {"normalising\nflow", learnedStyle},
		{"posterior and\ntarget (B)", dataStyle}, {"iterative\ncompensation", solvedStyle},
		{"population\n(C, D)", dataStyle},
	}
	for i, step := range steps {
		x := 7.25 + 17.1*float64(i)
		panel.Node(x, 14, 14, 8, step.text, step.style)
		if i > 0 {
			panel.Arrow(x-10.1, 14, x-7, 14, figure.Style{})
		}
	}
	panel.Node(75.65, 3.5, 22, 6.5, "random draws of the\nother conductances", solvedStyle)
	panel.Arrow(75.65, 6.75, 75.65, 10, figure.Style{})
	panel.Text(33, 22.5, "Step 1, learned from simulations:\nwhich DICs could give this train?", learnedStyle)
	panel.Text(77, 22.5, "Step 2, linear algebra:\nwhich conductances give these DICs?", solvedStyle)
}

// drawCompensation sets two opposing conductances of a population against each other.
// It numbers and returns the neurons with the least, the median and the most CaS.
func drawCompensation(panel *figure.Panel, p *method.Population) (numbered [][]float64) {
	potassium, calcium := p.Family.Model.Index("A"), p.Family.Model.Index("CaS")
	neurons := slices.Clone(p.Conductances)
	slices.SortFunc(neurons, func(a, b []float64) int { return cmp.Compare(a[calcium], b[calcium]) })
	x := each.Of(neurons, func(g []float64) float64 { return g[potassium] })
	y := each.Of(neurons, func(g []float64) float64 { return g[calcium] })

	panel.Title(fmt.Sprintf("%d neurons with the drawn target", len(neurons)))
	panel.Labels("A-type potassium conductance (mS/cm²)", "slow calcium, CaS (mS/cm²)")
	panel.XRange(0, 1.1*slices.Max(x)).YRange(0, 1.1*slices.Max(y))
	panel.Points(x, y, figure.Style{Color: figure.Fade(figure.Vermilion, 0.5), Size: 1.2})
	for _, i := range []int{0, len(neurons) / 2, len(neurons) - 1} {
		numbered = append(numbered, neurons[i])
		numberPoint(panel, x[i], y[i], len(numbered))
	}
	return numbered
}
