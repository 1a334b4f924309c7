package score

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/internal/numeric/filter"
)

// The constants of Burghi et al. (2025), in mV and ms.
const (
	separationThreshold = 5
	separationPeakReach = 0.5
	separationSmoothing = 50
	separationMargin    = 300
)

// Separation is the modified angular separation of Burghi et al. (2025), a
// score for bursting cells. Spikes are the peaks above 5 mV of the band-passed
// voltage. Each spike train is smoothed with exp(−|t|/50 ms), 300 ms are cut
// from each end, and the results y and ŷ give
//
//	⟨y, ŷ⟩ / max(‖y‖², ‖ŷ‖²),
//
// which is 1 for equal trains and 0 for disjoint ones. The zero value passes 2
// to 100 Hz, as the authors' code does; their paper prints 20 to 500 Hz.
type Separation struct {
	Low, High float64 // Edges of the pass band, Hz.
}

// Score compares two voltages sampled every step ms. It is 0 when undefined:
// without spikes, or for traces that are too short or not finite.
func (s Separation) Score(truth, forecast []float64, step float64) float64 {
	return s.Against(truth, step)(forecast)
}

// IsDefined reports whether a true voltage is long enough for the score, and has a spike that counts.
func (s Separation) IsDefined(truth []float64, step float64) bool {
	const coarsest = 2 // ms. Beyond it the pass band is out of reach.
	return step <= coarsest && floats.Sum(s.smoothed(truth, step)) > 0
}

// Against returns Score for one true voltage, whose share of the work is then done once.
func (s Separation) Against(truth []float64, step float64) func(forecast []float64) float64 {
	y := s.smoothed(truth, step)
	own := floats.Dot(y, y)
	return func(forecast []float64) float64 {
		predicted := s.smoothed(forecast, step)
		score := floats.Dot(y, predicted) / max(own, floats.Dot(predicted, predicted))
		if math.IsNaN(score) {
			return 0
		}
		return score
	}
}

// Peaks returns the samples that count as spikes.
func (s Separation) Peaks(voltage []float64, step float64) []int {
	if s == (Separation{}) {
		s = Separation{Low: 2, High: 100}
	}
	passed := filter.BandPass(3, s.Low, s.High, step).ZeroPhase(voltage)
	reach := max(int(math.Round(separationPeakReach/step)), 1)
	var peaks []int
	for i := reach; i < len(passed)-reach; i++ {
		v := passed[i]
		isLocalPeak := v > separationThreshold && v > passed[i-1] && v > passed[i+1] // Few pass this cheap test.
		if isLocalPeak && v > slices.Max(passed[i-reach:i]) && v > slices.Max(passed[i+1:i+1+reach]) {
			peaks = append(peaks, i)
		}
	}
	return peaks
}

// smoothed leaves out the kernel's normalisation, which cancels in the score.
func (s Separation) smoothed(voltage []float64, step float64) []float64 {
	margin := int(math.Round(separationMargin / step))
	if len(voltage) <= 2*margin {
		return nil
	}
	kernel := make([]float64, 2*margin+1)
	for k := range kernel {
		kernel[k] = math.Exp(-math.Abs(float64(k-margin)) * step / separationSmoothing)
	}
	train := make([]float64, len(voltage)+2*margin)
	for _, peak := range s.Peaks(voltage, step) {
		floats.Add(train[peak:peak+len(kernel)], kernel)
	}
	return train[2*margin : len(voltage)]
}
