package report

import (
	"context"
	"slices"

	"neurofit/lib/figure"
	"neurofit/lib/recording"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// HVCFiles are the items that need the recordings.
var HVCFiles = []string{"fig03.svg", "fig05.svg", "fig06.svg", "hvc.csv"}

var hvcClaims = []struct {
	protocol experiment.Protocol
	claim    ledger.Claim
}{
	{experiment.WithinA, substitute("within", "Fig. 3", "Trained on the start of an epoch of an HVC neuron, the map forecasts the rest.")},
	{experiment.AcrossA, substitute("across", "Figs. 5, 6", "Trained on one epoch, the map forecasts another (a cell that fires often).")},
	{experiment.AcrossB, substitute("across-sparse", "Figs. 5, 6", "The same holds for a cell that fires seldom, which the paper does not show.").As(ledger.Target)},
}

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
	train, err := experiment.AcrossA.PlainJobs(s)[0].Train.Load(ctx)
	if err != nil {
		return HVC{}, err
	}
	var jobs []experiment.Job
	for _, c := range hvcClaims {
		jobs = slices.Concat(jobs, c.protocol.PlainJobs(s), c.protocol.GuardedJobs(s))
	}
	results, err := experiment.Recorded.Each(ctx, jobs)
	if err != nil {
		return HVC{}, err
	}
	next := func(jobs []experiment.Job) (r repeats) {
		r, results = results[:len(jobs)], results[len(jobs):]
		return r
	}
	h := HVC{Table: repeatTable("data", "form"), Training: epochFigure("The training epoch, 19, of HVC cell A", train, 2)}
	h.Training.Panel(1, 0).Labels(timeLabel, voltageLabel).Trace(train.Start, train.Step, train.Voltage, figure.Style{})
	var figures []*figure.Figure
	for _, c := range hvcClaims {
		test, err := c.protocol.Test.Load(ctx)
		if err != nil {
			return HVC{}, err
		}
		plain, guarded := next(c.protocol.PlainJobs(s)), next(c.protocol.GuardedJobs(s))
		plain.addTo(&h.Table, c.protocol.Name, "paper's")
		guarded.addTo(&h.Table, c.protocol.Name, "default")
		h.Claims = append(h.Claims, c.claim.Judge(plain.reaches(correlation), plain.reaches(realCoincidence)))
		f := epochFigure("The median seed's forecast of HVC "+c.protocol.Name, test.Window(test.Start+experiment.History, c.protocol.Test.To), 3)
		overlay(f.Panel(1, 0), test.Start, test.Voltage, plain[plain.typical()].Voltage, plainStyle).Labels("", voltageLabel)
		overlay(f.Panel(2, 0), test.Start, test.Voltage, guarded[guarded.typical()].Voltage, guardedStyle).Labels(timeLabel, voltageLabel)
		figures = append(figures, f)
	}
	h.Within, h.Across = figures[0], figures[1]
	return h, nil
}

// epochFigure returns a figure with an epoch's current in the first of its rows.
func epochFigure(title string, epoch recording.Recording, rows int) *figure.Figure {
	f := figure.New(rows, 1)
	f.Title, f.RowHeight, f.RowWeights = title+" (a substitute for the paper's cell)", 1.8, []float64{1, 2, 2}[:rows]
	f.Panel(0, 0).Labels("", "current (nA)").Trace(epoch.Start, epoch.Step, epoch.Current, figure.Style{})
	return f
}
