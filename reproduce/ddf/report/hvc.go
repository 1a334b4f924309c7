package report

import (
	"context"
	"errors"
	"slices"

	"neurofit/lib/figure"
	"neurofit/lib/score"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/recordings"
	"neurofit/reproduce/scale"
)

// HVCFiles are the items that need the recordings.
var HVCFiles = []string{"fig03.svg", "fig05.svg", "fig06.svg", "hvc.csv"}

// hvcTest is one way to split the substitute recordings, with what we ask of it.
type hvcTest struct {
	experiment.Protocol
	target ledger.Claim
	// papers are the paper's results on its own HVC neuron, whose epochs we lack. Another cell cannot
	// settle them: a passive membrane matches the map's r, and its Γ differs widely from one cell to the next.
	papers []ledger.Claim
}

var (
	withinEpoch = hvcTest{
		Protocol: experiment.WithinA,
		target: onHVC("within-substitute", "Fig. 3",
			"Trained on the start of each of three epochs of our cell A, the map times the later spikes."),
		papers: []ledger.Claim{onHVC("within", "Fig. 3",
			"Trained on the start of an epoch of the paper's zebra finch neuron, the map forecasts the rest.")},
	}
	acrossEpochs = hvcTest{
		Protocol: experiment.AcrossA,
		target: onHVC("across-substitute", "Figs. 5, 6",
			"Trained on one epoch of our cell A, which fires often, the map times the spikes of another."),
		papers: []ledger.Claim{onHVC("across", "Figs. 5, 6",
			"Trained on epoch 25 of the paper's zebra finch neuron, the map forecasts epoch 26.")},
	}
	sparseCell = hvcTest{
		Protocol: experiment.AcrossB,
		target: onHVC("across-sparse", "Figs. 5, 6",
			"Trained on one epoch of our cell B, which fires seldom, the map times the spikes of another."),
	}
	hvcTests = []hvcTest{withinEpoch, acrossEpochs, sparseCell}
)

func onHVC(id, item, text string) ledger.Claim {
	return claim("hvc-"+id, item, text, "accurate, unscored").On(ledger.Substitute).Because(ledger.StandInData)
}

// after returns the paper's claims, which are skipped, and after them the row of our target.
func (h hvcTest) after(target ledger.Row) []ledger.Row {
	const reason = "the paper's epochs could not be found"
	return append(each.Of(h.papers, func(c ledger.Claim) ledger.Row { return c.Skip(reason) }), target)
}

func (h hvcTest) skipped(reason string) []ledger.Row {
	return h.after(h.target.As(ledger.Target).Skip(reason))
}

// SkippedHVC returns the claims about real cells, as skipped for a reason.
func SkippedHVC(reason string) []ledger.Row {
	return slices.Concat(each.Of(hvcTests, func(h hvcTest) []ledger.Row { return h.skipped(reason) })...)
}

// claims judges the paper's form. Without the recordings they are skipped.
func (h hvcTest) claims(ctx context.Context, s scale.Scale) ([]ledger.Row, error) {
	plain, err := experiment.Recorded.Each(ctx, h.PlainJobs(s))
	if errors.Is(err, recordings.ErrUnavailable) {
		return h.skipped("the HVC recordings are not available"), nil
	}
	if err != nil {
		return nil, err
	}
	passive, err := h.control(ctx, s)
	if err != nil {
		return nil, err
	}
	runs := repeats(plain)
	return h.after(runs.judge(h.target.As(ledger.Target), runs.reaches(realCoincidence, passive))), nil
}

// control returns a passive membrane's score once for each epoch. It has no seed.
func (h hvcTest) control(ctx context.Context, s scale.Scale) ([]score.Summary, error) {
	return passiveScores(ctx, h.PlainJobs(s)[:max(len(h.Epochs), 1)])
}

// hvcTable scores the paper's form, our default and a passive membrane in each test.
func hvcTable(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	board := newScoreboard(realCoincidence, "data", "form")
	for _, h := range hvcTests {
		forms, err := inGroups(ctx, experiment.Recorded, h.PlainJobs(s), h.GuardedJobs(s))
		if err != nil {
			return ledger.Exhibit{}, err
		}
		passive, err := h.control(ctx, s)
		if err != nil {
			return ledger.Exhibit{}, err
		}
		board.add(forms[0], h.Name, "paper's")
		board.add(forms[1], h.Name, "default")
		board.add(asForecasts(passive), h.Name, passiveMembrane)
	}
	return board.under(nil), nil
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
	early, withinErr := withClaims(ctx, s, withinEpoch.figure, withinEpoch.claims)
	across, acrossErr := withClaims(ctx, s, acrossEpochs.figure, acrossEpochs.claims)
	scores, tableErr := withClaims(ctx, s, hvcTable, sparseCell.claims)
	return HVC{
		Within: early.Figure, Training: training, Across: across.Figure,
		Table:  scores.Table,
		Claims: slices.Concat(early.Claims, across.Claims, scores.Claims),
	}, errors.Join(withinErr, acrossErr, tableErr)
}
