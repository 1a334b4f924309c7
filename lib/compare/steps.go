package compare

import (
	"fmt"
	"math"
	"slices"

	"neurofit/internal/num"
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
	if !protocol.AreSteps(sweeps) {
		return Problem{}, fmt.Errorf("%s: the current is not a family of steps, so no sweeps can be held out", sweeps[0].Name)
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
		return Problem{}, fmt.Errorf("%s: it has under three different steps, so no sweeps can be held out", sweeps[0].Name)
	}
	p, err := NewProblem(train, test, history)
	if err != nil {
		return p, err
	}
	// The first test sweep is the one that is drawn, so it should be typical of those that fire.
	silent := func(r recording.Recording) bool { return len(p.spikes(r, r.Voltage)) == 0 }
	if firing := slices.DeleteFunc(slices.Clone(test), silent); len(firing) > 0 {
		typical := firing[len(firing)/2]
		at := slices.IndexFunc(test, func(r recording.Recording) bool { return &r.Voltage[0] == &typical.Voltage[0] })
		p.Test = slices.Concat(test[at:at+1], test[:at], test[at+1:])
	}
	return p, nil
}

// family holds the step of each training sweep, and then of each test sweep. It is nil unless they are a family of steps.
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

func (p Problem) respond(sweep recording.Recording, voltage []float64, step protocol.Stretch) Response {
	times := p.allSpikes(sweep, voltage)
	count := len(training.After(times, sweep, len(p.history(sweep))))
	sweep.Voltage = voltage
	return Response{spike.MeasureStep(sweep, step.From, step.To, times, p.Threshold), float64(count)}
}

// shownFeature is a field of Response that is compared.
type shownFeature struct {
	key, name, unit string
	decimals        int
	of              func(*Response) *float64
}

func shownFeatures(unit recording.CurrentUnit) []shownFeature {
	resistance := map[bool]string{true: "MΩ", false: "kΩ·cm²"}[unit == recording.Nanoampere]
	return []shownFeature{
		{"rate_Hz", "rate", " (Hz)", 1, func(r *Response) *float64 { return &r.Rate }},
		{"latency_ms", "first-spike latency", " (ms)", 1, func(r *Response) *float64 { return &r.Latency }},
		{"adaptation", "adaptation index", "", 3, func(r *Response) *float64 { return &r.Adaptation }},
		{"height_mV", "spike height", " (mV)", 1, func(r *Response) *float64 { return &r.Height }},
		{"peak_mV", "spike peak", " (mV)", 1, func(r *Response) *float64 { return &r.Peak }},
		{"width_ms", "spike width", " (ms)", 2, func(r *Response) *float64 { return &r.Width }},
		{"input_resistance", "input resistance", " (" + resistance + ")", 1, func(r *Response) *float64 { return &r.Resistance }},
		{"sag_mV", "sag", " (mV)", 2, func(r *Response) *float64 { return &r.Sag }},
	}
}

// Steps sets the cell's responses to a family of steps beside the yardstick, which interpolates
// the two training sweeps whose currents lie next to a test sweep's.
type Steps struct {
	Train, Test  []Response `json:"-"`
	Interpolated []Response `json:"-"` // For each test sweep; nil if one lies outside the training steps.

	Cell      map[string]float64 `json:"cell"`                    // Each feature's median over the test sweeps that have it.
	Yardstick *StepErrors        `json:"interpolation,omitempty"` // Nil with Interpolated.
}

// StepErrors says how far some responses are from the cell's.
type StepErrors struct {
	Count    float64            `json:"count_error"` // See score.CountError.
	Features map[string]float64 `json:"features"`    // Median absolute error over the sweeps in which both have the feature.
}

func (s study) summarizeSteps() *Steps {
	if s.steps == nil {
		return nil
	}
	steps := &Steps{Test: s.responses}
	for k, sweep := range s.Train {
		steps.Train = append(steps.Train, s.respond(sweep, sweep.Voltage, s.steps[k]))
	}
	steps.Cell = medians(len(steps.Test), func(f shownFeature, k int) float64 { return *f.of(&steps.Test[k]) })
	for k := range steps.Test {
		between, ok := s.interpolate(steps, k)
		if steps.Interpolated = append(steps.Interpolated, between); !ok {
			steps.Interpolated = nil
			return steps
		}
	}
	steps.Yardstick = stepErrors(steps.Test, steps.Interpolated)
	return steps
}

// interpolate forecasts a test sweep from the training sweeps of its length.
func (p Problem) interpolate(s *Steps, test int) (between Response, ok bool) {
	var low, high *Response
	between.Amplitude = s.Test[test].Amplitude
	for k := range s.Train {
		switch r := &s.Train[k]; {
		case p.Train[k].Len() != p.Test[test].Len():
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
	for _, f := range shownFeatures("") {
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
	miss := func(f shownFeature, k int) float64 { return math.Abs(*f.of(&forecast[k]) - *f.of(&truth[k])) }
	return &StepErrors{score.CountError(counts(truth), counts(forecast)), medians(len(truth), miss)}
}

// medians returns, for each feature that has any, the median of n values that are not NaN.
func medians(n int, value func(shownFeature, int) float64) map[string]float64 {
	all := map[string]float64{}
	for _, f := range shownFeatures("") {
		var values []float64
		for k := range n {
			if v := value(f, k); num.Finite(v) {
				values = append(values, v)
			}
		}
		if len(values) > 0 {
			all[f.key] = num.Median(values)
		}
	}
	return all
}
