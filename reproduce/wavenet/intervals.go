package wavenet

import (
	"neurofit/lib/score"
	"neurofit/lib/spike"
)

const intervalBins = 25

// Intervals returns the histograms of interspike intervals.
func (t Traces) Intervals(c Cell) score.IntervalHistogram {
	target, prediction := t.spikes(c)
	return score.NewIntervalHistogram(target, prediction, intervalBins)
}

// spikes returns the spike times, in ms. The paper gives neither its detector
// nor its bins. Ours are crossings of −20 mV, or for the FitzHugh–Nagumo models,
// whose oscillations come in all sizes, peaks.
func (t Traces) spikes(c Cell) (target, prediction []float64) {
	const threshold = -20 // mV.
	const prominence = 0.01
	detect := func(voltage []float64) []float64 {
		if c.HasUnits() {
			return spike.Crossings(voltage, t.Drive.Step, threshold)
		}
		return peakTimes(voltage, t.Drive.Step, prominence)
	}
	target, prediction = t.Scored(0)
	return detect(target), detect(prediction)
}

// peakTimes returns the times of the maxima that the values rise to, and then
// fall from, by at least prominence.
func peakTimes(values []float64, step, prominence float64) []float64 {
	var times []float64
	rising := false
	extreme := 0 // The highest sample of this rise, or the lowest of this fall.
	for i, v := range values {
		switch change := v - values[extreme]; {
		case rising == (change > 0): // It goes on in the same direction.
			extreme = i
		case change >= prominence:
			extreme, rising = i, true
		case change <= -prominence:
			times = append(times, float64(extreme)*step)
			extreme, rising = i, false
		}
	}
	return times
}
