package accel

import (
	"slices"

	"github.com/gomlx/gomlx/pkg/core/graph"

	"neurofit/lib/internal/engine/mlx"
	"neurofit/lib/rmm/internal/core"
)

type node = mlx.Node

// circuit builds the model's equations. Every quantity is [learner, row, column],
// with a column for each sample or shot. Of the layout it uses only the Form.
type circuit struct {
	layout *core.Layout

	own    [][]node // By cell: its elastance, leak and offset.
	layers [][]node // By network. Column 0 of each is the bias.

	// A normalised voltage q is half·q + mid, in mV.
	half, midAboveLeak []node // By cell.
	midAboveReversal   []node // By network.
	banks              []node // By filter; see stateSpace.
	tuning             []node // See the constants below.
}

// The tuning of a learner.
const (
	timeStep = iota
	gain
	robustness
	batchScale
	tunings
)

// constants returns the numbers that newCircuit reads.
func constants(l *core.Learner, rows int) []float32 {
	layout, shots := l.Layout, l.Shots
	if shots == nil {
		shots = new(core.Shots)
	}
	values := []float32{
		timeStep:   float32(layout.Step),
		gain:       shots.Gain,
		robustness: shots.Robustness,
		batchScale: l.BatchScale(rows),
	}
	for cell := range layout.Cells() {
		r := layout.VoltageRange(cell)
		values = append(values, float32(r.Half()), float32(r.Mid()-layout.LeakCentre))
	}
	for _, n := range layout.Networks {
		values = append(values, float32(layout.VoltageRange(n.Cell).Mid()-n.Reversal))
	}
	for _, f := range layout.Filters {
		for _, row := range stateSpace(layout.Affine(f)) {
			values = append(values, row...)
		}
	}
	return values
}

// stateSpace returns the matrix M of a filter's x⁺ = M·[1; q; x].
func stateSpace(stages []core.Affine) [][]float32 {
	input := make([]float64, 2+len(stages)) // What enters a stage, in the same terms.
	input[1] = 1
	matrix := make([][]float32, len(stages))
	for k, s := range stages {
		for i, e := range input {
			matrix[k] = append(matrix[k], float32(float64(s.In)*e))
			input[i] *= float64(s.Through)
		}
		matrix[k][2+k] = s.Pole
		matrix[k][0] += s.Shift
		input[2+k] = float64(s.Out)
		input[0] += float64(s.Pass)
	}
	return matrix
}

// reader cuts one matrix after another from a vector of each learner.
type reader struct {
	vectors node
	used    int
}

func (r *reader) next(height, width int) node {
	values := rows(r.vectors, r.used, height*width)
	r.used += height * width
	return graph.Reshape(values, -1, height, width)
}

func (r *reader) scalars(count int) (values []node) {
	for range count {
		values = append(values, r.next(1, 1))
	}
	return values
}

func newCircuit(layout *core.Layout, weightVectors, constantVectors node) *circuit {
	weights, numbers := reader{vectors: weightVectors}, reader{vectors: constantVectors}
	c := &circuit{layout: layout, tuning: numbers.scalars(tunings)}
	for range layout.Cells() {
		c.own = append(c.own, weights.scalars(core.CellWeights))
		c.half = append(c.half, numbers.next(1, 1))
		c.midAboveLeak = append(c.midAboveLeak, numbers.next(1, 1))
	}
	c.midAboveReversal = numbers.scalars(len(layout.Networks))
	for _, n := range layout.Networks {
		var layers []node
		for _, l := range n.Layers {
			layers = append(layers, weights.next(l.Out, l.In))
		}
		c.layers = append(c.layers, layers)
	}
	for _, f := range layout.Filters {
		c.banks = append(c.banks, numbers.next(len(f.Bank), 2+len(f.Bank)))
	}
	return c
}

// weights lists them in the order of the layout.
func (c *circuit) weights() []node { return slices.Concat(slices.Concat(c.own, c.layers)...) }

// variables lets a loop use the circuit.
func (c *circuit) variables() []*node {
	constants := [][]node{c.half, c.midAboveLeak, c.midAboveReversal, c.banks, c.tuning}
	return mlx.Variables(slices.Concat(c.own, c.layers, constants)...)
}

// A state is the normalised voltage of each cell, then the states of each filter.
type state []node

// part is a run of a table's columns.
type part struct{ first, count int }

