package ddf

import "slices"

// Flat holds the numbers that a Model implies but does not store, for a program that runs the map without this package.
type Flat struct {
	Rates        []float64 // Of the memories, per step.
	Exponents    [][]int   // Of each coordinate, in each monomial.
	MonomialUnit float64   // Divides each coordinate in a monomial, mV.

	// These are 0 without a Guard.
	Floor, Ceiling float64 // mV.
	Pull           float64 // The share of a coordinate's excess that one step takes off the voltage.
	Overshoot      float64 // The share that remains of a move past the floor or the ceiling.
}

// Flat returns those numbers.
func (m *Model) Flat() Flat {
	f := Flat{Rates: m.Embedding.track([]float64{0}, m.Step).rates, MonomialUnit: monomialUnit}
	if degree := m.Field.Basis.Degree; degree > 0 {
		f.Exponents = appendExponents(nil, make([]int, m.Embedding.Dimension()), 0, degree)
	}
	if g := m.Guard; g != nil {
		f.Floor, f.Ceiling, f.Pull, f.Overshoot = g.Low[0]-floorDepth, g.High[0], pull(m.Step), wallTime/(wallTime+m.Step)
	}
	return f
}

// appendExponents follows the order of appendMonomials.
func appendExponents(dst [][]int, exponents []int, first, degree int) [][]int {
	dst = append(dst, exponents)
	for k := first; k < len(exponents) && degree > 0; k++ {
		raised := slices.Clone(exponents)
		raised[k]++
		dst = appendExponents(dst, raised, k, degree-1)
	}
	return dst
}
