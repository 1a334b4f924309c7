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

// Pipeline draws Fig. 1, the method's two steps.
func Pipeline() *figure.Figure {
	f := figure.New(1, 1)
	f.RowHeight = 2.3
	panel := f.Panel(0, 0).Diagram(100, 30)
	data, learned, solved := figure.Style{Color: figure.Grey}, figure.Style{Color: figure.Blue}, figure.Style{Color: figure.Vermilion}
	steps := []struct {
		text  string
		style figure.Style
	}{
		{"spike\ntimes", data}, {"attention\nencoder", learned}, {"RealNVP\nflow", learned},
		{"targets\n(g_s, g_u)", data}, {"iterative\ncompensation", solved}, {"population\nof models", data},
	}
	for i, step := range steps {
		x := 7.5 + 17*float64(i)
		panel.Node(x, 15, 13, 8, step.text, step.style)
		if i > 0 {
			panel.Arrow(x-10.5, 15, x-6.5, 15, figure.Style{})
		}
	}
	panel.Node(24.5, 3.5, 20, 6, "auxiliary heads:\nclass and descriptors", learned).Arrow(24.5, 11, 24.5, 6.5, figure.Style{})
	panel.Arrow(34.5, 4, 41.5, 11, figure.Style{})
	panel.Node(75.5, 3.5, 20, 6, "random draws of the\nother conductances", solved).Arrow(75.5, 6.5, 75.5, 11, figure.Style{})
	panel.Text(33, 24, "Step 1, learned from simulations:\nwhich DICs could give this train?", learned)
	panel.Text(80, 24, "Step 2, linear algebra:\nwhich conductances give these DICs?", solved)
	return f
}

// Sampling draws Fig. 6: the box of targets, and the shares of the classes.
func Sampling(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	set, err := dic.TestSets.One(ctx, dic.TestSetAt(s, "stg"))
	if err != nil {
		return ledger.Exhibit{}, err
	}
	f := titled(1, 2, fmt.Sprintf("%d STG neurons with targets drawn uniformly", len(set.Rows)))
	f.RowHeight = 2.6
	plane := chart.Plane(f.Panel(0, 0), family.STG())
	classes := []spike.Class{spike.Spiking, spike.Bursting, spike.Silent}
	for _, class := range classes {
		style := classColors[class]
		if style.Size = 1; class == spike.Silent {
			style.Size, style.Marker, style.Color = 2.5, figure.Cross, figure.Black
		}
		shown := slices.DeleteFunc(slices.Clone(set.Rows[:min(len(set.Rows), 3000)]), func(row dataset.Row) bool { return classOf(row) != class })
		chart.Targets(plane, each.Of(shown, dataset.Row.Target), style)
	}
	paper := []float64{51.48, 48.28, 0.24}
	clean := each.Of(classes, func(c spike.Class) float64 { return percentIn(set.Rows, c) })
	noisy := each.Of(classes, func(c spike.Class) float64 {
		return percent(set.Rows, func(row dataset.Row) bool { return spike.Describe(row.Noisy).Class == c })
	})
	bars := f.Panel(0, 1).XCategories(each.Of(classes, spike.Class.String)...).Labels("class", "share of neurons (%)")
	bars.Bars([]float64{-0.27, 0.73, 1.73}, paper, 0.25, figure.Style{Label: "paper", Color: figure.Grey})
	bars.Bars([]float64{0, 1, 2}, clean, 0.25, figure.Style{Label: "ours, clean", Color: figure.Vermilion})
	bars.Bars([]float64{0.27, 1.27, 2.27}, noisy, 0.25, figure.Style{Label: "ours, noisy", Color: figure.SkyBlue})

	other, err := dic.TestSets.One(ctx, dic.TestSetAt(s, "da"))
	share := func(i int, criterion ledger.Criterion) ledger.Check {
		outcomes := each.Of(set.Rows, func(row dataset.Row) bool { return classOf(row) == classes[i] })
		return ledger.Estimated(classes[i].String()+" (%)", interval.ShareOf(outcomes), criterion)
	}
	return ledger.Exhibit{Figure: f, Claims: []ledger.Row{
		claim("class-shares", "Fig. 6B", "The box gives about as many spiking as bursting neurons (classified without noise).", "51.48% spiking, 48.28% bursting, 0.24% silent").Judge(
			share(0, ledger.Within(2.5, paper[0])).Against("classified under noise", noisy[0]),
			share(1, ledger.Within(2.5, paper[1])).Against("classified under noise", noisy[1]),
			share(2, ledger.AtMost(1)).Against("DA's box", percentIn(other.Rows, spike.Silent))),
	}}, err
}
