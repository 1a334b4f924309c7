package hh

import (
	"math"

	"neurofit/reproduce/course/check"
)

type (
	passiveFunc  = func(t, current, c, gL, eL float64) float64
	kineticsFunc = func(gate Gate, voltage float64) (steady, tau float64)
	currentsFunc = func(cell Cell, voltage, m, h, n float64) (sodium, potassium, leak float64)
	fieldFunc    = func(cell Cell, state []float64, current float64) []float64
)

// PassiveVoltage is the exercise on functions, math and if.
var PassiveVoltage = check.New(check.Spec[passiveFunc]{
	Call: "passiveVoltage(t, current, c, gL, eL)",
	Ours: passiveVoltage,
	Trial: func(t *check.Trial, f passiveFunc) {
		time, current := t.Number(2, 6), t.Number(1, 5)
		c, gL, eL := t.Number(1.2, 2), t.Number(0.2, 0.6), t.Number(-75, -55)
		switch t.Round {
		case 2, 5:
			time = -time
		case 3:
			current = -current
		}
		t.Given("t", time)
		t.Given("current", current)
		t.Given("c", c)
		t.Given("gL", gL)
		t.Given("eL", eL)
		t.Got("voltage", f(time, current, c, gL, eL))
	},
	Mistakes: []check.Mistake[passiveFunc]{{
		Says: "the formula is also used before the current begins, where the membrane should be at rest.",
		Func: func(t, current, c, gL, eL float64) float64 { return eL - current/gL*math.Expm1(-t*gL/c) },
	}, {
		Says: "the time constant is upside down, or t is multiplied by it.",
		Func: func(t, current, c, gL, eL float64) float64 { return passiveVoltage(t, current, gL*gL/c, gL, eL) },
	}, {
		Says: "the exponent has lost its minus sign.",
		Func: func(t, current, c, gL, eL float64) float64 { return passiveVoltage(t, current, -c, gL, eL) },
	}},
	Hint: "work out the time constant first. Your formula should give eL at t = 0, and eL + current/gL much later.",
})

// GateKinetics is the exercise on structs and several results.
var GateKinetics = check.New(check.Spec[kineticsFunc]{
	Call: "gateKinetics(gate, voltage)",
	Ours: gateKinetics,
	Trial: func(t *check.Trial, f kineticsFunc) {
		gate := drawGate(t, t.Round%2 == 1)
		voltage := t.Number(-38, -25)
		if t.Round >= 3 {
			voltage = t.Number(-80, -66)
		}
		t.Given("gate", gate)
		t.Given("voltage", voltage)
		steady, tau := f(gate, voltage)
		t.Got("steady", steady)
		t.Got("tau", tau)
	},
	Mistakes: []check.Mistake[kineticsFunc]{{
		Says: "the steady state is 0. Go divides whole numbers to a whole number, so 1/2 is 0; write 0.5.",
		Func: func(gate Gate, voltage float64) (float64, float64) {
			_, tau := gateKinetics(gate, voltage)
			return 0, tau
		},
	}, {
		Says: "the two results are in the wrong order.",
		Func: func(gate Gate, voltage float64) (float64, float64) {
			steady, tau := gateKinetics(gate, voltage)
			return tau, steady
		},
	}, {
		Says: "the tanh in the time constant is not squared.",
		Func: func(gate Gate, voltage float64) (float64, float64) {
			steady, _ := gateKinetics(gate, voltage)
			return steady, gate.Base + gate.Peak*(2-2*steady)
		},
	}, {
		Says: "only Half is divided by Width. The difference needs brackets.",
		Func: func(gate Gate, voltage float64) (float64, float64) {
			gate.Half, gate.Width = gate.Half/gate.Width, 1
			return gateKinetics(gate, voltage)
		},
	}},
	Hint: "both results use the same tanh, so give it a name. At Half they should be 0.5 and Base + Peak.",
})

