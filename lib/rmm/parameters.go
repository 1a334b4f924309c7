package rmm

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/rmm/internal/core"
)

// newParameters returns the map from raw values to weights, and a random starting point. quiet
// shrinks the networks' first outputs, so that a fit starts from the passive membranes.
func newParameters(l *core.Layout, membranes []passive, quiet bool, random *rand.Rand) (*core.Parameters, []float32) {
	s := starter{
		Parameters: &core.Parameters{
			Layout:   l,
			Scale:    make([]float32, l.Weights),
			Positive: make([]bool, l.Weights),
			Decays:   make([]bool, l.Weights),
		},
		raw:    make([]float32, l.Weights),
		random: random,
	}
	for cell, m := range membranes {
		first := cell * core.CellWeights
		offset := m.rate * (l.LeakCentre - m.rest) / m.reach // Makes the leak reverse at the resting voltage.
		s.set(first+core.Elastance, 1, m.elastance, positive)
		s.set(first+core.Leak, 0.1, 10*m.rate/m.elastance, positive|decays)
		s.set(first+core.Offset, offset, m.reach/m.elastance, free)
	}
	for _, network := range l.Networks {
		m := membranes[network.Cell]
		if network.Prior {
			s.conductance(network, 10*m.rate/m.elastance)
		} else {
			s.perceptron(network, m.reach/m.elastance, quiet)
		}
	}
	return s.Parameters, s.raw
}

// starter fills in the first raw values, and how each becomes a weight.
type starter struct {
	*core.Parameters
	raw    []float32
	random *rand.Rand
}

// constraints are those on one learned value.
type constraints int

const (
	free     constraints = 0
	positive constraints = 1 // It passes through softplus.
	decays   constraints = 2 // It counts in the regulariser.
)

// set makes weight i start at scale·value.
func (s starter) set(i int, value, scale float64, c constraints) {
	s.Positive[i] = c&positive != 0
	s.Decays[i] = c&decays != 0
	if s.Positive[i] {
		value = math.Log(math.Expm1(value)) // The inverse of softplus.
	}
	s.raw[i], s.Scale[i] = float32(value), float32(scale)
}

// spaced returns the kth of n values evenly spaced over −1 to 1.
func spaced(k, n int) float64 { return float64(2*k-(n-1)) / float64(max(n-1, 1)) }

// perceptron follows Nguyen and Widrow: rows of one length, and biases spread over it.
func (s starter) perceptron(n core.Network, outputScale float64, quiet bool) {
	for k, layer := range n.Layers {
		inputs := layer.In - 1
		length := 1.4 * math.Pow(float64(layer.Out), 1/float64(inputs))
		scale := 1.0
		output := k == len(n.Layers)-1
		if output {
			length /= 2
			scale = outputScale
		}
		if output && quiet {
			length /= 25
		}
		row := make([]float64, inputs)
		for o := range layer.Out {
			for i := range row {
				row[i] = 2*s.random.Float64() - 1
			}
			floats.Scale(length/floats.Norm(row, 2), row)
			bias := layer.First + o*layer.In
			for i, w := range row {
				s.set(bias+1+i, w, scale, decays)
			}
			if !output { // The output has no bias: its scale stays 0.
				s.set(bias, length*spaced(o, layer.Out), 1, free)
			}
		}
	}
}

// conductance starts the network of Eq. 19. The scales of 0.5 turn its logistic units into tanh
// (see core.Parameters). It must not read its own cell's voltage, so input 1 keeps a scale of 0.
func (s starter) conductance(n core.Network, scale float64) {
	hidden, output := n.Layers[0], n.Layers[1]
	aboutHalf := func() float64 { return 0.25 + s.random.Float64()/2 }
	shares := make([]float64, hidden.Out)
	for o := range hidden.Out {
		bias := hidden.First + o*hidden.In
		s.set(bias, 4*spaced(o, hidden.Out), 0.5, free)
		for i := 2; i < hidden.In; i++ {
			s.set(bias+i, 16/float64(n.States())*aboutHalf(), 0.5, positive|decays)
		}
		shares[o] = aboutHalf()
	}
	for o, share := range shares {
		s.set(output.First+1+o, share/floats.Sum(shares), 0.5, positive|decays)
	}
	s.set(output.First, 0.1, scale, positive|decays) // ḡ.
}
