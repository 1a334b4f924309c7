package report

import (
	"context"
	"fmt"
	"slices"

	"neurofit/lib/dic/chart"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
	"neurofit/lib/figure"
	"neurofit/lib/spike"
	"neurofit/reproduce/dic"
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
	drawn, err := drawSampling(ctx, s, testSetProtocol)
	return judgedBy(ctx, s, judgeSampling, drawn, err)
}

// drawSampling draws Fig. 6: the box of targets, and the shares of the classes.
func drawSampling(ctx context.Context, s scale.Scale, c TestSetSettings) (ledger.Exhibit, error) {
	set, err := dic.TestSets.One(ctx, c.set(s, "stg"))
	if err != nil {
		return ledger.Exhibit{}, err
	}
	rows := set.Rows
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

	clean := each.Of(sampledClasses, func(class spike.Class) float64 { return percentIn(rows, class) })
	noisy := each.Of(sampledClasses, func(class spike.Class) float64 { return percentUnderNoise(rows, class) })
	bars := f.Panel(0, 1).Labels("class", "share of neurons (%)")
	bars.XCategories(each.Of(sampledClasses, spike.Class.String)...)
	bars.YRange(0, 8+slices.Max(slices.Concat(printedShares, clean, noisy)))
	drawShares(bars, -1, printedShares, figure.Style{Label: "paper", Color: figure.Grey})
	drawShares(bars, 0, clean, figure.Style{Label: "ours, clean", Color: figure.Vermilion})
	drawShares(bars, 1, noisy, figure.Style{Label: "ours, noisy", Color: figure.SkyBlue})
	return ledger.Exhibit{Figure: f}, nil
}

// drawShares draws a bar for each class, so many places from the middle. It bears its value, since the silent
// neurons' bar is too low to see.
func drawShares(panel *figure.Panel, place float64, shares []float64, style figure.Style) {
	x := each.Upto(len(shares), func(i int) float64 { return float64(i) + 0.29*place })
	panel.Bars(x, shares, 0.27, style)
	for i, share := range shares {
		text := fmt.Sprintf("%.0f", share)
		if share < 1 {
			text = fmt.Sprintf("%.1f", share)
		}
		panel.Text(x[i], share+3, text, figure.Style{})
	}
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
		return ledger.Estimated(class.String()+" neurons (%)", interval.ShareOf(outcomes), criterion)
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
