package hh

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/reproduce/course/check"
)

type (
	stepFunc     = func(field Field, state []float64, current, dt float64) []float64
	simulateFunc = func(field Field, start, current []float64, dt float64) [][]float64
	spikesFunc   = func(voltage []float64, dt, threshold float64) []float64
	fitFunc      = func(voltage, current []float64, dt float64) (Membrane, error)
)

// ring is a field of any size that is easy to work by hand. Every rate depends on another element.
func ring(state []float64, current float64) []float64 {
	rates := make([]float64, len(state))
	for i := range rates {
		rates[i] = current - state[(i+1)%len(state)]
	}
	return rates
}

func giveRing(t *check.Trial, size int) {
	text := "(x, current) → ["
	for i := 1; i < size; i++ {
		text += fmt.Sprintf("current − x[%d], ", i)
	}
	t.Given("field", text+"current − x[0]]")
}

// EulerStep is the exercise on functions as values, and on slices that share their elements.
var EulerStep = check.New(check.Spec[stepFunc]{
	Call: "eulerStep(field, state, current, dt)",
	Ours: eulerStep,
	Trial: func(t *check.Trial, f stepFunc) {
		state, current, dt := t.Numbers(2+t.Round%4, -5, 5), t.Number(6, 9), t.Number(0.1, 0.5)
		giveRing(t, len(state))
		t.Given("state", state)
		t.Given("current", current)
		t.Given("dt", dt)
		t.Got("next", f(ring, state, current, dt))
	},
	Mistakes: []check.Mistake[stepFunc]{{
		Says: "the rates are not multiplied by dt.",
		Func: func(field Field, state []float64, current, _ float64) []float64 {
			return eulerStep(field, state, current, 1)
		},
	}, {
		Says: "this is the change alone, without the state that it should be added to.",
		Func: func(field Field, state []float64, current, dt float64) []float64 {
			return floats.ScaleTo(make([]float64, len(state)), dt, field(state, current))
		},
	}, {
		Says: "the field is called on a state that has partly moved on. All rates belong to the old state.",
		Func: func(field Field, state []float64, current, dt float64) []float64 {
			next := slices.Clone(state)
			for i := range next {
				next[i] += dt * field(next, current)[i]
			}
			return next
		},
	}},
	Hint: "call field once, and move each element by its own rate. A state may have any length.",
})

// Simulate is the exercise on slices of slices.
var Simulate = check.New(check.Spec[simulateFunc]{
	Call: "simulate(field, start, current, dt)",
	Ours: simulate,
	Trial: func(t *check.Trial, f simulateFunc) {
		length := []int{3, 5, 1, 8, 2, 30}[t.Round]
		start, current, dt := t.Numbers(2+t.Round%3, -5, 5), t.Numbers(length, -9, 9), t.Number(0.1, 0.3)
		giveRing(t, len(start))
		t.Given("start", start)
		t.Given("current", current)
		t.Given("dt", dt)
		t.Got("states", f(ring, start, current, dt))
	},
	Mistakes: []check.Mistake[simulateFunc]{{
		Says: "there is one step too many. The last sample of the current drives no step.",
		Func: func(field Field, start, current []float64, dt float64) [][]float64 {
			return simulate(field, start, append(slices.Clone(current), 0), dt)
		},
	}, {
		Says: "the first row is one step after the start, and should be the start itself.",
		Func: func(field Field, start, current []float64, dt float64) [][]float64 {
			return simulate(field, start, append(slices.Clone(current), 0), dt)[1:]
		},
	}, {
		Says: "each step takes the current at its end, and should take that at its beginning.",
		Func: func(field Field, start, current []float64, dt float64) [][]float64 {
			return simulate(field, start, append(slices.Clone(current[1:]), 0), dt)
		},
	}, {
		Says: "every step sets out from the start, and should set out from the row before.",
		Func: func(field Field, start, current []float64, dt float64) [][]float64 {
			states := [][]float64{start}
			for _, level := range current[:len(current)-1] {
				states = append(states, eulerStep(field, start, level, dt))
			}
			return states
		},
	}},
	Hint: "with three samples of current there are three rows, and two steps between them. Write those out first.",
	Uses: []string{"eulerStep"},
})

