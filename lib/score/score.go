// Package score measures how well a forecast matches a recording.
//
// Functions take the truth first. Traces must have equal lengths: as in
// gonum, a mismatch is a programming error and panics.
package score

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"neurofit/lib/spike"
)

// RMSE returns the root-mean-square difference of two traces, in their unit.
func RMSE(truth, forecast []float64) float64 {
	if len(truth) != len(forecast) {
		panic("score: traces of unequal length")
	}
	squares := 0.0 // A plain sum: searches call this often, and floats.Distance divides per sample.
	for i, v := range truth {
		squares += (v - forecast[i]) * (v - forecast[i])
	}
	return math.Sqrt(squares / float64(len(truth)))
}

// Correlation returns Pearson's r. It is 0 when either trace is constant,
// since such a trace explains none of the other.
func Correlation(truth, forecast []float64) float64 {
	if len(truth) < 2 || floats.Min(truth) == floats.Max(truth) || floats.Min(forecast) == floats.Max(forecast) {
		return 0
	}
	return stat.Correlation(truth, forecast, nil)
}

// Coincidence returns the coincidence factor of Kistler, Gerstner and van
// Hemmen (1997) for two sorted lists of spike times:
//
//	Γ = (M − f·Nt) / (½ (Nt + Nf)(1 − f)),   f = 2·precision·Nf / duration
//
// M counts one-to-one matches within ±precision, and f·Nt is the number that
// a Poisson train with the forecast's rate would match. Γ is 1 for equal
// trains, two empty ones included, and about 0 by chance. It is 0 when the
// forecast fires so fast that f ≥ 1. All times are in ms.
func Coincidence(truth, forecast []float64, precision, duration float64) float64 {
	nt, nf := float64(len(truth)), float64(len(forecast))
	if nt+nf == 0 {
		return 1
	}
	chance := 2 * precision * nf / duration
	if !(chance < 1) {
		return 0
	}
	return (float64(matches(truth, forecast, precision)) - chance*nt) / (0.5 * (nt + nf) * (1 - chance))
}

// matches pairs spikes in time order, which on a line finds the most pairs.
func matches(a, b []float64, precision float64) int {
	count := 0
	for len(a) > 0 && len(b) > 0 {
		switch {
		case math.Abs(a[0]-b[0]) <= precision:
			count++
			a, b = a[1:], b[1:]
		case a[0] < b[0]:
			a = a[1:]
		default:
			b = b[1:]
		}
	}
	return count
}

// Summary holds the usual scores of one forecast. RMSE and Correlation mostly
// measure the voltage between spikes, so read them with the spike scores.
type Summary struct {
	RMSE           float64 `json:"rmse_mV"`
	Correlation    float64 `json:"correlation"`
	TrueSpikes     int     `json:"true_spikes"`
	ForecastSpikes int     `json:"forecast_spikes"`
	Coincidence2   float64 `json:"coincidence_2ms"` // Γ at ±2 ms.
	Coincidence4   float64 `json:"coincidence_4ms"` // Γ at ±4 ms.
}

// Summarize scores two voltage traces sampled every step ms. Spikes are upward
// crossings of threshold, in mV.
func Summarize(truth, forecast []float64, step, threshold float64) Summary {
	want, got := spike.Crossings(truth, step, threshold), spike.Crossings(forecast, step, threshold)
	return SummarizeSpikes(truth, forecast, step, want, got)
}

// SummarizeSpikes is Summarize for spikes that were found already, as by spike.Times and spike.InForecast.
func SummarizeSpikes(truth, forecast []float64, step float64, want, got []float64) Summary {
	duration := float64(len(truth)-1) * step
	return Summary{
		RMSE:           RMSE(truth, forecast),
		Correlation:    Correlation(truth, forecast),
		TrueSpikes:     len(want),
		ForecastSpikes: len(got),
		Coincidence2:   Coincidence(want, got, 2, duration),
		Coincidence4:   Coincidence(want, got, 4, duration),
	}
}
