package report

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"neurofit/internal/num"
	method "neurofit/lib/dic"
	"neurofit/lib/dic/chart"
	"neurofit/lib/figure"
	"neurofit/lib/spike"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
)

// foldRange returns the median, over the channels but the leak, of the largest conductance over the smallest.
func foldRange(neurons [][]float64) float64 {
	return num.Median(each.Upto(len(neurons[0])-1, func(c int) float64 {
		values := each.Of(neurons, func(g []float64) float64 { return g[c] })
		return floats.Max(values) / floats.Min(values)
	}))
}

// overLeak returns each neuron's conductances over its leak, which comes last.
func overLeak(neurons [][]float64) [][]float64 {
	return each.Of(neurons, func(g []float64) []float64 {
		return floats.ScaleTo(make([]float64, len(g)), 1/g[len(g)-1], g)
	})
}

// firesAlike checks that the neurons of a typical population have their input's class, and one rate.
func firesAlike(class spike.Class, shown []dic.Shown) ledger.Check {
	alike := each.Of(shown, func(p dic.Shown) float64 { return p.Alike })
	scrambled := each.Of(shown, func(p dic.Shown) float64 { return p.Scrambled })
	name := class.String() + ": neurons in class and within 20% in rate (%)"
	check := ledger.Estimated(name, medianShare(alike), ledger.AtLeast(90))
	return check.Against("each conductance shuffled among them", mean(scrambled))
}

// variesSeveralFold checks that the conductances of a typical population vary at least threefold.
// The control shows how little of that is left without their common scale.
func variesSeveralFold(class spike.Class, shown []dic.Shown) ledger.Check {
	folds := each.Of(shown, func(p dic.Shown) float64 { return foldRange(p.Conductances) })
	relative := each.Of(shown, func(p dic.Shown) float64 { return foldRange(overLeak(p.Conductances)) })
	name := class.String() + ": fold range of a typical conductance"
	check := ledger.Estimated(name, medianFrom(1, folds), ledger.AtLeast(3))
	return check.Against("each divided by its neuron's leak", num.Median(relative))
}

// degeneracy judges a claim on the showcases of both recipes: conductances vary, and yet the neurons fire alike.
func degeneracy(ctx context.Context, s scale.Scale, family string, c ledger.Claim) (rows []ledger.Row, err error) {
	for _, n := range bothRecipes(s, family) {
		var checks []ledger.Check
		for _, jobs := range n.Showcases(s) {
			shown, err := dic.Showcases.Each(ctx, jobs)
			if err != nil {
				return nil, err
			}
			checks = append(checks, variesSeveralFold(jobs[0].Class, shown), firesAlike(jobs[0].Class, shown))
		}
		rows = append(rows, restingOn(n, c).Judge(checks...))
	}
	return rows, nil
}

// drawShowcases draws the traces of a spiking and a bursting population on a row
// of the figure, and their conductances on the next. Each is the middle one of its repeats.
func drawShowcases(
	ctx context.Context, s scale.Scale, f *figure.Figure, row, columns int, n dic.Network, letters [2]string,
) error {
	m, err := n.Load(ctx)
	if err != nil {
		return err
	}
	var p *method.Population
	var populations [][][]float64
	for i, jobs := range n.Showcases(s) {
		shown, err := dic.Showcases.Each(ctx, jobs)
		if err != nil {
			return err
		}
		middle := each.Middle(shown, func(p dic.Shown) float64 { return p.Alike })
		if p, err = jobs[middle].PopulateFrom(ctx, m, shown[middle].Input); err != nil {
			return err
		}
		panel := f.Span(row, i*columns/2, 1, columns/2).Letter(fmt.Sprint(letters[0], i+1))
		panel.Title(jobs[0].Class.String() + ", all under noise")
		noise := seed.Random("dic/traces", i)
		if err := chart.NoisyTraces(ctx, panel, p, 3, chart.Span(p.Family), noise); err != nil {
			return err
		}
		populations = append(populations, p.Conductances)
	}
	panel := f.Span(row+1, 0, 1, columns).Letter(letters[1])
	chart.Conductances(panel, p.Family, populations, classColors[spike.Spiking], classColors[spike.Bursting])
	return nil
}

func speed(n dic.Network, times dic.Timing) ledger.Row {
	fast := claim("speed", "Results", "A population takes milliseconds.", "within milliseconds")
	fast = fast.On(ledger.PaperData).Because(ledger.Language)
	check := ledger.Estimated("40 spikes to 500 neurons (ms)", interval.Median(times.Populating), ledger.Below(100))
	return restingOn(n, fast).Judge(check.Against("simulating them once", times.Simulating))
}

// Populations returns Fig. 3, with its claims.
func Populations(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	return drawAndJudge(ctx, s, drawPopulations, judgePopulations)
}

// drawPopulations draws Fig. 3: traces and conductances generated from two STG trains.
func drawPopulations(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	n := dic.Judged(s, "stg")
	f := titled(2, 2, fmt.Sprintf("STG populations from two simulated trains (%s)", n))
	f.RowHeight = 2.4
	if err := drawShowcases(ctx, s, f, 0, 2, n, [2]string{"A", "B"}); err != nil {
		return ledger.Exhibit{}, err
	}
	return ledger.Exhibit{Figure: f}, nil
}

func judgePopulations(ctx context.Context, s scale.Scale) ([]ledger.Row, error) {
	degenerate := claim("degeneracy", "Fig. 3",
		"One train gives STG neurons that fire alike, though their conductances vary several-fold.",
		"several-fold, with equivalent dynamics")
	rows, err := degeneracy(ctx, s, "stg", degenerate)
	if err != nil {
		return nil, err
	}
	n := dic.Judged(s, "stg")
	times, err := dic.Timings.One(ctx, n)
	if err != nil {
		return nil, err
	}
	return append(rows, speed(n, times)), nil
}
