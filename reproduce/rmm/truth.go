package rmm

import (
	"math/cmplx"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"

	"neurofit/lib/neuron"
	"neurofit/lib/rmm"
)

// The places of a neuron.AxonCell's states.
const (
	soma = iota
	sodiumGate
	potassiumGate
	hGate
	axon
	cellStates
)

// trueCell is a cell of the stand-in, alone and without input.
type trueCell struct{ neuron.AxonCell }

func (c trueCell) rates(dst, state []float64) { c.Derivative(dst, state, 0) }

// held returns the state whose gates have settled at two voltages.
func (c trueCell) held(somaVoltage, axonVoltage float64) []float64 {
	closed, open := make([]float64, cellStates), make([]float64, cellStates)
	state := []float64{somaVoltage, 1, 1, 1, axonVoltage}
	c.rates(open, state)
	clear(state[sodiumGate:axon])
	c.rates(closed, state)
	for gate := sodiumGate; gate < axon; gate++ { // A gate's rate is linear in the gate.
		state[gate] = closed[gate] / (closed[gate] - open[gate])
	}
	return state
}

// clamped returns the steady state with the soma held at v mV. The axon's voltage is found by bisection.
func (c trueCell) clamped(v float64) (state []float64) {
	const reach, halvings = 100, 50 // mV, and enough to exhaust a float64.
	low, high := v-reach, v+reach
	rates := make([]float64, cellStates)
	for range halvings {
		state = c.held(v, (low+high)/2)
		if c.rates(rates, state); rates[axon] > 0 {
			low = state[axon]
		} else {
			high = state[axon]
		}
	}
	return state
}

// TrueMembrane returns a simulated cell with its h-current, as an electrode in its soma sees it.
func TrueMembrane(cell int) rmm.Membrane {
	const eulerStep = step / neuron.AxonSubsteps
	c := trueCell{neuron.AxonCell{ClampCell: neuron.NewHalfCentre()[cell]}}
	return rmm.Membrane{
		Capacitance: neuron.SomaCapacitance,
		Step:        eulerStep,
		Current: func(v float64) float64 {
			rates := make([]float64, cellStates)
			c.rates(rates, c.clamped(v))
			return -neuron.SomaCapacitance * rates[soma]
		},
		Admittance: func(v, omega float64) complex128 {
			jacobian := mat.NewDense(cellStates, cellStates, nil)
			fd.Jacobian(jacobian, c.rates, c.clamped(v), &fd.JacobianSettings{Formula: fd.Central, Step: 1e-3})
			j := func(row, column int) complex128 { return complex(jacobian.At(row, column), 0) }
			s := (cmplx.Rect(1, omega*eulerStep) - 1) / eulerStep // What d/dt becomes in Euler's method.
			// echo is how a sinusoid in one state comes back to it through another, whose own feedback is given.
			echo := func(state, through int, feedback complex128) complex128 {
				return j(state, through) * j(through, state) / (s - feedback)
			}
			byGate := func(state, gate int) complex128 { return echo(state, gate, j(gate, gate)) }
			inAxon := j(axon, axon) + byGate(axon, sodiumGate) + byGate(axon, potassiumGate)
			inSoma := j(soma, soma) + byGate(soma, hGate) + echo(soma, axon, inAxon)
			return -neuron.SomaCapacitance * inSoma
		},
	}
}
