package dic

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"neurofit/lib/dic"
	"neurofit/reproduce/course/check"
)

// drawClamp draws a neuron with one gate in round 0, and later with several channels of one or two gates.
// The last channel is the leak. The time constants fall within and beyond the three scales.
func drawClamp(t *check.Trial) (clamp Clamp, g []float64) {
	clamp = Clamp{V: t.Number(-65, -35), Scales: drawScales(t)}
	for i := range 1 + (t.Round+1)/2 {
		channel := Channel{Reversal: []float64{-80, 50, 80, -20}[i]}
		for k := range 1 + min(t.Round, (i+1)%2) {
			gate := Gate{Power: float64(2 + t.IntN(3) - k), Steady: t.Number(0.3, 0.9), Slope: t.Number(0.01, 0.05)}
			gate.Tau = drawTau(t, t.Round+i+k)
			if k == 1 { // It inactivates.
				gate.Slope = -gate.Slope
			}
			channel.Gates = append(channel.Gates, gate)
		}
		clamp.Channels = append(clamp.Channels, channel)
	}
	clamp.Channels = append(clamp.Channels, Channel{Reversal: -70})
	return clamp, append(t.Numbers(len(clamp.Channels)-1, 2, 9), t.Number(0.2, 0.7))
}

func drawScales(t *check.Trial) Scales {
	return Scales{Fast: t.Number(0.2, 0.8), Slow: t.Number(6, 9), UltraSlow: t.Number(300, 700)}
}

// drawTau takes turns among the four stretches into which the scales of drawScales cut the axis.
func drawTau(t *check.Trial, turn int) float64 {
	stretch := [][2]float64{{1.5, 5}, {20, 200}, {0.05, 0.15}, {900, 3000}}[turn%4]
	return t.Number(stretch[0], stretch[1])
}

// withGates returns a copy of c in which change has been applied to each channel's gates.
func (c Clamp) withGates(change func(gates []Gate) []Gate) Clamp {
	c.Channels = slices.Clone(c.Channels)
	for i, channel := range c.Channels {
		if len(channel.Gates) > 0 {
			c.Channels[i].Gates = change(slices.Clone(channel.Gates))
		}
	}
	return c
}

// withEachGate returns a copy of c in which change has been applied to each gate.
func (c Clamp) withEachGate(change func(gate *Gate)) Clamp {
	return c.withGates(func(gates []Gate) []Gate {
		for k := range gates {
			change(&gates[k])
		}
		return gates
	})
}

type steadyCurrentFunc = func(clamp Clamp, g []float64) float64

func steadyCurrent(clamp Clamp, g []float64) float64 {
	return dic.PaperSteadyCurrent(clamp.model(), g, clamp.V)
}

// SteadyCurrent is the exercise on the steady I–V curve.
var SteadyCurrent = check.New(check.Spec[steadyCurrentFunc]{
	Call: "steadyCurrent(clamp, g)",
	Ours: steadyCurrent,
	Trial: func(t *check.Trial, f steadyCurrentFunc) {
		clamp, g := drawClamp(t)
		t.Given("clamp", clamp)
		t.Given("g", g)
		t.Got("current", f(clamp, g))
	},
	Mistakes: []check.Mistake[steadyCurrentFunc]{{
		Says: "the gates are not raised to their powers.",
		Func: func(clamp Clamp, g []float64) float64 {
			return steadyCurrent(clamp.withEachGate(func(gate *Gate) { gate.Power = 1 }), g)
		},
	}, {
		Says: "only a channel's last gate counts, where the gates should be multiplied.",
		Func: func(clamp Clamp, g []float64) float64 {
			return steadyCurrent(clamp.withGates(func(gates []Gate) []Gate { return gates[len(gates)-1:] }), g)
		},
	}, {
		Says: "the leak is left out. It has no gates, and is always open.",
		Func: func(clamp Clamp, g []float64) float64 {
			return steadyCurrent(clamp, append(slices.Clone(g[:len(g)-1]), 0))
		},
	}},
	Hint: "the open share is a product, so it starts at 1, and it starts afresh for each channel.",
})

type weightsFunc = func(tau float64, scales Scales) []float64

func weights(tau float64, scales Scales) []float64 {
	return dic.PaperWeights(tau, scales.Fast, scales.Slow, scales.UltraSlow)
}

