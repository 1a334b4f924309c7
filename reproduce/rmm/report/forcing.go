package report

import (
	"context"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/figure"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	paper "neurofit/reproduce/rmm"
)

func forced(shuffled bool, batchCounts []int) []paper.Variant {
	return each.Of(batchCounts, func(batches int) paper.Variant { return paper.Forced(batches, shuffled) })
}

// bothOrders lists teacher forcing with some numbers of batches, in order and shuffled.
func bothOrders(batchCounts ...int) []paper.Variant {
	return append(forced(false, batchCounts), forced(true, batchCounts)...)
}

// Fig2 shows teacher forcing by number of batches, in order and shuffled.
func (r Results) Fig2(ctx context.Context) (*figure.Figure, error) {
	return r.fig2(ctx, forcingProtocol)
}

func (r Results) fig2(ctx context.Context, s ForcingSettings) (*figure.Figure, error) {
	rows := 2 + len(r.runs()) // Of the sweep: its losses, a curve for each run, and its best snapshots.
	f := figure.New(rows+2, 2)
	f.Title, f.NoLetters = r.title("Teacher forcing", s.variants()), true
	f.RowHeight = 1.9
	f.RowWeights = append(slices.Repeat([]float64{1.1}, rows), 0.75, 0.65)
	label := func(v paper.Variant) string { return strconv.Itoa(v.Batches) }
	for column, title := range []string{"K batches, in order", "K batches, shuffled"} {
		panels := sweepPanels{losses: f.Panel(0, column).Title(title), bests: f.Panel(rows-1, column)}
		for k := range r.runs() {
			panels.curves = append(panels.curves, f.Panel(1+k, column))
		}
		r.drawSweep(panels, s.sweep(column == 1), "batches, K", label)
	}
	f.Panel(0, 0).Letter("A")
	f.Panel(rows-1, 0).Letter("B")
	return f, r.traces(ctx, f, rows, "C", r.shown(s.variant(bestForcing.Batches, true), s.variants()), 0)
}

// ForcingClaims judges Fig. 2.
func (r Results) ForcingClaims() []ledger.Row {
	scores := r.scoreClaims("tf-score", "Fig. 2C", "Teacher forcing gives a model that predicts the bursts.",
		"teacher forcing score", bestForcing)
	return append(r.forcingTrends(), scores...)
}

func (r Results) forcingTrends() []ledger.Row {
	return []ledger.Row{r.judgeBatches(), r.judgeShuffling(), r.judgeOverfitting(), r.judgeBestBatches()}
}

func (r Results) judgeBatches() ledger.Row {
	sooner := func(name string, shuffled bool) ledger.Check {
		many := r.byRepeat(paper.Forced(200, shuffled), firstLoss)
		few := r.byRepeat(paper.Forced(10, shuffled), firstLoss)
		return smaller(name, many, few)
	}
	claim := r.claim("tf-batches", "Fig. 2A", "More batches bring the loss down sooner.", "faster convergence")
	return claim.Judge(sooner("first loss, K = 200 over K = 10, shuffled", true), sooner("in order", false))
}

func (r Results) judgeShuffling() ledger.Row {
	const sixth = 0.17
	shuffled := r.validated(0, sixth, forced(true, paper.ComparedBatchCounts)...)
	ordered := r.validated(0, sixth, forced(false, paper.ComparedBatchCounts)...)
	claim := r.claim("tf-shuffling", "Fig. 2A",
		"Shuffling brings the score up sooner.", "faster improvements on the validation metric")
	return claim.Judge(lead("score in the first sixth, shuffled minus in order", shuffled, ordered, 0))
}

// judgeOverfitting finds the peak on the other seeds, so that one lucky snapshot cannot pass for it.
func (r Results) judgeOverfitting() ledger.Row {
	const last = 0.95 // The share of the epochs from which a snapshot counts as the end.
	many := paper.Forced(200, true)
	fits, epochs := r.of(many), r.epochs(many)
	early := len(each.Where(epochs, func(epoch int) bool { return float64(epoch) < 0.75*float64(fits[0].Job.Epochs) }))
	peaks := r.table(many, func(f Fit) []float64 {
		others := each.Where(fits, func(other Fit) bool { return other.Job.Repeat != f.Job.Repeat || len(fits) == 1 })
		curve := each.Upto(early, func(k int) float64 {
			return mean(each.Of(others, func(other Fit) float64 { return mean(other.point(k).Scores) }))
		})
		return f.point(floats.MaxIdx(curve)).Scores
	})
	claim := r.claim("tf-overfitting", "Fig. 2A",
		"With many shuffled batches the score rises, then falls.", "a drop after an initial rise")
	return claim.Judge(lead("score at K = 200, its peak minus its end", peaks, r.validated(last, 1, many), visibleGap))
}

func (r Results) judgeBestBatches() ledger.Row {
	few, best := r.tested(bothOrders(10)...), r.tested(bothOrders(50)...)
	extremes := r.tested(bothOrders(10, 200)...)
	claim := r.claim("tf-best-batches", "Fig. 2B",
		"More batches give a better model, up to a point.", "beneficial up to a point; best at K = 50")
	return claim.Judge(
		lead(r.scoreName()+", K = 50 minus K = 10", best, few, 0),
		lead("K = 50 minus the mean of K = 10 and 200", best, extremes, 0),
	)
}

func firstLoss(f Fit) float64 { return f.History[0].Loss }
func lastLoss(f Fit) float64  { return f.History[len(f.History)-1].Loss }
