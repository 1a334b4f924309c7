package rmm

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/reproduce/course/check"
)

type (
	advanceFunc      = func(x []float64, v float64, taus []float64, dt float64) []float64
	networkFunc      = func(units []Unit, inputs []float64) (current float64, activities []float64)
	stepFunc         = func(m Model, v float64, x []float64, u float64) (next, outward float64)
	forcingLossFunc  = func(m Model, samples []Sample) float64
	gradientFunc     = func(m Model, samples []Sample) Parameters
	adamFunc         = func(memory Memory, slopes []float64) (move []float64, next Memory)
	observeFunc      = func(m Model, start State, measured, injected []float64, gamma float64) []State
	shootingLossFunc = func(m Model, starts []State, measured, injected []float64, gamma, rho float64) float64
)

// Advance is the exercise on the bank of filters.
var Advance = check.New(check.Spec[advanceFunc]{
	Call: "advance(x, v, taus, dt)",
	Ours: advance,
	Trial: func(t *check.Trial, advance advanceFunc) {
		n := []int{2, 3, 1, 4, 5, 6}[t.Round]
		x, v, taus, dt := t.Numbers(n, -90, -10), t.Number(-70, -20), drawTaus(t, n), t.Number(0.1, 0.4)
		t.Given("x", x)
		t.Given("v", v)
		t.Given("taus", taus)
		t.Given("dt", dt)
		t.Got("next", advance(x, v, taus, dt))
	},
	Mistakes: []check.Mistake[advanceFunc]{{
		Says: "every filter is fed the voltage. Only the first is; the others get what the one before hands on.",
		Func: chain(func(_, _, input, _, _ float64) float64 { return input }),
	}, {
		Says: "what a filter hands on is made from its new state, and should be made from the old one.",
		Func: chain(func(keep, take, input, _, next float64) float64 { return take*next - keep*input }),
	}, {
		Says: "a filter adds its input to what it hands on, and should subtract it.",
		Func: chain(func(keep, take, input, old, _ float64) float64 { return take*old + keep*input }),
	}},
	Hint: "one variable can carry e down the chain. It begins as the voltage, and changes after each filter.",
})

// chain returns a bank whose filters hand on something else.
func chain(handOn func(keep, take, input, old, next float64) float64) advanceFunc {
	return func(x []float64, input float64, taus []float64, dt float64) []float64 {
		next := make([]float64, len(x))
		for k, tau := range taus {
			keep := math.Exp(-dt / tau)
			take := math.Sqrt(1 - keep*keep)
			next[k] = keep*x[k] + take*input
			input = handOn(keep, take, input, x[k], next[k])
		}
		return next
	}
}

// Network is the exercise on the network's current.
var Network = check.New(check.Spec[networkFunc]{
	Call: "network(units, inputs)",
	Ours: network,
	Trial: func(t *check.Trial, network networkFunc) {
		inputs := t.Numbers(3+t.Round, -1, 1)
		units := drawUnits(t, 2+t.Round/2, len(inputs))
		t.Given("units", units)
		t.Given("inputs", inputs)
		current, activities := network(units, inputs)
		t.Got("activities", activities)
		t.Got("current", current)
	},
	Mistakes: []check.Mistake[networkFunc]{{
		Says: "the bias is left out of the sum inside tanh.",
		Func: func(units []Unit, inputs []float64) (float64, []float64) {
			return network(changed(units, func(unit *Unit) { unit.Bias = 0 }), inputs)
		},
	}, {
		Says: "the activities are added up without their units' Output.",
		Func: func(units []Unit, inputs []float64) (float64, []float64) {
			return network(changed(units, func(unit *Unit) { unit.Output = 1 }), inputs)
		},
	}},
	Hint: "each unit has a sum of its own, which begins at its Bias. Its activity is tanh of that, without Output.",
})

func changed(units []Unit, change func(*Unit)) []Unit {
	units = slices.Clone(units)
	for j := range units {
		change(&units[j])
	}
	return units
}

