package rpda

import (
	"math"

	"neurofit/internal/num"
	"neurofit/lib/recording"
)

// noiseLevel estimates the standard deviation of white noise in the voltage,
// rounding included, in mV. Sixth differences remove a smooth signal and
// multiply the noise's variance by 924. Their median size is blind to spikes.
func noiseLevel(windows []recording.Recording) float64 {
	const variance, medianOfNormal = 924, 0.6745 // The median of |z| for a standard normal z.
	var ofVoltage, ofCharge, ratios []float64
	for _, w := range windows {
		for v, c := w.Voltage, w.Current; len(v) >= 7; v, c = v[1:], c[1:] {
			voltage := v[0] + v[6] - 6*(v[1]+v[5]) + 15*(v[2]+v[4]) - 20*v[3]
			charge := c[6] - c[0] - 4*(c[5]-c[1]) + 5*(c[4]-c[2]) // The same of ∫I, up to a factor.
			ofVoltage, ofCharge = append(ofVoltage, voltage), append(ofCharge, charge)
			if charge != 0 {
				ratios = append(ratios, voltage/charge)
			}
		}
	}
	// A rough current makes a rough voltage, which is signal: take it out.
	sizeWithout := func(gain float64) float64 {
		sizes := make([]float64, len(ofVoltage))
		for i := range sizes {
			sizes[i] = math.Abs(ofVoltage[i] - gain*ofCharge[i])
		}
		return num.UpperMedian(sizes)
	}
	white := min(sizeWithout(0), sizeWithout(num.UpperMedian(ratios))) / medianOfNormal / math.Sqrt(variance)
	// Coarse rounding leaves a slow voltage flat, where differences miss it.
	return max(white, resolution(windows)/math.Sqrt(12))
}

// resolution returns the unit to which the voltage was rounded, in mV, as its
// smallest second difference other than zero.
func resolution(windows []recording.Recording) float64 {
	const floatingPoint, coarsest = 1e-10, 1 // mV.
	smallest := float64(coarsest)
	for _, w := range windows {
		for v := w.Voltage; len(v) >= 3; v = v[1:] {
			if bend := math.Abs(v[0] - 2*v[1] + v[2]); bend > floatingPoint {
				smallest = min(smallest, bend)
			}
		}
	}
	return smallest
}
