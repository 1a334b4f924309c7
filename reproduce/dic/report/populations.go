package report

import (
	"context"
	"fmt"
	"strings"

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

// foldRange returns the median, over channels, of the largest conductance over
// the smallest. Each is taken over its neuron's leak, which comes last: scaling
// all of them together is no degeneracy.
func foldRange(neurons [][]float64) float64 {
	leak := len(neurons[0]) - 1
	return num.Median(each.Upto(leak, func(c int) float64 {
		values := each.Of(neurons, func(g []float64) float64 { return g[c] / g[leak] })
		return floats.Max(values) / floats.Min(values)
	}))
}

// scaledCopies returns the first neuron, scaled to the leak of each.
func scaledCopies(neurons [][]float64) [][]float64 {
	first, leak := neurons[0], len(neurons[0])-1
	return each.Of(neurons, func(g []float64) []float64 {
		return floats.ScaleTo(make([]float64, len(g)), g[leak]/first[leak], first)
	})
}

// degeneracy judges a claim on the showcases of both recipes. That conductances
// vary several-fold follows from the leak's prior, so the claim tests that the
// neurons fire alike all the same. A target asks for more than a common scale.
func degeneracy(ctx context.Context, s scale.Scale, family string, c ledger.Claim) (rows []ledger.Row, err error) {
	networks := bothRecipes(s, family)
	var ranges []ledger.Check
	for _, n := range networks {
		var alike []ledger.Check
		for _, jobs := range n.Showcases(s) {
			shown, err := dic.Showcases.Each(ctx, jobs)
			if err != nil {
				return nil, err
			}
			over := func(value func(dic.Shown) float64) interval.Estimate { return interval.Median(each.Of(shown, value)) }
			class := jobs[0].Class.String()
			alike = append(alike, ledger.Estimated(class+": neurons in class and within 20% in rate (%)", over(func(p dic.Shown) float64 { return p.Alike }), ledger.AtLeast(90)).
				Against("each conductance shuffled among them", mean(each.Of(shown, func(p dic.Shown) float64 { return p.Scrambled }))))
			if n == networks[0] {
				ranges = append(ranges, ledger.Estimated(class+": fold range of a typical g / g_leak", over(func(p dic.Shown) float64 { return foldRange(p.Conductances) }), ledger.AtLeast(2)).
					Against("one neuron, scaled to each leak", foldRange(scaledCopies(shown[0].Conductances))))
			}
		}
		rows = append(rows, restingOn(n, c).Judge(alike...))
	}
	c.ID, c.Paper, c.Text = c.ID+"-ratios", "none; our target", "The "+strings.ToUpper(family)+" conductances vary twofold even beyond a common scale."
	return append(rows, restingOn(networks[0], c).As(ledger.Target).Because(ledger.Unknown).Judge(ranges...)), nil
}

// drawShowcases draws the traces of a spiking and a bursting population on a row
// of the figure, and their conductances on the next. Each is the middle one of its repeats.
func drawShowcases(ctx context.Context, s scale.Scale, f *figure.Figure, row, columns int, n dic.Network, letters [2]string) error {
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
		panel := f.Span(row, i*columns/2, 1, columns/2).Title(jobs[0].Class.String() + ", all under noise").Letter(fmt.Sprint(letters[0], i+1))
		if err := chart.NoisyTraces(ctx, panel, p, 3, chart.Span(p.Family), seed.Random("dic/traces", i)); err != nil {
			return err
		}
		populations = append(populations, p.Conductances)
	}
	chart.Conductances(f.Span(row+1, 0, 1, columns).Letter(letters[1]), p.Family, populations, classColors[spike.Spiking], classColors[spike.Bursting])
	return nil
}

func speed(ctx context.Context, n dic.Network) (ledger.Row, error) {
	times, err := dic.Timings.One(ctx, n)
	if err != nil {
		return ledger.Row{}, err
	}
	return restingOn(n, claim("speed", "Results", "A population takes milliseconds.", "within milliseconds").On(ledger.PaperData)).Because(ledger.Language).
		Judge(ledger.Estimated("40 spikes to 500 neurons (ms)", interval.Median(times.Populating), ledger.Below(100)).Against("simulating them once", times.Simulating)), nil
}

// Populations draws Fig. 3: traces and conductances generated from two STG trains.
func Populations(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	n := dic.Judged(s, "stg")
	f := titled(2, 2, fmt.Sprintf("STG populations from two simulated trains (%s)", n))
	f.RowHeight = 2.4
	if err := drawShowcases(ctx, s, f, 0, 2, n, [2]string{"A", "B"}); err != nil {
		return ledger.Exhibit{}, err
	}
	rows, err := degeneracy(ctx, s, n.Family,
		claim("degeneracy", "Fig. 3", "One train gives STG neurons that fire alike, though their conductances are drawn from broad ranges.", "several-fold, with equivalent dynamics"))
	if err != nil {
		return ledger.Exhibit{}, err
	}
	timing, err := speed(ctx, n)
	return ledger.Exhibit{Figure: f, Claims: append(rows, timing)}, err
}
