package ddf

import (
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/recording"
	"neurofit/lib/training"
)

// passiveModel returns a model with only a passive membrane, and the standard deviation of the current.
func passiveModel(data stretches, step, threshold float64) (m Model, currentSpread float64) {
	const fastest, slowest = 1, 200 // The range of the membrane's time constant, ms.
	var parts []recording.Recording
	var currents []float64
	for _, s := range data {
		part := recording.Recording{Step: step, Voltage: s.voltage[s.start:], Current: s.current[s.start:]}
		parts = append(parts, part)
		currents = append(currents, part.Current...)
	}

	// The field will act on the highest tenth of the voltages, spikes or not, so the membrane leaves them out.
	sorted := slices.Sorted(slices.Values(training.Voltage(parts)))
	top := stat.Quantile(0.9, stat.Empirical, sorted, nil)
	regression := training.Regression{
		Threshold: threshold,
		Before:    2,
		After:     8,
		Used:      func(part, sample int) bool { return parts[part].Voltage[sample] <= top },
	}

	// The membrane is dV/dt = Drift − Rate·V + Elastance·I. The model holds the same per step.
	membrane := training.FitMembrane(parts, regression).Within(step+fastest, step+slowest)
	m = Model{
		Step:          step,
		CurrentWeight: step * membrane.Elastance,
		Guard:         &Guard{Leak: step * membrane.Rate, Offset: step * membrane.Drift},
	}
	return m, stat.StdDev(currents, nil)
}
