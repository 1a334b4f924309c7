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

var (
	reinjectionHelps = claim("reinjection", "Sec. III A 1",
		"Re-injection, with its restarts, converges more often than the control term alone.",
		"100% against 67%")
	shortBlocksSuffice = claim("block-size", "Sec. III A 1",
		"The parameters are within 0.1% while blocks are still short.",
		"mean M = 22")
	restartsRescue = claim("restarts", "Fig. 1c",
		"Restarting from a larger M₀ rescues every false start.",
		"5 of 5")
)

// Ablations tabulates how often each way of searching finds the truth, and judges the paper's way.
func Ablations(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	table, err := tabulateAblations(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	jobs := slices.Concat(rpda.PaperNoBarrier.StartsUnder(s), rpda.Baseline.StartsUnder(s))
	groups, err := fitGroups(ctx, jobs...)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	n := rpda.Stimuli(s)
	return ledger.Exhibit{Table: table, Claims: judgeSearch(groups[:n], groups[n:])}, nil
}

func tabulateAblations(ctx context.Context, s scale.Scale) (ledger.Table, error) {
	jobs := each.Of(rpda.Ablations, func(a rpda.Ablation) []rpda.Job { return a.Jobs(s) })
	groups, err := fitGroups(ctx, jobs...)
	if err != nil {
		return ledger.Table{}, err
	}
	table := ledger.Table{Columns: []string{
		"search", "all 40 within 1%", "restarted", "median iterations", "median residual (mV)",
	}}
	for i, g := range groups {
		restarts := float64(len(restarted(g).results))
		iterations := each.Of(g.results, func(r rpda.Result) float64 { return float64(r.Report.Iterations) })
		table.Add(
			rpda.Ablations[i].Name,
			outOf(g.successes(), len(g.results)),
			outOf(restarts, len(g.results)),
			ledger.Number(num.Median(iterations)),
			short(g.medianResidual()),
		)
	}
	return table, nil
}

// judgeSearch compares the paper's search with the baseline, from the same starts under each stimulus.
func judgeSearch(paper, baseline []group) []ledger.Row {
	allBaseline := pooled(baseline)

	gain := interval.ShareGain(each.Of(paper, group.outcomes), each.Of(baseline, group.outcomes))
	gainOfGuesses := allBaseline.rightFromTheStart() - interval.ShareOf(allBaseline.outcomes()).Value
	moreOften := ledger.Estimated("gain in the rate of success (points)", gain, ledger.Above(0)).
		Against(startingGuesses, gainOfGuesses)

	early := typical("mean M at which 34 of 40 are", each.Of(paper, meanArrival), ledger.AtMost(22)).
		Against("no re-injection", meanArrival(allBaseline))

	falseStarts := restarted(pooled(paper))
	return []ledger.Row{reinjectionHelps.Judge(moreOften), shortBlocksSuffice.Judge(early), rescue(falseStarts)}
}

// rescue judges the fits that began with a false start.
func rescue(g group) ledger.Row {
	if len(g.results) < interval.FewestRepeats {
		return restartsRescue.Because(ledger.Noise).Skip("too few searches began with a false start")
	}
	rightAtOnce := each.Of(g.results, func(r rpda.Result) bool {
		restart := slices.IndexFunc(r.Report.Stages, func(s method.Stage) bool { return s.Attempt > 0 })
		return restart > 0 && g.worstError(r.Path[restart-1]) <= 1
	})
	rescued := ledger.Estimated("% rescued", interval.ShareOf(g.outcomes()), allOf(5)).
		Against("their first attempts", interval.ShareOf(rightAtOnce).Value)
	return restartsRescue.Judge(rescued)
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
	hasArrived := func(values []float64) bool { return countAtMost(percentErrors(values, g.truth), 0.1) >= 34 }
	blocks := each.Of(each.Where(g.results, g.succeeded), func(r rpda.Result) float64 {
		at := slices.IndexFunc(r.Path, hasArrived)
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
