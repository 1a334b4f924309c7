package score

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Unexplained returns 1 − r², the squared error as a fraction of the truth's
// variance (Fisco-Compte et al. 2024, eq. 16). It is 0 for a perfect forecast
// and 1 for the truth's mean; a spike that is slightly late counts twice.
// Any error in forecasting a constant gives +Inf.
func Unexplained(truth, forecast []float64) float64 {
	distance := floats.Distance(truth, forecast, 2)
	if distance == 0 {
		return 0
	}
	return distance * distance / (stat.PopVariance(truth, nil) * float64(len(truth)))
}

// Cosine returns the cosine of the angle between two traces (eq. 18), or 0 if
// either is zero throughout. Means are not removed, so two voltages that rest
// near −65 mV score close to 1 whatever their spikes do.
func Cosine(truth, forecast []float64) float64 {
	return CrossCorrelation(truth, forecast, []int{0})[0]
}

// CrossCorrelation returns, for each lag k in samples,
//
//	R(k) = Σ truth[m]·forecast[m+k] / (‖truth‖ ‖forecast‖)
//
// over the samples that overlap (eq. 17). A late forecast peaks at a positive lag.
func CrossCorrelation(truth, forecast []float64, lags []int) []float64 {
	if len(truth) != len(forecast) {
		panic("score: traces differ in length")
	}
	r := make([]float64, len(lags))
	norms := floats.Norm(truth, 2) * floats.Norm(forecast, 2)
	for i, lag := range lags {
		if overlap := len(truth) - max(lag, -lag); overlap > 0 && norms != 0 {
			r[i] = floats.Dot(truth[max(-lag, 0):][:overlap], forecast[max(lag, 0):][:overlap]) / norms
		}
	}
	return r
}

// IntervalHistogram counts the interspike intervals of two trains in shared bins.
type IntervalHistogram struct {
	Edges           []float64 // From 0 to the longest interval, ms; one more than the bins.
	Truth, Forecast []float64 // Intervals per bin.
}

// NewIntervalHistogram sorts the intervals between spike times, in ms, into
// equal bins. There is at least one bin, and the last includes its upper edge.
func NewIntervalHistogram(truth, forecast []float64, bins int) IntervalHistogram {
	bins = max(bins, 1)
	longest := 0.0
	for _, times := range [][]float64{truth, forecast} {
		for i := 1; i < len(times); i++ {
			longest = max(longest, times[i]-times[i-1])
		}
	}
	if longest == 0 {
		longest = 1
	}
	count := func(times []float64) []float64 {
		counts := make([]float64, bins)
		for i := 1; i < len(times); i++ {
			bin := int((times[i] - times[i-1]) / longest * float64(bins))
			counts[min(bin, bins-1)]++
		}
		return counts
	}
	return IntervalHistogram{
		Edges:    floats.Span(make([]float64, bins+1), 0, longest),
		Truth:    count(truth),
		Forecast: count(forecast),
	}
}

// Overlap returns the intervals that the two histograms share, as a fraction
// of the larger total. It is 1 for equal histograms, empty ones included.
func (h IntervalHistogram) Overlap() float64 {
	shared, total := 0.0, math.Max(floats.Sum(h.Truth), floats.Sum(h.Forecast))
	if total == 0 {
		return 1
	}
	for i, count := range h.Truth {
		shared += min(count, h.Forecast[i])
	}
	return shared / total
}
