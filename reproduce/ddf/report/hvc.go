package report

import (
	"context"
	"errors"

	"neurofit/lib/figure"
	"neurofit/lib/recording"
	"neurofit/lib/score"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/recordings"
	"neurofit/reproduce/scale"
)

// HVCFiles are the items that need the recordings.
var HVCFiles = []string{"fig03.svg", "fig05.svg", "fig06.svg", "hvc.csv"}

// papersCell are the paper's results on its own HVC neuron, whose epochs we lack. Another cell cannot
// settle them: a passive membrane matches the map's r, and its Γ differs widely from one cell to the next.
var papersCell = []ledger.Claim{
	onHVC("within", "Fig. 3", "Trained on the start of an epoch of its HVC neuron, the map forecasts the rest."),
	onHVC("across", "Figs. 5, 6", "Trained on epoch 25 of that neuron, the map forecasts epoch 26."),
}

// hvcTargets pairs each way to split the substitute recordings with what we ask of it.
var hvcTargets = []struct {
	protocol experiment.Protocol
	claim    ledger.Claim
}{
	{
		protocol: experiment.WithinA,
		claim: onHVC("within-substitute", "Fig. 3",
			"Trained on the start of each of three epochs of another HVC neuron, the map times the later spikes."),
	},
	{
		protocol: experiment.AcrossA,
		claim: onHVC("across-substitute", "Figs. 5, 6",
			"Trained on one epoch of that neuron, which fires often, the map times the spikes of another."),
	},
	{
		protocol: experiment.AcrossB,
		claim:    onHVC("across-sparse", "Figs. 5, 6", "The same holds for a cell that fires seldom."),
	},
}

func onHVC(id, item, text string) ledger.Claim {
	return claim("hvc-"+id, item, text, "accurate, unscored").On(ledger.Substitute).Because(ledger.StandInData)
}

func skippedPapersCell() []ledger.Row {
	const reason = "the paper's epochs could not be found"
	return each.Of(papersCell, func(c ledger.Claim) ledger.Row { return c.Skip(reason) })
}

// SkippedHVC returns the claims about real cells, as skipped for a reason.
func SkippedHVC(reason string) []ledger.Row {
	rows := skippedPapersCell()
	for _, c := range hvcTargets {
		rows = append(rows, c.claim.As(ledger.Target).Skip(reason))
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
	h := HVC{Training: training, Table: repeatTable("data", "form"), Claims: skippedPapersCell()}
	for _, c := range hvcTargets {
		fits, err := fitBothForms(ctx, s, c.protocol)
		if err != nil {
			return HVC{}, err
		}
		passive, err := passiveScores(ctx, s, c.protocol)
		if err != nil {
			return HVC{}, err
		}
		fits.plain.addTo(&h.Table, c.protocol.Name, "paper's")
		fits.guarded.addTo(&h.Table, c.protocol.Name, "default")
		asForecasts(passive).addTo(&h.Table, c.protocol.Name, passiveMembrane)
		h.Claims = append(h.Claims, c.claim.As(ledger.Target).Judge(fits.plain.reaches(realCoincidence, passive)))
		switch c.protocol.Name {
		case experiment.WithinA.Name:
			h.Within = fits.draw()
		case experiment.AcrossA.Name:
			h.Across = fits.draw()
		}
	}
	return h, nil
}

// passiveScores returns the control of a protocol, once for each epoch. It has no seed.
func passiveScores(ctx context.Context, s scale.Scale, p experiment.Protocol) (scores []score.Summary, err error) {
	for _, job := range p.PlainJobs(s)[:max(len(p.Epochs), 1)] {
		control, err := experiment.PassiveForecast(ctx, job)
		if err != nil {
			return nil, err
		}
		scores = append(scores, control.Score)
	}
	return scores, nil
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

// draw shows the first epoch where repeats are epochs, and otherwise the median seed.
func (b bothForms) draw() *figure.Figure {
	title, plain, guarded := "The forecast of HVC cell A within epoch 19", b.plain[0], b.guarded[0]
	if len(b.protocol.Epochs) == 0 {
		title = "The median seed's forecast of HVC " + b.protocol.Name
		plain, guarded = b.plain[b.plain.typical()], b.guarded[b.guarded.typical()]
	}
	scored := b.test.Window(b.test.Start+experiment.History, b.protocol.Test.To)
	f := epochFigure(title, scored, 3)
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
