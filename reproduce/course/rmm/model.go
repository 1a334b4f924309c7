// Package rmm holds the exercises, the simulated cells and the pictures of the lesson on recurrent mechanistic
// models, notebooks/lessons/5-rmm.ipynb.
//
// Voltages are in mV and times in ms. Currents are in the recording's unit; comments say nA, as in the lesson.
// The model's currents are positive when they flow out of the cell, and the injected current when it flows in.
package rmm

import "math"

// Unit is one hidden unit of the network.
type Unit struct {
	Weights []float64 // One for each input.
	Bias    float64
	Output  float64 // The current that it adds when its activity is 1, nA.
}

// Parameters are what training changes. A gradient has the same shape, and so the same type.
type Parameters struct {
	InverseC float64 // One over the capacitance, 1/nF.
	Leak     float64 // The leak's conductance, µS.
	Offset   float64 // The leak's current at −50 mV, nA.
	Units    []Unit
}

// Model is one cell: its parameters, and what is fixed before training.
type Model struct {
	Parameters
	Dt        float64   // The time step, ms.
	Taus      []float64 // The filters' time constants, ms.
	Low, High []float64 // The range in the training data of v, and then of each filter.
}

// Sample is one measured step of the voltage.
type Sample struct {
	V    float64   // The voltage, mV.
	X    []float64 // The filters, driven by the measured voltages before V.
	U    float64   // The injected current, nA.
	Next float64   // The voltage one step later, mV.
}

// State is all that the model remembers at one instant.
type State struct {
	V float64   // The voltage, mV.
	X []float64 // The filters.
}

// Memory is what Adam keeps from one step to the next.
type Memory struct {
	Mean, Square []float64 // Running means of each parameter's slope, and of its square.
	Count        int       // The steps taken so far.
}

// NewMemory returns Adam's memory before its first step, for n parameters.
func NewMemory(n int) Memory { return Memory{Mean: make([]float64, n), Square: make([]float64, n)} }

// Inputs returns the network's inputs: v and then x, each mapped from its range in training onto −1 to 1.
func (m Model) Inputs(v float64, x []float64) []float64 {
	inputs := make([]float64, 1+len(x))
	inputs[0] = v
	copy(inputs[1:], x)
	for i, value := range inputs {
		inputs[i] = 2*(value-m.Low[i])/(m.High[i]-m.Low[i]) - 1
	}
	return inputs
}

// Zeros returns parameters of the same shape as p, all 0.
func (p Parameters) Zeros() Parameters {
	zeros := Parameters{Units: make([]Unit, len(p.Units))}
	for j, unit := range p.Units {
		zeros.Units[j].Weights = make([]float64, len(unit.Weights))
	}
	return zeros
}

// Flat lists the parameters: InverseC, Leak and Offset, and then each unit's Weights, Bias and Output.
func (p Parameters) Flat() []float64 {
	theta := []float64{p.InverseC, p.Leak, p.Offset}
	for _, unit := range p.Units {
		theta = append(append(theta, unit.Weights...), unit.Bias, unit.Output)
	}
	return theta
}

// With returns a copy of m whose parameters are theta, in the order of Flat.
func (m Model) With(theta []float64) Model {
	m.Parameters = m.Zeros()
	m.InverseC, m.Leak, m.Offset = theta[0], theta[1], theta[2]
	rest := theta[3:]
	for j := range m.Units {
		unit := &m.Units[j]
		n := copy(unit.Weights, rest)
		unit.Bias, unit.Output, rest = rest[n], rest[n+1], rest[n+2:]
	}
	return m
}

// Gains returns the state at which each filter settles under a steady 1 mV: √((1 + λ)/(1 − λ)).
func Gains(taus []float64, dt float64) []float64 {
	gains := make([]float64, len(taus))
	for k, tau := range taus {
		lambda := math.Exp(-dt / tau)
		gains[k] = math.Sqrt((1 + lambda) / (1 - lambda))
	}
	return gains
}

// Settled returns the state of a model that has been held at the voltage v for ever.
func Settled(v float64, taus []float64, dt float64) State {
	x := Gains(taus, dt)
	for k := range x {
		x[k] *= v
	}
	return State{V: v, X: x}
}

// Voltages returns the voltage of each state.
func Voltages(states []State) []float64 {
	voltages := make([]float64, len(states))
	for t, state := range states {
		voltages[t] = state.V
	}
	return voltages
}

// Rescue returns the state as it is, unless a filter has risen well above its range in training. A free run that
// gets there has usually stuck at the top of a spike, in a state that no data could teach the network to leave.
// It then starts afresh, settled at the middle of the slowest filter's range.
func (m Model) Rescue(state State) State {
	const margin = 0.2 // A share of the range.
	for k, x := range state.X {
		if low, high := m.Low[k+1], m.High[k+1]; x > high+margin*(high-low) {
			slowest := len(m.Taus) - 1
			middle := (m.Low[slowest+1] + m.High[slowest+1]) / 2
			return Settled(middle/Gains(m.Taus, m.Dt)[slowest], m.Taus, m.Dt)
		}
	}
	return state
}
