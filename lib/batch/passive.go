package batch

import (
	"cmp"
	"context"
	"math"
	"slices"

	"neurofit/lib/baseline"
	"neurofit/lib/recording"
	"neurofit/lib/recording/protocol"
	"neurofit/lib/spike"
	"neurofit/lib/training"
)

// Passive holds what a physiologist notes of every cell. It comes from the data, and not from the model.
// What the data do not show is nil.
type Passive struct {
	Rest       *float64 // Under the holding current, mV.
	Resistance *float64 // mV per unit of current: MΩ, or kΩ·cm².
	Tau        *float64 // ms.
	Sag        *float64 // Under the deepest step, mV.
}

// silentStep is a step during which the cell does not fire.
type silentStep struct {
	sweep recording.Recording // From a little before the step to its end.
	spike.StepResponse
}

func measurePassive(ctx context.Context, sweeps []recording.Recording) Passive {
	p := Passive{Rest: training.Seen(sweeps).Rest}
	if protocol.AreSteps(sweeps) {
		steps := silentSteps(sweeps)
		if len(steps) > 0 && !math.IsNaN(steps[0].Sag) {
			p.Sag = &steps[0].Sag
		}
		sweeps = weakest(steps)
	}
	membrane, _, err := baseline.FitPassive(ctx, sweeps)
	if err == nil && membrane.Resistance > 0 {
		p.Resistance, p.Tau = &membrane.Resistance, &membrane.Tau
	}
	return p
}

// silentSteps returns those that move the voltage, from the lowest to the highest.
func silentSteps(sweeps []recording.Recording) (silent []silentStep) {
	const lead = 50 // ms.
	threshold := training.Threshold(sweeps)
	for k, step := range protocol.MainSteps(sweeps) {
		sweep := sweeps[k]
		response := spike.MeasureStep(sweep, step.From, step.To, spike.Times(sweep, threshold), threshold)
		if response.Resistance > 0 {
			part := sweep.Slice(max(sweep.Samples(step.From-lead), 0), min(sweep.Samples(step.To), sweep.Len()))
			silent = append(silent, silentStep{sweep: part, StepResponse: response})
		}
	}
	slices.SortStableFunc(silent, func(a, b silentStep) int { return cmp.Compare(a.Amplitude, b.Amplitude) })
	return silent
}

// weakest returns the two weakest steps down, which open the fewest channels; or without any, the two weakest up.
func weakest(steps []silentStep) (sweeps []recording.Recording) {
	const wanted = 2
	down := 0
	for down < len(steps) && steps[down].Amplitude < 0 {
		down++
	}
	chosen := steps[max(down-wanted, 0):down]
	if down == 0 {
		chosen = steps[:min(wanted, len(steps))]
	}
	for _, step := range chosen {
		sweeps = append(sweeps, step.sweep)
	}
	return sweeps
}
