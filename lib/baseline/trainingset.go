package baseline

import (
	"fmt"
	"math"
	"slices"

	"neurofit/lib/recording"
	"neurofit/lib/spike"
	"neurofit/lib/training"
)

// trainingSet holds sweeps at the working step, with their spikes.
type trainingSet struct {
	Domain
	sweeps    []recording.Recording
	spikes    [][]float64 // Per sweep, ms after its start.
	count     int         // Of all spikes.
	threshold float64     // At which they were detected, mV.
}

func prepare(sweeps []recording.Recording) (trainingSet, error) {
	if err := recording.CheckTraining(sweeps); err != nil {
		return trainingSet{}, err
	}
	all := training.Voltage(sweeps)
	set := trainingSet{
		Domain: Domain{
			Step: max(sweeps[0].Step, finestStep),
			Unit: sweeps[0].Unit,
			Low:  slices.Min(all) - rangeMargin,
			High: slices.Max(all) + rangeMargin,
		},
		threshold: training.Threshold(sweeps),
	}
	for _, sweep := range sweeps {
		times := spike.Times(sweep, set.threshold)
		set.sweeps = append(set.sweeps, sweep.Resample(set.Step))
		set.spikes = append(set.spikes, times)
		set.count += len(times)
	}
	return set, nil
}

// quiet marks the samples of a sweep that lie outside a window, in ms, around
// every spike.
func (t trainingSet) quiet(sweep int, before, after float64) []bool {
	keep := slices.Repeat([]bool{true}, t.sweeps[sweep].Len())
	for _, at := range t.spikes[sweep] {
		from := int((at - before) / t.Step)
		to := int(math.Ceil((at + after) / t.Step))
		clear(keep[max(from, 0):min(to, len(keep))])
	}
	return keep
}

// tooShort returns the error for a set that has only so many samples between spikes.
func (t trainingSet) tooShort(samples int) error {
	return fmt.Errorf("%s: only %d samples of %g ms lie between spikes, and a fit needs %d; give a longer recording",
		t.sweeps[0].Name, samples, t.Step, minQuiet)
}
