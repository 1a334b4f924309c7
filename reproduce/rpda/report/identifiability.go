package report

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	method "neurofit/lib/rpda"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/rpda"
	"neurofit/reproduce/scale"
)

var (
	longWindows = claim("long-windows", "Sec. III A 3",
		"Windows of up to 49,999 points converge at a rate compatible with 4 of 4, and as accurately.",
		"4 of 4")
	constantCurrent = claim("constant-current", "Sec. III A 2",
		"Under a constant current the model fits but is not identified.",
		"stated, not run").As(ledger.Suggestion)
)

// Identifiability tries longer windows, and a constant current. Its table is shown, but is no file.
func Identifiability(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	groups, err := fitGroups(ctx, rpda.LongWindows(s), rpda.ConstantCurrent(s), rpda.Unguided.Jobs(s))
	if err != nil {
		return ledger.Exhibit{}, err
	}
	long, tonic, unguided := groups[0], groups[1], groups[2]
	job := rpda.ConstantCurrent(s)[0]
	data, err := job.Load()
	if err != nil {
		return ledger.Exhibit{}, err
	}
	flatResidual := stat.StdDev(data.Window(job.From, job.From+job.Length).Voltage, nil)

	table := ledger.Table{Columns: []string{
		"current", "points", "spikes", "residual (mV)", "worst parameter (% off)",
		"over 1% off", "flagged as unconstrained", "on a bound",
	}}
	for _, r := range long.results {
		table.Add(long.identifiabilityRow("steps", r)...)
	}
	for i, r := range tonic.results {
		table.Add(tonic.identifiabilityRow(fmt.Sprintf("constant, start %d", i+1), r)...)
	}
	return ledger.Exhibit{Table: table, Claims: judgeIdentifiability(long, tonic, unguided, flatResidual)}, nil
}

func (g group) identifiabilityRow(current string, r rpda.Result) []string {
	var estimates []method.Estimate
	if r.Model != nil {
		estimates = r.Model.Estimates()
	}
	loose := each.Where(estimates, func(e method.Estimate) bool { return e.Unconstrained })
	bounded := each.Where(estimates, func(e method.Estimate) bool { return e.AtBound })
	return []string{
		current,
		strconv.Itoa(r.Report.Samples),
		strconv.Itoa(r.Report.Spikes),
		short(r.Residual()),
		short(g.worstError(r.Values())),
		ledger.Number(g.missed(r)),
		strconv.Itoa(len(loose)),
		strconv.Itoa(len(bounded)),
	}
}

// missed counts the parameters of a fit that are over 1% off.
func (g group) missed(r rpda.Result) float64 {
	errors := percentErrors(r.Values(), g.truth)
	return float64(len(errors)) - countAtMost(errors, 1)
}

// judgeIdentifiability takes the fits to long windows, to tonic firing and without re-injection,
// and the residual, in mV, that a flat line leaves of that firing.
func judgeIdentifiability(long, tonic, unguided group, flatResidual float64) []ledger.Row {
	allConverge := convergeApart(4, long, unguided)
	accuracy := func(r rpda.Result) float64 { return countAtMost(percentErrors(r.Values(), long.truth), 0.1) }
	asAccurate := typical("parameters within 0.1%", each.Of(long.results, accuracy), ledger.AtLeast(31)).
		Against(withoutReinjection, medianKnown(each.Of(unguided.results, accuracy)))

	fitsWell := typicalSize("residual (mV)", each.Of(tonic.results, rpda.Result.Residual), ledger.AtMost(0.1)).
		Against("a flat line", flatResidual)
	bestUnderSteps := slices.MinFunc(long.results, rpda.ByResidual)
	isWrong := typical("parameters over 1% off", each.Of(tonic.results, tonic.missed), ledger.AtLeast(1)).
		Against("the best fit under steps", long.missed(bestUnderSteps))

	return []ledger.Row{longWindows.Judge(allConverge, asAccurate), constantCurrent.Judge(fitsWell, isWrong)}
}