// weightsBy returns the weights that another ramp would give.
func weightsBy(ramp func(tau, quick, slow float64) float64) weightsFunc {
	return func(tau float64, scales Scales) []float64 {
		fast, fastOrSlow := ramp(tau, scales.Fast, scales.Slow), ramp(tau, scales.Slow, scales.UltraSlow)
		return []float64{fast, fastOrSlow - fast, 1 - fastOrSlow}
	}
}

// Weights is the exercise on sharing a gate among the time scales.
var Weights = check.New(check.Spec[weightsFunc]{
	Call: "weights(tau, scales)",
	Ours: weights,
	Trial: func(t *check.Trial, f weightsFunc) {
		tau, scales := drawTau(t, t.Round), drawScales(t)
		if t.Round == 4 {
			tau = scales.Slow
		}
		t.Given("tau", tau)
		t.Given("scales", scales)
		t.Got("weights", f(tau, scales))
	},
	Mistakes: []check.Mistake[weightsFunc]{{
		Says: "the ramp is not kept between 0 and 1.",
		Func: weightsBy(func(tau, quick, slow float64) float64 { return math.Log(slow/tau) / math.Log(slow/quick) }),
	}, {
		Says: "the ramp is straight in τ, where it should be straight in ln τ.",
		Func: weightsBy(func(tau, quick, slow float64) float64 { return min(max((slow-tau)/(slow-quick), 0), 1) }),
	}, {
		Says: "the slow weight still holds the fast share, so the three add up to more than 1.",
		Func: func(tau float64, scales Scales) []float64 {
			w := weights(tau, scales)
			return []float64{w[0], w[0] + w[1], w[2]}
		},
	}},
	Hint: "write the ramp once, as a closure, and call it for each pair of neighbouring scales.",
})

type sensitivityFunc = func(clamp Clamp, leak float64) *mat.Dense

func sensitivity(clamp Clamp, leak float64) *mat.Dense {
	g := make([]float64, len(clamp.Channels)) // A clamp has no pool of calcium, so only the leak is read.
	g[len(g)-1] = leak
	return dic.PaperSensitivity(clamp.model(), g, clamp.V)
}

// sensitivityWith returns the sensitivity of a student whose mistake amounts to this change of each gate.
func sensitivityWith(change func(gate *Gate)) sensitivityFunc {
	return func(clamp Clamp, leak float64) *mat.Dense { return sensitivity(clamp.withEachGate(change), leak) }
}

// Sensitivity is the exercise on S(V).
var Sensitivity = check.New(check.Spec[sensitivityFunc]{
	Call: "sensitivity(clamp, leak)",
	Ours: sensitivity,
	Trial: func(t *check.Trial, f sensitivityFunc) {
		clamp, g := drawClamp(t)
		t.Given("clamp", clamp)
		t.Given("leak", g[len(g)-1])
		t.Got("S", f(clamp, g[len(g)-1]))
	},
	Mistakes: []check.Mistake[sensitivityFunc]{{
		Says: "the entries are not divided by the leak conductance.",
		Func: func(clamp Clamp, _ float64) *mat.Dense { return sensitivity(clamp, 1) },
	}, {
		Says: "a gate's term lacks the factor p, which comes from differentiating x to the power p.",
		Func: sensitivityWith(func(gate *Gate) { gate.Slope /= gate.Power }),
	}, {
		Says: "a gate's term is not divided by the gate's own value.",
		Func: sensitivityWith(func(gate *Gate) { gate.Slope *= gate.Steady }),
	}, {
		Says: "the open share P, which acts at once, is missing from the fast row.",
		Func: func(clamp Clamp, leak float64) *mat.Dense {
			s := sensitivity(clamp, leak)
			s.Sub(s, sensitivityWith(func(gate *Gate) { gate.Slope = 0 })(clamp, leak))
			return s
		},
	}},
	Hint: "each gate's term needs the whole product P, so go through a channel's gates twice.",
	Uses: []string{"weights"},
})

type dicsFunc = func(clamp Clamp, g []float64) []float64

// dicsOver returns S·g for an S that was divided by leak.
func dicsOver(leak float64, clamp Clamp, g []float64) []float64 {
	var product mat.VecDense
	product.MulVec(sensitivity(clamp, leak), mat.NewVecDense(len(g), g))
	return product.RawVector().Data
}

