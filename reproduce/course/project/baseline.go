package project

// The exercises that build the baseline: an integrate-and-fire neuron whose threshold adapts.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"neurofit/lib/recording"
	"neurofit/reproduce/course/check"
)

// Membrane is a passive membrane: τ dV/dt = E − V + R·I.
type Membrane struct {
	Tau        float64 // τ, ms.
	Rest       float64 // E, mV.
	Resistance float64 // R, in mV for each unit of current; MΩ if that is nA.
}

// Trigger says when an integrate-and-fire neuron fires.
type Trigger struct {
	Threshold float64 // θ, mV.
	Jump      float64 // J, by which each spike raises the threshold, mV.
	Decay     float64 // The time constant with which it falls again, ms.
}

// Peak is the voltage, in mV, that marks a spike of the integrate-and-fire neuron.
const Peak = 20.0

type splitFunc = func(cell recording.Recording, p, q float64) (train, validation, test recording.Recording)

func split(cell recording.Recording, p, q float64) (train, validation, test recording.Recording) {
	first := int(p * float64(cell.Len()))
	return cutAt(cell, first, first+int(q*float64(cell.Len())))
}

func cutAt(cell recording.Recording, first, second int) (train, validation, test recording.Recording) {
	return cell.Slice(0, first), cell.Slice(first, second), cell.Slice(second, cell.Len())
}

// Split is the exercise on cutting a recording in three.
var Split = check.New(check.Spec[splitFunc]{
	Call: "split(cell, p, q)",
	Ours: split,
	Trial: func(t *check.Trial, split splitFunc) {
		n := []int{10, 11, 17, 23, 31, 47}[t.Round]
		cell := recording.Recording{
			Step: 0.5, Voltage: t.Numbers(n, -80, 20), Current: t.Numbers(n, -1, 1), Unit: recording.Nanoampere,
		}
		p, q := 0.37+0.1*float64(t.IntN(2)), 0.28 // No product with n is near a whole number.
		t.Given("cell", cell)
		t.Given("p", p)
		t.Given("q", q)
		train, validation, test := split(cell, p, q)
		t.Got("train", train)
		t.Got("validation", validation)
		t.Got("test", test)
	},
	Mistakes: []check.Mistake[splitFunc]{{
		Says: "the sum p + q is rounded down, where each part's length should be rounded down by itself.",
		Func: func(cell recording.Recording, p, q float64) (_, _, _ recording.Recording) {
			return cutAt(cell, int(p*float64(cell.Len())), int((p+q)*float64(cell.Len())))
		},
	}, {
		Says: "the test begins where the validation part begins, so the two share samples.",
		Func: func(cell recording.Recording, p, q float64) (_, _, _ recording.Recording) {
			train, validation, _ := split(cell, p, q)
			return train, validation, cell.Slice(train.Len(), cell.Len())
		},
	}},
	Hint: "Slice takes two positions, not a position and a length. Each part begins where the one before it ends.",
})

type quietFunc = func(length int, spikes []int, before, after int) []int

func quietSteps(length int, spikes []int, before, after int) (steps []int) {
	for n := range length - 1 {
		if !slices.ContainsFunc(spikes, func(s int) bool { return s-before <= n && n <= s+after }) {
			steps = append(steps, n)
		}
	}
	return steps
}

