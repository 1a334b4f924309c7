package report

import (
	"context"
	"fmt"
	"slices"

	"neurofit/lib/figure"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	paper "neurofit/reproduce/rmm"
)

// schedule names the fits by teacher forcing, by multiple shooting, and by teacher forcing with the prior.
type schedule [3]paper.Variant

var (
	papers  = schedule{paper.Forced(50, true), paper.Shooting(30), paper.WithPrior()}
	refined = schedule{paper.RefinedForcing(false), paper.RefinedShooting(), paper.RefinedForcing(true)}
)

// Fig5 shows free runs with their synaptic currents. Its last row drives the
// model with the measured voltages, which separates shape from burst timing.
func (r Results) Fig5(ctx context.Context) (*figure.Figure, error) {
	f := figure.New(6, 3)
	f.Title, f.RowHeight, f.NoLetters = "Synaptic currents, as predicted, of each method's middle seed: "+r.origin(), 1.3, true
	f.RowWeights = []float64{1.3, 0.9, 1.05, 0.9, 1.05, 1.1}
	for column, v := range papers {
		fit := r.Typical(v)
		free, err := fit.Job.Excerpt(ctx, 0)
		if err != nil {
			return nil, err
		}
		driven, err := fit.Job.Excerpt(ctx, 1)
		if err != nil {
			return nil, err
		}
		for cell, truth := range r.Test.Synaptic {
			into := fmt.Sprintf("into %d (nA)", cell+1)
			r.overlay(f.Panel(cell, column), r.Test.Cells[cell].Voltage, free.Voltage[cell], cell == 0).Labels("", fmt.Sprintf("cell %d (mV)", cell+1))
			r.overlay(f.Panel(2+cell, column), truth, free.Synaptic[cell], false).Labels("", into)
			r.overlay(f.Panel(4+cell, column), truth, driven.Synaptic[cell], false).Labels([]string{"", "time (s)"}[cell], into)
		}
		f.Panel(0, column).Title(fmt.Sprintf("%s: %.2f", describe(fit.Job.Variant), mean(each.Of(fit.Free, score))))
		f.Panel(2, column).Title("In the free run")
		f.Panel(4, column).Title("From measured voltage")
	}
	return f, nil
}

// SynapseClaims judges Fig. 5. Each measure is that of the worse of the two
// synapses. It is taken from the measured voltages, since in a free run one slip
// of phase hides any error of shape or size.
func (r Results) SynapseClaims(ctx context.Context) ([]ledger.Row, error) {
	driven := map[paper.Variant][][]paper.Outcome{}
	variants := slices.Concat(papers[:], refined[:], []paper.Variant{paper.Untrained(false), paper.Untrained(true)})
	all, err := paper.Observe(ctx, slices.Concat(each.Of(variants, r.Study.JobsOf)...), 1)
	if err != nil {
		return nil, err
	}
	for outcomes := range slices.Chunk(all, r.Study.Repeats()) {
		driven[variants[len(driven)]] = outcomes
	}
	rows := r.synapseRows(driven, papers, func(c ledger.Claim) ledger.Claim { return c })
	rows = append(rows, r.synapseRows(driven, refined, refine)...)
	free := r.claim("prior-currents", "Fig. 5", "With the prior and our refined schedule, even a free run recovers both synaptic currents.", "none; our target")
	rows = append(rows, r.againstTruth(free.As(ledger.Target).Because(ledger.Unknown),
		ledger.Estimated("free-run correlation", r.free(refined[2], correlation).Mean().Within(-1, 1), ledger.AtLeast(0.9)).
			Against(untrained, r.free(paper.Untrained(true), correlation).Mean().Value)))
	return append(rows, r.scoreClaims("prior-score", "Fig. 5", "The prior model predicts the bursts.", "teacher forcing score with the prior", papers[2], refined[2])...), nil
}

func (r Results) synapseRows(driven map[paper.Variant][][]paper.Outcome, s schedule, as func(ledger.Claim) ledger.Claim) []ledger.Row {
	forcing, shooting, prior := s[0], s[1], s[2]
	check := func(v paper.Variant, name string, value func(paper.Outcome) float64, criterion ledger.Criterion) ledger.Check {
		return ledger.Estimated(name, tabulate(driven[v], value).Mean(), criterion).
			Against(untrained, tabulate(driven[paper.Untrained(v.Prior)], value).Mean().Value)
	}
	meanMiss, miss := func(o paper.Outcome) float64 { return o.MeanMiss }, func(o paper.Outcome) float64 { return o.Miss }
	unexplained := func(v paper.Variant) []float64 {
		return tabulate(driven[v], func(o paper.Outcome) float64 { return 1 - o.Correlation }).ByRepeat()
	}
	return []ledger.Row{
		r.againstTruth(as(r.claim("synapse-timing", "Fig. 5", "Without a prior the synaptic currents have about the right timing.", "accurate in timing")),
			within(-1, 1, check(forcing, "correlation, TF", correlation, ledger.AtLeast(0.7)), check(shooting, "MS", correlation, ledger.AtLeast(0.7)))...),
		r.againstTruth(as(r.claim("synapse-magnitude", "Fig. 5", "They have about the right magnitude too.", "accurate in magnitude").Because(ledger.Unknown)),
			check(forcing, "mean current (% off), TF", meanMiss, ledger.AtMost(25)), check(shooting, "MS", meanMiss, ledger.AtMost(25))),
		r.againstTruth(as(r.claim("prior-measured", "Fig. 5", "With the prior both synaptic currents are recovered, in shape and size.", "high accuracy; a small error")),
			check(prior, "RMS error (% of the current)", miss, ledger.AtMost(25))),
		r.againstTruth(as(r.claim("prior-shape", "Fig. 5", "The prior gives the currents a better shape than either method without it.", "only the prior recovers it")),
			smaller("1 − correlation, prior over TF", unexplained(prior), unexplained(forcing), untrained+" without it", unexplained(paper.Untrained(false))),
			smaller("prior over MS", unexplained(prior), unexplained(shooting), untrained+" with it", unexplained(paper.Untrained(true)))),
	}
}
