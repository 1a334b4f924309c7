package report

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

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
	r.drawSweep(r.square(f, 1, "Shot length, s"), sweep(rmm.MultipleShooting), "shot length, s (samples)", func(v paper.Variant) string { return strconv.Itoa(v.Shot) })
	return f, r.traces(ctx, func(cell int) *figure.Panel { return f.Span(3+cell, 0, 1, 2) }, fit, 0)
}

func drawShots(p *figure.Panel, step float64, measured []float64, shots [][]float64) {
	p.Trace(0, step, measured, dataStyle).Labels("time (ms)", "cell 1 (mV)")
	for k, shot := range shots {
		at := float64(k*(len(shot)-1)) * step
		p.Trace(at, step, shot, figure.Style{Label: "shot", Color: figure.Vermilion, Width: 1.1})
		p.Points([]float64{at}, shot[:1], figure.Style{Color: figure.Vermilion, Size: 1.6})
	}
}

// setback returns, by segment, how far a curve lies on average below its best snapshot so far.
func setback(curve []paper.Point) []float64 {
	best, below := curve[0].Scores, make([]float64, len(curve[0].Scores))
	for _, point := range curve {
		if mean(point.Scores) > mean(best) {
			best = point.Scores
		}
		floats.AddScaled(below, 1/float64(len(curve)), interval.Differences(best, point.Scores))
	}
	return below
}

func setbackInReverse(curve []paper.Point) []float64 {
	reversed := slices.Clone(curve)
	slices.Reverse(reversed)
	return setback(reversed)
}

// ShootingClaims judges Fig. 3.
func (r Results) ShootingClaims() []ledger.Row {
	epochSeconds := func(f Fit) float64 { return f.EpochSeconds }
	seconds := func(shot int) []float64 { return r.byRepeat(paper.Shooting(shot), epochSeconds) }
	cost := r.claim("ms-time", "Fig. 3B", "Longer shots take longer to train.", "training time increases (GPU)").Because(ledger.ReducedScale)
	timed := cost.Skip("needs a GPU; a CPU pays for the samples, whose number does not change")
	if r.Study.Device == device.CUDA {
		timed = cost.Judge(smaller("time per epoch, s = 10 over s = 40", seconds(10), seconds(40),
			"the refined fit, with 24 times the batches", r.byRepeat(paper.RefinedShooting(), epochSeconds)))
	}
	return slices.Concat(r.shootingTrends(), []ledger.Row{timed},
		r.scoreClaims("ms-score", "Fig. 3C", "Multiple shooting gives a model that predicts the bursts.", "multiple shooting score", paper.Shooting(30), paper.RefinedShooting()),
		[]ledger.Row{refine(r.beatsForcing()).Judge(
			r.lead("test score, MS minus TF", r.tested(paper.RefinedShooting()), r.tested(paper.RefinedForcing(false))))})
}

func (r Results) beatsForcing() ledger.Claim {
	return r.claim("ms-beats-tf", "Sec. 2.2.2", "Multiple shooting beats teacher forcing.",
		printed.Published("multiple shooting score")+" against "+printed.Published("teacher forcing score"))
}

func (r Results) shootingTrends() []ledger.Row {
	setbacks := func(training rmm.Training, measure func([]paper.Point) []float64) interval.Table {
		return interval.Average(each.Of(sweep(training), func(v paper.Variant) interval.Table {
			return r.table(v, func(f Fit) []float64 { return measure(f.Curve) })
		})...)
	}
	overForcing := func(measure func([]paper.Point) []float64) interval.Estimate {
		return setbacks(rmm.MultipleShooting, measure).Minus(setbacks(rmm.TeacherForcing, setback)).Mean()
	}
	short, long := paper.Shooting(10), paper.Shooting(40)
	chosen := r.tested(paper.Shooting(30))
	return []ledger.Row{
		r.claim("ms-loss", "Fig. 3B", "Longer shots end at a higher loss.", "losses increase").Judge(
			smaller("last loss, s = 10 over s = 40", r.byRepeat(short, lastLoss), r.byRepeat(long, lastLoss),
				"the first loss of s = 40", r.byRepeat(long, firstLoss))),
		r.claim("ms-steady", "Fig. 3B", "The score rises more steadily than under teacher forcing.", "relatively monotonic").Judge(
			ledger.Estimated("score below its best so far, MS minus TF", overForcing(setback), ledger.Below(0)).
				Against("the MS curves in reverse", overForcing(setbackInReverse).Value)),
		r.claim("ms-length", "Fig. 3C", "Longer shots can give a better model.", "best at s = 30").Judge(
			r.lead("test score, s = 30 minus s = 10", chosen, r.tested(short))),
		r.beatsForcing().Judge(r.lead("test score, s = 30 minus shuffled K = 50", chosen, r.tested(paper.Forced(50, true)))),
	}
}