// SpikeTimes is the exercise on append, and on whole numbers beside floats.
var SpikeTimes = check.New(check.Spec[spikesFunc]{
	Call: "spikeTimes(voltage, dt, threshold)",
	Ours: spikeTimes,
	Trial: func(t *check.Trial, f spikesFunc) {
		dt, threshold := t.Number(0.1, 0.5), t.Number(-25, -5)
		// Each sample is below the threshold (_), above it (^) or exactly on it (=).
		shape := []string{"__^^_", "^^__^_^^__^", "_^__^^^_", "____", "__=^_=_", "^"}[t.Round]
		voltage := make([]float64, len(shape))
		for k := range voltage {
			levels := map[byte]float64{'_': t.Number(-70, -30), '^': t.Number(5, 45), '=': threshold}
			voltage[k] = levels[shape[k]]
		}
		t.Given("voltage", voltage)
		t.Given("dt", dt)
		t.Given("threshold", threshold)
		t.Got("times", f(voltage, dt, threshold))
	},
	Mistakes: []check.Mistake[spikesFunc]{{
		Says: "the times are counted in samples, and should be in ms.",
		Func: func(voltage []float64, _, threshold float64) []float64 { return spikeTimes(voltage, 1, threshold) },
	}, {
		Says: "every time is one sample late. The fraction counts from the sample below the threshold.",
		Func: func(voltage []float64, dt, threshold float64) []float64 {
			times := spikeTimes(voltage, dt, threshold)
			floats.AddConst(dt, times)
			return times
		},
	}, {
		Says: "a sample that lies exactly on the threshold is missed. It counts as having reached it.",
		Func: func(voltage []float64, dt, threshold float64) (times []float64) {
			for _, time := range spikeTimes(voltage, dt, threshold) {
				if voltage[int(math.Round(time/dt))] != threshold {
					times = append(times, time)
				}
			}
			return times
		},
	}, {
		Says: "these are the times of the samples after the crossings, without the interpolation.",
		Func: func(voltage []float64, dt, threshold float64) []float64 {
			times := spikeTimes(voltage, 1, threshold)
			for i, samples := range times {
				times[i] = math.Ceil(samples) * dt
			}
			return times
		},
	}},
	Hint: "look at each pair of neighbouring samples. A spike begins below the threshold, and ends on or above it.",
})

// FitPassive is the exercise on errors and on gonum's matrices.
var FitPassive = check.New(check.Spec[fitFunc]{
	Call: "fitPassive(voltage, current, dt)",
	Ours: fitPassive,
	Trial: func(t *check.Trial, f fitFunc) {
		const tooShort, noCurrent = 3, 4 // The rounds in which there must be an error.
		dt := t.Number(0.4, 0.8)
		voltage, current := drawPassive(t, []int{5, 8, 12, 3, 6, 40}[t.Round], dt)
		if t.Round == noCurrent {
			clear(current)
		}
		t.Given("voltage", voltage)
		t.Given("current", current)
		t.Given("dt", dt)
		membrane, err := f(voltage, current, dt)
		t.Got("(err != nil)", err != nil)
		if t.Round != tooShort && t.Round != noCurrent {
			t.Got("membrane", membrane)
		}
	},
	Tolerance: 1e-6, // The normal equations lose a few digits.
	Mistakes: []check.Mistake[fitFunc]{{
		Says: "the differences of the voltage are not divided by dt.",
		Func: func(voltage, current []float64, _ float64) (Membrane, error) { return fitPassive(voltage, current, 1) },
	}, {
		Says: "GL has the wrong sign.",
		Func: func(voltage, current []float64, dt float64) (Membrane, error) {
			membrane, err := fitPassive(voltage, current, dt)
			membrane.GL = -membrane.GL
			return membrane, err
		},
	}, {
		Says: "the error from SolveVec is dropped. Without any current there is no single answer, and it says so.",
		Func: func(voltage, current []float64, dt float64) (Membrane, error) {
			membrane, err := fitPassive(voltage, current, dt)
			if len(voltage) < 4 {
				return membrane, err
			}
			return membrane, nil
		},
	}},
	Hint: "test the length first. N samples give N − 1 rows. Then solve for C, GL and EL on paper, in that order.",
})

// drawPassive returns a noisy trace of a passive membrane.
// Its current changes sign every two samples, so that even five samples decide the fit well.
func drawPassive(t *check.Trial, length int, dt float64) (voltage, current []float64) {
	c, gL, eL := t.Number(1.2, 2), t.Number(0.3, 0.6), t.Number(-75, -55)
	v := eL
	for k := range length {
		level := t.Number(10, 20)
		if k/2%2 == 1 {
			level = -level
		}
		voltage = append(voltage, math.Round(100*(v+t.Number(-0.05, 0.05)))/100)
		current = append(current, level)
		v = eL + (v-eL)*math.Exp(-dt*gL/c) + passiveVoltage(dt, level, c, gL, 0)
	}
	return voltage, current
}
