package report

import (
	"context"
	"fmt"
	"slices"

	"neurofit/lib/figure"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// authorsResiduals is the saved output of their thesis code, for each of dic.IterationCounts.
var authorsResiduals = []float64{0.980, 0.407, 0.243, 0.154, 0.067, 0.011}

// loadIteration returns so many repeats of the residuals, and the populations of all targets.
func loadIteration(ctx context.Context, s scale.Scale, repeats int) ([]dic.Residuals, []dic.Compensated, error) {
	draws := each.Upto(repeats, func(repeat int) dic.Draws {
		return dic.Draws{Targets: scale.Pick(s, 500, 5000, 5000), Repeat: repeat}
	})
	residuals, err := dic.Iteration.Each(ctx, draws)
	if err != nil {
		return nil, nil, err
	}
	targets := each.Upto(scale.Pick(s, 11, 80, 200), func(repeat int) dic.IteratedTarget {
		return dic.IteratedTarget{Size: scale.Pick(s, 32, 32, 256), Repeat: repeat}
	})
	populations, err := dic.IteratedTargets.Each(ctx, targets)
	return residuals, populations, err
}

// Iteration returns the figure of what iterating the compensation gains, with its claims.
func Iteration(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	return drawAndJudge(ctx, s, drawIteration, judgeIteration)
}

// drawIteration draws what iterating the compensation gains.
func drawIteration(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	residuals, populations, err := loadIteration(ctx, s, 1)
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

	spreads := f.Panel(1, 0).Labels("slow DIC of a random target, g_s", "SD, iterated / linear")
	spreads.LogY().HLine(1, figure.Style{Color: figure.Grey})
	for _, class := range firingClasses {
		members := each.Where(populations, func(c dic.Compensated) bool { return commonest(c.Linear) == class })
		slow := each.Of(members, func(c dic.Compensated) float64 { return c.Linear[0].Slow })
		style := classColors[class]
		style.Marker = figure.Dot
		spreads.Points(slow, each.Of(members, tightening), style)
	}
	return ledger.Exhibit{Figure: f}, nil
}

func judgeIteration(ctx context.Context, s scale.Scale) ([]ledger.Row, error) {
	residuals, populations, err := loadIteration(ctx, s, s.Repeats())
	if err != nil {
		return nil, err
	}
	return append([]ledger.Row{iterationGain(residuals)}, iterationTightens(populations)...), nil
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
