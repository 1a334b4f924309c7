// Package hh goes with the first lesson, which teaches Go by building a Hodgkin–Huxley neuron.
//
// Times are in ms, voltages in mV, currents in µA/cm², conductances in mS/cm² and capacitances in µF/cm².
// A positive current raises the voltage, whether it is injected or flows through a channel.
package hh

import (
	"math/rand/v2"

	"neurofit/lib/neuron"
)

// Gate holds the constants of one kind of gate.
type Gate struct {
	Half  float64 // The voltage at which half of the gates are open, mV.
	Width float64 // mV; negative for a gate that closes as the voltage rises.
	Base  float64 // The time constant far from Half, ms.
	Peak  float64 // What is added to it at Half, ms.
}

// Cell holds the constants of a neuron with sodium, potassium and leak currents. Its state is V, m, h, n.
type Cell struct {
	C           float64 // Capacitance, µF/cm².
	GNa, GK, GL float64 // Maximal conductances, mS/cm².
	ENa, EK, EL float64 // Reversal potentials, mV.
	M, H, N     Gate
}

// Membrane holds the constants of a passive membrane, in the units of Cell.
type Membrane struct{ C, GL, EL float64 }

// Field is a vector field. It returns the rate of change, per ms, of each element of a state.
type Field = func(state []float64, current float64) []float64

// NaKL returns the constants of neuron.NaKL.
func NaKL() Cell {
	return Cell{
		C: 1, GNa: 120, GK: 20, GL: 0.3, ENa: 50, EK: -77, EL: -54.4,
		M: Gate{Half: -40, Width: 15, Base: 0.1, Peak: 0.4},
		H: Gate{Half: -60, Width: -15, Base: 1, Peak: 7},
		N: Gate{Half: -55, Width: 30, Base: 1, Peak: 5},
	}
}

// Rest returns the state in which NaKL settles without a current.
func Rest() []float64 { return NaKL().rest() }

func (c Cell) rest() []float64 {
	const dt, steps = 0.05, 6000 // 300 ms are many times the slowest time constant.
	return simulate(c.field, neuron.NaKL{}.Initial(), make([]float64, steps), dt)[steps-1]
}

func (c Cell) field(state []float64, current float64) []float64 {
	return vectorField(c, state, current)
}

// Pulse returns a current that is sampled every dt ms for duration ms.
// It is amplitude from the time on until the time off, and otherwise 0.
func Pulse(amplitude, on, off, duration, dt float64) []float64 {
	current := make([]float64, samples(duration, dt)+1)
	for k := range current {
		if samples(on, dt) <= k && k < samples(off, dt) {
			current[k] = amplitude
		}
	}
	return current
}

func samples(duration, dt float64) int { return int(duration/dt + 0.5) }

// Sweep is a simulated recording: what an electrode injects and measures, every Dt ms.
type Sweep struct {
	Dt               float64
	Current, Voltage []float64
}

// Mystery returns the cell that the lesson fits. It differs from NaKL in its passive membrane and in GNa.
func Mystery() Cell {
	cell := NaKL()
	cell.C, cell.GL, cell.EL, cell.GNa = 1.5, 0.2, -62, 87.3
	return cell
}

// Blocked returns a sweep of the mystery cell with its sodium and potassium channels blocked.
// Each seed gives another current and other noise.
func Blocked(seed uint64) Sweep {
	cell := Mystery()
	cell.GNa, cell.GK = 0, 0
	return cell.record(seed, -5, 5)
}

// Spiking is Blocked without the blockers, and with a current that makes the cell fire.
func Spiking(seed uint64) Sweep { return Mystery().record(seed, -3, 10) }

// record injects a current that jumps every 10 ms to a new level between low and high.
// It integrates in steps far shorter than the sampling, so the data are not those of the student's Euler step.
func (c Cell) record(seed uint64, low, high float64) Sweep {
	const (
		dt, duration, hold = 0.02, 300, 10 // ms.
		substeps           = 10
		noise              = 0.05 // Standard deviation, mV.
	)
	random := rand.New(rand.NewPCG(seed, 0))
	sweep := Sweep{Dt: dt}
	state, level := c.rest(), 0.0
	for k := range samples(duration, dt) {
		if k > 0 && k%samples(hold, dt) == 0 {
			level = low + (high-low)*random.Float64()
		}
		sweep.Current = append(sweep.Current, level)
		sweep.Voltage = append(sweep.Voltage, state[0]+noise*random.NormFloat64())
		for range substeps {
			state = eulerStep(c.field, state, level, dt/substeps)
		}
	}
	return sweep
}

// Column returns element i of every state. Column 0 of a neuron's states is its voltage.
func Column(states [][]float64, i int) []float64 {
	column := make([]float64, len(states))
	for k, state := range states {
		column[k] = state[i]
	}
	return column
}