// IonicCurrents is the exercise on the three currents.
var IonicCurrents = check.New(check.Spec[currentsFunc]{
	Call: "ionicCurrents(cell, voltage, m, h, n)",
	Ours: ionicCurrents,
	Trial: func(t *check.Trial, f currentsFunc) {
		cell, state := drawCell(t), drawState(t)
		giveChannels(t, cell)
		for i, name := range []string{"voltage", "m", "h", "n"} {
			t.Given(name, state[i])
		}
		sodium, potassium, leak := f(cell, state[0], state[1], state[2], state[3])
		t.Got("sodium", sodium)
		t.Got("potassium", potassium)
		t.Got("leak", leak)
	},
	Mistakes: []check.Mistake[currentsFunc]{{
		Says: "a sign. The driving force should be E − V, so that a positive current raises the voltage.",
		Func: func(cell Cell, voltage, m, h, n float64) (float64, float64, float64) {
			sodium, potassium, leak := ionicCurrents(cell, voltage, m, h, n)
			return -sodium, -potassium, -leak
		},
	}, {
		Says: "the h gate is missing from the sodium current.",
		Func: func(cell Cell, voltage, m, _, n float64) (float64, float64, float64) {
			return ionicCurrents(cell, voltage, m, 1, n)
		},
	}, {
		Says: "the potassium current has three n gates, and should have four.",
		Func: func(cell Cell, voltage, m, h, n float64) (float64, float64, float64) {
			sodium, potassium, leak := ionicCurrents(cell, voltage, m, h, n)
			return sodium, potassium / n, leak
		},
	}},
	Hint: "each current is a conductance, times the share that is open, times a driving force. Take all from cell.",
})

// VectorField is the exercise on slices.
var VectorField = check.New(check.Spec[fieldFunc]{
	Call: "vectorField(cell, state, current)",
	Ours: vectorField,
	Trial: func(t *check.Trial, f fieldFunc) {
		cell, state, current := drawCell(t), drawState(t), t.Number(2, 20)
		t.Given("cell.C", cell.C)
		giveChannels(t, cell)
		t.Given("cell.M", cell.M)
		t.Given("cell.H", cell.H)
		t.Given("cell.N", cell.N)
		t.Given("state", state)
		t.Given("current", current)
		t.Got("rates", f(cell, state, current))
	},
	Mistakes: []check.Mistake[fieldFunc]{{
		Says: "the sum of the currents is not divided by the capacitance.",
		Func: func(cell Cell, state []float64, current float64) []float64 {
			cell.C = 1
			return vectorField(cell, state, current)
		},
	}, {
		Says: "the injected current is left out.",
		Func: func(cell Cell, state []float64, _ float64) []float64 { return vectorField(cell, state, 0) },
	}, {
		Says: "the gates move away from their steady states, and should move towards them.",
		Func: func(cell Cell, state []float64, current float64) []float64 {
			rates := vectorField(cell, state, current)
			return []float64{rates[0], -rates[1], -rates[2], -rates[3]}
		},
	}, {
		Says: "the rates of h and n have changed places. The order is V, m, h, n.",
		Func: func(cell Cell, state []float64, current float64) []float64 {
			rates := vectorField(cell, state, current)
			return []float64{rates[0], rates[1], rates[3], rates[2]}
		},
	}},
	Hint: "element 0 comes from all four currents together. Each of the others needs its own gate's constants.",
	Uses: []string{"gateKinetics", "ionicCurrents"},
})

func drawGate(t *check.Trial, closes bool) Gate {
	gate := Gate{Half: t.Number(-62, -42), Width: t.Number(12, 30), Base: t.Number(0.2, 0.9), Peak: t.Number(2, 8)}
	if closes {
		gate.Width = -gate.Width
	}
	return gate
}

func drawCell(t *check.Trial) Cell {
	return Cell{
		C:   t.Number(1.2, 2.5),
		GNa: t.Number(60, 160), GK: t.Number(10, 40), GL: t.Number(0.1, 0.5),
		ENa: t.Number(45, 60), EK: t.Number(-90, -75), EL: t.Number(-70, -52),
		M: drawGate(t, false), H: drawGate(t, true), N: drawGate(t, false),
	}
}

func drawState(t *check.Trial) []float64 {
	return append([]float64{t.Number(-50, -20)}, t.Numbers(3, 0.15, 0.85)...)
}

// giveChannels shows a cell's channels on two short lines.
func giveChannels(t *check.Trial, cell Cell) {
	t.Given("cell.GNa, GK, GL", []float64{cell.GNa, cell.GK, cell.GL})
	t.Given("cell.ENa, EK, EL", []float64{cell.ENa, cell.EK, cell.EL})
}
