package report

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"neurofit/internal/num"
	"neurofit/lib/figure"
	"neurofit/lib/neuron/compartment"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/rpda"
	"neurofit/reproduce/scale"
)

// drawCovariances makes Fig. 3. On the wrong models' scale the right one's map would be blank, so it has its own.
func drawCovariances(ctx context.Context, s scale.Scale, c rpda.Sliding) (ledger.Exhibit, error) {
	ours, err := loadSweeps(ctx, c.Sweeps(s)...)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	f := figure.New(2, 2)
	f.Title = "Covariance of the parameters over their ranges (simulated RVLM)"
	f.RowHeight = 3
	spectrum := f.Panel(0, 0).Letter("a").LogY().Labels("rank", "eigenvalue")
	for i, w := range ours {
		drawSpectrum(spectrum, w.byRange.eigenvalues, len(w.results), i)
	}
	ours[rvlm].drawMap(f.Panel(0, 1).Letter("b"), "RVLM, on a far finer scale", ours[rvlm].colours())
	ours[errM1].drawMap(f.Panel(1, 0).Letter("c"), "ErrM1", ours[errM1].colours())
	ours[errM2].drawMap(f.Panel(1, 1).Letter("d"), "ErrM2, on ErrM1's scale", ours[errM1].colours())
	return ledger.Exhibit{Figure: f}, nil
}

// colours end at the eighth largest variance, which lets the lesser blocks show.
func (s summary) colours() figure.ColorScale {
	spreads := slices.Sorted(slices.Values(s.spreadsInRange))
	share := spreads[len(spreads)-8] / 100
	limit := share * share
	return figure.ColorScale{Label: "covariance", Low: -limit, High: limit, Diverging: true}
}

func (s summary) drawMap(p *figure.Panel, title string, colours figure.ColorScale) {
	p.Title(title + " (" + ledger.Counted(len(s.results), "fit") + ")")
	if num.NotFinite(s.byRange.eigenvalues[0]) {
		p.Diagram(2, 2).Text(1, 1, "too few fits converged", figure.Style{})
		return
	}
	n := len(s.truth)
	k := floats.Span(make([]float64, n), 1, float64(n))
	rows := each.Upto(n, func(j int) []float64 { return mat.Row(nil, j, s.byRange.matrix) })
	p.Labels("parameter k", "parameter k").Heatmap(k, k, rows, colours)
	nameChannels(p, s.truth)
}

// channelNames are the paper's, where ours differ. The area has no channel, and goes with the leak.
var channelNames = map[string]string{"": "leak", "L": "leak", "H": "HCN"}

// nameChannels rules a map into blocks, and names them above it and to its right.
func nameChannels(p *figure.Panel, parameters []compartment.Parameter) {
	const start, topMargin, rightMargin = 0.5, 3.5, 6.5 // In units of k.
	names := each.Of(parameters, func(q compartment.Parameter) string {
		return cmp.Or(channelNames[q.Channel], q.Channel)
	})
	end := start + float64(len(names))
	rule := figure.Style{Width: 0.4}
	var ticks []float64
	first := 0
	for last, name := range names {
		if last+1 < len(names) && names[last+1] == name {
			continue
		}
		edge := start + float64(last+1)
		middle := start + float64(first+last+1)/2
		p.Line([]float64{edge, edge}, []float64{start, end}, rule)
		p.Line([]float64{start, end}, []float64{edge, edge}, rule)
		p.Text(max(middle, 3.3), end+topMargin/2, name, figure.Style{}) // The first name is wider than its block.
		p.TextFrom(end+0.6, middle, name, figure.Style{})
		ticks = append(ticks, float64(last+1))
		first = last + 1
	}
	p.XRange(start, end+rightMargin).YRange(start, end+topMargin).XTicks(ticks...).YTicks(ticks...)
}

// ca1 stands for the CA1 model where its spectrum is drawn beside the variants'.
const ca1 = errM2 + 1

// drawSpectrum leaves out the eigenvalues that so few members force to zero.
func drawSpectrum(p *figure.Panel, eigenvalues []float64, members, variant int) {
	styles := []figure.Style{
		rvlm:  {Label: "RVLM", Marker: figure.Ring},
		errM1: {Label: "ErrM1", Color: figure.Blue, Marker: figure.Square},
		errM2: {Label: "ErrM2", Color: figure.Vermilion, Marker: figure.Triangle},
		ca1:   {Label: "CA1", Color: figure.Green, Marker: figure.Dot},
	}
	style := styles[variant]
	style.Size = 1.5
	var ranks []float64
	for rank := 1; rank < members && rank <= len(eigenvalues); rank++ {
		ranks = append(ranks, float64(rank))
	}
	p.Line(ranks, eigenvalues[:len(ranks)], style).XTicks(1, 5, 10, 15, 20, 30, 40, 50, 60) // A rank is whole.
}
