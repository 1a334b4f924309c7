package iaf

import (
	"neurofit/lib/recording"
	"neurofit/lib/training"
)

// course is a history and a current at a model's step.
type course struct {
	history, current []float64

	// For each sample of the history:
	fires []bool // Whether a spike begins in the step to it.
	quiet []bool // Whether it is clear of spikes.
}

// spikeSpan says which part of a voltage belongs to a spike.
type spikeSpan struct {
	threshold float64 // That the spike crosses, mV.
	lead      float64 // From its onset to that crossing, ms.
	length    float64 // From its onset to its end, ms.
}

// newCourse moves a history and a drive to a model's step. spikes holds the history's crossings, in ms.
func newCourse(history, spikes []float64, drive recording.Stimulus, step float64, span spikeSpan) course {
	const margin = 1 // ms before an onset that do not count as quiet.
	known := recording.Recording{Step: drive.Step, Voltage: history}.Resample(step)
	driven := recording.Recording{Step: drive.Step, Current: drive.Current}.Resample(step)
	c := course{
		history: known.Voltage,
		current: driven.Current,
		fires:   make([]bool, known.Len()),
		quiet:   training.Quiet(known, span.threshold, 0, 0),
	}
	for _, crossing := range spikes {
		onset := crossing - span.lead
		n := max(int(onset/step)+1, 1)
		if n >= len(c.fires) {
			continue
		}
		c.fires[n] = true
		from := max(n-known.Samples(margin), 0)
		to := min(n+known.Samples(span.length), len(c.quiet))
		clear(c.quiet[from:to])
	}
	return c
}
