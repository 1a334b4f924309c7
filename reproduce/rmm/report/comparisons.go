package report

import (
	"math"

	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
)

// visibleGap is half of the one difference of scores that the paper prints, 0.80 against 0.73. It is the
// limit where the paper speaks of a clear difference, so that a failure means "no difference as large as this".
const visibleGap = 0.035

// reseeded names the control of a comparison, in which only the seeds differ. Its interval must hold "no difference".
const reseeded = "a side against itself under other seeds, at the interval's near end"

// halves returns the first half of some repeats, and as many others.
func halves[T any](repeats []T) (first, second []T) {
	n := len(repeats) / 2
	return repeats[:n], repeats[n : 2*n]
}

// lead returns the check that a exceeds b by more than a margin, in pairs. One side alone would
// pass the control by chance once in twenty times, so it is the weaker of the two.
func lead(name string, a, b interval.Table, margin float64) ledger.Check {
	overItself := func(t interval.Table) float64 {
		first, second := halves(t)
		if len(first) == 0 {
			return math.NaN()
		}
		return interval.Table(first).Minus(second).Mean().Low
	}
	check := ledger.Estimated(name, a.Minus(b).Mean(), ledger.Above(margin))
	return check.Against(reseeded, min(overItself(a), overItself(b)))
}

// smaller returns the check that a is below b by their ratio, in pairs, with the control of lead.
func smaller(name string, a, b []float64) ledger.Check {
	ratio := func(a, b []float64) interval.Estimate { return interval.GeometricMean(interval.Ratios(a, b)) }
	overItself := each.Of([][]float64{a, b}, func(side []float64) float64 { return ratio(halves(side)).High })
	return ledger.Estimated(name, ratio(a, b), ledger.Below(1)).Against(reseeded, max(overItself[0], overItself[1]))
}
