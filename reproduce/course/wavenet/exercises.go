package wavenet

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"neurofit/reproduce/course/check"
)

type (
	shapeFunc      = func(u float64) float64
	coverFunc      = func(frame Frame, x float64) []float64
	rowFunc        = func(frame Frame, x []float64) []float64
	accumulateFunc = func(frame Frame, x, y [][]float64) (*mat.SymDense, *mat.Dense)
	weightsFunc    = func(gram *mat.SymDense, target *mat.Dense, gamma float64) *mat.Dense
	freeRunFunc    = func(next Map, start []float64, drive [][]float64) [][]float64
	lagsFunc       = func(voltage, current []float64, q, p int) (x, y [][]float64)
)

// shapeTrial tries each of the four pieces of a bump, and both sides of it.
func shapeTrial(name string) func(*check.Trial, shapeFunc) {
	return func(t *check.Trial, shape shapeFunc) {
		from := []float64{1, 0, 2, 3, 4, -1}[t.Round]
		u := t.Number(from+0.1, from+0.9)
		t.Given("u", u)
		t.Got(name, shape(u))
	}
}

// differences returns Σ (−1)ⁿ C(4, n) term(n), for n = 0 … 4.
func differences(term func(n float64) float64) float64 {
	return term(0) - 4*term(1) + 6*term(2) - 4*term(3) + term(4)
}

// Bump is the exercise on the scaling function φ.
var Bump = check.New(check.Spec[shapeFunc]{
	Call:      "bump(u)",
	Ours:      bump,
	Trial:     shapeTrial("φ"),
	Tolerance: 1e-5, // Leaves room for the rounding of terms that cancel beyond u = 4.
	Mistakes: []check.Mistake[shapeFunc]{{
		Says: "the factor 1/6 is missing.",
		Func: func(u float64) float64 { return 6 * bump(u) },
	}, {
		Says: "the terms with u − n below zero are counted too, and then all five cancel.",
		Func: func(float64) float64 { return 0 },
	}, {
		Says: "the signs do not alternate.",
		Func: func(u float64) float64 {
			if u >= 4 {
				return 0
			}
			return differences(func(n float64) float64 { return math.Pow(-1, n) * math.Pow(max(u-n, 0), 3) }) / 6
		},
	}},
	Hint: "between 1 and 2 only the terms n = 0 and n = 1 are switched on. Work those two out by hand.",
})

// Wavelet is the exercise on the mother wavelet ψ.
var Wavelet = check.New(check.Spec[shapeFunc]{
	Call:      "wavelet(u)",
	Ours:      wavelet,
	Trial:     shapeTrial("ψ"),
	Tolerance: 1e-5,
	Mistakes: []check.Mistake[shapeFunc]{{
		Says: "the signs do not alternate, so the narrow bumps add up to φ again.",
		Func: bump,
	}, {
		Says: "the shift is doubled too: the argument is 2u − n, not 2(u − n).",
		Func: func(u float64) float64 { return differences(func(n float64) float64 { return bump(2*(u-n)) / 8 }) },
	}, {
		Says: "the coefficients are not divided by 8.",
		Func: func(u float64) float64 { return 8 * wavelet(u) },
	}},
	Hint: "there are five narrow bumps, and the first counts positively. In Go, 1/8 is 0 but 1.0/8 is not.",
	Uses: []string{"bump"},
})

// coverWith is cover with another choice of the level's shifted input.
func coverWith(shifted func(x float64, r, n int) float64) coverFunc {
	return func(frame Frame, x float64) []float64 {
		values := cover(Frame{Copies: frame.Copies}, x)
		for r := range frame.Levels {
			for k := range frame.Copies {
				for n := range 1 << r {
					values = append(values, frame.cubic().Wavelet(k, shifted(x, r, n)))
				}
			}
		}
		return values
	}
}

// Cover is the exercise on the functions of one input.
var Cover = check.New(check.Spec[coverFunc]{
	Call: "cover(frame, x)",
	Ours: cover,
	Trial: func(t *check.Trial, cover coverFunc) {
		frame := []Frame{{3, 0}, {3, 1}, {3, 2}, {5, 1}, {4, 3}, {2, 2}}[t.Round]
		x := t.Number(0.1, 0.4)
		if t.Round == 3 {
			x++ // Nothing is cut off outside [0, 1].
		}
		t.Given("frame", frame)
		t.Given("x", x)
		t.Got("values", cover(frame, x))
	},
	Mistakes: []check.Mistake[coverFunc]{{
		Says: "k/(N_S − 1) is a division of whole numbers, which Go rounds down. Convert both to float64 first.",
		Func: func(frame Frame, x float64) (values []float64) {
			u := func(k int, x float64) float64 { return 4 * (x - 0.5 + float64(k/(frame.Copies-1))) }
			for k := range frame.Copies {
				values = append(values, bump(u(k, x)))
			}
			for r := range frame.Levels {
				for i := range frame.Copies << r {
					values = append(values, wavelet(u(i>>r, math.Ldexp(x, r)-float64(i%(1<<r)))))
				}
			}
			return values
		},
	}, {
		Says: "x is not multiplied by 2ʳ, so the wavelets of higher levels are no narrower.",
		Func: coverWith(func(x float64, _, n int) float64 { return x - float64(n) }),
	}, {
		Says: "the shift n is added, and should be subtracted.",
		Func: coverWith(func(x float64, r, n int) float64 { return math.Ldexp(x, r) + float64(n) }),
	}},
	Hint: "after the bumps come three nested loops: r outermost, then k, then n. Level r adds N_S·2ʳ values.",
	Uses: []string{"bump", "wavelet"},
})