func dics(clamp Clamp, g []float64) []float64 { return dic.PaperDICs(clamp.model(), g, clamp.V) }

// Dics is the exercise on g_f, g_s and g_u.
var Dics = check.New(check.Spec[dicsFunc]{
	Call: "dics(clamp, g)",
	Ours: dics,
	Trial: func(t *check.Trial, f dicsFunc) {
		clamp, g := drawClamp(t)
		t.Given("clamp", clamp)
		t.Given("g", g)
		t.Got("dics", f(clamp, g))
	},
	Mistakes: []check.Mistake[dicsFunc]{{
		Says: "the first conductance is taken for the leak, which is the last.",
		Func: func(clamp Clamp, g []float64) []float64 { return dicsOver(g[0], clamp, g) },
	}, {
		Says: "the result is divided by the leak conductance a second time. S holds that factor already.",
		Func: func(clamp Clamp, g []float64) []float64 { return dicsOver(g[len(g)-1]*g[len(g)-1], clamp, g) },
	}},
	Hint: "each DIC is one row of S times g, summed over all the channels, the leak included.",
	Uses: []string{"sensitivity", "weights"},
})

type compensateFunc = func(s *mat.Dense, g []float64, solved []int, target []float64) ([]float64, error)

// Compensate is the exercise on solving for conductances.
var Compensate = check.New(check.Spec[compensateFunc]{
	Call:  "compensate(s, g, solved, target)",
	Ours:  dic.PaperCompensate,
	Trial: tryCompensate,
	Mistakes: []check.Mistake[compensateFunc]{{
		Says: "the first rows of S are used. A target of two numbers belongs to the last two.",
		Func: func(s *mat.Dense, g []float64, solved []int, target []float64) ([]float64, error) {
			moved := mat.DenseCopyOf(s)
			for row := range solved {
				moved.SetRow(3-len(solved)+row, s.RawRowView(row))
			}
			return dic.PaperCompensate(moved, g, solved, target)
		},
	}, {
		Says: "what the kept channels give is added to the target, where it should be taken away.",
		Func: compensateWithKept(-1),
	}, {
		Says: "what the kept channels give already is not taken away from the target.",
		Func: compensateWithKept(0),
	}, {
		Says: "this system is singular, but the error that says so is not returned.",
		Func: func(s *mat.Dense, g []float64, solved []int, target []float64) ([]float64, error) {
			tuned, _ := dic.PaperCompensate(s, g, solved, target)
			return tuned, nil
		},
	}},
	Hint: "column k of the small matrix belongs to the channel solved[k], and so does element k of the solution.",
})

// compensateWithKept returns a compensation that counts the kept channels factor times.
func compensateWithKept(factor float64) compensateFunc {
	return func(s *mat.Dense, g []float64, solved []int, target []float64) ([]float64, error) {
		var scaled mat.Dense
		scaled.Apply(func(_, i int, entry float64) float64 {
			if slices.Contains(solved, i) {
				return entry
			}
			return factor * entry
		}, s)
		return dic.PaperCompensate(&scaled, g, solved, target)
	}
}

func tryCompensate(t *check.Trial, compensate compensateFunc) {
	n, channels := 2+t.Round%2, 4+t.Round/2
	s, g := mat.NewDense(3, channels, t.Numbers(3*channels, -1, 1)), t.Numbers(channels, 2, 9)
	solved, target := t.Perm(channels)[:n], t.Numbers(n, -9, 9)
	if slices.IsSorted(solved) {
		slices.Reverse(solved)
	}
	for k, i := range solved { // A heavy diagonal keeps the system well conditioned.
		s.Set(3-n+k, i, t.Number(3, 6))
	}
	isSingular := t.Round == 4
	if isSingular { // A solved channel has no slow or ultra-slow effect, so there is no solution.
		s.Set(1, solved[1], 0)
		s.Set(2, solved[1], 0)
	}
	t.Given("s", s)
	t.Given("g", g)
	t.Given("solved", solved)
	t.Given("target", target)
	tuned, err := compensate(s, g, solved, target)
	t.Got("err != nil", err != nil)
	if !isSingular {
		t.Got("tuned", tuned)
	}
}
