package report

import (
	"context"
	"errors"

	"neurofit/lib/figure"
	"neurofit/lib/recording"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/recordings"
	"neurofit/reproduce/scale"
)

// HVCFiles are the items that need the recordings.
var HVCFiles = []string{"fig03.svg", "fig05.svg", "fig06.svg", "hvc.csv"}

// hvcClaims pairs each way to split the recordings with the claim that it tests.
var hvcClaims = []struct {
	protocol experiment.Protocol
	claim    ledger.Claim
}{
	{
		protocol: experiment.WithinA,
		claim: substitute("within", "Fig. 3",
			"Trained on the start of an epoch of an HVC neuron, the map forecasts the rest."),
	},
	{
		protocol: experiment.AcrossA,
		claim: substitute("across", "Figs. 5, 6",
			"Trained on one epoch, the map forecasts another (a cell that fires often)."),
	},
	{
		protocol: experiment.AcrossB,
		claim: substitute("across-sparse", "Figs. 5, 6",
			"The same holds for a cell that fires seldom, which the paper does not show.").As(ledger.Target),
	},
}

// substitute returns a claim about the paper's HVC cell, which we check on others.
func substitute(id, item, text string) ledger.Claim {
	return claim("hvc-"+id, item, text, "accurate, unscored").On(ledger.Substitute).Because(ledger.StandInData)
}

// SkippedHVC returns the claims about real cells, as skipped for a reason.
func SkippedHVC(reason string) []ledger.Row {
	var rows []ledger.Row
	for _, c := range hvcClaims {
		rows = append(rows, c.claim.Skip(reason))
	}
	return rows
}

// HVC holds the results on real cells. The claims judge the paper's form.
type HVC struct {
	Within, Training, Across *figure.Figure
	Table                    ledger.Table
	Claims                   []ledger.Row
}

// RealCells fits and forecasts the HVC neurons. Without the recordings its
// error wraps recordings.ErrUnavailable.
func RealCells(ctx context.Context, s scale.Scale) (HVC, error) {
	training, err := trainingFigure(ctx, s)
	if err != nil {
		return HVC{}, err
	}
	h := HVC{Training: training, Table: repeatTable("data", "form")}
	for _, c := range hvcClaims {
		fits, err := fitBothForms(ctx, s, c.protocol)
		if err != nil {
			return HVC{}, err
		}
		fits.plain.addTo(&h.Table, c.protocol.Name, "paper's")
		fits.guarded.addTo(&h.Table, c.protocol.Name, "default")
		h.Claims = append(h.Claims, c.claim.Judge(fits.plain.accurateForRealCell()...))
		switch c.protocol {
		case experiment.WithinA:
			h.Within = fits.draw()
		case experiment.AcrossA:
			h.Across = fits.draw()
		}
	}
	return h, nil
}

// hvcTable is the table of RealCells with all its claims, which are skipped if the recordings are missing.
func hvcTable(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	h, err := RealCells(ctx, s)
	if errors.Is(err, recordings.ErrUnavailable) {
		h.Claims = SkippedHVC("the HVC recordings are not available")
	}
	return ledger.Exhibit{Table: h.Table, Claims: h.Claims}, err
}

// trainingFigure draws the epoch from which cell A's other epoch is forecast (Fig. 5).
func trainingFigure(ctx context.Context, s scale.Scale) (*figure.Figure, error) {
	train, err := experiment.AcrossA.PlainJobs(s)[0].Train.Load(ctx)
	if err != nil {
		return nil, err
	}
	f := epochFigure("The training epoch, 19, of HVC cell A", train, 2)
	f.Panel(1, 0).Labels(timeLabel, voltageLabel).Trace(train.Start, train.Step, train.Voltage, figure.Style{})
	return f, nil
}

// withinFigure draws the forecast within one epoch (Fig. 3).
func withinFigure(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	return forecastFigure(ctx, s, experiment.WithinA)
}

// acrossFigure draws the forecast of another epoch (Fig. 6).
func acrossFigure(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	return forecastFigure(ctx, s, experiment.AcrossA)
}

func forecastFigure(ctx context.Context, s scale.Scale, p experiment.Protocol) (ledger.Exhibit, error) {
	fits, err := fitBothForms(ctx, s, p)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	return ledger.Exhibit{Figure: fits.draw()}, nil
}

// bothForms holds the forecasts of one protocol's test data, by the paper's form and by our default.
type bothForms struct {
	protocol       experiment.Protocol
	test           recording.Recording
	plain, guarded repeats
}

func fitBothForms(ctx context.Context, s scale.Scale, p experiment.Protocol) (bothForms, error) {
	test, err := p.Test.Load(ctx)
	if err != nil {
		return bothForms{}, err
	}
	results, err := inGroups(ctx, experiment.Recorded, p.PlainJobs(s), p.GuardedJobs(s))
	if err != nil {
		return bothForms{}, err
	}
	return bothForms{protocol: p, test: test, plain: results[0], guarded: results[1]}, nil
}

func (b bothForms) draw() *figure.Figure {
	scored := b.test.Window(b.test.Start+experiment.History, b.protocol.Test.To)
	f := epochFigure("The median seed's forecast of HVC "+b.protocol.Name, scored, 3)
	plain := b.plain[b.plain.typical()]
	guarded := b.guarded[b.guarded.typical()]
	overlay(f.Panel(1, 0), b.test.Start, b.test.Voltage, plain.Voltage, plainStyle).Labels("", voltageLabel)
	overlay(f.Panel(2, 0), b.test.Start, b.test.Voltage, guarded.Voltage, guardedStyle).Labels(timeLabel, voltageLabel)
	return f
}

// epochFigure returns a figure with an epoch's current in the first of its rows.
func epochFigure(title string, epoch recording.Recording, rows int) *figure.Figure {
	f := figure.New(rows, 1)
	f.Title = title + " (a substitute for the paper's cell)"
	f.RowHeight = 1.8
	f.RowWeights = []float64{1, 2, 2}[:rows]
	f.Panel(0, 0).Labels("", "current (nA)").Trace(epoch.Start, epoch.Step, epoch.Current, figure.Style{})
	return f
}