// Row is the exercise on one row of G.
var Row = check.New(check.Spec[rowFunc]{
	Call: "row(frame, x)",
	Ours: row,
	Trial: func(t *check.Trial, row rowFunc) {
		frame := []Frame{{3, 0}, {3, 1}, {4, 0}, {3, 2}, {3, 1}, {3, 0}}[t.Round]
		x := t.Numbers([]int{2, 2, 3, 1, 3, 4}[t.Round], 0.15, 0.4)
		x[0] = t.Number(0.6, 0.85) // Unlike the others, so that their order shows.
		t.Given("frame", frame)
		t.Given("x", x)
		t.Got("g", row(frame, x))
	},
	Mistakes: []check.Mistake[rowFunc]{{
		Says: "the linear terms are missing from the front.",
		Func: products,
	}, {
		Says: "the last input has a linear term too, and should have none.",
		Func: func(frame Frame, x []float64) []float64 { return slices.Concat(x, products(frame, x)) },
	}, {
		Says: "the products are in another order: the function of the last input should change fastest.",
		Func: func(frame Frame, x []float64) []float64 {
			return slices.Concat(x[:len(x)-1], products(frame, reversed(x)))
		},
	}},
	Hint: "keep a list of the products so far, which starts as the single number 1. Each input makes a new, " +
		"longer list from it. Beware that appending to a part of x overwrites x.",
	Uses: []string{"bump", "wavelet", "cover"},
})

// Accumulate is the exercise on GᵀG and GᵀY.
var Accumulate = check.New(check.Spec[accumulateFunc]{
	Call: "accumulate(frame, x, y)",
	Ours: accumulate,
	Trial: func(t *check.Trial, accumulate accumulateFunc) {
		frame := Frame{Copies: 3, Levels: t.Round % 2}
		x := t.Rows(2+2*t.Round, 1+t.Round/2, 0.15, 0.85)
		y := t.Rows(len(x), 1+t.Round%3, 0.2, 2)
		t.Given("frame", frame)
		t.Given("x", x)
		t.Given("y", y)
		gram, target := accumulate(frame, x, y)
		t.Got("gram", gram)
		t.Got("target", target)
	},
	Mistakes: []check.Mistake[accumulateFunc]{{
		Says: "the first sample is left out of the sums.",
		Func: func(frame Frame, x, y [][]float64) (*mat.SymDense, *mat.Dense) {
			return accumulate(frame, x[1:], y[1:])
		},
	}, {
		Says: "each sample replaces the sums, so that only the last one is left.",
		Func: func(frame Frame, x, y [][]float64) (*mat.SymDense, *mat.Dense) {
			return accumulate(frame, x[len(x)-1:], y[len(y)-1:])
		},
	}, {
		Says: "the sums are divided by the number of samples, and should be plain sums.",
		Func: func(frame Frame, x, y [][]float64) (*mat.SymDense, *mat.Dense) {
			gram, target := accumulate(frame, x, y)
			gram.ScaleSym(1/float64(len(x)), gram)
			target.Scale(1/float64(len(x)), target)
			return gram, target
		},
	}},
	Hint: "the length of any row tells you J. Make both matrices before the loop, and add to them inside it.",
	Uses: []string{"bump", "wavelet", "cover", "row"},
})

// Weights is the exercise on the penalised solve.
var Weights = check.New(check.Spec[weightsFunc]{
	Call: "weights(gram, target, gamma)",
	Ours: weights,
	Trial: func(t *check.Trial, weights weightsFunc) {
		size := 2 + t.Round
		gram := mat.NewSymDense(size, nil)
		for i := range size {
			gram.SetSym(i, i, t.Number(float64(size), float64(size+2))) // A large diagonal keeps it well conditioned.
			for j := range i {
				gram.SetSym(i, j, t.Number(0.1, 0.9))
			}
		}
		target, gamma := matrix(t.Rows(size, 1+t.Round%3, 1, 5)), t.Number(0.2, 0.8)
		t.Given("gram", gram)
		t.Given("target", target)
		t.Given("gamma", gamma)
		t.Got("σ", weights(gram, target, gamma))
	},
	Mistakes: []check.Mistake[weightsFunc]{{
		Says: "γ is not used.",
		Func: func(gram *mat.SymDense, target *mat.Dense, _ float64) *mat.Dense { return weights(gram, target, 0) },
	}, {
		Says: "γ is subtracted from the diagonal, and should be added.",
		Func: func(gram *mat.SymDense, target *mat.Dense, gamma float64) *mat.Dense {
			return weights(gram, target, -gamma)
		},
	}, {
		Says: "γ is added to every element, and belongs on the diagonal alone.",
		Func: func(gram *mat.SymDense, target *mat.Dense, gamma float64) *mat.Dense {
			size := gram.SymmetricDim()
			var everywhere mat.SymDense
			everywhere.SymRankOne(gram, gamma, mat.NewVecDense(size, slices.Repeat([]float64{1}, size)))
			return weights(&everywhere, target, 0)
		},
	}},
	Hint: "change the diagonal of a copy of gram, and give that copy to the solver.",
})

