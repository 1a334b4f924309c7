package ddf

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"neurofit/internal/num"
	"neurofit/lib/internal/numeric/vec"
)

// Radial names a function of the distance r to a centre.
type Radial string

// The radial functions.
const (
	Gaussian     Radial = "gaussian"     // exp(−R r²), the paper's choice.
	Multiquadric Radial = "multiquadric" // (r² + R)^α.
	Polynomial   Radial = "polynomial"   // None: the basis has only its monomials.
)

// Basis is the set of functions from which a vector field is built (Eq. 3.1).
type Basis struct {
	Radial Radial  `json:"radial"`
	Shape  float64 `json:"shape"`            // R: in mV⁻² for a Gaussian, in mV² for a multiquadric.
	Power  float64 `json:"power,omitempty"`  // α of a multiquadric; 0 means 1/2.
	Degree int     `json:"degree,omitempty"` // Adds all monomials up to this degree; 0 adds none.
}

// Limits on the size of a field. At maxTerms the normal equations take 3.2 GB.
const (
	maxTerms     = 20_000
	maxDimension = 32
	maxDegree    = 8
)

// monomialUnit, in mV, divides each coordinate in a monomial, so that all
// degrees are of one size and one ridge suits them.
const monomialUnit = 100

// centres returns how many centres to place when asked for count, or for 0.
func (b Basis) centres(count int) int {
	if b.Radial == Polynomial {
		return count
	}
	return cmp.Or(count, 500)
}

// terms returns the number of basis functions.
func (b Basis) terms(centres, dimension int) int {
	if b.Degree == 0 {
		return centres
	}
	monomials := 1
	for k := 1; k <= b.Degree; k++ {
		monomials = monomials * (dimension + k) / k
	}
	return centres + monomials
}

func (b Basis) check(centres, dimension int) error {
	switch {
	case b.Radial != Gaussian && b.Radial != Multiquadric && b.Radial != Polynomial:
		return fmt.Errorf("the basis is %q; use %s, %s or %s", b.Radial, Gaussian, Multiquadric, Polynomial)
	case b.Radial == Polynomial && (b.Degree == 0 || centres > 0):
		return errors.New("a polynomial basis needs a degree, and takes no centres")
	case centres > 0 && !(b.Shape > 0) || !num.Finite(b.Shape, b.Power):
		return fmt.Errorf("the basis has shape %g and power %g; the shape must be positive, and both finite", b.Shape, b.Power)
	case b.Degree < 0 || b.Degree > maxDegree:
		return fmt.Errorf("the polynomial degree is %d; use 0 to %d", b.Degree, maxDegree)
	case dimension < 1 || dimension > maxDimension:
		return fmt.Errorf("the dimension is %d; use 1 to %d", dimension, maxDimension)
	case centres < 0 || centres > maxTerms || b.terms(centres, dimension) < 1 || b.terms(centres, dimension) > maxTerms:
		return fmt.Errorf("%d centres and degree %d were asked for; a field takes 1 to %d terms in all", centres, b.Degree, maxTerms)
	}
	return nil
}

// Field is a fitted function of a state S: f(S) = Σ Weights[q] ψ(|S − Centres[q]|²).
type Field struct {
	Basis   Basis       `json:"basis"`
	Centres [][]float64 `json:"centres"`
	Weights []float64   `json:"weights"` // One per centre, then one per monomial.
}

func (f Field) check(dimension int) error {
	if err := f.Basis.check(len(f.Centres), dimension); err != nil {
		return err
	}
	if want := f.Basis.terms(len(f.Centres), dimension); len(f.Weights) != want || !num.Finite(f.Weights...) {
		return fmt.Errorf("the field needs %d finite weights and has %d", want, len(f.Weights))
	}
	for q, centre := range f.Centres {
		if len(centre) != dimension || !num.Finite(centre...) {
			return fmt.Errorf("centre %d does not have %d finite coordinates", q, dimension)
		}
	}
	return nil
}

// features evaluates a basis on given centres. It is not safe for concurrent use.
type features struct {
	basis   Basis
	centres vec.Matrix // One centre per column.
	scratch []float64  // One value per basis function.
}

func newFeatures(basis Basis, centres [][]float64, dimension int) *features {
	return &features{basis, asColumns(centres, dimension), make([]float64, basis.terms(len(centres), dimension))}
}

// row stores the value of every basis function at state in dst.
func (f *features) row(dst, state []float64) {
	radial := dst[:f.centres.Cols]
	switch {
	case len(radial) == 0:
	case f.basis.Radial == Gaussian:
		vec.GaussianRow(radial, f.centres, state, f.basis.Shape)
	default:
		vec.SquaredDistances(radial, f.centres, state)
		multiquadric(radial, f.basis.Shape, f.basis.Power)
	}
	if f.basis.Degree > 0 {
		appendMonomials(dst[len(radial):len(radial)], 1, state, f.basis.Degree)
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

// multiquadric replaces each r² by (r² + shape)^power.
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
func appendMonomials(dst []float64, factor float64, state []float64, degree int) []float64 {
	dst = append(dst, factor)
	if degree > 0 {
		for k, x := range state {
			dst = appendMonomials(dst, factor*x/monomialUnit, state[k:], degree-1)
		}
	}
	return dst
}

// asColumns lays points out for the vector kernels.
func asColumns(points [][]float64, dimension int) vec.Matrix {
	m := vec.NewMatrix(dimension, len(points))
	for q, point := range points {
		for k, x := range point {
			m.Data[k*m.Stride+q] = x
		}
	}
	return m
}
