package report

import (
	"cmp"
	"context"
	"fmt"

	method "neurofit/lib/dic"
	"neurofit/lib/dic/chart"
	"neurofit/lib/dic/family"
	"neurofit/lib/figure"
	"neurofit/lib/spike"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
)

// PopulationSettings are those of Fig. 3.
type PopulationSettings struct {
	Spiking, Bursting family.Target // Of the two input neurons.
	Noise             float64       // Deviation of the noisy current before filtering, µA/cm².
	Neurons           int           // In each population.
	Recipe            Recipe
}

var populationProtocol = populationProtocolOf("stg")

func populationProtocolOf(name string) PopulationSettings {
	c := PopulationSettings{Noise: family.NoiseDeviation, Neurons: dic.ShowcaseNeurons, Recipe: PaperRecipe}
	c.Spiking, c.Bursting = dic.ShowcaseTargets(name)
	return c
}

// Check names a value that cannot be used.
func (c PopulationSettings) Check() error {
	return cmp.Or(c.checkInputs(family.STG()), checkShown(c.Neurons))
}

func (c PopulationSettings) checkInputs(f family.Family) error {
	return cmp.Or(
		inBox("Spiking", c.Spiking, f),
		inBox("Bursting", c.Bursting, f),
		checkNoise(c.Noise),
		c.Recipe.check(),
	)
}

// tracedNeurons is how many of a population have their voltage drawn.
const tracedNeurons = 3

func checkShown(neurons int) error { return inRange("Neurons", neurons, tracedNeurons, 10_000) }

// showcases returns one repeat for each of the two inputs.
func (c PopulationSettings) showcases(n dic.Network) [2][]dic.Showcase {
	one := func(target family.Target) []dic.Showcase {
		return []dic.Showcase{{Network: n, Target: target, Noise: c.Noise, Size: c.Neurons}}
	}
	return [2][]dic.Showcase{one(c.Spiking), one(c.Bursting)}
}

// Populations returns Fig. 3, with its claims.
func Populations(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	drawn, err := drawPopulations(ctx, dic.Judged(s, "stg").Showcases(s))
	return judgedBy(ctx, s, judgePopulations, drawn, err)
}

func chosenPopulations(ctx context.Context, s scale.Scale, c PopulationSettings) (ledger.Exhibit, error) {
	return drawPopulations(ctx, c.showcases(c.Recipe.network(s, "stg")))
}

// drawPopulations draws Fig. 3: traces and conductances generated from two STG trains.
func drawPopulations(ctx context.Context, showcases [2][]dic.Showcase) (ledger.Exhibit, error) {
	const title = "STG populations from two simulated trains, all under noise (%s)"
	f := titled(2, 2, fmt.Sprintf(title, showcases[0][0].Network))
	f.RowHeight = 2.4
	return ledger.Exhibit{Figure: f}, drawShowcases(ctx, f, 0, 2, showcases, [2]string{"A", "B"})
}

// middleShowcase returns the population of the middle one of some repeats, and the class of its input neuron.
func middleShowcase(ctx context.Context, repeats []dic.Showcase) (*method.Population, spike.Class, error) {
	shown, err := dic.Showcases.Each(ctx, repeats)
	if err != nil {
		return nil, 0, err
	}
	middle := each.Middle(shown, func(p dic.Shown) float64 { return p.Alike })
	job := repeats[middle]
	m, err := job.Network.Load(ctx)
	if err != nil {
		return nil, 0, err
	}
	p, err := job.PopulateFrom(ctx, m, shown[middle].Input)
	if err != nil {
		return nil, 0, err
	}
	p.Family = p.Family.WithNoise(job.Noise)
	return p, spike.Class(shown[middle].Class), nil
}

// drawShowcases draws the traces of two populations on a row of the figure, and their conductances on the next.
func drawShowcases(
	ctx context.Context, f *figure.Figure, row, columns int, showcases [2][]dic.Showcase, letters [2]string,
) error {
	var model family.Family
	var populations [][][]float64
	styles := []figure.Style{classColors[spike.Spiking], classColors[spike.Bursting]}
	for i, repeats := range showcases {
		p, class, err := middleShowcase(ctx, repeats)
		if err != nil {
			return err
		}
		letter := fmt.Sprint(letters[0], i+1)
		panel := f.Span(row, i*columns/2, 1, columns/2).Letter(letter)
		panel.Title(fmt.Sprintf("a %s input at %s", class, pointName(repeats[0].Target)))
		noise := seed.Random("dic/traces", i)
		if err := chart.NoisyTraces(ctx, panel, p, tracedNeurons, chart.Span(p.Family), noise); err != nil {
			return err
		}
		model, populations = p.Family, append(populations, p.Conductances)
		styles[i].Label = fmt.Sprintf("%s (%s)", class, letter)
	}
	chart.Conductances(f.Span(row+1, 0, 1, columns).Letter(letters[1]), model, populations, styles...)
	return nil
}