// FreeRun is the exercise on feeding a map its own outputs.
var FreeRun = check.New(check.Spec[freeRunFunc]{
	Call: "freeRun(next, start, drive)",
	Ours: freeRun,
	Trial: func(t *check.Trial, freeRun freeRunFunc) {
		states, outputs := []int{1, 2, 2, 3, 3, 4}[t.Round], []int{1, 2, 1, 1, 3, 1}[t.Round]
		start, drive := t.Numbers(states, 1, 3), t.Rows(3+t.Round, 1+t.Round/3, 1, 3)
		factors := t.Rows(outputs, states+len(drive[0]), 0.1, 0.6)
		next := func(x []float64) (y []float64) {
			if len(x) != len(factors[0]) {
				const message = "next got an x of length %d, but the state and the drive make %d"
				panic(fmt.Sprintf(message, len(x), len(factors[0])))
			}
			for _, f := range factors {
				y = append(y, floats.Dot(f, x))
			}
			return y
		}
		t.Given("next", fmt.Sprintf("the dot product of x with each of %v", factors))
		t.Given("start", start)
		t.Given("drive", drive)
		t.Got("states", freeRun(next, start, drive))
	},
	Mistakes: []check.Mistake[freeRunFunc]{{
		Says: "each state is stored after its step, so start is missing.",
		Func: func(next Map, start []float64, drive [][]float64) [][]float64 {
			return freeRun(next, start, slices.Concat(drive, drive[:1]))[1:]
		},
	}, {
		Says: "the step from sample m uses the drive of sample m + 1.",
		Func: func(next Map, start []float64, drive [][]float64) [][]float64 {
			return freeRun(next, start, slices.Concat(drive[1:], drive[:1]))
		},
	}, {
		Says: "the outputs overwrite the front of the state, but its old elements do not move back.",
		Func: func(next Map, start []float64, drive [][]float64) [][]float64 {
			return freeRun(func(x []float64) []float64 {
				y := next(x)
				return slices.Concat(y, x[len(y):len(start)])
			}, start, drive)
		},
	}},
	Hint: "every state needs a slice of its own: if you change one in place, those already stored change with it.",
})

// Lags is the exercise on the examples for a voltage alone.
var Lags = check.New(check.Spec[lagsFunc]{
	Call: "lags(voltage, current, q, p)",
	Ours: lags,
	Trial: func(t *check.Trial, lags lagsFunc) {
		q, p := []int{1, 1, 3, 1, 0, 2}[t.Round], []int{0, 1, 1, 2, 0, 2}[t.Round]
		voltage, current := t.Numbers(4+t.Round, -80, 20), t.Numbers(4+t.Round, 1, 3)
		t.Given("voltage", voltage)
		t.Given("current", current)
		t.Given("q", q)
		t.Given("p", p)
		x, y := lags(voltage, current, q, p)
		t.Got("x", x)
		t.Got("y", y)
	},
	Mistakes: []check.Mistake[lagsFunc]{{
		Says: "the voltages run from oldest to newest, and the newest should come first.",
		Func: editedLags(func(x, _ []float64, q int) { slices.Reverse(x[:q+1]) }),
	}, {
		Says: "the currents run from newest to oldest, and the newest should come last.",
		Func: editedLags(func(x, _ []float64, q int) { slices.Reverse(x[q+1:]) }),
	}, {
		Says: "y holds the present voltage, and should hold the next one.",
		Func: editedLags(func(x, y []float64, _ int) { y[0] = x[0] }),
	}, {
		Says: "a part of voltage is reversed in place, which scrambles voltage itself. Reverse a copy of that part.",
		Func: func(voltage, current []float64, q, p int) (x, y [][]float64) {
			for m := max(q, p); m+1 < len(voltage); m++ {
				slices.Reverse(voltage[m-q : m+1])
				x = append(x, slices.Concat(voltage[m-q:m+1], current[m-p:m+1]))
				y = append(y, []float64{voltage[m+1]})
			}
			return x, y
		},
	}},
	Hint: "the first m must have both q voltages and p currents before it, and the last must have a voltage after it.",
})

// editedLags is lags with a change to every example.
func editedLags(edit func(x, y []float64, q int)) lagsFunc {
	return func(voltage, current []float64, q, p int) (x, y [][]float64) {
		x, y = lags(voltage, current, q, p)
		for m := range x {
			edit(x[m], y[m], q)
		}
		return x, y
	}
}
