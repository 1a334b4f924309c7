package report

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"neurofit/internal/num"
	"neurofit/lib/spike"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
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
	name := "neurons that are " + class.String() + ", within 20% of one rate (%)"
	check := ledger.Estimated(name, medianShare(alike), ledger.AtLeast(90))
	return check.Against("each conductance shuffled among them", mean(scrambled))
}

// variesSeveralFold checks that the conductances of a typical population vary at least threefold.
// The control shows how little of that is left without their common scale.
func variesSeveralFold(class spike.Class, shown []dic.Shown) ledger.Check {
	folds := each.Of(shown, func(p dic.Shown) float64 { return foldRange(p.Conductances) })
	relative := each.Of(shown, func(p dic.Shown) float64 { return foldRange(overLeak(p.Conductances)) })
	name := "largest over smallest of a typical conductance, " + class.String()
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
			checks = append(checks, variesSeveralFold(jobs[0].Class(), shown), firesAlike(jobs[0].Class(), shown))
		}
		rows = append(rows, restingOn(n, c).Judge(checks...))
	}
	return rows, nil
}

func speed(n dic.Network, times dic.Timing) ledger.Row {
	fast := claim("speed", "Results", "Making a population from a train takes milliseconds.", "within milliseconds")
	fast = fast.On(ledger.PaperData).Because(ledger.Language)
	taken := interval.Median(times.Populating)
	check := ledger.Estimated("time from 40 spikes to 500 neurons (ms)", taken, ledger.Below(100))
	return restingOn(n, fast).Judge(check.Against("simulating them once", times.Simulating))
}

func judgePopulations(ctx context.Context, s scale.Scale) ([]ledger.Row, error) {
	degenerate := claim("degeneracy", "Fig. 3A, B",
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
