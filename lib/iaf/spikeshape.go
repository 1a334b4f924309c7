package iaf

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/recording"
	"neurofit/lib/spike"
)

// spikeLead is how long before its crossing a spike begins, in ms.
const spikeLead = 1.0

// spikeShape is the mean spike, which a forecast pastes in wherever the model fires.
type spikeShape struct {
	Step    float64   `json:"step_ms"`
	Lead    float64   `json:"lead_ms"` // Of its first sample before its crossing.
	Voltage []float64 `json:"voltage_mV"`
}

// meanSpike aligns the spikes on their crossings. It ends once the spike is back near its start, within 12 ms.
func meanSpike(sweeps []recording.Recording, threshold float64) (mean spikeShape, count int) {
	const (
		step              = 0.05    // ms.
		shortest, longest = 0.5, 12 // ms after the crossing.
	)
	mean = spikeShape{Step: step, Lead: spikeLead, Voltage: make([]float64, int((spikeLead+longest)/step))}
	for _, sweep := range sweeps {
		for _, crossing := range spike.Times(sweep, threshold) {
			count++
			onset := crossing - mean.Lead
			for i := range mean.Voltage {
				time := onset + float64(i)*mean.Step
				mean.Voltage[i] += interpolate(sweep.Voltage, time/sweep.Step)
			}
		}
	}
	floats.Scale(1/float64(max(count, 1)), mean.Voltage)

	// The spike is over within 3 mV of its onset, and far enough below the threshold for the next to count.
	over := min(mean.Voltage[0]+3, threshold-12)
	end := int((mean.Lead + shortest) / mean.Step)
	for end < len(mean.Voltage)-1 && mean.Voltage[end] > over {
		end++
	}
	mean.Voltage = mean.Voltage[:end+1]
	return mean, count
}

// interpolate returns the value at a fractional index. Beyond the ends it returns theirs.
func interpolate(values []float64, position float64) float64 {
	last := len(values) - 1
	position = min(max(position, 0), float64(last))
	i := int(position)
	left, right := values[i], values[min(i+1, last)]
	return left + (position-float64(i))*(right-left)
}

// paste writes the spike into a voltage of the given step, to cross the threshold at a time in ms.
func (s spikeShape) paste(voltage []float64, step, crossing float64) {
	onset := crossing - s.Lead
	end := onset + float64(len(s.Voltage)-1)*s.Step
	first := max(int(math.Ceil(onset/step)), 0)
	for i := first; i < len(voltage); i++ {
		time := float64(i) * step
		if !(time <= end) {
			break
		}
		voltage[i] = interpolate(s.Voltage, (time-onset)/s.Step)
	}
}
