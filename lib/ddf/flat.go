package ddf

import "slices"

// Flat holds the numbers that a Model implies but does not store.
// A program that runs the map without this package needs them.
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
	f := Flat{Rates: m.Embedding.rates(m.Step), MonomialUnit: monomialUnit}
	if degree := m.Field.Basis.Degree; degree > 0 {
		constant := make([]int, m.Embedding.Dimension())
		f.Exponents = appendExponents(nil, constant, 0, degree)
	}
	if g := m.Guard; g != nil {
		f.Floor = g.Low[0] - floorDepth
		f.Ceiling = g.High[0]
		f.Pull = pull(m.Step)
		f.Overshoot = wallTime / (wallTime + m.Step)
	}
	return f
}

// appendExponents appends a monomial's exponents, and then those of its products with up to
// degree more coordinates, from the first on. That is the order of appendMonomials.
func appendExponents(dst [][]int, exponents []int, first, degree int) [][]int {
	dst = append(dst, exponents)
	for k := first; k < len(exponents) && degree > 0; k++ {
		raised := slices.Clone(exponents)
		raised[k]++
		dst = appendExponents(dst, raised, k, degree-1)
	}
	return dst
}