// Step is the exercise on the balance of currents.
var Step = check.New(check.Spec[stepFunc]{
	Call: "step(m, v, x, u)",
	Ours: step,
	Uses: []string{"network"},
	Trial: func(t *check.Trial, step stepFunc) {
		m := drawModel(t)
		state, u := drawState(t, m), t.Number(-4, 4)
		t.Given("m", m)
		t.Given("v", state.V)
		t.Given("x", state.X)
		t.Given("u", u)
		next, outward := step(m, state.V, state.X, u)
		t.Got("outward", outward)
		t.Got("next", next)
	},
	Mistakes: []check.Mistake[stepFunc]{{
		Says: "the current is divided by InverseC, which is 1/C already.",
		Func: stepOfAnother(func(m *Model) { m.InverseC = 1 / m.InverseC }),
	}, {
		Says: "the time step is missing from the change of voltage.",
		Func: stepOfAnother(func(m *Model) { m.Dt = 1 }),
	}, {
		Says: "the leak's Offset is missing from the outward current.",
		Func: stepOfAnother(func(m *Model) { m.Offset = 0 }),
	}, {
		Says: "the outward current raises the voltage, and should lower it.",
		Func: func(m Model, v float64, x []float64, u float64) (float64, float64) {
			_, outward := step(m, v, x, u)
			return v + m.Dt*m.InverseC*(u+outward), outward
		},
	}},
	Hint: "the network reads the scaled inputs, but the leak reads v itself, in mV. u is no part of outward.",
})

func stepOfAnother(change func(*Model)) stepFunc {
	return func(m Model, v float64, x []float64, u float64) (float64, float64) {
		change(&m)
		return step(m, v, x, u)
	}
}

// ForcingLoss is the exercise on teacher forcing.
var ForcingLoss = check.New(check.Spec[forcingLossFunc]{
	Call:  "forcingLoss(m, samples)",
	Ours:  forcingLoss,
	Uses:  []string{"network", "step"},
	Trial: func(t *check.Trial, forcingLoss forcingLossFunc) { t.Got("loss", forcingLoss(givenSamples(t))) },
	Mistakes: []check.Mistake[forcingLossFunc]{{
		Says: "this is the sum of the squared errors, and the loss is their mean.",
		Func: func(m Model, samples []Sample) float64 { return forcingLoss(m, samples) * float64(len(samples)) },
	}, {
		Says: "the prediction is compared with V, where the step began, and should be compared with Next.",
		Func: func(m Model, samples []Sample) float64 {
			samples = slices.Clone(samples)
			for i := range samples {
				samples[i].Next = samples[i].V
			}
			return forcingLoss(m, samples)
		},
	}},
	Hint: "every step begins at its own sample's V and X. Nothing carries over from one sample to the next.",
})

// Gradient is the exercise on backpropagation.
var Gradient = check.New(check.Spec[gradientFunc]{
	Call: "gradient(m, samples)",
	Ours: gradient,
	Uses: []string{"network", "step"},
	Trial: func(t *check.Trial, gradient gradientFunc) {
		slopes := gradient(givenSamples(t))
		t.Got("slopes.Offset", slopes.Offset) // The simplest first, so that a message points at the first broken link.
		t.Got("slopes.Leak", slopes.Leak)
		t.Got("slopes.InverseC", slopes.InverseC)
		t.Got("slopes.Units", slopes.Units)
	},
	Mistakes: []check.Mistake[gradientFunc]{{
		Says: "the slope of tanh is missing on the way back to the weights and the bias.",
		Func: func(m Model, samples []Sample) Parameters {
			return backpropagate(m, samples, func(unit Unit, _ float64) float64 { return unit.Output })
		},
	}, {
		Says: "the unit's Output is missing on the way back to its weights and its bias.",
		Func: func(m Model, samples []Sample) Parameters {
			return backpropagate(m, samples, func(_ Unit, a float64) float64 { return 1 - a*a })
		},
	}, {
		Says: "the slopes are those of the sum of the squared errors, and the loss is their mean.",
		Func: func(m Model, samples []Sample) Parameters {
			theta := gradient(m, samples).Flat()
			floats.Scale(float64(len(samples)), theta)
			return m.With(theta).Parameters
		},
	}},
	Hint: "every sample adds to every slope. A range loop gives copies, so add to slopes.Units[j].\n" +
		"A weight multiplies a scaled input, and not v or x itself.",
})

// Adam is the exercise on the optimiser's step.
var Adam = check.New(check.Spec[adamFunc]{
	Call: "adam(memory, slopes)",
	Ours: adam,
	Trial: func(t *check.Trial, adam adamFunc) {
		n := 2 + t.Round/2
		memory := Memory{Mean: t.Numbers(n, -2, 2), Square: t.Numbers(n, 0.01, 0.1), Count: 2 + t.IntN(20)}
		slopes := t.Numbers(n, -5, 5)
		if t.Round == 2 { // The first step, with a parameter that the loss does not depend on.
			memory, slopes[1] = NewMemory(n), 0
		}
		t.Given("memory", memory)
		t.Given("slopes", slopes)
		move, next := adam(memory, slopes)
		t.Got("next.Count", next.Count)
		t.Got("next.Mean", next.Mean)
		t.Got("next.Square", next.Square)
		t.Got("move", move)
	},
	Mistakes: []check.Mistake[adamFunc]{{
		Says: "the running means are not corrected for having started at 0.",
		Func: adamCounting(func(float64) float64 { return math.Inf(1) }),
	}, {
		Says: "the correction uses the count before this step, and should include it.",
		Func: adamCounting(func(n float64) float64 { return n - 1 }),
	}},
	Hint: "the memory keeps the means uncorrected. Only the move uses the corrected ones, and it leads downhill.",
})

