package report

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"neurofit/lib/dic/family"
	"neurofit/lib/figure"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// authorsResiduals is the saved output of their thesis code, for each of dic.IterationCounts.
var authorsResiduals = []float64{0.980, 0.407, 0.243, 0.154, 0.067, 0.011}

// IterationSettings are those of the spread of firing under linear and iterative compensation.
type IterationSettings struct {
	Iterations int // That are set against the linear method.
	Targets    int // Drawn at random.
	Neurons    int // At each target.
}

var iterationProtocol = IterationSettings{
	Iterations: family.STG().Iterations,
	Targets:    dic.IteratedCount.Standard,
	Neurons:    dic.IteratedSize.Standard,
}

// Check names a value that cannot be used.
func (c IterationSettings) Check() error {
	return cmp.Or(
		inRange("Iterations", c.Iterations, 1, 50),
		inRange("Targets", c.Targets, 1, 200),
		inRange("Neurons", c.Neurons, 4, 128),
	)
}

// load returns so many repeats of the residuals, and the populations of all targets.
func (c IterationSettings) load(
	ctx context.Context, s scale.Scale, repeats int,
) ([]dic.Residuals, []dic.Compensated, error) {
	draws := each.Upto(repeats, func(repeat int) dic.Draws {
		return dic.Draws{Targets: scale.Pick(s, 500, 5000, 5000), Repeat: repeat}
	})
	residuals, err := dic.Iteration.Each(ctx, draws)
	if err != nil {
		return nil, nil, err
	}
	targets := each.Upto(dic.IteratedCount.Asked(s, c.Targets), func(repeat int) dic.IteratedTarget {
		return dic.IteratedTarget{Size: dic.IteratedSize.Asked(s, c.Neurons), Iterations: c.Iterations, Repeat: repeat}
	})
	populations, err := dic.IteratedTargets.Each(ctx, targets)
	return residuals, populations, err
}

// Iteration returns the figure of what iterating the compensation gains, with its claims.
func Iteration(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	drawn, err := drawIteration(ctx, s, iterationProtocol)
	return judgedBy(ctx, s, judgeIteration, drawn, err)
}

// drawIteration draws what iterating the compensation gains.
func drawIteration(ctx context.Context, s scale.Scale, c IterationSettings) (ledger.Exhibit, error) {
	residuals, populations, err := c.load(ctx, s, 1)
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

	spreads := f.Panel(1, 0).Labels("slow DIC of a random target, g_s", "spread, iterated / linear")
	spreads.Title("after " + ledger.Counted(c.Iterations, "iteration"))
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
	residuals, populations, err := iterationProtocol.load(ctx, s, s.Repeats())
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
		"Five iterations bring neurons nearer to their target DICs than the linear method does.",
		"about 15-fold")
	const name = "distance from the target, linear over iterated"
	fold := ledger.Estimated(name, interval.GeometricMean(gains(5)), ledger.Between(10, 22.5))
	return gain.On(ledger.PaperData).Judge(fold.Against("one iteration", mean(gains(1))))
}
