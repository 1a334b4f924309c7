package report

import (
	"context"
	"slices"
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
	rows := 2 + len(r.runs())
	f := figure.New(rows+2, 2)
	f.Title, f.RowHeight = r.title("Teacher forcing", rmm.TeacherForcing), 1.9
	f.RowWeights = append(slices.Repeat([]float64{1.1}, rows), 0.75, 0.65)
	for column, title := range []string{"K batches, in order", "K batches, shuffled"} {
		panels := sweepPanels{losses: f.Panel(0, column).Title(title), bests: f.Panel(rows-1, column)}
		for k := range r.runs() {
			panels.curves = append(panels.curves, f.Panel(1+k, column))
		}
		r.drawSweep(panels, forced(column == 1), "batches, K", func(v paper.Variant) string { return strconv.Itoa(v.Batches) })
	}
	return f, r.traces(ctx, func(cell int) *figure.Panel { return f.Span(rows+cell, 0, 1, 2) }, r.Typical(paper.Forced(50, true)), 0)
}

// ForcingClaims judges Fig. 2.
func (r Results) ForcingClaims() []ledger.Row {
	return append(r.forcingTrends(), r.scoreClaims("tf-score", "Fig. 2C", "Teacher forcing gives a model that predicts the bursts.",
		"teacher forcing score", paper.Forced(50, true), paper.RefinedForcing(false))...)
}

func (r Results) forcingTrends() []ledger.Row {
	sooner := func(name string, shuffled bool) ledger.Check {
		return smaller(name, r.byRepeat(paper.Forced(200, shuffled), firstLoss), r.byRepeat(paper.Forced(10, shuffled), firstLoss),
			untrained, r.byRepeat(paper.Untrained(false), firstLoss))
	}
	best := func(batches int) interval.Table {
		return r.tested(paper.Forced(batches, false), paper.Forced(batches, true))
	}
	many := paper.Forced(200, true)
	return []ledger.Row{
		r.claim("tf-batches", "Fig. 2A", "More batches bring the loss down sooner.", "faster convergence").Judge(
			sooner("first loss, K = 200 over K = 10, shuffled", true), sooner("in order", false)),
		r.claim("tf-shuffling", "Fig. 2A", "Shuffling brings the score up sooner.", "faster improvements on the validation metric").Judge(
			r.lead("score in the first sixth, shuffled minus in order, over all K", r.validated(0, 0.17, forced(true)...), r.validated(0, 0.17, forced(false)...))),
		r.claim("tf-overfitting", "Fig. 2A", "With many shuffled batches the score rises, then falls.", "a drop after an initial rise").Judge(
			r.lead("score at K = 200, first quarter minus last half", r.validated(0, 0.25, many), r.validated(0.5, 1, many))),
		r.claim("tf-best-batches", "Fig. 2B", "More batches give a better model, up to a point.", "beneficial up to a point; best at K = 50").Judge(
			r.lead("test score, K = 50 minus K = 10", best(50), best(10)),
			r.lead("K = 50 minus the mean of K = 10 and 200", best(50), interval.Average(best(10), best(200)))),
	}
}

func firstLoss(f Fit) float64 { return f.History[0].Loss }
func lastLoss(f Fit) float64  { return f.History[len(f.History)-1].Loss }
