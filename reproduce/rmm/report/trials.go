package report

import (
	"context"
	"fmt"
	"strconv"

	"neurofit/lib/figure"
	"neurofit/reproduce/catalog"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/recordings"
	paper "neurofit/reproduce/rmm"
	"neurofit/reproduce/scale"
)

// trials names a reader's files. None means the data of Items. Its methods make and judge the items.
type trials []string

// figureSettings are the settings of a figure that draws fits.
type figureSettings interface {
	catalog.Settings
	variants() []paper.Variant
}

// results loads the fits of some variants, or with none every fit.
func (t trials) results(ctx context.Context, s scale.Scale, variants ...paper.Variant) (Results, error) {
	study, err := paper.NewStudy(s, t...)
	if err != nil {
		return Results{}, err
	}
	if variants == nil {
		variants = study.Variants()
	}
	return load(ctx, study, variants)
}

// labelled adds to a maker the sentence on its data.
func (t trials) labelled(makeIt catalog.Maker) catalog.Maker {
	return func(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
		study, err := paper.NewStudy(s, t...)
		if err != nil {
			return ledger.Exhibit{}, err
		}
		made, err := makeIt(ctx, s)
		made.Data = dataSentence(study.Source)
		return made, err
	}
}

// drawn returns the maker of a figure under its protocol.
func (t trials) drawn(
	protocol figureSettings, draw func(Results, context.Context) (*figure.Figure, error),
) catalog.Maker {
	return catalog.Figure(func(ctx context.Context, s scale.Scale) (*figure.Figure, error) {
		r, err := t.results(ctx, s, protocol.variants()...)
		if err != nil {
			return nil, err
		}
		return draw(r, ctx)
	})
}

type drawing[S any] = func(Results, context.Context, S) (*figure.Figure, error)

func infallible[S any](draw func(Results, S) *figure.Figure) drawing[S] {
	return func(r Results, _ context.Context, settings S) (*figure.Figure, error) { return draw(r, settings), nil }
}

// tune lets a reader draw a figure with other settings, from one seed.
func tune[S figureSettings](t trials, protocol S, draw drawing[S]) *catalog.Tuning {
	remake := func(ctx context.Context, s scale.Scale, settings S) (made ledger.Exhibit, err error) {
		study, err := paper.NewStudy(s, t...)
		if err != nil {
			return made, err
		}
		r, err := loadTuned(ctx, study, settings.variants())
		if err != nil {
			return made, err
		}
		made.Figure, err = draw(r, ctx, settings)
		return made, err
	}
	return catalog.Tune(protocol, remake)
}

// judgeByRuns returns the Judge of claims that run the fitted models again.
func (t trials) judgeByRuns(claims func(Results, context.Context) ([]ledger.Row, error)) catalog.Judger {
	return func(ctx context.Context, s scale.Scale) ([]ledger.Row, error) {
		r, err := t.results(ctx, s)
		if err != nil {
			return nil, err
		}
		return claims(r, ctx)
	}
}

// judge returns the Judge of claims that only read the results.
func (t trials) judge(claims func(Results) []ledger.Row) catalog.Judger {
	return t.judgeByRuns(func(r Results, _ context.Context) ([]ledger.Row, error) { return claims(r), nil })
}

func (t trials) fig1(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	study, err := paper.NewStudy(s, t...)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	f, err := Fig1(ctx, study)
	return ledger.Exhibit{Figure: f}, err
}

func table1(context.Context, scale.Scale) (ledger.Exhibit, error) {
	return ledger.Exhibit{Table: Table1()}, nil
}

func (t trials) fig6(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	r, err := t.results(ctx, s, paper.WithPrior())
	if err != nil {
		return ledger.Exhibit{}, err
	}
	return ledger.Exhibit{Figure: r.Fig6(), Claims: r.ConductanceClaims()}, nil
}

// bifurcations shows those of cell 2, as the paper does, and only where the cell dwells.
func (t trials) bifurcations(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	r, err := t.results(ctx, s, paper.WithPrior())
	if err != nil {
		return ledger.Exhibit{}, err
	}
	all := r.Bifurcations()
	const threshold = -45 // mV.
	brief := all.Where(func(row []string) bool {
		voltage, err := strconv.ParseFloat(row[3], 64)
		return err == nil && row[0] == "2" && voltage < threshold
	})
	return ledger.Exhibit{Table: all, Brief: brief}, nil
}

func (t trials) scores(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	r, err := t.results(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	all := r.Scores()
	return ledger.Exhibit{Table: all, Brief: briefScores(all), Claims: r.StructureClaims()}, nil
}

func (t trials) scales(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	r, err := t.results(ctx, s, Swept()...)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	all := r.Scales()
	return ledger.Exhibit{Table: all, Brief: all.Only("quantity", "this run", "stored, at full size")}, nil
}

func (t trials) currents(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	r, err := t.results(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	table, err := r.Currents(ctx)
	return ledger.Exhibit{Table: table}, err
}

func (t trials) noise(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	study, err := paper.NewStudy(s, t...)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	if !study.Source.Simulated() {
		return ledger.Exhibit{}, fmt.Errorf("%w at other levels of noise", recordings.ErrUnavailable)
	}
	r, err := load(ctx, study, noiseProtocol.variants())
	if err != nil {
		return ledger.Exhibit{}, err
	}
	return ledger.Exhibit{Figure: r.noiseFigure(noiseProtocol)}, nil
}
