package report

import (
	"context"
	"fmt"
	"slices"

	"neurofit/lib/figure"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	paper "neurofit/reproduce/wavenet"
)

// seedsFigure is the Make of Seeds.
func seedsFigure(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	first, err := Table4(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	second, err := Table5(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	return ledger.Exhibit{Figure: Seeds(first, second)}, nil
}

// Seeds draws the voltage's 1 − r² at each seed, for Tables 4 and 5.
func Seeds(tables ...Scores) *figure.Figure {
	f := figure.New(len(tables), 1)
	f.Title = "The error of v over test seeds; runs that diverged are left out"
	f.RowHeight = 2.4
	for i, s := range tables {
		p := f.Panel(i, 0).Title(fmt.Sprintf("Table %d", s.table)).Labels("", "1 − r² (%)")
		if s.table == 4 {
			p.LogY()
		}
		for k, r := range s.rows {
			r.drawSeeds(p, float64(k))
		}
		p.XCategories(each.Of(s.rows, scoreRow.name)...)
	}
	return f
}

// drawSeeds draws the other seeds right of x, and the authors' seed with the paper's score left of it.
func (r scoreRow) drawSeeds(p *figure.Panel, x float64) {
	column := func(at float64, values []float64, style figure.Style) {
		p.Points(slices.Repeat([]float64{at}, len(values)), values, style)
	}
	others, _ := survivors(r.others, 0)
	ours, _ := survivors([]paper.Scores{r.authors}, 0)
	published := []float64{r.published[0].unexplained.value()}
	column(x+0.15, others, figure.Style{Label: "other seeds", Color: figure.Fade(figure.Blue, 0.6)})
	column(x-0.15, published, figure.Style{Label: "paper", Marker: figure.Ring, Size: 4.5})
	column(x-0.15, ours, figure.Style{Label: "ours, the authors' seed", Color: figure.Vermilion})
}
