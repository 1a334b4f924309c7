package report

import (
	"context"
	"fmt"

	"neurofit/lib/figure"
	"neurofit/lib/rmm"
	"neurofit/reproduce/ledger"
	paper "neurofit/reproduce/rmm"
)

const observerGain = 0.05

// Fig4 shows generalised teacher forcing by gain, and its observer.
func (r Results) Fig4(ctx context.Context) (*figure.Figure, error) {
	f := figure.New(6, 2)
	f.Title, f.RowHeight, f.RowWeights = r.title("GTF", rmm.GeneralisedForcing), 1.7, []float64{1.3, 1.3, 0.8, 0.7, 0.8, 0.7}
	r.drawSweep(r.square(f, 0, "Gain, γ"), sweep(rmm.GeneralisedForcing), "gain, γ", func(v paper.Variant) string { return fmt.Sprint(v.Gain) })
	for k, gain := range []float64{0, observerGain} {
		panel := func(cell int) *figure.Panel { return f.Span(2+2*k+cell, 0, 1, 2) }
		if err := r.traces(ctx, panel, r.Typical(paper.Generalised(gain)), gain); err != nil {
			return nil, err
		}
	}
	return f, nil
}

// ObserverClaims judges Fig. 4.
func (r Results) ObserverClaims(ctx context.Context) ([]ledger.Row, error) {
	v, miss := paper.Generalised(observerGain), func(o paper.Outcome) float64 { return o.Error }
	observed, err := paper.Observe(ctx, r.Study.JobsOf(v), observerGain)
	if err != nil {
		return nil, err
	}
	return []ledger.Row{
		r.gainTrend(),
		r.claim("observer", "Fig. 4D", "At γ = 0.05 the observer tracks the voltage closely.", "drastically improved").Judge(
			ledger.Estimated("RMS error (mV)", tabulate(observed, miss).Mean(), ledger.AtMost(1)).Against("the same model, running free", r.free(v, miss).Mean().Value)),
	}, nil
}

func (r Results) gainTrend() ledger.Row {
	all := sweep(rmm.GeneralisedForcing)
	return r.claim("gtf-free-run", "Fig. 4B", "Training with a gain lowers the free-run score.", "in general poorer for γ > 0").Judge(
		r.lead("test score, γ = 0 minus the mean of all γ > 0", r.tested(all[0]), r.tested(all[1:]...)))
}
