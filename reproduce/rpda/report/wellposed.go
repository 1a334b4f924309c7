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
		"RPDA converges to the true parameters from every start.",
		"28 of 28")
	everyStartByDefault = claim("starts-default", "Table I",
		"So does our default search, whose barrier draws all starts together.",
		"none; our target").As(ledger.Target)
	startsAgree = claim("precision", "Table I",
		"Over the starts that converge, most means are within 0.1%, and the fits agree closely.",
		"34 of 40; SD mostly under 0.01%")
	everyWindow = claim("windows", "Table I",
		"RPDA converges in every window.",
		"11 of 11; 31 means within 0.1%")
)

// Table1 compares fits from many starts, and to many windows, with the truth, and judges them.
func Table1(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	jobs := slices.Concat(rpda.PaperNoBarrier.StartsUnder(s), rpda.Default.StartsUnder(s), rpda.WideWindowsUnder(s))
	groups, err := fitGroups(ctx, jobs...)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	n := rpda.Stimuli(s)
	starts, byDefault, windows := groups[:n], groups[n:2*n], groups[2*n:]
	table, err := tabulateStartsAndWindows(ctx, s)
	return ledger.Exhibit{Table: table, Claims: judgeStartsAndWindows(starts, byDefault, windows)}, err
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

// judgeStartsAndWindows takes a group of each kind for each stimulus.
func judgeStartsAndWindows(starts, byDefault, windows []group) []ledger.Row {
	return []ledger.Row{
		everyStart.Judge(converge(28, starts)),
		everyStartByDefault.Judge(converge(28, byDefault)),
		startsAgree.Judge(precise(starts, 34), agree(starts)),
		everyWindow.Judge(converge(11, windows), precise(windows, 31)),
	}
}

// precise returns the check that so many mean parameters are within 0.1%.
func precise(groups []group, count float64) ledger.Check {
	ofFits := each.Of(groups, func(g group) float64 { return countAtMost(g.converged().errors, 0.1) })
	ofGuesses := each.Of(groups, func(g group) float64 {
		meanGuess := each.Of(g.starts(), mean)
		return countAtMost(percentErrors(meanGuess, g.truth), 0.1)
	})
	return typical("means within 0.1%", ofFits, ledger.AtLeast(count)).Against(startingGuesses, medianKnown(ofGuesses))
}

// agree returns the check that a typical parameter varies by under 0.01% between the fits.
func agree(groups []group) ledger.Check {
	ofFits := each.Of(groups, func(g group) float64 { return num.Median(g.converged().spreads) })
	ofGuesses := each.Of(groups, func(g group) float64 { return num.Median(each.Of(g.starts(), percentSpread)) })
	return typical("median SD (%)", ofFits, ledger.Below(0.01)).Against(startingGuesses, medianKnown(ofGuesses))
}
