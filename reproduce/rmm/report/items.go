package report

import (
	"context"
	"fmt"

	"neurofit/lib/figure"
	"neurofit/reproduce/catalog"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/recordings"
	paper "neurofit/reproduce/rmm"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// Items are the figures and tables that the notebook makes of the authors' recordings, if
// those are under NEUROFIT_RECORDINGS, and otherwise of the simulated circuit.
var Items = ItemsOf()

// ItemsOf returns those of a reader's own trials, each a file with the voltages and the
// currents of two cells. With no files it returns Items.
func ItemsOf(files ...string) catalog.Items {
	t := trials(files)
	var sweeps []store.Task
	if len(files) == 0 { // A cluster does not know a reader's own files.
		sweeps = []store.Task{paper.Sweeps}
	}
	return catalog.Items{
		{
			File: "fig01.svg", Label: "Fig. 1",
			Caption: "The half-centre oscillator, the model of one of its cells, and the data.",
			Make:    t.fig1,
		},
		{
			File: "table1.csv", Label: "Table 1",
			Caption: "Parameters of the dynamic clamp.",
			Make:    table1,
		},
		{
			File: "fig02.svg", Label: "Fig. 2",
			Caption: "Teacher forcing: the effect of the number of batches and of shuffling, " +
				"and the middle seed's forecast.",
			Needs: sweeps,
			Make:  t.figure(2, Results.Fig2),
			Judge: t.judge(Results.ForcingClaims),
		},
		{
			File: "fig03.svg", Label: "Fig. 3",
			Caption: "Multiple shooting: shots early and late in training, the effect of their length, " +
				"and the middle seed's forecast.",
			Needs: sweeps,
			Make:  t.figure(3, Results.Fig3),
			Judge: t.judge(Results.ShootingClaims),
			Timed: []string{"rmm-ms-time"},
		},
		{
			File: "fig04.svg", Label: "Fig. 4",
			Caption: "Generalised teacher forcing: the effect of the gain, a free run, and the observer.",
			Needs:   sweeps,
			Make:    t.figure(4, Results.Fig4),
			Judge:   t.judgeByRuns(Results.ObserverClaims),
		},
		{
			File: "fig05.svg", Label: "Fig. 5",
			Caption: "Predicted voltages and synaptic currents after teacher forcing, multiple shooting, " +
				"and teacher forcing with the conductance prior.",
			Needs: sweeps,
			Make:  t.figure(5, Results.Fig5),
			Judge: t.judgeByRuns(Results.SynapseClaims),
		},
		{
			File: "currents.csv", Label: "Fig. 5",
			Caption: "The synaptic currents' errors of shape, amplitude and level, beside the fitted capacitance.",
			Needs:   sweeps,
			Make:    t.currents,
		},
		{
			File: "noise.svg", Label: "Sec. 2.2.2",
			Caption: "Ours: multiple shooting against teacher forcing as the recording's noise grows.",
			Needs:   sweeps,
			Make:    t.noise,
		},
		{
			File: "fig06.svg", Label: "Fig. 6",
			Caption: "Frequency-dependent conductances and candidate bifurcations, learned and true.",
			Needs:   sweeps,
			Make:    t.fig6,
		},
		{
			File: "scores.csv", Label: "Figs 2 to 5",
			Caption: "Validation and test scores of every setting over its seeds.",
			Needs:   sweeps,
			Make:    t.scores,
		},
		{
			File: "scales.csv", Label: "Figs 2 to 4",
			Caption: "The sweeps of this run beside the stored ones at the paper's full size, and where they disagree.",
			Needs:   sweeps,
			Make:    t.scales,
		},
		{
			File: "bifurcations.csv", Label: "Fig. 6",
			Caption: "Candidate bifurcations, learned and true.",
			Needs:   sweeps,
			Make:    t.bifurcations,
		},
	}
}

// trials names a reader's files. None means the data of Items.
type trials []string

// results loads every fit.
func (t trials) results(ctx context.Context, s scale.Scale) (Results, error) {
	study, err := paper.NewStudy(s, t...)
	if err != nil {
		return Results{}, err
	}
	return Load(ctx, study)
}

// drawnIn loads those fits alone that one of Figs 2 to 6 draws.
func (t trials) drawnIn(ctx context.Context, s scale.Scale, number int) (Results, error) {
	study, err := paper.NewStudy(s, t...)
	if err != nil {
		return Results{}, err
	}
	return LoadFigure(ctx, study, number)
}

func (t trials) figure(number int, draw func(Results, context.Context) (*figure.Figure, error)) catalog.Maker {
	return catalog.Figure(func(ctx context.Context, s scale.Scale) (*figure.Figure, error) {
		r, err := t.drawnIn(ctx, s, number)
		if err != nil {
			return nil, err
		}
		return draw(r, ctx)
	})
}

// judgeByRuns returns the Judge of claims that run the fitted models again.
// Claims need more fits than a figure draws.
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
	r, err := t.drawnIn(ctx, s, 6)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	return ledger.Exhibit{Figure: r.Fig6(), Claims: r.ConductanceClaims()}, nil
}

func (t trials) bifurcations(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	r, err := t.drawnIn(ctx, s, 6)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	return ledger.Exhibit{Table: r.Bifurcations()}, nil
}

func (t trials) scores(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	r, err := t.results(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	return ledger.Exhibit{Table: r.Scores(), Claims: r.StructureClaims()}, nil
}

func (t trials) scales(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	study, err := paper.NewStudy(s, t...)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	r, err := load(ctx, study, Swept())
	if err != nil {
		return ledger.Exhibit{}, err
	}
	return ledger.Exhibit{Table: r.Scales()}, nil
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
	r, err := load(ctx, study, paper.NoisyVariants())
	if err != nil {
		return ledger.Exhibit{}, err
	}
	return ledger.Exhibit{Figure: r.NoiseFigure()}, nil
}
