package report

import (
	"context"
	"math"
	"slices"

	"neurofit/internal/num"
	method "neurofit/lib/rpda"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/rpda"
	"neurofit/reproduce/scale"
)

// Ablations tabulates how often each way of searching finds the truth.
func Ablations(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	groups, err := fitGroups(ctx, each.Of(rpda.Ablations, func(a rpda.Ablation) []rpda.Job { return a.Jobs(s) })...)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	table := ledger.Table{Columns: []string{"search", "all 40 within 1%", "restarted", "median iterations", "median residual (mV)"}}
	for i, g := range groups {
		iterations := each.Of(g.results, func(r rpda.Result) float64 { return float64(r.Report.Iterations) })
		table.Add(rpda.Ablations[i].Name, outOf(g.successes(), len(g.results)), outOf(float64(len(restarted(g).results)), len(g.results)),
			ledger.Number(num.Median(iterations)), short(num.Median(each.Of(g.results, rpda.Result.Residual))))
	}
	if groups, err = fitGroups(ctx, slices.Concat(rpda.PaperNoBarrier.StartsUnder(s), rpda.Baseline.StartsUnder(s))...); err != nil {
		return ledger.Exhibit{}, err
	}
	paper, baseline := groups[:rpda.Stimuli(s)], groups[rpda.Stimuli(s):]
	all := pooled(baseline)
	return ledger.Exhibit{Table: table, Claims: []ledger.Row{
		claim("reinjection", "Sec. III A 1", "Re-injection, with its restarts, converges more often than the control term alone.", "100% against 67%").Judge(
			ledger.Estimated("gain in the rate of success (points)", interval.ShareGain(each.Of(paper, group.outcomes), each.Of(baseline, group.outcomes)), ledger.Above(0)).
				Against(startingGuesses, all.rightFromTheStart()-interval.ShareOf(all.outcomes()).Value)),
		claim("block-size", "Sec. III A 1", "The parameters are within 0.1% while blocks are still short.", "mean M = 22").Judge(
			ledger.Estimated("mean M at which 34 of 40 are", interval.Median(each.Of(paper, meanArrival)), ledger.AtMost(22)).
				Against("no re-injection", meanArrival(all))),
		rescue(restarted(pooled(paper))),
	}}, nil
}

// rescue judges the fits that began with a false start.
func rescue(g group) ledger.Row {
	c := claim("restarts", "Fig. 1c", "Restarting from a larger M₀ rescues every false start.", "5 of 5")
	if len(g.results) < interval.FewestRepeats {
		return c.Because(ledger.Noise).Skip("too few searches began with a false start")
	}
	atOnce := each.Of(g.results, func(r rpda.Result) bool {
		next := slices.IndexFunc(r.Report.Stages, func(s method.Stage) bool { return s.Attempt > 0 })
		return next > 0 && g.worstError(r.Path[next-1]) <= 1
	})
	return c.Judge(ledger.Estimated("% rescued", interval.ShareOf(g.outcomes()), allOf(5)).
		Against("their first attempts", interval.ShareOf(atOnce).Value))
}

// restarted returns the fits of g that made more than one attempt.
func restarted(g group) group {
	g.results = each.Where(g.results, func(r rpda.Result) bool { return r.Report.Attempts > 1 })
	return g
}

// meanArrival returns the mean block size at which the successful fits first
// had as many parameters within 0.1% as the paper ends with. It is infinite if
// none succeeds.
func meanArrival(g group) float64 {
	blocks := each.Of(each.Where(g.results, g.succeeded), func(r rpda.Result) float64 {
		at := slices.IndexFunc(r.Path, func(values []float64) bool { return countAtMost(percentErrors(values, g.truth), 0.1) >= 34 })
		if at < 0 || r.Report.Stages[at].Block == 0 {
			return float64(r.Report.Samples)
		}
		return float64(r.Report.Stages[at].Block)
	})
	if len(blocks) == 0 {
		return math.Inf(1)
	}
	return mean(blocks)
}
