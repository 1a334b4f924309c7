package accel

import (
	"slices"

	"github.com/gomlx/gomlx/pkg/core/graph"

	"neurofit/lib/rmm/internal/core"
)

// stack is networks of one depth that are run as one, with one product for a layer of them all.
// The narrower ones are padded with units whose weights are 0. That wastes arithmetic, and saves launches.
type stack struct {
	networks []int  // Indices in the layout.
	layers   []node // [learner, network, out, in]. Column 0 is the bias.
}

// newStacks takes the networks from each learner's vector of weights. Unless stacked, each network stays alone.
func newStacks(layout *core.Layout, weights node, stacked bool) (stacks []stack) {
	for i, n := range layout.Networks {
		asDeep := func(s stack) bool { return len(layout.Networks[s.networks[0]].Layers) == len(n.Layers) }
		k := slices.IndexFunc(stacks, asDeep)
		if k < 0 || !stacked {
			k = len(stacks)
			stacks = append(stacks, stack{layers: make([]node, len(n.Layers))})
		}
		stacks[k].networks = append(stacks[k].networks, i)
	}
	for _, s := range stacks {
		for depth := range s.layers {
			var layers []core.Layer
			for _, i := range s.networks {
				layers = append(layers, layout.Networks[i].Layers[depth])
			}
			s.layers[depth] = stackLayers(weights, layers)
		}
	}
	return stacks
}

func stackLayers(weights node, layers []core.Layer) node {
	var in, out int
	for _, l := range layers {
		in, out = max(in, l.In), max(out, l.Out)
	}
	var matrices []node
	for _, l := range layers {
		matrix := graph.Reshape(rows(weights, l.First, l.Out*l.In), -1, l.Out, l.In)
		matrices = append(matrices, padded(padded(matrix, 1, 0, out), 2, 0, in))
	}
	return graph.Stack(matrices, 1)
}

// run stores the output of each of the stack's networks at its index.
func (s stack) run(outputs []node, layout *core.Layout, state node, multiply product) {
	var inputs []node
	for _, i := range s.networks {
		n := layout.Networks[i]
		oneAndVoltage := rows(state, layout.Blocks[n.Cell]+core.One, 2)
		input := graph.Concatenate([]node{oneAndVoltage, rows(state, n.Source, n.States())}, 1)
		inputs = append(inputs, padded(input, 1, 0, s.layers[0].Shape().Dim(3)))
	}
	x := multiply(s.layers[0], graph.Stack(inputs, 1)) // [learner, network, unit, column].
	for _, layer := range s.layers[1:] {
		// With the bias inside the product, its gradient needs no separate sum.
		one := graph.OnesLike(graph.SliceAxis(x, 2, graph.AxisElem(0)))
		x = multiply(layer, graph.Concatenate([]node{one, graph.Tanh(x)}, 2))
	}
	for k, i := range s.networks {
		outputs[i] = graph.Squeeze(rows(x, k, 1), 1)
	}
}
