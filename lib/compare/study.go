package compare

import (
	"slices"

	"neurofit/lib/recording"
	"neurofit/lib/training"
)

// study is a Problem with what every trial needs of it, worked out once.
type study struct {
	Problem
	truth     []float64   // The scored parts of the test sweeps, joined.
	want      [][]float64 // The cell's spikes in each, on the sweep's clock.
	stimuli   [][]int     // The test sweeps, by their stimulus.
	steps     family      // Nil under another protocol.
	responses []Response  // Of each test sweep, under a family of steps.
	doubts    []string    // About the training data.

	partOf []int // The part that each sample of truth belongs to; see divide.
	parts  int
}

func newStudy(p Problem) study {
	s := study{
		Problem: p,
		stimuli: groupByStimulus(p.Test),
		steps:   p.family(),
		doubts:  training.Doubts(p.Train),
	}
	for k, sweep := range p.Test {
		s.truth = append(s.truth, p.scored(sweep, sweep.Voltage)...)
		s.want = append(s.want, p.spikes(sweep, sweep.Voltage))
		if s.steps != nil {
			s.responses = append(s.responses, s.testResponse(k, sweep.Voltage))
		}
	}
	s.divide()
	return s
}

// testResponse measures a voltage, the cell's or a forecast, under the step of test sweep k.
func (s study) testResponse(k int, voltage []float64) Response {
	return s.respond(s.Test[k], voltage, s.steps[len(s.Train)+k])
}

// scoredSamples returns the length of the scored part of a test sweep.
func (s study) scoredSamples(sweep recording.Recording) int {
	return len(s.scored(sweep, sweep.Voltage))
}

// join moves each test sweep's spike times to where they lie in truth.
func (s study) join(bySweep [][]float64) (times []float64) {
	offset := 0.0
	for k, sweep := range s.Test {
		known := len(s.history(sweep))
		for _, time := range bySweep[k] {
			times = append(times, offset+time-sweep.Time(known))
		}
		offset += float64(sweep.Len()-known) * s.Test[0].Step
	}
	return times
}

func (s study) trueSpikes() int { return len(slices.Concat(s.want...)) }
