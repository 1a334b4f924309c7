package ddf

import (
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/recording"
	"neurofit/lib/training"
)

// passiveModel returns a model with only a passive membrane, and the standard deviation of the current.
func passiveModel(data stretches, step, threshold float64) (m Model, spread float64) {
	var parts []recording.Recording
	var currents []float64
	for _, s := range data {
		parts = append(parts, recording.Recording{Step: step, Voltage: s.voltage[s.start:], Current: s.current[s.start:]})
		currents = append(currents, s.current[s.start:]...)
	}
	// The field will act on the highest tenth of the voltages, spikes or not.
	top := stat.Quantile(0.9, stat.Empirical, slices.Sorted(slices.Values(training.Voltage(parts))), nil)
	low := func(part, sample int) bool { return parts[part].Voltage[sample] <= top }
	const fastest, slowest = 1, 200 // Time constants, ms.
	regression := training.Regression{Threshold: threshold, Before: 2, After: 8, Used: low}
	membrane := training.FitMembrane(parts, regression).Within(step+fastest, step+slowest)
	guard := &Guard{Leak: step * membrane.Rate, Offset: step * membrane.Drift}
	return Model{Step: step, CurrentWeight: step * membrane.Elastance, Guard: guard}, stat.StdDev(currents, nil)
}
