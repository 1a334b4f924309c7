package report

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/internal/num"
	"neurofit/lib/compare"
	"neurofit/lib/recording"
	"neurofit/lib/score"
	experiments "neurofit/reproduce/compare"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// Claims judges the project's own targets; no paper states them. The intervals
// are over seeds, on one test of each cell.
func Claims(outcomes []Outcome) []ledger.Row {
	var rows []ledger.Row
	for _, cell := range experiments.Cells(scale.Standard) {
		o, run := Find(outcomes, cell.ID)
		others := each.Where(outcomes, func(other Outcome) bool { return other.ID != cell.ID })
		add := func(id, text string, possible bool, checks func() []ledger.Check) {
			claim := ledger.Claim{ID: "compare-" + cell.ID + "-" + id, Item: cell.Name, Text: text, Paper: "none; our target", Data: ledger.Substitute, Kind: ledger.Target}
			if possible {
				rows = append(rows, claim.Judge(checks()...))
			} else {
				rows = append(rows, claim.Because(ledger.ReducedScale).Skip("recordings that it needs are not at hand, or this scale leaves them out"))
			}
		}
		add("tracks", "Every method's default fit forecasts the voltage better than its mean does.", run, o.trackingChecks)
		for _, target := range targets[cell.ID] {
			add(target.method, "The default "+target.method+" fit times the spikes of another epoch.", run, func() []ledger.Check {
				return []ledger.Check{ledger.Estimated("median Γ at ±4 ms", interval.Median(o.coincidences(target.method)), ledger.AtLeast(target.coincidence)).
					Against(neverFires, o.coincidences("passive")[0])}
			})
		}
		add("beats-gif", "The method that does best on the other cells beats the integrate-and-fire baseline, with about the right number of spikes.",
			run && len(others) > 0, func() []ledger.Check { return o.baselineChecks(bestMethod(others)) })
	}
	return rows
}

const neverFires = "the passive model, which never fires"

var targets = map[string][]struct {
	method      string
	coincidence float64
}{"hvc-a": {{"rmm", 0.65}, {"ddf", 0.55}}, "hvc-b": {{"rmm", 0.55}}}

// bySeed returns a score of each fit of a method. One that failed scores as if it never fired.
func (o Outcome) bySeed(method string, value func(score.Summary) float64) []float64 {
	row := o.Rows[slices.IndexFunc(o.Rows, func(r compare.Row) bool { return r.Method == method })]
	return each.Of(row.Trials, func(t compare.Trial) float64 {
		if t.Error != "" {
			return value(score.Summary{RMSE: math.Inf(1)})
		}
		return value(t.Scores)
	})
}

func (o Outcome) coincidences(method string) []float64 {
	return o.bySeed(method, func(s score.Summary) float64 { return s.Coincidence4 })
}

// methods returns the papers' methods.
func methods() []string { return []string{"ddf", "rmm", "wavenet", "rpda"} }

// bestMethod returns the one with the highest mean coincidence on some cells.
func bestMethod(outcomes []Outcome) string {
	merit := func(method string) float64 {
		return stat.Mean(each.Of(outcomes, func(o Outcome) float64 { return num.Median(o.coincidences(method)) }), nil)
	}
	return slices.MaxFunc(methods(), func(a, b string) int { return cmp.Compare(merit(a), merit(b)) })
}

func (o Outcome) trackingChecks() []ledger.Check {
	truth := slices.Concat(each.Of(o.Result.Problem.Test, func(r recording.Recording) []float64 { return r.Voltage[r.Samples(o.Result.Problem.History):] })...)
	backwards, deviation := slices.Clone(truth), stat.StdDev(truth, nil)
	slices.Reverse(backwards)
	return each.Of(methods(), func(method string) ledger.Check {
		misses := o.bySeed(method, func(s score.Summary) float64 { return s.RMSE / deviation })
		return ledger.Estimated(method+": RMSE over SD", interval.Median(misses), ledger.Below(1)).
			Against("the test, played backwards", score.RMSE(truth, backwards)/deviation)
	})
}

func (o Outcome) baselineChecks(method string) []ledger.Check {
	baseline := o.coincidences("gif")
	spikes := func(method string) []float64 {
		return o.bySeed(method, func(s score.Summary) float64 { return float64(s.ForecastSpikes) })
	}
	return []ledger.Check{
		ledger.Estimated("Γ of "+method+" less that of gif", interval.Mean(interval.Differences(o.coincidences(method), baseline)), ledger.Above(0)).
			Against(neverFires, o.coincidences("passive")[0]-stat.Mean(baseline, nil)),
		ledger.Estimated("its spikes", interval.Mean(spikes(method)), ledger.WithinPercent(15, float64(o.TrueSpikes))).Against(neverFires, spikes("passive")[0]),
	}
}
