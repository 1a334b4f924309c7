package report

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	published "neurofit/data/rmm"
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
	return r.fig3(ctx, shootingProtocol)
}

func (r Results) fig3(ctx context.Context, s ShootingSettings) (*figure.Figure, error) {
	f := figure.New(5, 2)
	f.Title, f.NoLetters = r.title("Multiple shooting", s.variants()), true
	f.RowHeight = 1.9
	f.RowWeights = []float64{0.95, 1.15, 1.15, 0.75, 0.65}
	fit := r.shown(bestShooting.WithNoise(s.Noise), s.variants())
	shots, err := fit.Job.Shots(ctx)
	if err != nil {
		return nil, err
	}
	epochs := []int{fit.Curve[0].Epoch, fit.Curve[len(fit.Curve)-1].Epoch}
	for k, stage := range [][][]float64{shots.Early, shots.Late} {
		title := fmt.Sprintf("Shots of %d samples after epoch %d", fit.Job.Shot, epochs[k])
		drawShots(f.Panel(0, k).Title(title), r.Test.Cells[0].Step, shots.Measured, stage)
	}
	f.Panel(0, 0).Letter("A")
	label := func(v paper.Variant) string { return strconv.Itoa(v.Shot) }
	r.drawSweep(r.square(f, 1, "Shot length, s", "B", "C"), s.variants(), "shot length, s (samples)", label)
	return f, r.traces(ctx, f, 3, "C", fit, 0)
}

func drawShots(p *figure.Panel, step float64, measured []float64, shots [][]float64) {
	p.Trace(0, step, measured, dataStyle).Labels("time (ms)", "cell 1 (mV)")
	for k, shot := range shots {
		at := float64(k*(len(shot)-1)) * step
		p.Trace(at, step, shot, figure.Style{Label: "shot", Color: figure.Vermilion, Width: 1.1})
		p.Points([]float64{at}, shot[:1], figure.Style{Color: figure.Vermilion, Size: 1.6})
	}
}

// ShootingClaims judges Fig. 3.
func (r Results) ShootingClaims() []ledger.Row {
	scores := r.scoreClaims("ms-score", "Fig. 3C", "Multiple shooting gives a model that predicts the bursts.",
		"multiple shooting score", bestShooting)
	return slices.Concat(r.shootingTrends(), []ledger.Row{r.judgePenalty(), r.judgeShotTime()}, scores)
}

func (r Results) judgeShotTime() ledger.Row {
	claim := r.claim("ms-time", "Fig. 3B", "Longer shots take longer to train.", "training time increases (GPU)")
	claim = claim.Because(ledger.ReducedScale)
	offCard := func(f Fit) bool { return !strings.HasPrefix(f.Device, string(device.CUDA)) }
	if slices.ContainsFunc(r.of(paper.Shooting(10), paper.Shooting(40)), offCard) {
		return claim.Skip("needs a GPU; a CPU pays for the samples, whose number does not change")
	}
	seconds := func(v paper.Variant) []float64 {
		return r.byRepeat(v, func(f Fit) float64 { return f.EpochSeconds })
	}
	short, long := seconds(paper.Shooting(10)), seconds(paper.Shooting(40))
	return claim.Judge(smaller("time per epoch, s = 10 over s = 40", short, long))
}

func (r Results) shootingTrends() []ledger.Row {
	return []ledger.Row{r.judgeShotLoss(), r.judgeSteadiness(), r.judgeShotLength(), r.judgeShootingAgainstForcing()}
}

func (r Results) judgeShotLoss() ledger.Row {
	short := r.byRepeat(paper.Shooting(10), lastLoss)
	long := r.byRepeat(paper.Shooting(40), lastLoss)
	claim := r.claim("ms-loss", "Fig. 3B", "Longer shots end at a higher loss.", "losses increase")
	return claim.Judge(smaller("last loss, s = 10 over s = 40", short, long))
}

// lateJumps returns, by seed and segment, how far the score moves from one snapshot
// to the next in the last tenth of training. It is a mean over some variants.
func (r Results) lateJumps(variants ...paper.Variant) interval.Table {
	var tables []interval.Table
	for _, v := range variants {
		epochs := r.epochs(v)
		for k := 1; k < len(epochs); k++ {
			if 10*epochs[k-1] < 9*r.of(v)[0].Job.Epochs && k+1 < len(epochs) {
				continue
			}
			tables = append(tables, r.table(v, func(f Fit) []float64 {
				return each.Of(interval.Differences(f.point(k).Scores, f.point(k-1).Scores), math.Abs)
			}))
		}
	}
	return interval.Average(tables...)
}

// judgeSteadiness leaves out teacher forcing with few batches, which the paper calls stable too.
func (r Results) judgeSteadiness() ledger.Row {
	forcing, shooting := r.lateJumps(bothOrders(50, 200)...), r.lateJumps(paper.Sweep(rmm.MultipleShooting)...)
	claim := r.claim("ms-steady", "Fig. 3B",
		"The score is steadier than under teacher forcing.", "relatively stable and monotonic")
	return claim.Judge(lead("late jump of a segment's score, TF minus MS", forcing, shooting, 0))
}

func (r Results) judgeShotLength() ledger.Row {
	all := paper.Sweep(rmm.MultipleShooting)
	shortest, longer := r.tested(all[0]), r.testedBest(all[1:]...)
	claim := r.claim("ms-length", "Fig. 3C", "Longer shots can give a better model.", "may increase; best at s = 30")
	return claim.Judge(lead(r.scoreName()+", the longer shot that validates best minus s = 10", longer, shortest, 0))
}

// judgeShootingAgainstForcing compares the best of each sweep, as the paper does.
func (r Results) judgeShootingAgainstForcing() ledger.Row {
	shooting := r.testedBest(paper.Sweep(rmm.MultipleShooting)...)
	forcing := r.testedBest(bothOrders(paper.ComparedBatchCounts...)...)
	inPaper := published.Published("multiple shooting score") + " against " +
		published.Published("teacher forcing score")
	claim := r.claim("ms-beats-tf", "Sec. 2.2.2", "Multiple shooting clearly beats teacher forcing.", inPaper)
	return claim.Judge(lead(r.scoreName()+", the best MS minus the best TF", shooting, forcing, visibleGap))
}

// judgePenalty asks whether the authors' two values of ρ could have ranked the two trainings.
func (r Results) judgePenalty() ledger.Row {
	claim := r.target("tf-penalty", "Fig. 2",
		"The stronger penalty that the authors' script selects clearly lowers the score of teacher forcing.")
	name := r.scoreName() + ", ρ = 5e-08 minus ρ = 5e-06"
	return claim.Judge(lead(name, r.tested(bestForcing), r.tested(paper.Penalised()), visibleGap))
}