// QuietSteps is the exercise on leaving the spikes out.
var QuietSteps = check.New(check.Spec[quietFunc]{
	Call: "quietSteps(length, spikes, before, after)",
	Ours: quietSteps,
	Trial: func(t *check.Trial, quietSteps quietFunc) {
		length, before, after := 12+4*t.Round+t.IntN(2), 1+t.Round/2, 2+t.Round/2+t.IntN(2)
		s := 4 + t.IntN(2)
		spikes := [][]int{{s}, {s, s + 8}, {}, {1, s + 9}, {s, s + 2, length - 2}, {s, s + 14}}[t.Round]
		t.Given("length", length)
		t.Given("spikes", spikes)
		t.Given("before", before)
		t.Given("after", after)
		t.Got("steps", quietSteps(length, spikes, before, after))
	},
	Mistakes: []check.Mistake[quietFunc]{{
		Says: "the last sample is counted as a step, but no sample follows it.",
		Func: func(length int, s []int, before, after int) []int { return quietSteps(length+1, s, before, after) },
	}, {
		Says: "the step at s + after is kept. Both ends of the window belong to the spike.",
		Func: func(length int, s []int, before, after int) []int { return quietSteps(length, s, before, after-1) },
	}, {
		Says: "both ends of the window are kept, but they belong to the spike.",
		Func: func(length int, s []int, before, after int) []int { return quietSteps(length, s, before-1, after-1) },
	}, {
		Says: "before and after have changed places.",
		Func: func(length int, s []int, before, after int) []int { return quietSteps(length, s, after, before) },
	}},
	Hint: "look at all the spikes before you decide on a step, and then append it once at most.",
})

type membraneFunc = func(cell recording.Recording, steps []int) Membrane

func fitMembrane(cell recording.Recording, steps []int) Membrane {
	x, y := mat.NewDense(len(steps), 3, nil), mat.NewVecDense(len(steps), nil)
	for i, n := range steps {
		x.SetRow(i, []float64{cell.Voltage[n], cell.Current[n], 1})
		y.SetVec(i, cell.Voltage[n+1]-cell.Voltage[n])
	}
	var w mat.VecDense
	if err := w.SolveVec(x, y); err != nil {
		panic(err)
	}
	a, b, c := w.AtVec(0), w.AtVec(1), w.AtVec(2)
	return Membrane{Tau: -cell.Step / a, Rest: -c / a, Resistance: -b / a}
}

// FitMembrane is the exercise on least squares.
var FitMembrane = check.New(check.Spec[membraneFunc]{
	Call: "fitMembrane(cell, steps)",
	Ours: fitMembrane,
	Trial: func(t *check.Trial, fitMembrane membraneFunc) {
		cell := recording.Recording{Step: []float64{0.5, 0.2, 2}[t.Round%3], Unit: recording.Nanoampere}
		m := Membrane{Tau: cell.Step * t.Number(2, 3), Rest: t.Number(-75, -55), Resistance: t.Number(60, 120)}
		const spikeAt = 3
		var steps []int
		for n, v := 0, m.Rest; n < 9+6*t.Round; n++ {
			current := t.Number(0.1, 0.3) * []float64{1, 1, 1, -1, -1, -1}[n%6] // It swings, so that V does.
			cell.Voltage, cell.Current = append(cell.Voltage, math.Round(10*v)/10), append(cell.Current, current)
			v += cell.Step/m.Tau*(m.Rest-v+m.Resistance*current) + t.Number(-0.2, 0.2)
			if n > 0 && n != spikeAt && n != spikeAt+1 {
				steps = append(steps, n-1)
			}
		}
		cell.Voltage[spikeAt] = Peak
		t.Given("cell", cell)
		t.Given("steps", steps)
		t.Got("membrane", fitMembrane(cell, steps))
	},
	Tolerance: 1e-5,
	Mistakes: []check.Mistake[membraneFunc]{{
		Says: "τ is in samples, and should be in ms. The length of a step is cell.Step.",
		Func: func(cell recording.Recording, steps []int) Membrane {
			cell.Step = 1
			return fitMembrane(cell, steps)
		},
	}, {
		Says: "a sign. The weight a is negative, since the leak pulls the voltage back.",
		Func: func(cell recording.Recording, steps []int) Membrane {
			m := fitMembrane(cell, steps)
			return Membrane{Tau: -m.Tau, Rest: -m.Rest, Resistance: -m.Resistance}
		},
	}, {
		Says: "y holds the next voltage, and should hold the change of the voltage.",
		Func: func(cell recording.Recording, steps []int) Membrane {
			m := fitMembrane(cell, steps)
			ratio := cell.Step / (cell.Step - m.Tau) // Of a to a + 1.
			return Membrane{Tau: ratio * m.Tau, Rest: ratio * m.Rest, Resistance: ratio * m.Resistance}
		},
	}, {
		Says: "row i is filled from sample i, and should be filled from sample steps[i].",
		Func: func(cell recording.Recording, steps []int) Membrane {
			return fitMembrane(cell, quietSteps(len(steps)+1, nil, 0, 0))
		},
	}},
	Hint: "match the weights with the Euler step, term by term. The weight of V gives τ, and τ gives the other two.",
})

