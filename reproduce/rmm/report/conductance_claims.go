package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	published "neurofit/data/rmm"
	"neurofit/lib/rmm"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	paper "neurofit/reproduce/rmm"
)

// ConductanceClaims judges Fig. 6 over the seeds of the prior model. The paper's claims
// are about two crab cells. Our targets ask whether a fit finds what is true of the simulated ones.
func (r Results) ConductanceClaims() []ledger.Row {
	crab := append(r.judgeNegativeConductances(), r.judgeCellContrast(), r.judgeOnset())
	return append(crab, r.judgeSlowSign(), r.judgeSlowCurve(), r.judgeTrueOnset())
}

// A measure is a number about a cell's membrane.
type measure = func(m rmm.Membrane, cell int) float64

// bySeed returns a measure of one cell in each model with the prior.
func (r Results) bySeed(cell int, value measure) []float64 {
	return each.AtOnce(r.of(paper.WithPrior()), func(f Fit) float64 { return value(f.Model.Membrane(cell), cell) })
}

// cellCheck is a check that holds for each cell. Its control is a measure of the simulated cell.
type cellCheck struct {
	name         string
	value        measure
	criterion    ledger.Criterion
	control      string
	controlValue measure
}

func (r Results) inBothCells(c cellCheck) []ledger.Check {
	return each.Upto(2, func(cell int) ledger.Check {
		name := fmt.Sprintf("%s, cell %d", c.name, cell+1)
		check := ledger.Estimated(name, interval.Mean(r.bySeed(cell, c.value)), c.criterion)
		return check.Against(c.control, c.controlValue(paper.TrueMembrane(cell), cell))
	})
}

// meanConductance is that of G over 10 mV of the paper's window, in µS.
func meanConductance(from, omega float64) measure {
	return func(m rmm.Membrane, _ int) float64 { return mean(conductances(m, grid(21, from, from+10), omega)) }
}

const slowAndLow = "G at ω = 0.005 from −60 to −50 mV (µS)"

func (r Results) judgeNegativeConductances() []ledger.Row {
	negative := func(name string, from, omega float64) []ledger.Check {
		return r.inBothCells(cellCheck{
			name:         name,
			value:        meanConductance(from, omega),
			criterion:    ledger.Below(0),
			control:      "the simulated cell, from −60 to −50 mV",
			controlValue: meanConductance(lowest, omega),
		})
	}
	whenSlow := r.claim("slow-conductance", "Fig. 6",
		"Both cells have a negative conductance at low voltages and low frequency.", "negative")
	whenFast := r.claim("fast-conductance", "Fig. 6",
		"Both cells have a negative conductance at high frequency, where sodium channels open.", "negative")
	return []ledger.Row{
		r.ofTheCrab(whenSlow, negative(slowAndLow, lowest, slow)...),
		r.ofTheCrab(whenFast, negative("G at ω = 2 from −45 to −35 mV (µS)", highest-10, fast)...),
	}
}

func (r Results) judgeCellContrast() ledger.Row {
	atForty := func(m rmm.Membrane, _ int) float64 { return real(m.Admittance(-40, slow)) }
	contrasts := interval.Differences(r.bySeed(1, atForty), r.bySeed(0, atForty))
	simulated := atForty(paper.TrueMembrane(1), 1) - atForty(paper.TrueMembrane(0), 0)
	claim := r.claim("cell-contrast", "Fig. 6",
		"Near −40 mV cell 2's conductance is the more negative, by as much as the leak.", "considerably")
	const name = "G of cell 2 minus cell 1 at ω = 0.005 (µS)"
	check := ledger.Estimated(name, interval.Mean(contrasts), ledger.AtMost(-0.1))
	return r.ofTheCrab(claim, check.Against("the simulated cells", simulated))
}

func (r Results) judgeOnset() ledger.Row {
	onset := published.Published("bifurcation of cell 2 (mV)")
	voltage, _ := strconv.ParseFloat(onset, 64) // A test reads it.
	claim := r.claim("onset", "Fig. 6",
		"A root of Eq. 30 lies where the cell starts to fire.", onset+" mV (crab, cell 2)")
	return unlessByChance(r.ofTheCrab(claim, r.rootOfCell2Near(voltage)))
}

func (r Results) judgeTrueOnset() ledger.Row {
	claim := r.target("true-onset", "Fig. 6", "The learned cell 2 has a root where the true one's rest gives way.")
	onset := roots(paper.TrueMembrane(1))[0].Voltage
	return unlessByChance(r.againstTrueCircuit(claim, r.rootOfCell2Near(onset)))
}

// unlessByChance gives no verdict on a root if the fits have so many that the control meets the criterion too.
func unlessByChance(row ledger.Row) ledger.Row {
	if slices.ContainsFunc(row.Checks, ledger.Check.ControlPasses) {
		const reason = "the learned cell has so many roots that one lies near any voltage; "
		return row.Because(ledger.MethodLimit).Skip(reason + row.Ours)
	}
	return row
}

// rootOfCell2Near checks that the learned cell 2 has a root within 2 mV of a voltage.
// Of n roots at random, the nearest would lie about window/(2·(n + 1)) away.
func (r Results) rootOfCell2Near(voltage float64) ledger.Check {
	const cell, window = 1, shownTo - lowest // Without a root, the distance is the window's width in mV.
	var distances, atRandom []float64
	for _, found := range each.AtOnce(r.of(paper.WithPrior()), func(f Fit) []rmm.Bifurcation {
		return roots(f.Model.Membrane(cell))
	}) {
		nearest := float64(window)
		for _, b := range found {
			nearest = min(nearest, math.Abs(b.Voltage-voltage))
		}
		distances = append(distances, nearest)
		atRandom = append(atRandom, window/float64(2*(len(found)+1)))
	}
	name := fmt.Sprintf("distance of cell 2's nearest root from %.3g mV", voltage)
	check := ledger.Estimated(name, interval.Median(distances).Within(0, window), ledger.AtMost(2))
	return check.Against("as many roots at random", mean(atRandom))
}

func (r Results) judgeSlowSign() ledger.Row {
	claim := r.target("true-conductance-sign", "Fig. 6",
		"At low voltages and low frequency the learned conductance is positive, as the true one is.")
	return r.againstTrueCircuit(claim, r.inBothCells(cellCheck{
		name:         slowAndLow,
		value:        meanConductance(lowest, slow),
		criterion:    ledger.Above(0),
		control:      "the true cell at −44 mV",
		controlValue: func(m rmm.Membrane, _ int) float64 { return real(m.Admittance(-44, slow)) },
	})...)
}

func (r Results) judgeSlowCurve() ledger.Row {
	const threshold = -45 // mV. Above it the cells never dwell.
	rising, falling := grid(31, lowest, threshold), grid(31, threshold, lowest)
	likeness := func(at []float64) measure {
		return func(m rmm.Membrane, cell int) float64 {
			truth := conductances(paper.TrueMembrane(cell), rising, slow)
			return stat.Correlation(truth, conductances(m, at, slow), nil)
		}
	}
	checks := r.inBothCells(cellCheck{
		name:         "correlation with the true G at ω = 0.005, from −60 to −45 mV",
		value:        likeness(rising),
		criterion:    ledger.AtLeast(0.7),
		control:      "the true curve, mirrored",
		controlValue: likeness(falling),
	})
	claim := r.target("true-conductance-curve", "Fig. 6", "Below threshold the slow conductance follows the true one.")
	return r.againstTrueCircuit(claim, within(-1, 1, checks...)...)
}
