package wavenet

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"neurofit/lib/wavenet"
	"neurofit/reproduce/course"
)

// This file holds our answers. They call lib/wavenet/paper.go where its form is the lesson's,
// and reference_test.go compares the others with it.

func (f Frame) cubic() wavenet.Frame {
	return wavenet.Frame{Spline: wavenet.Cubic, Displaced: f.Copies, Levels: f.Levels}
}

// The paper's copy 0 begins at x = ½ and is 1 wide, so its u is 4(x − ½).
func bump(u float64) float64    { return Frame{Copies: 2}.cubic().Scaling(0, u/4+0.5) }
func wavelet(u float64) float64 { return Frame{Copies: 2}.cubic().Wavelet(0, u/4+0.5) }

func cover(frame Frame, x float64) (values []float64) {
	for k := range frame.Copies {
		values = append(values, frame.cubic().Scaling(k, x))
	}
	for r := range frame.Levels {
		for k := range frame.Copies {
			for n := range 1 << r {
				values = append(values, frame.cubic().Wavelet(k, math.Ldexp(x, r)-float64(n)))
			}
		}
	}
	return values
}

func row(frame Frame, x []float64) []float64 { return slices.Concat(x[:len(x)-1], products(frame, x)) }

// products returns every product of one function of each input. The last input's function changes fastest.
func products(frame Frame, x []float64) (all []float64) {
	if len(x) == 0 {
		return []float64{1}
	}
	rest := products(frame, x[1:])
	for _, first := range cover(frame, x[0]) {
		for _, others := range rest {
			all = append(all, first*others)
		}
	}
	return all
}

// design returns G, which the student's accumulate never stores.
func design(frame Frame, x [][]float64) *mat.Dense {
	rows := make([][]float64, len(x))
	for m := range x {
		rows[m] = row(frame, x[m])
	}
	return matrix(rows)
}

func accumulate(frame Frame, x, y [][]float64) (gram *mat.SymDense, target *mat.Dense) {
	g := design(frame, x)
	gram, target = new(mat.SymDense), new(mat.Dense)
	gram.SymOuterK(1, g.T())
	target.Mul(g.T(), matrix(y))
	return gram, target
}

func weights(gram *mat.SymDense, target *mat.Dense, gamma float64) *mat.Dense {
	return course.Must(wavenet.PaperWeights(gram, target, gamma))
}

func freeRun(next Map, start []float64, drive [][]float64) (states [][]float64) {
	state := slices.Clone(start)
	for _, now := range drive {
		states = append(states, state)
		state = slices.Concat(next(slices.Concat(state, now)), state)[:len(state)]
	}
	return states
}

// lags puts the p earlier currents into the paper's samples, before the present current.
func lags(voltage, current []float64, q, p int) (x, y [][]float64) {
	first := max(q, p)
	x, y = wavenet.PaperLags(voltage[first-q:], current[first-q:], q)
	for i := range x {
		m := first + i
		x[i] = slices.Insert(x[i], q+1, current[m-p:m]...)
	}
	return x, y
}
