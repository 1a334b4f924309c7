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
	rows := 2 + len(r.runs()) // Of the sweep: its losses, a curve for each run, and its best snapshots.
	f := figure.New(rows+2, 2)
	f.Title = r.title("Teacher forcing", rmm.TeacherForcing)
	f.RowHeight = 1.9
	f.RowWeights = append(slices.Repeat([]float64{1.1}, rows), 0.75, 0.65)
	label := func(v paper.Variant) string { return strconv.Itoa(v.Batches) }
	for column, title := range []string{"K batches, in order", "K batches, shuffled"} {
		panels := sweepPanels{losses: f.Panel(0, column).Title(title), bests: f.Panel(rows-1, column)}
		for k := range r.runs() {
			panels.curves = append(panels.curves, f.Panel(1+k, column))
		}
		r.drawSweep(panels, forced(column == 1), "batches, K", label)
	}
	return f, r.traces(ctx, f, rows, r.typical(papers.forcing), 0)
}

// ForcingClaims judges Fig. 2.
func (r Results) ForcingClaims() []ledger.Row {
	scores := r.scoreClaims("tf-score", "Fig. 2C", "Teacher forcing gives a model that predicts the bursts.",
		"teacher forcing score", papers.forcing, refined.forcing)
	return append(r.forcingTrends(), scores...)
}

func (r Results) forcingTrends() []ledger.Row {
	return []ledger.Row{r.judgeBatches(), r.judgeShuffling(), r.judgeOverfitting(), r.judgeBestBatches()}
}

func (r Results) judgeBatches() ledger.Row {
	sooner := func(name string, shuffled bool) ledger.Check {
		many := r.byRepeat(paper.Forced(200, shuffled), firstLoss)
		few := r.byRepeat(paper.Forced(10, shuffled), firstLoss)
		return smaller(name, many, few, untrained, r.byRepeat(paper.Untrained(false), firstLoss))
	}
	claim := r.claim("tf-batches", "Fig. 2A", "More batches bring the loss down sooner.", "faster convergence")
	return claim.Judge(sooner("first loss, K = 200 over K = 10, shuffled", true), sooner("in order", false))
}

func (r Results) judgeShuffling() ledger.Row {
	const sixth = 0.17
	shuffled := r.validated(0, sixth, forced(true)...)
	ordered := r.validated(0, sixth, forced(false)...)
	claim := r.claim("tf-shuffling", "Fig. 2A",
		"Shuffling brings the score up sooner.", "faster improvements on the validation metric")
	return claim.Judge(r.lead("score in the first sixth, shuffled minus in order, over all K", shuffled, ordered))
}

func (r Results) judgeOverfitting() ledger.Row {
	many := paper.Forced(200, true)
	early, late := r.validated(0, 0.25, many), r.validated(0.5, 1, many)
	claim := r.claim("tf-overfitting", "Fig. 2A",
		"With many shuffled batches the score rises, then falls.", "a drop after an initial rise")
	return claim.Judge(r.lead("score at K = 200, first quarter minus last half", early, late))
}

func (r Results) judgeBestBatches() ledger.Row {
	best := func(batches int) interval.Table {
		return r.tested(paper.Forced(batches, false), paper.Forced(batches, true))
	}
	extremes := interval.Average(best(10), best(200))
	claim := r.claim("tf-best-batches", "Fig. 2B",
		"More batches give a better model, up to a point.", "beneficial up to a point; best at K = 50")
	return claim.Judge(
		r.lead(r.scoreName()+", K = 50 minus K = 10", best(50), best(10)),
		r.lead("K = 50 minus the mean of K = 10 and 200", best(50), extremes),
	)
}

func firstLoss(f Fit) float64 { return f.History[0].Loss }
func lastLoss(f Fit) float64  { return f.History[len(f.History)-1].Loss }
