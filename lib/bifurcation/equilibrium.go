// Package bifurcation maps what a neuron model does under a constant current:
// its equilibria and their stability, the folds and Hopf points at which that
// changes, and the size and frequency of its stable cycles.
//
// It needs only a model's Derivative. Equilibria are followed by voltage, as
// in a voltage clamp: at each voltage Newton's method finds the other states
// and the current that holds them. That passes smoothly through folds, and
// finds every branch of a model whose steady-state current is a function of
// voltage, as it is when gates depend on voltage alone.
package bifurcation

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"neurofit/internal/num"
	"neurofit/lib/neuron"
)

// Equilibrium is a state in which a constant current holds a model.
type Equilibrium struct {
	Current     float64
	State       []float64    // The first is the voltage, mV.
	Eigenvalues []complex128 // Of the Jacobian, per ms.
}

// Stable reports whether small disturbances die away.
func (e Equilibrium) Stable() bool {
	return !slices.ContainsFunc(e.Eigenvalues, func(l complex128) bool { return real(l) >= 0 })
}

// clamp returns the equilibrium at a voltage, searching from near.
func clamp(m neuron.Model, voltage float64, near Equilibrium) (Equilibrium, error) {
	const iterations = 50   // Of Newton's method.
	const tolerance = 1e-11 // Of its last step, relative to the unknowns.
	n := len(near.State)
	// The unknowns are the states, with the current in the voltage's place.
	unknowns := slices.Clone(near.State)
	unknowns[0] = near.Current
	state := make([]float64, n)
	residual := func(dst, x []float64) {
		copy(state, x)
		state[0] = voltage
		m.Derivative(dst, state, x[0])
	}
	value, step := mat.NewVecDense(n, nil), mat.NewVecDense(n, nil)
	for range iterations {
		residual(value.RawVector().Data, unknowns)
		if err := step.SolveVec(jacobian(residual, unknowns), value); isSingular(err) {
			break
		}
		floats.Sub(unknowns, step.RawVector().Data)
		if step.Norm(2) <= tolerance*(1+floats.Norm(unknowns, 2)) {
			current := unknowns[0]
			unknowns[0] = voltage
			return classify(m, unknowns, current)
		}
	}
	return Equilibrium{}, fmt.Errorf("no current holds the model at %.6g mV; narrow the range of voltages", voltage)
}

// isSingular reports whether the error of a linear solve leaves no solution. A poor condition
// number alone is harmless here, since it comes from rates of very different speeds.
func isSingular(err error) bool {
	if condition, ok := errors.AsType[mat.Condition](err); ok {
		return math.IsInf(float64(condition), 0)
	}
	return err != nil
}

// classify returns a state as an equilibrium, with the eigenvalues that decide its stability.
func classify(m neuron.Model, state []float64, current float64) (Equilibrium, error) {
	var eigen mat.Eigen
	j := jacobian(func(dst, x []float64) { m.Derivative(dst, x, current) }, state)
	if !num.Finite(mat.Sum(j)) || !eigen.Factorize(j, mat.EigenNone) {
		const format = "the model's Jacobian at %.6g mV has no eigenvalues; narrow the range of voltages"
		return Equilibrium{}, fmt.Errorf(format, state[0])
	}
	return Equilibrium{Current: current, State: state, Eigenvalues: eigen.Values(nil)}, nil
}

// jacobian differentiates f by fourth-order central differences, which give
// the ten or so digits that locating a Hopf point to seven needs:
//
//	f′(x) ≈ (f(x − 2h) − f(x + 2h) − 8f(x − h) + 8f(x + h)) / 12h
func jacobian(f func(dst, x []float64), at []float64) *mat.Dense {
	n := len(at)
	j := mat.NewDense(n, n, nil)
	x := slices.Clone(at)
	value := make([]float64, n)
	for col := range n {
		h := 1e-4 * max(math.Abs(at[col]), 0.01)
		for _, tap := range [...]struct{ shift, weight float64 }{{-2, 1}, {2, -1}, {-1, -8}, {1, 8}} {
			x[col] = at[col] + tap.shift*h
			f(value, x)
			for row, v := range value {
				j.Set(row, col, j.At(row, col)+tap.weight*v/(12*h))
			}
		}
		x[col] = at[col]
	}
	return j
}