func adamCounting(count func(n float64) float64) adamFunc {
	return func(memory Memory, slopes []float64) ([]float64, Memory) {
		_, next := adam(memory, slopes)
		return adamMove(next, count(float64(next.Count))), next
	}
}

// Observe is the exercise on the observer.
var Observe = check.New(check.Spec[observeFunc]{
	Call: "observe(m, start, measured, injected, gamma)",
	Ours: observe,
	Uses: []string{"advance", "network", "step"},
	Trial: func(t *check.Trial, observe observeFunc) {
		m := drawModel(t)
		start := drawState(t, m)
		t.Given("m", m)
		t.Given("start", start)
		measured, injected, gamma := givenRun(t, 2+t.Round)
		t.Got("states", observe(m, start, measured, injected, gamma))
	},
	Mistakes: []check.Mistake[observeFunc]{{
		Says: "the filters are fed the voltage before its correction, and should get the corrected one.",
		Func: observeFeeding(func(guess, _, _ float64) float64 { return guess }),
	}, {
		Says: "the filters are fed the measured voltage, and should get the corrected one.",
		Func: observeFeeding(func(_, measured, _ float64) float64 { return measured }),
	}, {
		Says: "the filters are fed the voltage after the step, and should get the corrected one that it began with.",
		Func: observeFeeding(func(_, _, next float64) float64 { return next }),
	}},
	Hint: "the corrected voltage is used twice and never stored. Both uses take the filters from before the step.",
})

// observeFeeding returns an observer whose filters get another voltage.
func observeFeeding(feed func(guess, measured, next float64) float64) observeFunc {
	return func(m Model, start State, measured, injected []float64, gamma float64) []State {
		states := []State{start}
		for t, u := range injected {
			now := states[t]
			next, _ := step(m, now.V+gamma*(measured[t]-now.V), now.X, u)
			states = append(states, State{V: next, X: advance(now.X, feed(now.V, measured[t], next), m.Taus, m.Dt)})
		}
		return states
	}
}

// ShootingLoss is the exercise on multiple shooting.
var ShootingLoss = check.New(check.Spec[shootingLossFunc]{
	Call: "shootingLoss(m, starts, measured, injected, gamma, rho)",
	Ours: shootingLoss,
	Uses: []string{"advance", "network", "step", "observe"},
	Trial: func(t *check.Trial, shootingLoss shootingLossFunc) {
		// One shot, then several without the penalty, then the whole loss: the first failure shows which part is wrong.
		shots, s := []int{1, 2, 2, 3, 4, 3}[t.Round], []int{2, 3, 3, 2, 3, 4}[t.Round]
		m, starts, rho := drawModel(t), make([]State, shots), t.Number(2, 5)
		for n := range starts {
			starts[n] = drawState(t, m)
		}
		if t.Round == 1 {
			rho = 0
		}
		t.Given("m", m)
		t.Given("starts", starts)
		measured, injected, gamma := givenRun(t, shots*s)
		t.Given("rho", rho)
		t.Got("loss", shootingLoss(m, starts, measured, injected, gamma, rho))
	},
	Mistakes: []check.Mistake[shootingLossFunc]{{
		Says: "the gaps in the filters are not divided by the filters' gains.",
		Func: shootingWeighted(1),
	}, {
		Says: "the gaps count only the voltage, and should count the filters too.",
		Func: shootingWeighted(0),
	}, {
		Says: "the gaps are averaged over the shots, but there is one gap fewer than there are shots.",
		Func: func(m Model, starts []State, measured, injected []float64, gamma, rho float64) float64 {
			shots := float64(len(starts))
			return shootingLoss(m, starts, measured, injected, gamma, rho*(shots-1)/shots)
		},
	}},
	Hint: "a shot gives s + 1 states. The first s meet the data, and the last meets the next start.\n" +
		"A single shot has no gap, and 0/0 is NaN.",
})

func shootingWeighted(weight float64) shootingLossFunc {
	return func(m Model, starts []State, measured, injected []float64, gamma, rho float64) float64 {
		return weightedShootingLoss(m, starts, measured, injected, gamma, rho, func(float64) float64 { return weight })
	}
}
