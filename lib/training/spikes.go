// Package training holds what every default fit does first, whatever its method:
// find the spikes, fit the passive membrane, cut excerpts, hold data out, and
// judge a free run. None of it is from the papers.
package training

import (
	"slices"

	"neurofit/lib/recording"
	"neurofit/lib/spike"
)

// Cells returns each sweep as a circuit of one cell.
func Cells(sweeps []recording.Recording) []recording.Circuit {
	circuits := make([]recording.Circuit, len(sweeps))
	for i, sweep := range sweeps {
		circuits[i] = recording.Circuit{sweep}
	}
	return circuits
}

// OfCell returns one cell's part of each sweep.
func OfCell(circuits []recording.Circuit, cell int) (sweeps []recording.Recording) {
	for _, circuit := range circuits {
		sweeps = append(sweeps, circuit[cell])
	}
	return sweeps
}

// Voltage joins the voltages of the sweeps.
func Voltage(sweeps []recording.Recording) (joined []float64) {
	for _, sweep := range sweeps {
		joined = append(joined, sweep.Voltage...)
	}
	return joined
}

// Threshold returns the level, in mV, at which the spikes of a cell's sweeps are counted.
func Threshold(sweeps []recording.Recording) float64 {
	return spike.In(Joined(sweeps)).Threshold
}

// Joined returns the sweeps one after another, for what does not mind the joins.
func Joined(sweeps []recording.Recording) recording.Recording {
	joined := sweeps[0]
	joined.Voltage, joined.Current = Voltage(sweeps), nil
	for _, sweep := range sweeps {
		joined.Current = append(joined.Current, sweep.Current...)
	}
	return joined
}

// Quiet marks the samples of a sweep that lie more than before ms ahead of a spike, and after ms behind it.
func Quiet(sweep recording.Recording, threshold, before, after float64) []bool {
	quiet, cleared := slices.Repeat([]bool{true}, sweep.Len()), 0
	for i, v := range sweep.Voltage {
		if v > threshold {
			from := max(i-sweep.Samples(before), cleared)
			cleared = min(i+1+sweep.Samples(after), len(quiet))
			clear(quiet[from:cleared])
		}
	}
	return quiet
}
