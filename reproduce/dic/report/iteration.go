package report

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/dic/dataset"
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
		ratio := stat.StdDev(measured(over, d), nil) / stat.StdDev(measured(under, d), nil)
		if ratio > 0 && !math.IsInf(ratio, 1) {
			ratios = append(ratios, ratio)
		}
	}
	if len(ratios) == 0 { // They share no class, so neither is the tighter.
		return 1
	}
	return stat.GeometricMean(ratios, nil)
}

// tightening is below 1 where iterating leaves a population's firing less varied than the linear method does.
func tightening(pair dic.Compensated) float64 { return spreadRatio(pair.Iterated, pair.Linear) }

// authorsResiduals is the saved output of their thesis code, for each of dic.IterationCounts.
var authorsResiduals = []float64{0.980, 0.407, 0.243, 0.154, 0.067, 0.011}

// loadIteration returns so many repeats of the residuals, and all pairs of populations.
func loadIteration(ctx context.Context, s scale.Scale, repeats int) ([]dic.Residuals, []dic.Compensated, error) {
	draws := each.Upto(repeats, func(repeat int) dic.Draws {
		return dic.Draws{Targets: scale.Pick(s, 500, 5000, 5000), Repeat: repeat}
	})
	residuals, err := dic.Iteration.Each(ctx, draws)
	if err != nil {
		return nil, nil, err
	}
	targets := each.Upto(scale.Pick(s, 5, 40, 200), func(repeat int) dic.IteratedPair {
		return dic.IteratedPair{Size: scale.Pick(s, 16, 48, 256), Repeat: repeat}
	})
	pairs, err := dic.IteratedPairs.Each(ctx, targets)
	return residuals, pairs, err
}

// Iteration returns the figure of what iterating the compensation gains, with its claims.
func Iteration(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	return drawAndJudge(ctx, s, drawIteration, judgeIteration)
}

// drawIteration draws what iterating the compensation gains.
func drawIteration(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	residuals, pairs, err := loadIteration(ctx, s, 1)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	f := titled(2, 1, "Linear and iterative compensation, solving for CaS and A")
	counts := each.Of(dic.IterationCounts, func(n int) float64 { return float64(n) })
	distances := f.Panel(0, 0).Labels("iterations (0 is the linear method)", "distance from the target")
	distances.LogY().XTicks(counts...)
	distances.Line(counts, authorsResiduals, figure.Style{
		Label:  "authors' saved output",
		Color:  figure.Grey,
		Marker: figure.Ring,
		Dashed: true,
	})
	distances.Line(counts, residuals[0].Means, figure.Style{
		Label:  fmt.Sprintf("ours, %d targets", residuals[0].Targets),
		Color:  figure.Vermilion,
		Marker: figure.Dot,
	})

	spreads := f.Panel(1, 0).Labels("slow DIC of a random target, g_s", "SD of firing, five iterations / linear")
	spreads.LogY().HLine(1, figure.Style{Color: figure.Grey})
	for _, class := range firingClasses {
		members := each.Where(pairs, func(pair dic.Compensated) bool { return commonest(pair.Linear) == class })
		slow := each.Of(members, func(pair dic.Compensated) float64 { return pair.Linear[0].Slow })
		style := classColors[class]
		style.Marker = figure.Dot
		spreads.Points(slow, each.Of(members, tightening), style)
	}
	return ledger.Exhibit{Figure: f}, nil
}

func judgeIteration(ctx context.Context, s scale.Scale) ([]ledger.Row, error) {
	residuals, pairs, err := loadIteration(ctx, s, s.Repeats())
	if err != nil {
		return nil, err
	}
	return []ledger.Row{iterationGain(residuals), iterationTightens(pairs)}, nil
}

func iterationGain(repeats []dic.Residuals) ledger.Row {
	gains := func(iterations int) []float64 {
		k := slices.Index(dic.IterationCounts, iterations)
		return each.Of(repeats, func(r dic.Residuals) float64 { return r.Means[0] / r.Means[k] })
	}
	gain := claim("iteration-gain", "Results",
		"Five iterations cut the residual of the linear method.",
		"about 15-fold")
	fold := ledger.Estimated("fold", interval.GeometricMean(gains(5)), ledger.Between(10, 22.5))
	return gain.On(ledger.PaperData).Judge(fold.Against("one iteration", mean(gains(1))))
}

func iterationTightens(pairs []dic.Compensated) ledger.Row {
	tightens := claim("iteration-tightens", "Appendix",
		"Iterating tightens a population's descriptors, at a typical target.",
		"tighter distributions")
	typical := interval.Median(each.Of(pairs, tightening))
	ratio := ledger.Estimated("ratio of standard deviations", typical, ledger.Below(1))
	return tightens.Judge(ratio.Against("the linear method twice", spreadRatio(pairs[0].Linear, pairs[0].Linear)))
}