type fireFunc = func(m Membrane, trigger Trigger, start float64, current []float64, h float64) []float64

func integrateAndFire(m Membrane, trigger Trigger, start float64, current []float64, h float64) []float64 {
	return fire(m, trigger, start, current, h, m.Rest)
}

// fire is integrateAndFire with a choice of the voltage from which the neuron goes on after a spike.
func fire(m Membrane, trigger Trigger, start float64, current []float64, h, reset float64) []float64 {
	voltage := []float64{start}
	v, extra := start, 0.0
	for _, now := range current[:len(current)-1] {
		v += h / m.Tau * (m.Rest - v + m.Resistance*now)
		extra *= math.Exp(-h / trigger.Decay)
		shown := v
		if v >= trigger.Threshold+extra {
			shown, v, extra = Peak, reset, extra+trigger.Jump
		}
		voltage = append(voltage, shown)
	}
	return voltage
}

// IntegrateAndFire is the exercise on running the baseline.
var IntegrateAndFire = check.New(check.Spec[fireFunc]{
	Call: "integrateAndFire(m, trigger, start, current, h)",
	Ours: integrateAndFire,
	Trial: func(t *check.Trial, integrateAndFire fireFunc) {
		h := []float64{2, 0.5, 0.2}[t.Round%3]
		m := Membrane{Tau: h * t.Number(3, 4), Rest: t.Number(-72, -66), Resistance: t.Number(90, 110)}
		trigger := Trigger{Threshold: t.Number(-52, -48), Jump: t.Number(4, 8), Decay: h * t.Number(6, 12)}
		start, current := t.Number(-64, -60), t.Numbers(6+40*t.Round, 0.3, 0.6)
		t.Given("m", m)
		t.Given("trigger", trigger)
		t.Given("start", start)
		t.Given("current", current)
		t.Given("h", h)
		t.Got("voltage", integrateAndFire(m, trigger, start, current, h))
	},
	Mistakes: []check.Mistake[fireFunc]{{
		Says: "after a spike the neuron goes on from the peak. The peak is only drawn, and V goes on from rest.",
		Func: func(m Membrane, trigger Trigger, start float64, current []float64, h float64) []float64 {
			return fire(m, trigger, start, current, h, Peak)
		},
	}, {
		Says: "the threshold does not rise after a spike.",
		Func: func(m Membrane, trigger Trigger, start float64, current []float64, h float64) []float64 {
			trigger.Jump = 0
			return integrateAndFire(m, trigger, start, current, h)
		},
	}, {
		Says: "the threshold rises, but never falls again.",
		Func: func(m Membrane, trigger Trigger, start float64, current []float64, h float64) []float64 {
			trigger.Decay = math.Inf(1)
			return integrateAndFire(m, trigger, start, current, h)
		},
	}, {
		Says: "the step from n to n + 1 uses current[n+1], and should use current[n].",
		Func: func(m Membrane, trigger Trigger, start float64, current []float64, h float64) []float64 {
			return integrateAndFire(m, trigger, start, slices.Concat(current[1:], []float64{0}), h)
		},
	}},
	Hint: "keep V in a variable of its own, apart from the trace. Move V and A first, and then test for a spike.",
})
