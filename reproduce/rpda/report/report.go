// Package report turns the RPDA experiments into figures, tables and claims.
//
// Tables and figures show the first stimulus. Claims take one value from each
// stimulus, and are judged on Eq. A3 with φ. [Items] lists them all.
package report

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"neurofit/internal/num"
	"neurofit/lib/neuron/compartment"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/rpda"
)

// claim returns a result that is checked on the paper's simulated cell. The
// paper prints neither its stimulus nor the limits of its integrals.
func claim(id, item, text, paper string) ledger.Claim {
	return ledger.Claim{
		ID:    "rpda-" + id,
		Item:  item,
		Text:  text,
		Paper: paper,
		Data:  ledger.Rebuilt,
		Cause: ledger.UnprintedSetting,
	}
}

// allOf returns the criterion for a paper's "n of n". No sample shows a rate of
// 100%, so it is the least rate that the paper's own count supports.
func allOf(n int) ledger.Criterion { return ledger.AtLeast(math.Floor(interval.Share(n, n).Low)) }

// typical returns the check on the median of some values, one from each stimulus.
func typical(name string, values []float64, criterion ledger.Criterion) ledger.Check {
	return ledger.Estimated(name, interval.Median(values), criterion)
}

// typicalSize is typical for sizes that ought to be small, such as errors. One
// that is unknown, for want of fits that converged, counts as the largest.
func typicalSize(name string, sizes []float64, criterion ledger.Criterion) ledger.Check {
	sizes = each.Of(sizes, func(size float64) float64 {
		if math.IsNaN(size) {
			return math.Inf(1)
		}
		return size
	})
	return ledger.Estimated(name, interval.Median(sizes).Within(0, math.Inf(1)), criterion)
}

// medianKnown is the median of the values that are numbers. Controls are summed up by it.
func medianKnown(values []float64) float64 {
	return num.Median(each.Where(values, func(v float64) bool { return !math.IsNaN(v) }))
}

// percentErrors returns how far the first len(want) values are from want.
func percentErrors(values []float64, want []compartment.Parameter) []float64 {
	errors := make([]float64, len(want))
	for i, p := range want {
		errors[i] = percentOff(values[i], p.Value)
	}
	return errors
}

func percentOff(value, want float64) float64 { return 100 * math.Abs(value/want-1) }

// percentSpread returns the standard deviation of values as a percentage of their mean.
func percentSpread(values []float64) float64 {
	mean, deviation := stat.MeanStdDev(values, nil)
	return 100 * deviation / math.Abs(mean)
}

func mean(values []float64) float64 { return stat.Mean(values, nil) }

func countAtMost(values []float64, limit float64) (count float64) {
	for _, value := range values {
		if value <= limit {
			count++
		}
	}
	return count
}

// short formats a percentage or a residual, of which two digits are enough.
func short(value float64) string {
	if math.IsNaN(value) {
		return ""
	}
	if value >= 10 {
		return fmt.Sprintf("%.0f", value)
	}
	return fmt.Sprintf("%.2g", value)
}

// number is ledger.Number, but leaves a cell empty for want of fits.
func number(value float64) string {
	if math.IsNaN(value) {
		return ""
	}
	return ledger.Number(value)
}

// outOf formats a count, as in "27 of 28".
func outOf(count float64, total int) string { return fmt.Sprintf("%.0f of %d", count, total) }

// residual formats a residual in mV, which a fit that lost the data does not have.
func residual(value float64) string {
	if value >= rpda.LostResidual {
		return "diverged"
	}
	return short(value)
}

// withSpread formats a value with its SD in brackets, for a brief table.
func withSpread(value, spread string) string {
	if value == "" || spread == "" {
		return "too few fits"
	}
	return value + " (" + spread + ")"
}
