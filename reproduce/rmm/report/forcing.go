package report

import (
	"context"
	"strconv"

	"neurofit/lib/figure"
	"neurofit/lib/rmm"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	paper "neurofit/reproduce/rmm"
)

func forced(shuffled bool) []paper.Variant {
	return each.Of(paper.BatchCounts, func(batches int) paper.Variant { return paper.Forced(batches, shuffled) })
}

// Fig2 shows teacher forcing by number of batches, in order and shuffled.
func (r Results) Fig2(ctx context.Context) (*figure.Figure, error) {
	f := figure.New(6, 2)
	f.Title, f.RowHeight, f.RowWeights = r.title("Teacher forcing", rmm.TeacherForcing), 1.9, []float64{1.1, 1.1, 1.1, 1.1, 0.75, 0.65}
	for column, title := range []string{"K batches, in order", "K batches, shuffled"} {
		r.sweepPanels(func(row int) *figure.Panel { return f.Panel(row, column) }, forced(column == 1), title, "batches, K",
			func(v paper.Variant) string { return strconv.Itoa(v.Batches) })
	}
	return f, r.traces(ctx, func(cell int) *figure.Panel { return f.Span(4+cell, 0, 1, 2) }, r.Typical(paper.Forced(50, true)), 0)
}

// ForcingClaims judges Fig. 2.
func (r Results) ForcingClaims() []ledger.Row {
	return append(r.forcingTrends(), r.scoreClaims("tf-score", "Fig. 2C", "Teacher forcing gives a model that predicts the bursts.",
		"teacher forcing score", paper.Forced(50, true), paper.RefinedForcing(false))...)
}

func (r Results) forcingTrends() []ledger.Row {
	firstLoss := func(batches int, shuffled bool) []float64 {
		return r.byRepeat(paper.Forced(batches, shuffled), func(f Fit) float64 { return f.History[0].Loss })
	}
	best := func(batches int) interval.Table {
		return r.tested(paper.Forced(batches, false), paper.Forced(batches, true))
	}
	many := paper.Forced(200, true)
	return []ledger.Row{
		r.claim("tf-batches", "Fig. 2A", "More batches bring the loss down sooner.", "faster convergence").Judge(
			ratio("first loss, K = 200 over K = 10, shuffled", firstLoss(200, true), firstLoss(10, true), ledger.Below(1)),
			ratio("in order", firstLoss(200, false), firstLoss(10, false), ledger.Below(1))),
		r.claim("tf-shuffling", "Fig. 2A", "Shuffling brings the score up sooner.", "faster improvements on the validation metric").Judge(
			difference("score in the first sixth, shuffled minus in order, over all K", r.validated(0, 0.17, forced(true)...), r.validated(0, 0.17, forced(false)...), ledger.Above(0))),
		r.claim("tf-overfitting", "Fig. 2A", "With many shuffled batches the score rises, then falls.", "a drop after an initial rise").Judge(
			difference("score at K = 200, first quarter minus last half", r.validated(0, 0.25, many), r.validated(0.5, 1, many), ledger.Above(0))),
		r.claim("tf-best-batches", "Fig. 2B", "More batches give a better model, up to a point.", "beneficial up to a point; best at K = 50").Judge(
			difference("test score, K = 50 minus K = 10", best(50), best(10), ledger.Above(0)),
			difference("that gain, less the one from K = 50 to 200", best(50).Minus(best(10)), best(200).Minus(best(50)), ledger.Above(0))),
	}
}
