package accel

import (
	"slices"

	"github.com/gomlx/gomlx/pkg/core/graph"

	"neurofit/lib/internal/engine/mlx"
	"neurofit/lib/rmm/internal/core"
)

type node = mlx.Node

// circuit builds the model's equations. Every quantity is [learner, row, column], with a column for
// each sample or shot. A state has the rows that core.Layout gives a table as columns.
// Of the layout a circuit uses only the Form.
type circuit struct {
	layout *core.Layout

	own    [][]node // By cell: its elastance, leak and offset.
	stacks []stack

	// A normalised voltage q is half·q + mid, in mV.
	half, midAboveLeak []node // By cell.
	midAboveReversal   []node // By network.
	linear             node   // See linearPart.
	tuning             []node // See the constants below.
}

// The tuning of a learner.
const (
	timeStep = iota
	gain
	robustness
	batchScale
	regulariser
	tunings
)

// constants returns the numbers that newCircuit reads.
func constants(l *core.Learner, rows int) []float32 {
	layout, shots := l.Layout, l.Shots
	if shots == nil {
		shots = new(core.Shots)
	}
	values := []float32{
		timeStep:    float32(layout.Step),
		gain:        shots.Gain,
		robustness:  shots.Robustness,
		batchScale:  l.BatchScale(rows),
		regulariser: float32(l.Regulariser),
	}
	for cell := range layout.Cells() {
		r := layout.VoltageRange(cell)
		values = append(values, float32(r.Half()), float32(r.Mid()-layout.LeakCentre))
	}
	for _, n := range layout.Networks {
		values = append(values, float32(layout.VoltageRange(n.Cell).Mid()-n.Reversal))
	}
	return append(values, linearPart(layout)...)
}

