package report

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	printed "neurofit/data/rmm"
	"neurofit/lib/device"
	"neurofit/lib/figure"
	"neurofit/lib/rmm"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	paper "neurofit/reproduce/rmm"
)

// Fig3 shows multiple shooting by shot length.
func (r Results) Fig3(ctx context.Context) (*figure.Figure, error) {
	f := figure.New(5, 2)
	f.Title, f.RowHeight, f.RowWeights = r.title("Multiple shooting", rmm.MultipleShooting), 1.9, []float64{0.95, 1.15, 1.15, 0.75, 0.65}
	fit := r.Typical(paper.Shooting(30))
	shots, err := fit.Job.Shots(ctx)
	if err != nil {
		return nil, err
	}
	for k, stage := range [][][]float64{shots.Early, shots.Late} {
		title := fmt.Sprintf("Shots of 30 samples after epoch %d", fit.Curve[k*(len(fit.Curve)-1)].Epoch)
		drawShots(f.Panel(0, k).Title(title), r.Test.Cells[0].Step, shots.Measured, stage)
	}
	r.sweepPanels(square(f, 1), sweep(rmm.MultipleShooting), "Shot length, s", "shot length, s (samples)", func(v paper.Variant) string { return strconv.Itoa(v.Shot) })
	return f, r.traces(ctx, func(cell int) *figure.Panel { return f.Span(3+cell, 0, 1, 2) }, fit, 0)
}

// square places the panels of a sweep in two rows, with the two kinds of curve side by side.
func square(f *figure.Figure, row int) func(k int) *figure.Panel {
	return func(k int) *figure.Panel { return f.Panel(row+[]int{0, 1, 1, 0}[k], []int{0, 0, 1, 1}[k]) }
}

func drawShots(p *figure.Panel, step float64, measured []float64, shots [][]float64) {
	p.Trace(0, step, measured, dataStyle).Labels("time (ms)", "cell 1 (mV)")
	for k, shot := range shots {
		at := float64(k*(len(shot)-1)) * step
		p.Trace(at, step, shot, figure.Style{Label: "shot", Color: figure.Vermilion, Width: 1.1})
		p.Points([]float64{at}, shot[:1], figure.Style{Color: figure.Vermilion, Size: 1.6})
	}
}

// setback is how far, on average, a fit's score lies below its best so far.
func setback(f Fit) (below float64) {
	best := 0.0
	for _, point := range f.Curve {
		best = max(best, mean(point.Scores))
		below += (best - mean(point.Scores)) / float64(len(f.Curve))
	}
	return below
}

// ShootingClaims judges Fig. 3.
func (r Results) ShootingClaims() []ledger.Row {
	seconds := func(shot int) []float64 {
		return r.byRepeat(paper.Shooting(shot), func(f Fit) float64 { return f.EpochSeconds })
	}
	cost := r.claim("ms-time", "Fig. 3B", "Longer shots take longer to train.", "training time increases (GPU)").Because(ledger.ReducedScale)
	timed := cost.Skip("needs a GPU; a CPU pays for the samples, whose number does not change")
	if r.Study.Device == device.CUDA {
		timed = cost.Judge(ratio("time per epoch, s = 40 over s = 10", seconds(40), seconds(10), ledger.Above(1)))
	}
	return slices.Concat(r.shootingTrends(), []ledger.Row{timed},
		r.scoreClaims("ms-score", "Fig. 3C", "Multiple shooting gives a model that predicts the bursts.", "multiple shooting score", paper.Shooting(30), paper.RefinedShooting()),
		[]ledger.Row{refine(r.beatsForcing()).Judge(
			difference("test score, MS minus TF", r.tested(paper.RefinedShooting()), r.tested(paper.RefinedForcing(false)), ledger.Above(0)))})
}

func (r Results) beatsForcing() ledger.Claim {
	return r.claim("ms-beats-tf", "Sec. 2.2.2", "Multiple shooting beats teacher forcing.",
		printed.Published("multiple shooting score")+" against "+printed.Published("teacher forcing score"))
}

func (r Results) shootingTrends() []ledger.Row {
	lastLoss := func(shot int) []float64 {
		return r.byRepeat(paper.Shooting(shot), func(f Fit) float64 { return f.History[len(f.History)-1].Loss })
	}
	setbacks := func(training rmm.Training) interval.Table {
		return interval.Average(each.Of(sweep(training), func(v paper.Variant) interval.Table {
			return r.table(v, func(f Fit) []float64 { return []float64{setback(f)} })
		})...)
	}
	chosen := r.tested(paper.Shooting(30))
	return []ledger.Row{
		r.claim("ms-loss", "Fig. 3B", "Longer shots end at a higher loss.", "losses increase").Judge(
			ratio("last loss, s = 40 over s = 10", lastLoss(40), lastLoss(10), ledger.Above(1))),
		r.claim("ms-steady", "Fig. 3B", "The score rises more steadily than under teacher forcing.", "relatively monotonic").Judge(
			difference("score below its best so far, MS minus TF", setbacks(rmm.MultipleShooting), setbacks(rmm.TeacherForcing), ledger.Below(0))),
		r.claim("ms-length", "Fig. 3C", "Longer shots can give a better model.", "best at s = 30").Judge(
			difference("test score, s = 30 minus s = 10", chosen, r.tested(paper.Shooting(10)), ledger.Above(0))),
		r.beatsForcing().Judge(difference("test score, s = 30 minus shuffled K = 50", chosen, r.tested(paper.Forced(50, true)), ledger.Above(0))),
	}
}
