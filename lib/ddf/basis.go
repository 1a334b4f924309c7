package ddf

import (
	"cmp"
	"errors"
	"fmt"

	"neurofit/internal/num"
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

// plainCentres is the number of centres in the paper's form, if none is given.
const plainCentres = 500

// centres returns how many centres to place when the settings ask for count, which may be 0.
func (b Basis) centres(count int) int {
	if b.Radial == Polynomial {
		return count
	}
	return cmp.Or(count, plainCentres)
}

// terms returns the number of basis functions.
func (b Basis) terms(centres, dimension int) int {
	if b.Degree == 0 {
		return centres
	}
	monomials := 1 // Becomes the binomial coefficient (dimension + Degree choose Degree).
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
	case (centres > 0 && !(b.Shape > 0)) || !num.Finite(b.Shape, b.Power):
		return fmt.Errorf("the basis has shape %g and power %g; the shape must be positive, and both finite",
			b.Shape, b.Power)
	case b.Degree < 0 || b.Degree > maxDegree:
		return fmt.Errorf("the polynomial degree is %d; use 0 to %d", b.Degree, maxDegree)
	case dimension < 1 || dimension > maxDimension:
		return fmt.Errorf("the dimension is %d; use 1 to %d", dimension, maxDimension)
	}
	terms := b.terms(centres, dimension)
	if centres < 0 || centres > maxTerms || terms < 1 || terms > maxTerms {
		return fmt.Errorf("%d centres and degree %d were asked for; a field takes 1 to %d terms in all",
			centres, b.Degree, maxTerms)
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
	want := f.Basis.terms(len(f.Centres), dimension)
	if len(f.Weights) != want || !num.Finite(f.Weights...) {
		return fmt.Errorf("the field needs %d finite weights and has %d", want, len(f.Weights))
	}
	for q, centre := range f.Centres {
		if len(centre) != dimension || !num.Finite(centre...) {
			return fmt.Errorf("centre %d does not have %d finite coordinates", q, dimension)
		}
	}
	return nil
}