// linearPart returns, row by row, the matrix A of a step z⁺ = A·z + δ·dv/dt.
// It moves the filters on, and keeps each voltage and each constant 1.
func linearPart(layout *core.Layout) []float32 {
	width := layout.Width
	matrix := make([]float32, width*width)
	for _, block := range layout.Blocks {
		for _, kept := range []int{block + core.One, block + core.Voltage} {
			matrix[kept*width+kept] = 1
		}
	}
	for _, f := range layout.Filters {
		one, voltage := layout.Blocks[f.Cell]+core.One, layout.Blocks[f.Cell]+core.Voltage
		input := make([]float64, width) // What enters a stage, as weights on z.
		input[voltage] = 1
		for k, s := range layout.Affine(f) {
			row := matrix[(f.Column+k)*width:]
			for i, e := range input {
				row[i] = float32(float64(s.In) * e)
				input[i] *= float64(s.Through)
			}
			row[f.Column+k] = s.Pole
			row[one] += s.Shift
			input[f.Column+k] = float64(s.Out)
			input[one] += float64(s.Pass)
		}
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

func newCircuit(layout *core.Layout, weightVectors, constantVectors node, stacked bool) *circuit {
	weights, numbers := reader{vectors: weightVectors}, reader{vectors: constantVectors}
	c := &circuit{layout: layout, tuning: numbers.scalars(tunings)}
	for range layout.Cells() {
		c.own = append(c.own, weights.scalars(core.CellWeights))
		c.half = append(c.half, numbers.next(1, 1))
		c.midAboveLeak = append(c.midAboveLeak, numbers.next(1, 1))
	}
	c.midAboveReversal = numbers.scalars(len(layout.Networks))
	c.linear = numbers.next(layout.Width, layout.Width)
	c.stacks = newStacks(layout, weightVectors, stacked)
	return c
}

// weights lists all that training moves.
func (c *circuit) weights() []node { return mlx.Values(c.weightVariables()) }

func (c *circuit) weightVariables() []*node {
	variables := mlx.Variables(c.own...)
	for _, s := range c.stacks {
		variables = append(variables, mlx.Variables(s.layers)...)
	}
	return variables
}

// variables lets a loop use the circuit.
func (c *circuit) variables() []*node {
	constants := mlx.Variables(c.half, c.midAboveLeak, c.midAboveReversal, c.tuning)
	return slices.Concat(c.weightVariables(), constants, []*node{&c.linear})
}

// ofCells returns, by cell, a row of its block, such as core.Voltage.
func (c *circuit) ofCells(state node, row int) (values []node) {
	for _, block := range c.layout.Blocks {
		values = append(values, rows(state, block+row, 1))
	}
	return values
}

// inVoltages returns a state that has these values for the cells' voltages, and zeros elsewhere.
func (c *circuit) inVoltages(values []node) (state node) {
	for cell, block := range c.layout.Blocks {
		above := block + core.Voltage
		state = accumulate(state, padded(values[cell], 1, above, c.layout.Width))
	}
	return state
}

// slopes returns each cell's dv/dt = (u − leak − Σ networks)/C under its injected current u (Eq. 2).
func (c *circuit) slopes(state node, injected []node, multiply product) (slopes []node) {
	outputs := make([]node, len(c.layout.Networks))
	for _, s := range c.stacks {
		s.run(outputs, c.layout, state, multiply)
	}
	for cell, voltage := range c.ofCells(state, core.Voltage) {
		own := c.own[cell]
		aboveMid := graph.Mul(c.half[cell], voltage) // mV.
		aboveLeak := graph.Add(aboveMid, c.midAboveLeak[cell])
		outward := graph.Add(graph.Mul(own[core.Leak], aboveLeak), own[core.Offset])
		for i, n := range c.layout.Networks {
			if n.Cell != cell {
				continue
			}
			current := outputs[i]
			if n.Prior {
				current = graph.Mul(current, graph.Add(aboveMid, c.midAboveReversal[i]))
			}
			outward = graph.Add(outward, current)
		}
		slopes = append(slopes, graph.Mul(own[core.Elastance], graph.Sub(injected[cell], outward)))
	}
	return slopes
}

// forcingErrors returns the squared error of dv/dt at each sample of a table.
func (c *circuit) forcingErrors(table node) (squares node) {
	measured := c.ofCells(table, core.Slope)
	for cell, predicted := range c.slopes(table, c.ofCells(table, core.Current), mlx.MatMul) {
		squares = accumulate(squares, graph.Square(graph.Sub(predicted, measured[cell])))
	}
	return squares
}

// moment is what a shot does at one sample. The next state is linear·nudged, with the changes added to its voltages.
type moment struct {
	squares node   // The error.
	nudged  node   // The state, with each voltage moved towards the measured one (Eq. 8d).
	changes []node // By cell, δ·dv/dt, normalised.
}

// at returns the moment of a state. signals has a row of current for each cell, then one of measured voltage for each.
func (c *circuit) at(state, signals node, multiply product) (m moment) {
	var injected, nudges []node
	for cell, voltage := range c.ofCells(state, core.Voltage) {
		miss := graph.Sub(voltage, rows(signals, c.layout.Cells()+cell, 1))
		square := graph.Square(graph.Mul(miss, c.half[cell]))
		// The robust loss 2e²/(1 + √(1 + κe²)), which is e² when κ = 0.
		root := graph.Sqrt(graph.OnePlus(graph.Mul(c.tuning[robustness], square)))
		m.squares = accumulate(m.squares, graph.Div(graph.MulScalar(square, 2), graph.OnePlus(root)))
		nudges = append(nudges, graph.Mul(c.tuning[gain], miss))
		injected = append(injected, rows(signals, cell, 1))
	}
	m.nudged = graph.Sub(state, c.inVoltages(nudges))
	for cell, slope := range c.slopes(m.nudged, injected, multiply) {
		m.changes = append(m.changes, graph.Mul(slope, graph.Div(c.tuning[timeStep], c.half[cell])))
	}
	return m
}
