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
		"The search finds the true parameters from blind starts, at a rate compatible with the paper's.",
		"28 of 28")
	everyStartWithoutBarrier = claim("starts-no-barrier", "Table I",
		"Without the barrier, and within four restarts, the search still succeeds at the paper's rate.",
		"28 of 28, with a barrier").As(ledger.Target)
	startsAgree = claim("precision", "Table I",
		"The starts that converge (to 10⁻⁴ mV, which all but ensures this) give accurate parameters, and agree.",
		"34 of 40 means within 0.1%; SD mostly under 0.01%")
	everyWindow = claim("windows", "Table I",
		"The search finds the true parameters in windows w1 to w11, at a rate compatible with the paper's.",
		"11 of 11; 31 of 40 means within 0.1%")
)

func judgeTable1(ctx context.Context, s scale.Scale) ([]ledger.Row, error) {
	fits, err := loadSearches(ctx, s)
	if err != nil {
		return nil, err
	}
	return judgeStartsAndWindows(fits), nil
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

// halves name those of Table I.
var halves = []string{"starts", "windows"}

func tabulateStartsAndWindows(ctx context.Context, s scale.Scale, c rpda.Searches) (ledger.Exhibit, error) {
	paper, err := readPaperTable(1)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	tried, err := fitGroups(ctx, c.FromStarts(s), c.InWindows(s))
	if err != nil {
		return ledger.Exhibit{}, err
	}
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
	return ledger.Exhibit{Table: table, Brief: briefErrors(paper, tried, found)}, nil
}

// briefErrors gives the errors of a few parameters, and the worst of all. Its arguments hold one of each half.
func briefErrors(paper paperTable, tried []group, found []summary) ledger.Table {
	brief := ledger.Table{Columns: []string{"parameter", "true"}}
	counts := []string{"fits that converged", ""}
	worst := []string{"worst of all 40", ""}
	for i, half := range halves {
		brief.Columns = append(brief.Columns, half+": error (SD), %", "the paper's")
		ours := outOf(float64(len(found[i].results)), len(tried[i].results))
		counts = append(counts, ours, "all")
		worst = append(worst,
			withSpread(short(slices.Max(found[i].errors)), short(slices.Max(found[i].spreads))),
			withSpread(short(paper.largest(half+"_error_percent")), short(paper.largest(half+"_sd_percent"))),
		)
	}
	for _, k := range []int{sodiumConductance, sodiumTime, potassiumConductance, hcnTime, calciumFlux, calciumTime} {
		row := []string{numbered(tried[0].truth, k), ledger.Number(tried[0].truth[k].Value)}
		for i, half := range halves {
			row = append(row,
				withSpread(short(found[i].errors[k]), short(found[i].spreads[k])),
				withSpread(short(paper.number(half+"_error_percent", k)), short(paper.number(half+"_sd_percent", k))),
			)
		}
		brief.Add(row...)
	}
	brief.Add(worst...)
	brief.Add(counts...)
	return brief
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
	return typical("number of the 40 means that are within 0.1%", counts, ledger.AtLeast(count)).
		Against(withoutReinjection, countAtMost(s.unguided.summarize().errors, 0.1))
}

// agree returns the check that a typical parameter varies by under 0.01% between the starts.
func (s searches) agree() ledger.Check {
	spreads := each.Of(s.starts, func(g group) float64 { return num.Median(g.converged().spreads) })
	return typicalSize("a typical parameter's SD (%)", spreads, ledger.Below(0.01)).
		Against(withoutReinjection, num.Median(s.unguided.summarize().spreads))
}
