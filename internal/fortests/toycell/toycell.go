// Package toycell makes recordings for tests. Its neuron shares no code with the library, and knows when it fired.
package toycell

import (
	"math"
	"math/rand/v2"

	"neurofit/lib/recording"
)

// Step is the time between samples, ms.
const Step = 0.1

// Cell is an adaptive exponential integrate-and-fire neuron, with a drawn spike and 0.1 mV of noise:
//
//	τ dV/dt = Rest − V + s + 2 exp((V − Onset)/2) + Megohms·(I − w),   τ = 15 ms
//	dw/dt = −w / 100 ms,   ds/dt = (Sag·max(Rest − V, 0) − s) / 120 ms
type Cell struct {
	Rest, Onset float64 // mV.
	Megohms     float64
	Jump        float64 // Of w at a spike, nA.
	Sag         float64
}

// Usual begins to fire at about 0.11 nA.
var Usual = Cell{Rest: -68, Onset: -50, Megohms: 150, Jump: 0.02}

// Record returns the cell's response to a current in nA, and how often it fired.
func (c Cell) Record(current []float64, seed int) (sweep recording.Recording, spikes int) {
	const tau, tauW, tauS, noise = 15, 100, 120, 0.1
	shape := []float64{c.Onset + 12, -30, 0, 25, 32, 22, 5, -12, -28, -42, -52}
	random := rand.New(rand.NewPCG(uint64(seed), 1))
	sweep = recording.Recording{Name: "toy", Step: Step, Unit: recording.Nanoampere, Current: current}
	v, w, s := c.Rest+c.Megohms*current[0], 0.0, 0.0
	var rest []float64 // Of the spike that is being drawn.
	for _, i := range current {
		w -= Step * w / tauW
		if len(rest) == 0 {
			s += Step / tauS * (c.Sag*max(c.Rest-v, 0) - s)
			v += Step / tau * (c.Rest - v + s + 2*math.Exp((v-c.Onset)/2) + c.Megohms*(i-w))
		}
		if v > c.Onset+12 {
			v = c.Onset - 8
			w += c.Jump
			rest = shape
			spikes++
		}
		shown := v
		if len(rest) > 0 {
			shown, rest = rest[0], rest[1:]
		}
		sweep.Voltage = append(sweep.Voltage, shown+noise*random.NormFloat64())
	}
	return sweep, spikes
}

// Current samples a function of the time in ms.
func Current(duration float64, at func(ms float64) float64) []float64 {
	current := make([]float64, int(math.Round(duration/Step)))
	for n := range current {
		current[n] = at(float64(n) / (1 / Step))
	}
	return current
}

// Steps returns one sweep for each level, and its count of spikes. A sweep ends 100 ms after its step.
func (c Cell) Steps(from, to float64, levels ...float64) (sweeps []recording.Recording, spikes []int) {
	for k, level := range levels {
		sweep, count := c.Record(Current(to+100, func(ms float64) float64 {
			if ms >= from && ms < to {
				return level
			}
			return 0
		}), k)
		sweeps, spikes = append(sweeps, sweep), append(spikes, count)
	}
	return sweeps, spikes
}
