package report

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	published "neurofit/data/rmm"
	"neurofit/lib/device"
	"neurofit/lib/figure"
	"neurofit/lib/rmm"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	paper "neurofit/reproduce/rmm"
)

// Fig3 shows multiple shooting by shot length.
func (r Results) Fig3(ctx context.Context) (*figure.Figure, error) {
	f := figure.New(5, 2)
	f.Title = r.title("Multiple shooting", rmm.MultipleShooting)
	f.RowHeight = 1.9
	f.RowWeights = []float64{0.95, 1.15, 1.15, 0.75, 0.65}
	fit := r.typical(papers.shooting)
	shots, err := fit.Job.Shots(ctx)
	if err != nil {
		return nil, err
	}
	epochs := []int{fit.Curve[0].Epoch, fit.Curve[len(fit.Curve)-1].Epoch}
	for k, stage := range [][][]float64{shots.Early, shots.Late} {
		title := fmt.Sprintf("Shots of 30 samples after epoch %d", epochs[k])
		drawShots(f.Panel(0, k).Title(title), r.Test.Cells[0].Step, shots.Measured, stage)
	}
	label := func(v paper.Variant) string { return strconv.Itoa(v.Shot) }
	r.drawSweep(r.square(f, 1, "Shot length, s"), sweep(rmm.MultipleShooting), "shot length, s (samples)", label)
	return f, r.traces(ctx, f, 3, fit, 0)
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
	rows := append(r.shootingTrends(), r.judgeShotTime())
	scores := r.scoreClaims("ms-score", "Fig. 3C", "Multiple shooting gives a model that predicts the bursts.",
		"multiple shooting score", papers.shooting, refined.shooting)
	rows = append(rows, scores...)
	lead := r.lead(r.scoreName()+", MS minus TF", r.tested(refined.shooting), r.tested(refined.forcing))
	return append(rows, r.refine(r.beatsForcing()).Judge(lead))
}

func (r Results) judgeShotTime() ledger.Row {
	claim := r.claim("ms-time", "Fig. 3B", "Longer shots take longer to train.", "training time increases (GPU)")
	claim = claim.Because(ledger.ReducedScale)
	if r.Study.Device != device.CUDA {
		return claim.Skip("needs a GPU; a CPU pays for the samples, whose number does not change")
	}
	seconds := func(v paper.Variant) []float64 {
		return r.byRepeat(v, func(f Fit) float64 { return f.EpochSeconds })
	}
	short, long := seconds(paper.Shooting(10)), seconds(paper.Shooting(40))
	const control = "the refined fit, with 24 times the batches"
	return claim.Judge(smaller("time per epoch, s = 10 over s = 40", short, long, control, seconds(refined.shooting)))
}

func (r Results) beatsForcing() ledger.Claim {
	inPaper := published.Published("multiple shooting score") + " against " +
		published.Published("teacher forcing score")
	return r.claim("ms-beats-tf", "Sec. 2.2.2", "Multiple shooting beats teacher forcing.", inPaper)
}

func (r Results) shootingTrends() []ledger.Row {
	chosen := r.tested(papers.shooting)
	length := r.claim("ms-length", "Fig. 3C", "Longer shots can give a better model.", "best at s = 30")
	overShort := r.lead(r.scoreName()+", s = 30 minus s = 10", chosen, r.tested(paper.Shooting(10)))
	overForcing := r.lead(r.scoreName()+", s = 30 minus shuffled K = 50", chosen, r.tested(papers.forcing))
	return []ledger.Row{
		r.judgeShotLoss(),
		r.judgeSteadiness(),
		length.Judge(overShort),
		r.beatsForcing().Judge(overForcing),
	}
}

func (r Results) judgeShotLoss() ledger.Row {
	short := r.byRepeat(paper.Shooting(10), lastLoss)
	long := r.byRepeat(paper.Shooting(40), lastLoss)
	control := r.byRepeat(paper.Shooting(40), firstLoss)
	claim := r.claim("ms-loss", "Fig. 3B", "Longer shots end at a higher loss.", "losses increase")
	return claim.Judge(smaller("last loss, s = 10 over s = 40", short, long, "the first loss of s = 40", control))
}

func (r Results) judgeSteadiness() ledger.Row {
	overSweep := func(training rmm.Training, ofCurve func([]paper.Point) []float64) interval.Table {
		var tables []interval.Table
		for _, v := range sweep(training) {
			tables = append(tables, r.table(v, func(f Fit) []float64 { return ofCurve(f.Curve) }))
		}
		return interval.Average(tables...)
	}
	forcing := overSweep(rmm.TeacherForcing, setback)
	excess := overSweep(rmm.MultipleShooting, setback).Minus(forcing)
	control := overSweep(rmm.MultipleShooting, setbackInReverse).Minus(forcing)
	claim := r.claim("ms-steady", "Fig. 3B",
		"The score rises more steadily than under teacher forcing.", "relatively monotonic")
	check := ledger.Estimated("score below its best so far, MS minus TF", excess.Mean(), ledger.Below(0))
	return claim.Judge(check.Against("the MS curves in reverse", control.Mean().Value))
}
