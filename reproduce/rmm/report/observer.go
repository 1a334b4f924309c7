package report

import (
	"context"
	"fmt"
	"math"
	"slices"

	"neurofit/lib/figure"
	"neurofit/lib/recording"
	"neurofit/lib/rmm"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	paper "neurofit/reproduce/rmm"
)

// Fig4 shows generalised teacher forcing by gain, and its observer.
func (r Results) Fig4(ctx context.Context) (*figure.Figure, error) { return r.fig4(ctx, gainProtocol) }

func (r Results) fig4(ctx context.Context, s GainSettings) (*figure.Figure, error) {
	sweep := each.Of(s.Gains, paper.Generalised)
	f := figure.New(6, 2)
	f.Title, f.NoLetters = r.title("GTF", sweep), true
	f.RowHeight = 1.7
	f.RowWeights = []float64{1.3, 1.3, 0.8, 0.7, 0.8, 0.7}
	label := func(v paper.Variant) string { return fmt.Sprint(v.Gain) }
	r.drawSweep(r.square(f, 0, "Gain, γ", "A", "B"), sweep, "gain, γ", label)
	if err := r.traces(ctx, f, 2, "C", r.typical(paper.Generalised(0)), 0); err != nil {
		return nil, err
	}
	return f, r.traces(ctx, f, 4, "D", r.typical(paper.Generalised(s.ObserverGain)), s.ObserverGain)
}

// ObserverClaims judges Fig. 4.
func (r Results) ObserverClaims(ctx context.Context) ([]ledger.Row, error) {
	jobs := r.Study.JobsOf(paper.Generalised(observerGain))
	observed, err := paper.Observe(ctx, jobs, observerGain)
	if err != nil {
		return nil, err
	}
	return []ledger.Row{r.judgeGain(), r.judgeObserver(observed)}, nil
}

func (r Results) judgeGain() ledger.Row {
	all := paper.Sweep(rmm.GeneralisedForcing)
	without, with := r.tested(all[0]), r.tested(all[len(all)-1])
	claim := r.claim("gtf-free-run", "Fig. 4B",
		"Training with a gain lowers the free-run score.", "in general poorer for γ > 0")
	return claim.Judge(lead(r.scoreName()+", γ = 0 minus γ = 0.1", without, with, 0))
}

// judgeObserver takes the observer's outcomes by seed and segment.
func (r Results) judgeObserver(observed [][]paper.Outcome) ledger.Row {
	rmsError := func(o paper.Outcome) float64 { return o.Error }
	claim := r.claim("observer", "Fig. 4D",
		"At γ = 0.05 the observer tracks the voltage closely.", "drastically improved")
	ours := tabulate(observed, rmsError).Mean().Within(0, math.Inf(1))
	check := ledger.Estimated("RMS error (mV)", ours, ledger.AtMost(1))
	withoutModel := r.Test.VoltageError(each.Of(r.Test.Cells, followed))
	return claim.Judge(check.Against("the same gain without a model", withoutModel))
}

// followed is the observer of Eq. 8 for a model that predicts no change.
func followed(cell recording.Recording) []float64 {
	predicted := slices.Clone(cell.Voltage)
	for t, measured := range cell.Voltage[:cell.Len()-1] {
		predicted[t+1] = predicted[t] + observerGain*(measured-predicted[t])
	}
	return predicted
}
