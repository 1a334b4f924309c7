// Package interval estimates a quantity from independent repeats, with an
// interval that covers its true value nine times in ten even when the repeats
// are few. The tests measure that coverage.
package interval

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"neurofit/internal/num"
	"neurofit/reproduce/internal/each"
)

const (
	// FewestRepeats is the least from which an interval is drawn.
	FewestRepeats = 3
	// tail is the chance allowed for missing the true value on each side.
	tail = 0.05
)

// Estimate is a measured value with its 90% interval.
type Estimate struct {
	Value, Low, High float64
	Repeats          int // 0 if nothing is random.
}

// Exact returns the estimate of a value in which nothing is random.
func Exact(value float64) Estimate { return Estimate{value, value, value, 0} }

// unbounded is what too few repeats, or values that are not numbers, can tell.
func unbounded(value float64, repeats int) Estimate {
	return Estimate{value, math.Inf(-1), math.Inf(1), max(repeats, 1)}
}

// Mean returns the mean with Student's interval. It suits repeats that are
// themselves averages, and so about normal; for others use Median.
func Mean(values []float64) Estimate { return student(values, tail) }

func student(values []float64, tail float64) Estimate {
	n := float64(len(values))
	mean, deviation := stat.MeanStdDev(values, nil)
	if len(values) < FewestRepeats || !num.Finite(values...) {
		return unbounded(mean, len(values))
	}
	half := studentQuantile(n-1, tail) * deviation / math.Sqrt(n)
	return Estimate{mean, mean - half, mean + half, len(values)}
}

func studentQuantile(freedom, tail float64) float64 {
	return distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(1 - tail)
}

// Median returns the median, between two of the sorted values. That holds for
// any distribution, so a run that diverged may enter as the worst value, even
// an infinite one. Five repeats give the whole range; eight leave out one at
// each end, and eleven two.
//
// The range of three or four covers too little. They get Student's interval at
// 95%, which keeps 90% for the median of skewed values.
func Median(values []float64) Estimate {
	n, middle := len(values), num.Median(values)
	if slices.ContainsFunc(values, math.IsNaN) {
		return unbounded(math.NaN(), n)
	}
	// The number of values below the true median is binomial.
	below, outside := distuv.Binomial{N: float64(n), P: 0.5}, 0
	if below.CDF(0) > tail {
		wide := student(values, tail/2)
		wide.Value = middle
		return wide
	}
	for below.CDF(float64(outside+1)) <= tail {
		outside++
	}
	sorted := slices.Sorted(slices.Values(values))
	return Estimate{middle, sorted[outside], sorted[n-1-outside], n}
}

// Differences returns a[i] − b[i], for comparing two things in pairs.
func Differences(a, b []float64) []float64 { return floats.SubTo(make([]float64, len(a)), a, b) }

// Ratios returns a[i] / b[i].
func Ratios(a, b []float64) []float64 { return floats.DivTo(make([]float64, len(a)), a, b) }

func logs(values []float64) []float64 { return each.Of(values, math.Log) }

// GeometricMean is Mean on a logarithmic scale, for positive values such as ratios.
func GeometricMean(values []float64) Estimate {
	e := Mean(logs(values))
	return Estimate{math.Exp(e.Value), math.Exp(e.Low), math.Exp(e.High), e.Repeats}
}

// Within returns e with its interval cut to the values that are possible.
func (e Estimate) Within(lowest, highest float64) Estimate {
	e.Low, e.High = max(e.Low, lowest), min(e.High, highest)
	return e
}

// Gap returns the estimate of the largest distance between a distribution
// function and a reference, from that distance in n samples. The band is that
// of Dvoretzky, Kiefer and Wolfowitz.
func Gap(distance float64, n int) Estimate {
	half := math.Sqrt(math.Log(1/tail) / (2 * float64(n)))
	return Estimate{distance, distance - half, distance + half, n}.Within(0, 1)
}
