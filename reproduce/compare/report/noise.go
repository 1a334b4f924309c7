package report

import (
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
)

// NoiseClaim judges our target under noise.
func NoiseClaim(noise []Outcome) ledger.Row {
	const text = "Under noise, iaf times spikes better than the best of the papers' methods on each cell."
	return judgeOverCells(target("noise-iaf", "raphe cells", text), noise, checkTimingLead)
}

func noiseClaims(noise []Outcome) []ledger.Row { return []ledger.Row{NoiseClaim(noise)} }

func checkTimingLead(cells []Outcome) ledger.Check {
	leads := func(method string) []float64 {
		return each.Of(cells, func(o Outcome) float64 {
			best := slices.Max(each.Of(paperMethods, o.meanCoincidence))
			return o.meanCoincidence(method) - best
		})
	}
	return ledger.Estimated("lead in Γ at ±4 ms", interval.Mean(leads("iaf")), ledger.Above(0)).
		Against("the passive model", stat.Mean(leads("passive"), nil))
}

func (o Outcome) meanCoincidence(method string) float64 {
	return stat.Mean(o.coincidences(method), nil)
}
