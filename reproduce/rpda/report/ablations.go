package report

import (
	"context"
	"fmt"
	"math"
	"slices"

	"neurofit/internal/num"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/rpda"
	"neurofit/reproduce/scale"
)

var (
	reinjectionHelps = claim("reinjection", "Sec. III A 1",
		"Re-injection, with its restarts, converges more often than the control term alone; both have the barrier.",
		"100% against 67%")
	shortBlocksSuffice = claim("block-size", "Sec. III A 1",
		"The parameters are within 0.1% while blocks are still short: a hundredth of the window at most.",
		"at a mean block size of 22 samples")
	restartsRescue = claim("restarts", "Fig. 1c",
		"Restarting from a larger first block rescues false starts, at a rate compatible with the paper's.",
		"5 of 5")
)

func judgeRestarts(ctx context.Context, s scale.Scale) ([]ledger.Row, error) {
	fits, err := loadSearches(ctx, s)
	if err != nil {
		return nil, err
	}
	return []ledger.Row{fits.rescue()}, nil
}

func judgeAblations(ctx context.Context, s scale.Scale) ([]ledger.Row, error) {
	fits, err := loadSearches(ctx, s)
	if err != nil {
		return nil, err
	}
	return judgeSearch(fits), nil
}

// tabulateAblations says how often each way of searching finds the truth.
func tabulateAblations(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	jobs := each.Of(rpda.Ablations, func(a rpda.Ablation) []rpda.Job { return a.Jobs(s) })
	groups, err := fitGroups(ctx, jobs...)
	if err != nil {
		return ledger.Exhibit{}, err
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
			residual(g.medianResidual()),
		)
	}
	return ledger.Exhibit{Table: table, Brief: table.Only("search", "all 40 within 1%", "median residual (mV)")}, nil
}

func judgeSearch(s searches) []ledger.Row {
	const name = "block size at which 34 of the 40 are within 0.1% (samples)"
	early := typicalSize(name, each.Of(s.starts, medianArrival), ledger.AtMost(100)).
		Against("the control term alone", medianArrival(pooled(s.baseline)))
	return []ledger.Row{reinjectionHelps.Judge(s.moreOften()), shortBlocksSuffice.Judge(early)}
}

// moreOften compares the paper's search with the baseline, from the same starts under each stimulus.
func (s searches) moreOften() ledger.Check {
	baseline := each.Of(s.baseline, group.outcomes)
	paper := each.Upto(len(baseline), func(i int) []bool { return s.starts[i].outcomes()[:len(baseline[i])] })
	baselineRate := pooled(s.baseline).successRate()
	name := fmt.Sprintf("percentage points gained on the control term's %.0f%%", baselineRate)
	return ledger.Estimated(name, interval.ShareGain(paper, baseline), ledger.Above(0)).
		Against(withoutReinjection, s.unguided.successRate()-baselineRate)
}

// rescue judges the fits, from any start and in any window, that began with a false start.
func (s searches) rescue() ledger.Row {
	falseStarts := each.Upto(len(s.starts), func(i int) group {
		return restarted(pooled([]group{s.starts[i], s.windows[i]}))
	})
	falseStarts = each.Where(falseStarts, func(g group) bool { return len(g.results) > 0 })
	if len(falseStarts) < interval.FewestRepeats {
		return restartsRescue.Because(ledger.Noise).Skip("too few stimuli led to a false start")
	}
	return restartsRescue.Judge(converge(5, falseStarts, s.unguided))
}

// restarted returns the fits of g that made more than one attempt.
func restarted(g group) group {
	g.results = each.Where(g.results, func(r rpda.Result) bool { return r.Report.Attempts > 1 })
	return g
}

// medianArrival returns the median block size at which the successful fits first
// had as many parameters within 0.1% as the paper ends with. It is infinite if
// none succeeds.
func medianArrival(g group) float64 {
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
	return num.Median(blocks)
}