// stateParts locates a state in a table.
func stateParts(layout *core.Layout) (parts []part) {
	for _, block := range layout.Blocks {
		parts = append(parts, part{block + core.Voltage, 1})
	}
	for _, f := range layout.Filters {
		parts = append(parts, part{f.Column, len(f.Bank)})
	}
	return parts
}

// stateOf takes rows of a table that have been turned into columns.
func (c *circuit) stateOf(table node) (s state) {
	for _, p := range stateParts(c.layout) {
		s = append(s, rows(table, p.first, p.count))
	}
	return s
}

// tableOf is the inverse of stateOf, with zeros in the other places.
func (c *circuit) tableOf(s state) (table node) {
	for k, p := range stateParts(c.layout) {
		around := graph.PadAxis{Start: p.first, End: c.layout.Width - p.first - p.count}
		zero := graph.ScalarZero(s[k].Graph(), s[k].DType())
		padded := graph.Pad(s[k], zero, graph.PadAxis{}, around, graph.PadAxis{})
		table = accumulate(table, padded)
	}
	return table
}

// affine returns matrix·[1; inputs]. With the bias inside the product, its
// gradient needs no separate sum, which is slow on a CPU.
func affine(matrix node, inputs ...node) node {
	one := graph.OnesLike(rows(inputs[0], 0, 1))
	return mlx.MatMul(matrix, graph.Concatenate(append([]node{one}, inputs...), 1))
}

// slope returns a cell's dv/dt = (u − leak − Σ networks)/C under an injected current u (Eq. 2).
func (c *circuit) slope(s state, cell int, injected node) node {
	own := c.own[cell]
	aboveMid := graph.Mul(c.half[cell], s[cell]) // mV.
	aboveLeak := graph.Add(aboveMid, c.midAboveLeak[cell])
	outward := graph.Add(graph.Mul(own[core.Leak], aboveLeak), own[core.Offset])
	for i, n := range c.layout.Networks {
		if n.Cell != cell {
			continue
		}
		filter := s[c.layout.Cells()+c.layout.FilterOf(n)]
		x := affine(c.layers[i][0], s[cell], rows(filter, 0, n.States()))
		for _, layer := range c.layers[i][1:] {
			x = affine(layer, graph.Tanh(x))
		}
		if n.Prior {
			x = graph.Mul(x, graph.Add(aboveMid, c.midAboveReversal[i]))
		}
		outward = graph.Add(outward, x)
	}
	return graph.Mul(own[core.Elastance], graph.Sub(injected, outward))
}

// forcingErrors returns the squared error of dv/dt at each sample of a table.
func (c *circuit) forcingErrors(table node) (squares node) {
	s := c.stateOf(table)
	for cell, block := range c.layout.Blocks {
		predicted := c.slope(s, cell, rows(table, block+core.Current, 1))
		miss := graph.Sub(predicted, rows(table, block+core.Slope, 1))
		squares = accumulate(squares, graph.Square(miss))
	}
	return squares
}

// advance returns each shot's squared error at one step, and the next state.
// signals has a row of current for each cell, then one of measured voltage for each.
func (c *circuit) advance(s state, signals node) (squares node, next state) {
	s, cells := slices.Clone(s), c.layout.Cells()
	for cell := range cells {
		miss := graph.Sub(s[cell], rows(signals, cells+cell, 1))
		square := graph.Square(graph.Mul(miss, c.half[cell]))
		// The robust loss 2e²/(1 + √(1 + κe²)), which is e² when κ = 0.
		root := graph.Sqrt(graph.OnePlus(graph.Mul(c.tuning[robustness], square)))
		robust := graph.Div(graph.MulScalar(square, 2), graph.OnePlus(root))
		squares = accumulate(squares, robust)
		s[cell] = graph.Sub(s[cell], graph.Mul(c.tuning[gain], miss)) // Eq. 8d.
	}
	for cell := range cells {
		slope := c.slope(s, cell, rows(signals, cell, 1))
		change := graph.Mul(slope, graph.Div(c.tuning[timeStep], c.half[cell])) // δ·dv/dt, normalised.
		next = append(next, graph.Add(s[cell], change))
	}
	for i, f := range c.layout.Filters {
		next = append(next, affine(c.banks[i], s[f.Cell], s[cells+i]))
	}
	return squares, next
}
