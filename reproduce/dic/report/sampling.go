package report

import (
	"context"
	"fmt"

	"neurofit/lib/dic/chart"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
	"neurofit/lib/figure"
	"neurofit/lib/spike"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// sampledClasses are the classes of Fig. 6B, and printedShares their shares in the paper, in percent.
var (
	sampledClasses = []spike.Class{spike.Spiking, spike.Bursting, spike.Silent}
	printedShares  = []float64{51.48, 48.28, 0.24}
)

// percentUnderNoise is percentIn by the rows' noisy trains.
func percentUnderNoise(rows []dataset.Row, class spike.Class) float64 {
	return percent(rows, func(row dataset.Row) bool { return spike.Describe(row.Noisy).Class == class })
}

// Sampling returns Fig. 6, with its claims.
func Sampling(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	return drawAndJudge(ctx, s, drawSampling, judgeSampling)
}

// drawSampling draws Fig. 6: the box of targets, and the shares of the classes.
func drawSampling(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	rows, err := testSet(ctx, s, "stg")
	if err != nil {
		return ledger.Exhibit{}, err
	}
	shown := rows[:min(len(rows), 3000)]
	f := titled(1, 2, fmt.Sprintf("%d STG neurons with targets drawn uniformly; A shows %d", len(rows), len(shown)))
	f.RowHeight = 2.6
	plane := chart.Plane(f.Panel(0, 0), family.STG())
	for _, class := range sampledClasses {
		style := classColors[class]
		style.Size = 1
		if class == spike.Silent { // They are few, and would be lost.
			style.Size = 2.5
			style.Marker = figure.Cross
			style.Color = figure.Black
		}
		members := each.Where(shown, func(row dataset.Row) bool { return classOf(row) == class })
		chart.Targets(plane, each.Of(members, dataset.Row.Target), style)
	}

	clean := each.Of(sampledClasses, func(c spike.Class) float64 { return percentIn(rows, c) })
	noisy := each.Of(sampledClasses, func(c spike.Class) float64 { return percentUnderNoise(rows, c) })
	bars := f.Panel(0, 1).Labels("class", "share of neurons (%)")
	bars.XCategories(each.Of(sampledClasses, spike.Class.String)...)
	bars.Bars([]float64{-0.27, 0.73, 1.73}, printedShares, 0.25, figure.Style{Label: "paper", Color: figure.Grey})
	bars.Bars([]float64{0, 1, 2}, clean, 0.25, figure.Style{Label: "ours, clean", Color: figure.Vermilion})
	bars.Bars([]float64{0.27, 1.27, 2.27}, noisy, 0.25, figure.Style{Label: "ours, noisy", Color: figure.SkyBlue})
	return ledger.Exhibit{Figure: f}, nil
}

func judgeSampling(ctx context.Context, s scale.Scale) ([]ledger.Row, error) {
	stg, err := testSet(ctx, s, "stg")
	if err != nil {
		return nil, err
	}
	da, err := testSet(ctx, s, "da")
	if err != nil {
		return nil, err
	}
	return []ledger.Row{classShares(stg, da)}, nil
}

// classShares sets STG's shares of the classes against the printed ones. DA's neurons are a control.
func classShares(stg, da []dataset.Row) ledger.Row {
	share := func(class spike.Class, criterion ledger.Criterion) ledger.Check {
		outcomes := each.Of(stg, func(row dataset.Row) bool { return classOf(row) == class })
		return ledger.Estimated(class.String()+" (%)", interval.ShareOf(outcomes), criterion)
	}
	var checks []ledger.Check
	for i, class := range firingClasses {
		check := share(class, ledger.Within(2.5, printedShares[i]))
		checks = append(checks, check.Against("classified under noise", percentUnderNoise(stg, class)))
	}
	silent := share(spike.Silent, ledger.AtMost(1)).Against("DA's box", percentIn(da, spike.Silent))
	shares := claim("class-shares", "Fig. 6B",
		"The box gives about as many spiking as bursting neurons (classified without noise).",
		"51.48% spiking, 48.28% bursting, 0.24% silent")
	return shares.Judge(append(checks, silent)...)
}
