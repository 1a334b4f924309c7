package report

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"neurofit/internal/num"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/rpda"
	"neurofit/reproduce/scale"
)

var (
	everyStart = claim("starts", "Table I",
		"With a barrier, as in IPOPT, RPDA finds the truth from blind starts at a rate compatible with 28 of 28.",
		"28 of 28")
	everyStartWithoutBarrier = claim("starts-no-barrier", "Table I",
		"So it does without the barrier, which draws all starts together, in four restarts.",
		"28 of 28, with IPOPT").As(ledger.Target)
	startsAgree = claim("precision", "Table I",
		"Over the starts that converge (to 10⁻⁴ mV, which all but ensures it), the fits are accurate and agree.",
		"34 of 40 means within 0.1%; SD mostly under 0.01%")
	everyWindow = claim("windows", "Table I",
		"It finds the truth in windows w1 to w11 at a rate compatible with 11 of 11.",
		"11 of 11; 31 means within 0.1%")
)

// Table1 compares fits from many starts, and to many windows, with the truth, and judges them.
func Table1(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	fits, err := loadSearches(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	table, err := tabulateStartsAndWindows(ctx, s)
	return ledger.Exhibit{Table: table, Claims: judgeStartsAndWindows(fits)}, err
}

// searches holds the fits of the right model on which the claims about convergence rest.
type searches struct {
	starts, windows     []group // On the paper's schedule, by stimulus.
	baseline            []group // From the first few of each stimulus's starts.
	noBarrier, unguided group   // One fit under each of a few stimuli.
}

func loadSearches(ctx context.Context, s scale.Scale) (searches, error) {
	apart := [][]rpda.Job{rpda.PaperNoBarrier.Jobs(s), rpda.Unguided.Jobs(s)}
	jobs := slices.Concat(rpda.StartsUnder(s), rpda.WideWindowsUnder(s), rpda.Baseline.PairedStarts(s), apart)
	groups, err := fitGroups(ctx, jobs...)
	if err != nil {
		return searches{}, err
	}
	n := rpda.Stimuli(s)
	return searches{
		starts:    groups[:n],
		windows:   groups[n : 2*n],
		baseline:  groups[2*n : 3*n],
		noBarrier: groups[3*n],
		unguided:  groups[3*n+1],
	}, nil
}

func tabulateStartsAndWindows(ctx context.Context, s scale.Scale) (ledger.Table, error) {
	paper, err := readPaperTable(1)
	if err != nil {
		return ledger.Table{}, err
	}
	tried, err := fitGroups(ctx, rpda.Starts(s), rpda.WideWindows(s))
	if err != nil {
		return ledger.Table{}, err
	}
	halves := []string{"starts", "windows"}
	found := each.Of(tried, group.converged)

	table := ledger.Table{Columns: []string{"k", "parameter", "true"}}
	for i, half := range halves {
		table.Columns = append(table.Columns,
			fmt.Sprintf("%s (%d of %d converged): mean", half, len(found[i].results), len(tried[i].results)),
			half+": error %",
			half+": paper's error %",
			half+": SD %",
			half+": paper's SD %",
		)
	}
	for k, p := range tried[0].truth {
		row := []string{strconv.Itoa(k + 1), fmt.Sprintf("%s (%s)", p.Name, p.Unit), ledger.Number(p.Value)}
		for i, half := range halves {
			row = append(row,
				ledger.Number(found[i].mean[k]),
				short(found[i].errors[k]),
				paper[half+"_error_percent"][k],
				short(found[i].spreads[k]),
				paper[half+"_sd_percent"][k],
			)
		}
		table.Add(row...)
	}
	return table, nil
}

func judgeStartsAndWindows(s searches) []ledger.Row {
	return []ledger.Row{
		everyStart.Judge(converge(28, s.starts, s.unguided)),
		everyStartWithoutBarrier.Judge(convergeApart(28, s.noBarrier, s.unguided)),
		startsAgree.Judge(s.precise(s.starts, 34), s.agree()),
		everyWindow.Judge(converge(11, s.windows, s.unguided), s.precise(s.windows, 31)),
	}
}

// precise returns the check that so many mean parameters are within 0.1%.
func (s searches) precise(groups []group, count float64) ledger.Check {
	counts := each.Of(groups, func(g group) float64 { return countAtMost(g.converged().errors, 0.1) })
	return typical("means within 0.1%", counts, ledger.AtLeast(count)).
		Against(withoutReinjection, countAtMost(s.unguided.summarize().errors, 0.1))
}

// agree returns the check that a typical parameter varies by under 0.01% between the starts.
func (s searches) agree() ledger.Check {
	spreads := each.Of(s.starts, func(g group) float64 { return num.Median(g.converged().spreads) })
	return typicalSize("median SD (%)", spreads, ledger.Below(0.01)).
		Against(withoutReinjection, num.Median(s.unguided.summarize().spreads))
}
