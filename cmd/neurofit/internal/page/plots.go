package page

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"net/http"

	"neurofit/lib/dic"
	"neurofit/lib/dic/chart"
	"neurofit/lib/figure"
)

// The widths of figures, in inches. On a phone all are narrow, so that their text stays readable.
const narrow, wide = 4.2, 8.4

// view is what a plot shows.
type view struct {
	*dic.Population
	member int     // The first whose trace is drawn.
	width  float64 // Of a plot that spans the page.
}

// plots draws each of a population's figures, by its file name.
var plots = map[string]func(context.Context, view) (*figure.Figure, error){
	"raster.svg": func(_ context.Context, v view) (*figure.Figure, error) {
		return chart.Raster(v.Train.Times, v.width), nil
	},
	"posterior.svg": func(_ context.Context, v view) (*figure.Figure, error) {
		f, panel := onePanel(narrow, 2.6)
		random := rand.New(rand.NewPCG(0, 0))
		chart.Density(panel, v.Family, v.Posterior.Sample(random, 20_000))
		return f, nil
	},
	"conductances.svg": func(_ context.Context, v view) (*figure.Figure, error) {
		f, panel := onePanel(narrow, 2.6)
		chart.Conductances(panel, v.Family, [][][]float64{v.Conductances}, figure.Style{Color: figure.Vermilion})
		return f, nil
	},
	"traces.svg": traces,
}

func onePanel(width, height float64) (*figure.Figure, *figure.Panel) {
	f := figure.New(1, 1)
	f.Width, f.RowHeight = width, height
	return f, f.Panel(0, 0)
}

// traces draws a few members, under the numbers by which they are exported.
func traces(ctx context.Context, v view) (*figure.Figure, error) {
	const most = 4
	shown := *v.Population
	shown.Conductances = shown.Conductances[v.member:min(v.member+most, len(shown.Conductances))]
	f, panel := onePanel(v.width, 3)
	err := chart.Traces(ctx, panel, &shown, most, chart.Span(v.Family))
	var names []string // From the bottom.
	for i := len(shown.Conductances) - 1; i >= 0; i-- {
		names = append(names, fmt.Sprint("member ", v.member+i))
	}
	panel.YCategories(append(names, "input")...)
	return f, err
}

// plotPolicy lets a plot use its own styles, images and fonts, and nothing else.
const plotPolicy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:"

func (done *run) plot(w http.ResponseWriter, r *http.Request) {
	cell, err := done.cell(r.PathValue("train"))
	draw, known := plots[r.PathValue("plot")]
	if err != nil || !known {
		http.NotFound(w, r)
		return
	}
	query := r.URL.Query()
	v := view{Population: cell.Population, width: wide}
	if query.Has("narrow") {
		v.width = narrow
	}
	if v.member, err = memberOf(cell, cmp.Or(query.Get("member"), "0")); err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	var image []byte
	f, err := draw(r.Context(), v)
	if err == nil {
		image, err = f.SVG()
	}
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "image/svg+xml")
	w.Header().Set("Content-Security-Policy", plotPolicy)
	_, _ = w.Write(image) // It fails only if the page has gone.
}
