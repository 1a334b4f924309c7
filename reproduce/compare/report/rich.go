package report

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/internal/num"
	"neurofit/lib/score"
	experiments "neurofit/reproduce/compare"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// neverFires is the control of the claims about spikes.
const neverFires = "the passive model, which never fires"

// timingTarget is the least median Γ, at ±4 ms, that a method should reach.
type timingTarget struct {
	method      string
	coincidence float64
}

// timingTargets holds them by cell.
var timingTargets = map[string][]timingTarget{
	"hvc-a": {{method: "rmm", coincidence: 0.65}, {method: "ddf", coincidence: 0.55}},
	"hvc-b": {{method: "rmm", coincidence: 0.55}},
}

// Claims judges the project's own targets on the cells under rich currents; no
// paper states them. The intervals are over seeds, on one test of each cell.
func Claims(outcomes []Outcome) (rows []ledger.Row) {
	for _, cell := range experiments.Cells(scale.Standard) {
		rows = append(rows, cellClaims(cell, outcomes)...)
	}
	return rows
}

func cellClaims(cell experiments.Cell, outcomes []Outcome) (rows []ledger.Row) {
	o, compared := Find(outcomes, cell.ID)
	add := func(id, text string, possible bool, checks func() []ledger.Check) {
		claim := target(cell.ID+"-"+id, cell.Name, text)
		if possible {
			rows = append(rows, claim.Judge(checks()...))
		} else {
			rows = append(rows, skip(claim))
		}
	}
	const tracks = "Every method's default fit forecasts the voltage better than its mean does."
	add("tracks", tracks, compared, o.trackingChecks)

	for _, t := range timingTargets[cell.ID] {
		text := "The default " + t.method + " fit times the spikes of another epoch."
		add(t.method, text, compared, func() []ledger.Check { return o.timingChecks(t) })
	}

	const beats = "The method that does best on the other cells beats the integrate-and-fire baseline, " +
		"with about the right number of spikes."
	others := each.Where(outcomes, func(other Outcome) bool { return other.ID != cell.ID })
	add("beats-gif", beats, compared && len(others) > 0, func() []ledger.Check {
		return o.baselineChecks(bestMethod(others))
	})
	return rows
}

// bestMethod returns the paper's method with the highest mean coincidence on some cells.
func bestMethod(outcomes []Outcome) string {
	merit := func(method string) float64 {
		byCell := each.Of(outcomes, func(o Outcome) float64 { return num.Median(o.coincidences(method)) })
		return stat.Mean(byCell, nil)
	}
	return slices.MaxFunc(paperMethods, func(a, b string) int { return cmp.Compare(merit(a), merit(b)) })
}

// trackingChecks sets each method's RMSE against the voltage's standard deviation, which is the RMSE of its mean.
func (o Outcome) trackingChecks() []ledger.Check {
	problem := o.Result.Problem
	var truth []float64
	for _, sweep := range problem.Test {
		truth = append(truth, sweep.Voltage[sweep.Samples(problem.History):]...)
	}
	deviation := stat.StdDev(truth, nil)
	backwards := slices.Clone(truth)
	slices.Reverse(backwards)
	control := score.RMSE(truth, backwards) / deviation
	return each.Of(paperMethods, func(method string) ledger.Check {
		misses := o.bySeed(method, func(s score.Summary) float64 { return s.RMSE / deviation })
		return ledger.Estimated(method+": RMSE over SD", interval.Median(misses), ledger.Below(1)).
			Against("the test, played backwards", control)
	})
}

func (o Outcome) timingChecks(t timingTarget) []ledger.Check {
	timing := interval.Median(o.coincidences(t.method))
	check := ledger.Estimated("median Γ at ±4 ms", timing, ledger.AtLeast(t.coincidence))
	return []ledger.Check{check.Against(neverFires, o.coincidences("passive")[0])}
}

// baselineChecks asks that a method times spikes better than gif, seed for seed, and fires within 15% of the cell.
func (o Outcome) baselineChecks(method string) []ledger.Check {
	baseline := o.coincidences("gif")
	leads := interval.Differences(o.coincidences(method), baseline)
	passiveLead := o.coincidences("passive")[0] - stat.Mean(baseline, nil)
	timing := ledger.Estimated("Γ of "+method+" less that of gif", interval.Mean(leads), ledger.Above(0))

	spikes := func(method string) []float64 {
		return o.bySeed(method, func(s score.Summary) float64 { return float64(s.ForecastSpikes) })
	}
	near := ledger.WithinPercent(15, float64(o.TrueSpikes))
	count := ledger.Estimated("its spikes", interval.Mean(spikes(method)), near)
	return []ledger.Check{timing.Against(neverFires, passiveLead), count.Against(neverFires, spikes("passive")[0])}
}
