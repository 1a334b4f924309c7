// Package num holds the small numerical helpers that gonum lacks.
package num

import (
	"math"
	"slices"
)

// NotFinite reports whether v is NaN or infinite.
func NotFinite(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) }

// Finite reports whether none of the values is NaN or infinite.
func Finite(values ...float64) bool { return !slices.ContainsFunc(values, NotFinite) }

// AnyFinite reports whether some value is neither NaN nor infinite.
func AnyFinite(values []float64) bool {
	return slices.ContainsFunc(values, func(v float64) bool { return !NotFinite(v) })
}

// CountsUp reports whether values rise by one from 0 or 1, as row numbers do.
func CountsUp(values []float64) bool {
	for i, v := range values {
		if v != values[0]+float64(i) {
			return false
		}
	}
	return len(values) > 0 && (values[0] == 0 || values[0] == 1)
}

// Median returns the middle value, the mean of the middle two of an even
// number, or NaN if there are none.
func Median(values []float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// UpperMedian returns the middle value, the larger of the middle two of an
// even number, or 0 if there are none. It suits estimates of a noise level.
func UpperMedian(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	return slices.Sorted(slices.Values(values))[len(values)/2]
}
