package protocol

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/recording"
)

// Baseline returns how many samples of a sweep come before its stimulus, or all if it has none. It is 0 for a sweep
// that opens in the midst of a stimulus, as a window of noise does. It reads no voltage.
func Baseline(sweep recording.Recording) int {
	const (
		opening    = 2    // ms, from which the holding current and its noise are taken.
		noiseRange = 2    // The current must stray this many times as far as it does in the opening,
		leastShare = 0.02 // and by this share of its range,
		lasting    = 0.2  // for so many ms.
		leastPause = 5    // ms before a current other than steps.
	)
	alone := WithoutHum([]recording.Recording{sweep})
	current := alone[0].Current
	isStep := AreSteps([]recording.Recording{sweep})
	first := current[:min(max(sweep.Samples(opening), 2), len(current))]
	holding := stat.Mean(first, nil)
	span := slices.Max(current) - slices.Min(current)
	noise := slices.Max(first) - slices.Min(first)
	if isStep { // Then whatever changes from sample to sample is noise, however quiet the opening.
		noise = max(noise, 2*jitter(current))
	}
	tolerance := noiseRange*noise + leastShare*span
	end, away := len(current), 0
	for i, value := range current {
		away++
		if math.Abs(value-holding) <= tolerance {
			away = 0
		}
		if away >= max(sweep.Samples(lasting), 1) {
			end = i + 1 - away
			break
		}
	}
	if isStep {
		stretches := Stretches(alone)[0]
		opensOnLevel := len(stretches) > 1 && stretches[0].Steady
		if opensOnLevel && end > sweep.Samples(stretches[0].To+block) {
			return sweep.Samples(stretches[0].To - block) // The step is lost in the noise of single samples.
		}
		return end
	}
	// Irregular steps also open on a level. Only a level of zero, or one to which the sweep returns, is a pause.
	isHolding := math.Abs(holding) <= tolerance || math.Abs(current[len(current)-1]-holding) <= tolerance
	if !isHolding || noiseRange*noise > 0.1*span || end < sweep.Samples(leastPause) {
		return 0
	}
	return end
}

// UsualHistory is how much measured voltage starts a forecast, in ms, unless the stimulus begins sooner.
const UsualHistory = 100

// History returns how much of some sweeps' voltage should start their forecasts, in ms. It ends before any of their
// stimuli begins, so that no response is copied into a forecast. Sweeps that open in the midst of one have no say.
func History(sweeps ...recording.Recording) float64 {
	history := float64(UsualHistory)
	for _, sweep := range sweeps {
		if n := Baseline(sweep); n > 0 && n < sweep.Len() {
			history = min(history, float64(n)*sweep.Step)
		}
	}
	return history
}
