package wavenet

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/internal/num"
)

// Network is a trained map from the states and the current to the next
// outputs. It is safe for concurrent use, and round-trips through encoding/json.
type Network struct {
	stored storedNetwork
	basis  *basis
	// table holds the sum of all wavelons but the linear ones, as coefficients
	// of products of β. The first input varies slowest and the output fastest.
	table []float64
}

type storedNetwork struct {
	Design
	Trained []Range     `json:"trained"`
	Weights [][]float64 `json:"weights"` // By output, then as basis.wavelons.
}

func newNetwork(stored storedNetwork) (*Network, error) {
	if err := stored.check(); err != nil {
		return nil, err
	}
	n := &Network{stored: stored, basis: newBasis(stored.Frame)}
	n.table = n.compile()
	return n, nil
}

func (s storedNetwork) check() error {
	if err := s.Design.check(); err != nil {
		return err
	}
	if err := s.fits(2 * s.tableSize()); err != nil {
		return err
	}
	isInvalid := func(r Range) bool { return !r.valid() }
	if len(s.Trained) != len(s.Ranges) || slices.ContainsFunc(s.Trained, isInvalid) {
		return errors.New("the network lacks a trained range for some input")
	}
	if len(s.Weights) != s.Outputs {
		return fmt.Errorf("the network has weights for %d outputs, not %d", len(s.Weights), s.Outputs)
	}
	for _, weights := range s.Weights {
		if want := s.Frame.distinct(len(s.Ranges)); float64(len(weights)) != want {
			return fmt.Errorf("the network has %d weights but its frame needs %.0f", len(weights), want)
		}
		if !num.Finite(floats.Norm(weights, 1)) {
			return errors.New("the network's weights are not finite")
		}
	}
	return nil
}

// compile lays the weights out with one axis per input, and rewrites one axis
// after another from functions of the frame to β.
func (n *Network) compile() []float64 {
	functions := n.basis.functions[firstFrameFunction:]
	side := n.basis.side()
	table := n.layOutWeights(len(functions))
	// The table is outer × functions × inner, and the middle axis is the one being rewritten.
	outer, inner := 1, len(table)
	for range n.stored.Ranges {
		inner /= len(functions)
		next := make([]float64, outer*side*inner)
		for o := range outer {
			for i, f := range functions {
				block := table[(o*len(functions)+i)*inner:][:inner]
				f.spread(next[o*side*inner:], block, n.basis.degree)
			}
		}
		table = next
		outer *= side
	}
	return table
}

// layOutWeights returns the weights of the products, with an axis of so many functions for each
// input and a last axis for the outputs. A product that is no wavelon has the weight 0.
func (n *Network) layOutWeights(functions int) []float64 {
	inputs, outputs := len(n.stored.Ranges), n.stored.Outputs
	size := outputs
	for range inputs {
		size *= functions
	}
	table := make([]float64, size)
	linear := inputs - 1 // These wavelons come first.
	for i, w := range n.basis.wavelons(inputs)[linear:] {
		at := 0
		for _, function := range w {
			at = at*functions + function - firstFrameFunction
		}
		for output, weights := range n.stored.Weights {
			table[at*outputs+output] = weights[linear+i]
		}
	}
	return table
}

// spread adds block, times each coefficient of f, to the matching block of dst.
func (f function) spread(dst, block []float64, degree int) {
	for i := f.from + degree; i < f.to; i++ {
		to := dst[i*len(block):][:len(block)]
		for j, weight := range block {
			to[j] += f.splines[i] * weight
		}
	}
}

// Trained returns, for each input, the range that the training rows covered.
func (n *Network) Trained() []Range { return slices.Clone(n.stored.Trained) }

// MarshalJSON implements json.Marshaler.
func (n *Network) MarshalJSON() ([]byte, error) { return json.Marshal(n.stored) }

// UnmarshalJSON implements json.Unmarshaler, and refuses an inconsistent network.
func (n *Network) UnmarshalJSON(data []byte) error {
	var stored storedNetwork
	if err := json.Unmarshal(data, &stored); err != nil {
		return err
	}
	checked, err := newNetwork(stored)
	if err != nil {
		return err
	}
	*n = *checked
	return nil
}
