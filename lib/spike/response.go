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
	Resistance float64 // Of a step without spikes: mV per unit of current, so MΩ for nA [ohmic_input_resistance_vb_ssse].
	Sag        float64 // Of a hyperpolarising step: its last tenth above its minimum, mV [sag_amplitude].
}

// MeasureStep describes a step that lasts from one time to another, in ms from the sweep's first sample.
// Its spikes are given, as the times at which they cross a threshold in mV.
func MeasureStep(sweep recording.Recording, from, to float64, crossings []float64, threshold float64) StepResponse {
	part := func(values []float64, from, to float64) []float64 {
		first := min(sweep.Samples(from), len(values)-1)
		return values[first:min(max(sweep.Samples(to), first+1), len(values))]
	}
	change := func(values []float64) float64 { // From the last tenth before the step to the last tenth of it.
		const edge = 2 // ms, within which the ends are known.
		return stat.Mean(part(values, to-(to-from)/10, to-edge), nil) - stat.Mean(part(values, max(0.9*from-edge, 0), from-edge), nil)
	}
	none := math.NaN()
	s := StepResponse{change(sweep.Current), 0, 0, none, none, none, none, none, none, none}
	var times, peaks, heights, widths []float64
	for _, crossing := range crossings {
		if p := measureSpike(sweep, crossing, threshold); p.time >= from && p.time <= to {
			times, peaks, heights, widths = append(times, p.time), append(peaks, p.peak), append(heights, p.height), append(widths, p.width)
		}
	}
	if s.Spikes, s.Rate = float64(len(times)), 1000*float64(len(times))/(to-from); len(times) > 0 {
		s.Latency, s.Adaptation = times[0]-from, adaptation(Intervals(times))
		s.Peak, s.Height, s.Width = stat.Mean(peaks, nil), stat.Mean(heights, nil), stat.Mean(widths, nil)
		return s
	}
	const leastDeflection = 1 // mV. Below it noise decides.
	if deflection := change(sweep.Voltage); math.Abs(deflection) >= leastDeflection && deflection*s.Amplitude > 0 {
		if s.Resistance = deflection / s.Amplitude; deflection < 0 {
			s.Sag = stat.Mean(part(sweep.Voltage, to-(to-from)/10, to), nil) - slices.Min(part(sweep.Voltage, from, to))
		}
	}
	return s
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

type shape struct{ time, peak, height, width float64 }

func measureSpike(sweep recording.Recording, crossing, threshold float64) shape {
	const onsetSlope, longestRise = 10, 3 // mV/ms; ms.
	v := sweep.Voltage
	first := min(int(crossing/sweep.Step)+1, len(v)-1)
	last := first + 1
	threshold = min(threshold, v[first]) // A small spike is timed at half its height.
	for last < len(v) && v[last] >= threshold {
		last++
	}
	top, onset := first+floats.MaxIdx(v[first:last]), first-1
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
	return shape{float64(top) * sweep.Step, v[top], v[top] - v[onset], (passes(-1) + passes(1)) * sweep.Step}
}
