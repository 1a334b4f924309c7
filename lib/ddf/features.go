package ddf

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/internal/numeric/vec"
)

// features evaluates a basis on given centres. It is not safe for concurrent use.
type features struct {
	basis   Basis
	centres vec.Matrix // One centre per column.
	scratch []float64  // One value per basis function.
}

func newFeatures(basis Basis, centres [][]float64, dimension int) *features {
	return &features{
		basis:   basis,
		centres: asColumns(centres, dimension),
		scratch: make([]float64, basis.terms(len(centres), dimension)),
	}
}

// terms returns the number of basis functions.
func (f *features) terms() int { return len(f.scratch) }

// row stores the value of every basis function at state in dst.
func (f *features) row(dst, state []float64) {
	radial := dst[:f.centres.Cols]
	switch {
	case len(radial) == 0: // A polynomial basis has no centres.
	case f.basis.Radial == Gaussian:
		vec.GaussianRow(radial, f.centres, state, f.basis.Shape)
	default:
		vec.SquaredDistances(radial, f.centres, state)
		multiquadric(radial, f.basis.Shape, f.basis.Power)
	}
	if f.basis.Degree > 0 {
		rest := dst[len(radial):]
		appendMonomials(rest[:0], 1, state, f.basis.Degree) // In place: rest has room for them all.
	}
}

// sum returns the weighted sum of the basis functions at state.
func (f *features) sum(weights, state []float64) float64 {
	if f.basis.Radial == Gaussian && f.basis.Degree == 0 {
		return vec.GaussianSum(weights, f.centres, state, f.basis.Shape)
	}
	f.row(f.scratch, state)
	return floats.Dot(weights, f.scratch)
}

// multiquadric replaces each r² by (r² + shape)^power. A power of 0 stands for 1/2.
func multiquadric(squared []float64, shape, power float64) {
	for q, r2 := range squared {
		if power == 0 {
			squared[q] = math.Sqrt(r2 + shape)
		} else {
			squared[q] = math.Pow(r2+shape, power)
		}
	}
}

// appendMonomials appends factor times each monomial of state up to degree.
// For the state (x, y) and degree 2 they are 1, x, x², xy, y, y², in units of monomialUnit.
func appendMonomials(dst []float64, factor float64, state []float64, degree int) []float64 {
	dst = append(dst, factor)
	if degree > 0 {
		for k, x := range state {
			dst = appendMonomials(dst, factor*x/monomialUnit, state[k:], degree-1)
		}
	}
	return dst
}

// asColumns returns a matrix with a column for each point, as the vector kernels want it.
func asColumns(points [][]float64, dimension int) vec.Matrix {
	m := vec.NewMatrix(dimension, len(points))
	for q, point := range points {
		for k, x := range point {
			m.Data[k*m.Stride+q] = x
		}
	}
	return m
}
