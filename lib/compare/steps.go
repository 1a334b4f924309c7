package compare

import (
	"fmt"
	"math"
	"slices"

	"neurofit/lib/recording"
	"neurofit/lib/recording/protocol"
	"neurofit/lib/score"
	"neurofit/lib/spike"
	"neurofit/lib/training"
)

// SplitSteps makes a problem of one family of steps. In the order of their currents, the first, third and so on are
// the training data, and those between two of them the test. Repeats of a step stay together.
func SplitSteps(sweeps []recording.Recording, history float64) (Problem, error) {
	if err := recording.CheckTraining(sweeps); err != nil {
		return Problem{}, err
	}
	cannotSplit := func(reason string) error {
		return fmt.Errorf("%s: %s, so no sweeps can be held out", sweeps[0].Name, reason)
	}
	if !protocol.AreSteps(sweeps) {
		return Problem{}, cannotSplit("the current is not a family of steps")
	}
	var train, test []recording.Recording
	for k, level := range protocol.Levels(sweeps) {
		if level.Rank%2 == 0 {
			train = append(train, sweeps[k])
		} else if level.Rank < level.Of-1 {
			test = append(test, sweeps[k])
		}
	}
	if len(test) == 0 {
		return Problem{}, cannotSplit("it has under three different steps")
	}
	p, err := NewProblem(train, test, history)
	if err != nil {
		return p, err
	}
	// The first test sweep is the one that is drawn, so it should be typical of those that fire.
	var firing []int
	for k, sweep := range test {
		if len(p.spikes(sweep, sweep.Voltage)) > 0 {
			firing = append(firing, k)
		}
	}
	if len(firing) > 0 {
		at := firing[len(firing)/2]
		p.Test = slices.Concat(test[at:at+1], test[:at], test[at+1:])
	}
	return p, nil
}

// family holds the step of each training sweep, and then of each test sweep.
// It is nil unless they are a family of steps.
type family []protocol.Stretch

func (p Problem) family() family {
	all := slices.Concat(p.Train, p.Test)
	if len(p.Train) < 2 || !protocol.AreSteps(p.Train) || !protocol.AreSteps(p.Test) {
		return nil
	}
	steps := protocol.MainSteps(all)
	if slices.ContainsFunc(steps, func(s protocol.Stretch) bool { return !s.Steady }) {
		return nil
	}
	return steps
}

// Response is what one sweep of a family shows, in the cell or in a forecast.
type Response struct {
	spike.StepResponse
	Count float64 // Of the spikes after the history, in or out of the step.
}

// respond measures a voltage on a sweep's grid, the cell's or a forecast, under that sweep's step.
func (p Problem) respond(sweep recording.Recording, voltage []float64, step protocol.Stretch) Response {
	times := p.allSpikes(sweep, voltage)
	count := len(training.After(times, sweep, len(p.history(sweep))))
	sweep.Voltage = voltage
	return Response{
		StepResponse: spike.MeasureStep(sweep, step.From, step.To, times, p.Threshold),
		Count:        float64(count),
	}
}

// Steps sets the cell's responses to a family of steps beside the yardstick, which interpolates
// the two training sweeps whose currents lie next to a test sweep's.
type Steps struct {
	Train, Test  []Response `json:"-"`
	Interpolated []Response `json:"-"` // For each test sweep; nil if one lies outside the training steps.

	// Cell holds each feature's median over the test sweeps that have it.
	Cell map[string]float64 `json:"cell"`
	// Yardstick holds the errors of Interpolated, and is nil with it.
	Yardstick *StepErrors `json:"interpolation,omitempty"`
}

// StepErrors says how far some responses are from the cell's.
type StepErrors struct {
	// Count is score.CountError.
	Count float64 `json:"count_error"`
	// Features holds the median absolute error, over the sweeps in which both have the feature.
	Features map[string]float64 `json:"features"`
}

func (s study) summarizeSteps() *Steps {
	if s.steps == nil {
		return nil
	}
	steps := &Steps{Test: s.responses}
	for k, sweep := range s.Train {
		steps.Train = append(steps.Train, s.respond(sweep, sweep.Voltage, s.steps[k]))
	}
	steps.Cell = medians(len(steps.Test), func(f feature, k int) float64 { return *f.of(&steps.Test[k]) })
	for k := range steps.Test {
		between, ok := s.interpolate(steps, k)
		if !ok {
			steps.Interpolated = nil
			return steps
		}
		steps.Interpolated = append(steps.Interpolated, between)
	}
	steps.Yardstick = stepErrors(steps.Test, steps.Interpolated)
	return steps
}

// interpolate forecasts a test sweep from the training sweeps of its length.
func (p Problem) interpolate(s *Steps, test int) (between Response, ok bool) {
	var low, high *Response // The nearest steps below and above.
	between.Amplitude = s.Test[test].Amplitude
	for k := range s.Train {
		if p.Train[k].Len() != p.Test[test].Len() {
			continue
		}
		switch r := &s.Train[k]; {
		case r.Amplitude <= between.Amplitude && (low == nil || r.Amplitude > low.Amplitude):
			low = r
		case r.Amplitude > between.Amplitude && (high == nil || r.Amplitude < high.Amplitude):
			high = r
		}
	}
	if low == nil || high == nil {
		return between, false
	}
	share := (between.Amplitude - low.Amplitude) / (high.Amplitude - low.Amplitude)
	mix := func(a, b float64) float64 { return a + share*(b-a) }
	between.Count = mix(low.Count, high.Count)
	for _, f := range allFeatures("") {
		*f.of(&between) = mix(*f.of(low), *f.of(high))
	}
	return between, true
}

func counts(responses []Response) (all []float64) {
	for _, r := range responses {
		all = append(all, r.Count)
	}
	return all
}

func stepErrors(truth, forecast []Response) *StepErrors {
	miss := func(f feature, k int) float64 { return math.Abs(*f.of(&forecast[k]) - *f.of(&truth[k])) }
	return &StepErrors{
		Count:    score.CountError(counts(truth), counts(forecast)),
		Features: medians(len(truth), miss),
	}
}
