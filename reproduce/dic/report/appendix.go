package report

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/dic/chart"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
	"neurofit/lib/figure"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// spreadRatio returns the geometric mean, over the descriptors that vary in
// both populations, of the ratio of their standard deviations.
func spreadRatio(over, under []dataset.Row) float64 {
	var ratios []float64
	for _, d := range commonest(under).Descriptors() {
		if ratio := stat.StdDev(measured(over, d), nil) / stat.StdDev(measured(under, d), nil); ratio > 0 && !math.IsInf(ratio, 1) {
			ratios = append(ratios, ratio)
		}
	}
	if len(ratios) == 0 { // They share no class, so neither is the tighter.
		return 1
	}
	return stat.GeometricMean(ratios, nil)
}

// Iteration draws what iterating the compensation gains.
func Iteration(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	repeats, err := dic.Iteration.Each(ctx, each.Upto(s.Repeats(), func(repeat int) dic.Draws {
		return dic.Draws{Targets: scale.Pick(s, 500, 5000, 5000), Repeat: repeat}
	}))
	if err != nil {
		return ledger.Exhibit{}, err
	}
	pairs, err := dic.IteratedPairs.Each(ctx, each.Upto(scale.Pick(s, 5, 40, 200), func(repeat int) dic.IteratedPair {
		return dic.IteratedPair{Size: scale.Pick(s, 16, 48, 256), Repeat: repeat}
	}))
	if err != nil {
		return ledger.Exhibit{}, err
	}
	f := titled(2, 1, "Linear and iterative compensation, solving for CaS and A")
	counts := each.Of(dic.IterationCounts, func(n int) float64 { return float64(n) })
	f.Panel(0, 0).Labels("iterations (0 is the linear method)", "distance from the target").LogY().XTicks(counts...).
		Line(counts, []float64{0.980, 0.407, 0.243, 0.154, 0.067, 0.011}, figure.Style{Label: "authors' saved output", Color: figure.Grey, Marker: figure.Ring, Dashed: true}).
		Line(counts, repeats[0].Means, figure.Style{Label: fmt.Sprintf("ours, %d targets", repeats[0].Targets), Color: figure.Vermilion, Marker: figure.Dot})

	ratio := func(pair dic.Compensated) float64 { return spreadRatio(pair.Iterated, pair.Linear) }
	spreads := f.Panel(1, 0).Labels("slow DIC of a random target, g_s", "SD of firing, five iterations / linear").LogY().HLine(1, figure.Style{Color: figure.Grey})
	for _, class := range firingClasses {
		members, style := each.Where(pairs, func(pair dic.Compensated) bool { return commonest(pair.Linear) == class }), classColors[class]
		style.Marker = figure.Dot
		spreads.Points(each.Of(members, func(pair dic.Compensated) float64 { return pair.Linear[0].Slow }), each.Of(members, ratio), style)
	}
	gains := func(iterations int) []float64 {
		return each.Of(repeats, func(r dic.Residuals) float64 {
			return r.Means[0] / r.Means[slices.Index(dic.IterationCounts, iterations)]
		})
	}
	return ledger.Exhibit{Figure: f, Claims: []ledger.Row{
		claim("iteration-gain", "Results", "Five iterations cut the residual of the linear method.", "about 15-fold").On(ledger.PaperData).
			Judge(ledger.Estimated("fold", interval.GeometricMean(gains(5)), ledger.Between(10, 22.5)).Against("one iteration", mean(gains(1)))),
		claim("iteration-tightens", "Appendix", "Iterating tightens a population's descriptors, at a typical target.", "tighter distributions").
			Judge(ledger.Estimated("ratio of standard deviations", interval.Median(each.Of(pairs, ratio)), ledger.Below(1)).
				Against("the linear method twice", spreadRatio(pairs[0].Linear, pairs[0].Linear))),
	}}, nil
}

// Thresholds draws where neurons with freely drawn conductances lie.
func Thresholds(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	size := scale.Pick(s, 400, 2000, 2000)
	exhibit := ledger.Exhibit{Figure: titled(2, 2, fmt.Sprintf("%d neurons per model with freely drawn conductances", size))}
	families, onsets := []family.Family{family.STG(), family.DA()}, [2][]float64{}
	for row, f := range families {
		e, err := dic.Thresholds.One(ctx, dic.Unconstrained{Family: f.Model.Name, Neurons: size})
		if err != nil {
			return ledger.Exhibit{}, err
		}
		name, guide := strings.ToUpper(f.Model.Name), figure.Style{Label: "fixed threshold", Color: figure.Black, Dashed: true}
		exhibit.Figure.Panel(row, 0).Title(name).Labels("threshold (mV)", "neurons").
			Histogram(e.Thresholds, -80, -30, 50, figure.Style{Color: figure.Vermilion}).VLine(f.Threshold, guide)
		plane := exhibit.Figure.Panel(row, 1).Title(name).Labels("slow DIC, g_s", "ultra-slow DIC, g_u")
		chart.Targets(plane, e.DICs, figure.Style{Color: figure.Fade(figure.Vermilion, 0.5), Size: 0.8})
		guide.Label = "sampling box"
		x, y := f.Slow, f.UltraSlow
		plane.Line([]float64{x.Low, x.High, x.High, x.Low, x.Low}, []float64{y.Low, y.Low, y.High, y.High, y.Low}, guide)

		// Above −30 mV a zero of g_t belongs to the spike, not to its onset.
		onsets[row] = slices.DeleteFunc(e.Thresholds, func(v float64) bool { return v > -30 })
	}
	// The authors' Preliminaries_da.ipynb prints a mean of −62.94 mV.
	causes := []ledger.Cause{ledger.Unknown, ledger.InPaper}
	for i, f := range families {
		text := "The fixed " + strings.ToUpper(f.Model.Name) + " threshold is the mean over freely drawn neurons."
		exhibit.Claims = append(exhibit.Claims,
			claim("threshold-"+f.Model.Name, "Methods", text, fmt.Sprintf("%g mV in the authors' code", f.Threshold)).On(ledger.PaperData).As(ledger.Printed).Because(causes[i]).
				Judge(ledger.Estimated("mean threshold (mV)", interval.Mean(onsets[i]), ledger.Within(2, f.Threshold)).Against("the other model", mean(onsets[1-i]))))
	}
	return exhibit, nil
}
