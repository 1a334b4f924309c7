package rmm

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/rmm/internal/core"
)

// newParameters returns the map and a random starting point. quiet shrinks the
// networks' first outputs, so that a fit starts from the passive membranes.
func newParameters(layout *core.Layout, membranes []passive, quiet bool, random *rand.Rand) (*core.Parameters, []float32) {
	n := layout.Weights
	p := &core.Parameters{Layout: layout, Scale: make([]float32, n), Positive: make([]bool, n), Decays: make([]bool, n)}
	raw := make([]float32, n)
	set := func(i int, value, scale float64, positive, decays bool) {
		if positive {
			value = math.Log(math.Expm1(value))
		}
		raw[i], p.Scale[i], p.Positive[i], p.Decays[i] = float32(value), float32(scale), positive, decays
	}
	for cell, m := range membranes {
		first := cell * core.CellWeights
		set(first+core.Elastance, 1, m.elastance, true, false)
		set(first+core.Leak, 0.1, 10*m.rate/m.elastance, true, true)
		set(first+core.Offset, m.rate*(layout.LeakCentre-m.rest)/m.reach, m.reach/m.elastance, false, false)
	}
	for _, network := range layout.Networks {
		m := membranes[network.Cell]
		if network.Prior {
			startConductance(network, 10*m.rate/m.elastance, random, set)
		} else {
			startPerceptron(network, m.reach/m.elastance, quiet, random, set)
		}
	}
	return p, raw
}

type setter func(i int, value, scale float64, positive, decays bool)

// spaced returns the kth of n values evenly spaced over −1 to 1.
func spaced(k, n int) float64 { return float64(2*k-(n-1)) / float64(max(n-1, 1)) }

// startPerceptron follows Nguyen and Widrow: rows of one length, and biases spread over it.
func startPerceptron(n core.Network, outputScale float64, quiet bool, random *rand.Rand, set setter) {
	for k, layer := range n.Layers {
		length, scale := 1.4*math.Pow(float64(layer.Out), 1/float64(layer.In-1)), 1.0
		output := k == len(n.Layers)-1
		if output {
			length, scale = length/2, outputScale
		}
		if output && quiet {
			length /= 25
		}
		row := make([]float64, layer.In-1)
		for o := range layer.Out {
			for i := range row {
				row[i] = 2*random.Float64() - 1
			}
			floats.Scale(length/floats.Norm(row, 2), row)
			for i, w := range row {
				set(layer.First+o*layer.In+1+i, w, scale, false, true)
			}
			if !output { // The output has no bias: its scale stays 0.
				set(layer.First+o*layer.In, length*spaced(o, layer.Out), 1, false, false)
			}
		}
	}
}

// startConductance leaves the cell's own voltage, input 1, with a scale of 0.
func startConductance(n core.Network, scale float64, random *rand.Rand, set setter) {
	hidden, output := n.Layers[0], n.Layers[1]
	shares := make([]float64, hidden.Out)
	for o := range hidden.Out {
		set(hidden.First+o*hidden.In, 4*spaced(o, hidden.Out), 0.5, false, false)
		for i := 2; i < hidden.In; i++ {
			set(hidden.First+o*hidden.In+i, 16/float64(n.States())*(0.25+random.Float64()/2), 0.5, true, true)
		}
		shares[o] = 0.25 + random.Float64()/2
	}
	for o, share := range shares {
		set(output.First+1+o, share/floats.Sum(shares), 0.5, true, true)
	}
	set(output.First, 0.1, scale, true, true)
}
