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
	const (
		varianceGain   = 924
		medianOfNormal = 0.6745 // The median of |z| for a standard normal z.
	)
	var ofVoltage, ofCharge, ratios []float64 // Sixth differences.
	for _, w := range windows {
		for i := range w.Len() - 6 {
			v, c := w.Voltage[i:], w.Current[i:]
			voltage := v[0] + v[6] - 6*(v[1]+v[5]) + 15*(v[2]+v[4]) - 20*v[3]
			charge := c[6] - c[0] - 4*(c[5]-c[1]) + 5*(c[4]-c[2]) // The same of ∫I, up to a factor.
			ofVoltage = append(ofVoltage, voltage)
			ofCharge = append(ofCharge, charge)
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
	typicalGain := num.UpperMedian(ratios)
	size := min(sizeWithout(0), sizeWithout(typicalGain))
	white := size / medianOfNormal / math.Sqrt(varianceGain)
	// Coarse rounding leaves a slow voltage flat, where differences miss it. Rounding to a unit q adds q/√12.
	return max(white, resolution(windows)/math.Sqrt(12))
}

// resolution returns the unit to which the voltage was rounded, in mV, as its
// smallest second difference other than zero.
func resolution(windows []recording.Recording) float64 {
	const (
		floatingPoint = 1e-10 // mV: a smaller difference is zero.
		coarsest      = 1.0   // mV.
	)
	smallest := coarsest
	for _, w := range windows {
		for i := range w.Len() - 2 {
			v := w.Voltage[i:]
			if bend := math.Abs(v[0] - 2*v[1] + v[2]); bend > floatingPoint {
				smallest = min(smallest, bend)
			}
		}
	}
	return smallest
}
