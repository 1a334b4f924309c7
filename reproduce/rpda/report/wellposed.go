package report

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"neurofit/internal/num"
	method "neurofit/lib/rpda"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/rpda"
	"neurofit/reproduce/scale"
)

// Table1 compares fits from many starts, and to many windows, with the truth.
func Table1(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	paper, err := readPaperTable(1)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	groups, err := fitGroups(ctx, slices.Concat(rpda.PaperNoBarrier.StartsUnder(s), rpda.Default.StartsUnder(s), rpda.WideWindowsUnder(s))...)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	n := rpda.Stimuli(s)
	starts, ours, windows := groups[:n], groups[n:2*n], groups[2*n:]

	table := ledger.Table{Columns: []string{"k", "parameter", "true"}}
	halves := map[string]summary{"starts": starts[0].converged(), "windows": windows[0].converged()}
	for name, tried := range []group{starts[0], windows[0]} {
		half := []string{"starts", "windows"}[name]
		table.Columns = append(table.Columns, fmt.Sprintf("%s (%d of %d converged): mean", half, len(halves[half].results), len(tried.results)),
			half+": error %", half+": paper's error %", half+": SD %", half+": paper's SD %")
	}
	for k, p := range starts[0].truth {
		row := []string{strconv.Itoa(k + 1), fmt.Sprintf("%s (%s)", p.Name, p.Unit), ledger.Number(p.Value)}
		for _, half := range []string{"starts", "windows"} {
			found := halves[half]
			row = append(row, ledger.Number(found.mean[k]), short(found.errors[k]), paper[half+"_error_percent"][k],
				short(found.spreads[k]), paper[half+"_sd_percent"][k])
		}
		table.Add(row...)
	}
	return ledger.Exhibit{Table: table, Claims: []ledger.Row{
		claim("starts", "Table I", "RPDA converges to the true parameters from every start.", "28 of 28").Judge(converge(28, starts)),
		claim("starts-default", "Table I", "So does our default search, whose barrier draws all starts together.", "none; our target").
			As(ledger.Target).Judge(converge(28, ours)),
		claim("precision", "Table I", "Over the starts that converge, most means are within 0.1%, and the fits agree closely.", "34 of 40; SD mostly under 0.01%").Judge(
			precise(starts, 34),
			typical(starts, "median SD (%)", func(g group) float64 { return num.Median(g.converged().spreads) }, ledger.Below(0.01),
				startingGuesses, func(g group) float64 { return num.Median(each.Of(g.starts(), percentSpread)) })),
		claim("windows", "Table I", "RPDA converges in every window.", "11 of 11; 31 means within 0.1%").Judge(converge(11, windows), precise(windows, 31)),
	}}, nil
}

// precise returns the check that so many mean parameters are within 0.1%.
func precise(groups []group, count float64) ledger.Check {
	return typical(groups, "means within 0.1%", func(g group) float64 { return countAtMost(g.converged().errors, 0.1) }, ledger.AtLeast(count),
		startingGuesses, func(g group) float64 { return countAtMost(percentErrors(each.Of(g.starts(), mean), g.truth), 0.1) })
}

// Identifiability tries longer windows, and a constant current.
func Identifiability(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	groups, err := fitGroups(ctx, rpda.LongWindows(s), rpda.ConstantCurrent(s))
	if err != nil {
		return ledger.Exhibit{}, err
	}
	long, tonic := groups[0], groups[1]
	constant := rpda.ConstantCurrent(s)[0]
	data, err := constant.Load()
	if err != nil {
		return ledger.Exhibit{}, err
	}
	missed := func(r rpda.Result) float64 {
		return float64(len(tonic.truth)) - countAtMost(percentErrors(r.Values(), tonic.truth), 1)
	}
	table := ledger.Table{Columns: []string{
		"current", "points", "spikes", "residual (mV)", "worst parameter (% off)", "over 1% off", "flagged as unconstrained", "on a bound",
	}}
	for i, r := range pooled(groups).results {
		current, estimates := "steps", []method.Estimate(nil)
		if i >= len(long.results) {
			current = fmt.Sprintf("constant, start %d", i+1-len(long.results))
		}
		if r.Model != nil {
			estimates = r.Model.Estimates()
		}
		loose := each.Where(estimates, func(e method.Estimate) bool { return e.Unconstrained })
		bounded := each.Where(estimates, func(e method.Estimate) bool { return e.AtBound })
		table.Add(current, strconv.Itoa(r.Report.Samples), strconv.Itoa(r.Report.Spikes), short(r.Residual()),
			short(long.worstError(r.Values())), ledger.Number(missed(r)), strconv.Itoa(len(loose)), strconv.Itoa(len(bounded)))
	}
	// Each long window has a stimulus of its own, and so is a group by itself.
	independent := converge(4, []group{long})
	independent.Estimate = interval.ShareOf(long.outcomes())
	return ledger.Exhibit{Table: table, Claims: []ledger.Row{
		claim("long-windows", "Sec. III A 3", "Windows of up to 49,999 points converge, with similar accuracy.", "4 of 4").Judge(independent),
		claim("constant-current", "Sec. III A 2", "Under a constant current the model fits but is not identified.", "stated, not run").As(ledger.Suggestion).Judge(
			ledger.Estimated("residual (mV)", interval.Median(each.Of(tonic.results, rpda.Result.Residual)), ledger.AtMost(0.1)).
				Against("a flat line", stat.StdDev(data.Window(constant.From, constant.From+constant.Length).Voltage, nil)),
			ledger.Estimated("parameters over 1% off", interval.Median(each.Of(tonic.results, missed)), ledger.AtLeast(1)).
				Against("the best fit under steps", missed(slices.MinFunc(long.results, rpda.ByResidual)))),
	}}, nil
}
