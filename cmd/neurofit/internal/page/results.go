package page

import (
	"context"
	"math/rand/v2"
	"net/http"
	"strconv"

	"neurofit/lib/dic"
	"neurofit/lib/dic/chart"
	"neurofit/lib/dic/spike2pop"
	"neurofit/lib/figure"
)

func (k *runs) download(w http.ResponseWriter, r *http.Request) {
	if done := k.find(w, r); done != nil {
		w.Header().Set("Content-Type", "text/csv; charset=utf-8")
		w.Header().Set("Content-Disposition", `attachment; filename="population.csv"`)
		_ = spike2pop.Write(w, done.populations, done.responses) // It fails only if the page has gone.
	}
}

// plots draws each of a population's figures, by its file name.
var plots = map[string]func(context.Context, *figure.Figure, *dic.Population) error{
	"raster.svg": func(_ context.Context, f *figure.Figure, p *dic.Population) error {
		f.Width, f.RowHeight = 8.4, 1
		chart.Raster(f.Panel(0, 0), p.Train.Times)
		return nil
	},
	"posterior.svg": func(_ context.Context, f *figure.Figure, p *dic.Population) error {
		f.Width, f.RowHeight = 4.2, 2.6
		random := rand.New(rand.NewPCG(0, 0))
		chart.Density(f.Panel(0, 0), p.Family, p.Posterior.Sample(random, 20_000))
		return nil
	},
	"conductances.svg": func(_ context.Context, f *figure.Figure, p *dic.Population) error {
		f.Width, f.RowHeight = 4.2, 2.6
		style := figure.Style{Color: figure.Vermilion}
		chart.Conductances(f.Panel(0, 0), p.Family, [][][]float64{p.Conductances}, style)
		return nil
	},
	"traces.svg": func(ctx context.Context, f *figure.Figure, p *dic.Population) error {
		f.Width, f.RowHeight = 8.4, 3
		return chart.Traces(ctx, f.Panel(0, 0), p, 4, chart.Span(p.Family))
	},
}

// plotPolicy lets a plot use its own styles, images and fonts, and nothing else.
const plotPolicy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:"

func (k *runs) plot(w http.ResponseWriter, r *http.Request) {
	done := k.find(w, r)
	if done == nil {
		return
	}
	train, err := strconv.Atoi(r.PathValue("train"))
	draw, known := plots[r.PathValue("plot")]
	if err != nil || !known || train < 0 || train >= len(done.populations) {
		http.NotFound(w, r)
		return
	}
	f := figure.New(1, 1)
	if err := draw(r.Context(), f, done.populations[train]); err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	image, err := f.SVG()
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "image/svg+xml")
	w.Header().Set("Content-Security-Policy", plotPolicy)
	_, _ = w.Write(image) // It fails only if the page has gone.
}
