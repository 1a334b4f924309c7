package hh

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// passiveVoltage solves C dV/dt = GL (EL − V) + I, for a current that begins at t = 0.
func passiveVoltage(t, current, c, gL, eL float64) float64 {
	return eL - current/gL*math.Expm1(-max(t, 0)*gL/c)
}

func gateKinetics(gate Gate, voltage float64) (steady, tau float64) {
	s := math.Tanh((voltage - gate.Half) / gate.Width)
	return (1 + s) / 2, gate.Base + gate.Peak*(1-s*s)
}

func ionicCurrents(cell Cell, voltage, m, h, n float64) (sodium, potassium, leak float64) {
	sodium = cell.GNa * m * m * m * h * (cell.ENa - voltage)
	potassium = cell.GK * n * n * n * n * (cell.EK - voltage)
	return sodium, potassium, cell.GL * (cell.EL - voltage)
}

func vectorField(cell Cell, state []float64, current float64) []float64 {
	voltage, m, h, n := state[0], state[1], state[2], state[3]
	rate := func(gate Gate, open float64) float64 {
		steady, tau := gateKinetics(gate, voltage)
		return (steady - open) / tau
	}
	sodium, potassium, leak := ionicCurrents(cell, voltage, m, h, n)
	return []float64{(sodium + potassium + leak + current) / cell.C, rate(cell.M, m), rate(cell.H, h), rate(cell.N, n)}
}

func eulerStep(field Field, state []float64, current, dt float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(state)), state, dt, field(state, current))
}

func simulate(field Field, start, current []float64, dt float64) [][]float64 {
	states := [][]float64{slices.Clone(start)}
	for k, level := range current[:len(current)-1] {
		states = append(states, eulerStep(field, states[k], level, dt))
	}
	return states
}

// spikeTimes differs from spike.Crossings in that it counts every crossing, however shallow the dip before it.
func spikeTimes(voltage []float64, dt, threshold float64) (times []float64) {
	for k := 1; k < len(voltage); k++ {
		if before, after := voltage[k-1], voltage[k]; before < threshold && after >= threshold {
			times = append(times, (float64(k-1)+(threshold-before)/(after-before))*dt)
		}
	}
	return times
}

// fitPassive regresses the voltage's slope on I, V and 1, whose weights are 1/C, −GL/C and GL·EL/C.
func fitPassive(voltage, current []float64, dt float64) (Membrane, error) {
	const unknowns = 3
	steps := len(voltage) - 1
	if steps < unknowns {
		return Membrane{}, errors.New("the fit needs at least four samples")
	}
	rows, slopes := mat.NewDense(steps, unknowns, nil), mat.NewVecDense(steps, nil)
	for k := range steps {
		rows.SetRow(k, []float64{current[k], voltage[k], 1})
		slopes.SetVec(k, (voltage[k+1]-voltage[k])/dt)
	}
	var w mat.VecDense
	if err := w.SolveVec(rows, slopes); err != nil {
		return Membrane{}, err
	}
	return Membrane{C: 1 / w.AtVec(0), GL: -w.AtVec(1) / w.AtVec(0), EL: -w.AtVec(2) / w.AtVec(1)}, nil
}
