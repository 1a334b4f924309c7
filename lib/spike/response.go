package spike

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"neurofit/lib/recording"
)

// StepResponse is what physiologists read first from the response to a step of current.
// The definitions are eFEL's, whose names stand in brackets. What a response does not
// define, such as a latency without a spike, is NaN.
type StepResponse struct {
	Amplitude  float64 // Of the current, above that before the step.
	Spikes     float64 // That peak during the step [spike_count_stimint].
	Rate       float64 // Spikes over the step's length, Hz.
	Latency    float64 // To the first peak, ms [time_to_first_spike].
	Adaptation float64 // Mean (next − interval)/(next + interval), from the second interval on [adaptation_index2].
	Peak       float64 // Mean, mV [peak_voltage].
	Height     float64 // Mean rise from where dV/dt passes 10 mV/ms to the peak, mV [AP_amplitude].
	Width      float64 // Mean, at half that height, ms [AP_duration_half_width].

	// Of a step without spikes:
	Resistance float64 // mV per unit of current, so MΩ for nA [ohmic_input_resistance_vb_ssse].
	Sag        float64 // If it hyperpolarises: its last tenth above its minimum, mV [sag_amplitude].
}

// MeasureStep describes a step that lasts from one time to another, in ms from the sweep's first sample.
// Its spikes are given, as the times at which they cross a threshold in mV.
func MeasureStep(sweep recording.Recording, from, to float64, crossings []float64, threshold float64) StepResponse {
	step, none := stepIn{sweep: sweep, from: from, to: to}, math.NaN()
	s := StepResponse{
		Amplitude:  step.change(sweep.Current),
		Latency:    none,
		Adaptation: none,
		Peak:       none,
		Height:     none,
		Width:      none,
		Resistance: none,
		Sag:        none,
	}
	var times, peaks, heights, widths []float64
	for _, crossing := range crossings {
		spike := measureSpike(sweep, crossing, threshold)
		if spike.time >= from && spike.time <= to {
			times = append(times, spike.time)
			peaks = append(peaks, spike.peak)
			heights = append(heights, spike.height)
			widths = append(widths, spike.width)
		}
	}
	s.Spikes = float64(len(times))
	s.Rate = 1000 * s.Spikes / (to - from)
	if len(times) > 0 {
		s.Latency = times[0] - from
		s.Adaptation = adaptation(Intervals(times))
		s.Peak = stat.Mean(peaks, nil)
		s.Height = stat.Mean(heights, nil)
		s.Width = stat.Mean(widths, nil)
		return s
	}

	const leastDeflection = 1 // mV. Below it noise decides.
	deflection := step.change(sweep.Voltage)
	if math.Abs(deflection) >= leastDeflection && deflection*s.Amplitude > 0 {
		s.Resistance = deflection / s.Amplitude
		if deflection < 0 {
			s.Sag = step.sag()
		}
	}
	return s
}

// stepIn is a step of current within a sweep. Its times are in ms from the first sample.
type stepIn struct {
	sweep    recording.Recording
	from, to float64
}

// between returns the values from one time to another, and at least one.
func (s stepIn) between(values []float64, from, to float64) []float64 {
	first := min(s.sweep.Samples(from), len(values)-1)
	end := min(max(s.sweep.Samples(to), first+1), len(values))
	return values[first:end]
}

// lastTenth returns when the last tenth of the step begins.
func (s stepIn) lastTenth() float64 { return s.to - (s.to-s.from)/10 }

// change returns the mean over the last tenth of the step, less that over the last tenth of the time before it.
func (s stepIn) change(values []float64) float64 {
	const edge = 2 // ms, within which the ends are known.
	before := s.between(values, max(0.9*s.from-edge, 0), s.from-edge)
	during := s.between(values, s.lastTenth(), s.to-edge)
	return stat.Mean(during, nil) - stat.Mean(before, nil)
}

func (s stepIn) sag() float64 {
	settled := stat.Mean(s.between(s.sweep.Voltage, s.lastTenth(), s.to), nil)
	return settled - slices.Min(s.between(s.sweep.Voltage, s.from, s.to))
}

func adaptation(intervals []float64) float64 {
	if len(intervals) < 3 {
		return math.NaN()
	}
	sum := 0.0
	for k := 2; k < len(intervals); k++ {
		sum += (intervals[k] - intervals[k-1]) / (intervals[k] + intervals[k-1])
	}
	return sum / float64(len(intervals)-2)
}

// shape describes one spike.
type shape struct {
	time   float64 // Of its peak, ms.
	peak   float64 // mV.
	height float64 // From its onset to its peak, mV.
	width  float64 // At half that height, ms.
}

func measureSpike(sweep recording.Recording, crossing, threshold float64) shape {
	const onsetSlope, longestRise = 10, 3 // mV/ms; ms.
	v := sweep.Voltage
	first := min(int(crossing/sweep.Step)+1, len(v)-1)
	last := first + 1
	threshold = min(threshold, v[first]) // A small spike is timed at half its height.
	for last < len(v) && v[last] >= threshold {
		last++
	}
	top := first + floats.MaxIdx(v[first:last])
	onset := first - 1
	for onset > max(first-sweep.Samples(longestRise), 1) && (v[onset]-v[onset-2])/(2*sweep.Step) >= onsetSlope {
		onset--
	}
	half := (v[onset] + v[top]) / 2
	passes := func(direction int) float64 { // Where the voltage falls through half, in samples from the peak.
		i := top
		for i+direction >= 0 && i+direction < len(v) && v[i+direction] > half {
			i += direction
		}
		if i+direction < 0 || i+direction == len(v) {
			return math.Abs(float64(i - top))
		}
		return math.Abs(float64(i-top)) + (v[i]-half)/(v[i]-v[i+direction])
	}
	return shape{
		time:   float64(top) * sweep.Step,
		peak:   v[top],
		height: v[top] - v[onset],
		width:  (passes(-1) + passes(1)) * sweep.Step,
	}
}
