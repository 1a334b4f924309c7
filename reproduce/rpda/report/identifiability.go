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
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/rpda"
	"neurofit/reproduce/scale"
)

var (
	longWindows = claim("long-windows", "Sec. III A 3",
		"Windows of up to 49,999 points converge at a rate compatible with the paper's, and as accurately.",
		"4 of 4")
	constantCurrent = claim("constant-current", "Sec. III A 2",
		"Under a constant current the model fits the voltage with wrong parameters.",
		"stated, not run").As(ledger.Suggestion)
)

// Identifiability tries longer windows, and a constant current.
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
	brief := ledger.Table{Columns: []string{
		"current", "fits", "median residual (mV)", "parameters over 1% off", "flagged as unconstrained",
	}}
	brief.Add(long.medianRow("steps, in long windows")...)
	brief.Add(tonic.medianRow("constant")...)
	claims := judgeIdentifiability(long, tonic, unguided, flatResidual)
	return ledger.Exhibit{Table: table, Brief: brief, Claims: claims}, nil
}

// flagged counts the parameters of a fit that bear a mark.
func flagged(r rpda.Result, hasMark func(method.Estimate) bool) float64 {
	if r.Model == nil {
		return 0
	}
	return float64(len(each.Where(r.Model.Estimates(), hasMark)))
}

func unconstrained(r rpda.Result) float64 {
	return flagged(r, func(e method.Estimate) bool { return e.Unconstrained })
}

func (g group) medianRow(current string) []string {
	return []string{
		current,
		strconv.Itoa(len(g.results)),
		residual(g.medianResidual()),
		ledger.Number(num.Median(each.Of(g.results, g.missed))),
		ledger.Number(num.Median(each.Of(g.results, unconstrained))),
	}
}

func (g group) identifiabilityRow(current string, r rpda.Result) []string {
	return []string{
		current,
		strconv.Itoa(r.Report.Samples),
		strconv.Itoa(r.Report.Spikes),
		residual(r.Residual()),
		short(g.worstError(r.Values())),
		ledger.Number(g.missed(r)),
		ledger.Number(unconstrained(r)),
		ledger.Number(flagged(r, func(e method.Estimate) bool { return e.AtBound })),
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
	accuracies := each.Of(long.results, accuracy)
	asAccurate := typical("number of the 40 parameters within 0.1%", accuracies, ledger.AtLeast(31)).
		Against(withoutReinjection, medianKnown(each.Of(unguided.results, accuracy)))

	fitsWell := typicalSize("residual (mV)", each.Of(tonic.results, rpda.Result.Residual), ledger.AtMost(0.1)).
		Against("a flat line", flatResidual)
	bestUnderSteps := slices.MinFunc(long.results, rpda.ByResidual)
	misses := each.Of(tonic.results, tonic.missed)
	isWrong := typical("number of the 40 parameters over 1% off", misses, ledger.AtLeast(1)).
		Against("the best fit under steps", long.missed(bestUnderSteps))

	return []ledger.Row{longWindows.Judge(allConverge, asAccurate), constantCurrent.Judge(fitsWell, isWrong)}
}
