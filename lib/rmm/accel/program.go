package accel

import (
	"math"
	"slices"

	"github.com/gomlx/gomlx/pkg/core/graph"

	"neurofit/lib/internal/engine/mlx"
	"neurofit/lib/rmm/internal/core"
)

// plan is all that shapes a team's program, besides the form of its layout and the sizes of its data.
type plan struct {
	learners, batch int
	steps           int // In one call.
	piece           int // Rows of a batch that are differentiated at once.
	shot            int // 0 for teacher forcing.
	learnsStarts    bool
	unitGradient    bool
	card            bool // Whether to save launches, which cost a GPU most, at the price of more arithmetic.
}

func (p plan) pieces() int { return (p.batch + p.piece - 1) / p.piece }

// padded is the length of a batch in whole pieces, and one row for the last to look ahead to.
func (p plan) padded() int { return p.pieces()*p.piece + 1 }

// memory is what a team keeps on its device: as arrays there, or as nodes of the program.
// Unless said otherwise, each has a row for each learner.
type memory[T mlx.Array | node] struct {
	raw, mean, square             T
	table, startMean, startSquare T // The rows of every learner's table.
	signals                       T // A row for each sample; see circuit.at.

	constants               T // See newCircuit.
	scale, positive, decays T // See core.Parameters; 1 is true.
	gap, units              T
}

// starts lists the tables that are learned.
func (m *memory[T]) starts(p plan) []*T {
	if p.learnsStarts {
		return []*T{&m.table, &m.startMean, &m.startSquare}
	}
	return nil
}

// changing lists what a step changes.
func (m *memory[T]) changing(p plan) []*T {
	return append([]*T{&m.raw, &m.mean, &m.square}, m.starts(p)...)
}

// all lists what is in use.
func (m *memory[T]) all(p plan) []*T {
	all := append(m.changing(p), &m.constants, &m.scale, &m.positive, &m.decays)
	switch {
	case p.learnsStarts:
		return append(all, &m.signals, &m.gap, &m.units)
	case p.shot > 0:
		return append(all, &m.table, &m.signals)
	}
	return append(all, &m.table)
}

// orders are the steps of one call.
type orders[T mlx.Array | node] struct {
	places T // [step, kind, learner, padded]: the rows of the table, then for shots their samples in signals.
	rates  T // [step, learner, rate].
}

func (o *orders[T]) all() []*T { return []*T{&o.places, &o.rates} }

// The rates of a step; see core.Step.
const (
	weightSize = iota
	weightFloor
	startSize
	startFloor
	keep
	rates
)

// program takes a memory and orders. It returns the loss of each step and learner, then the changed memory.
func (p plan) program(layout *core.Layout, inputs []node) []node {
	var m memory[node]
	var o orders[node]
	variables := slices.Concat(m.all(p), o.all())
	mlx.Assign(variables, inputs)
	losses := zeros(o.rates.Graph(), p.steps, p.learners)
	// Between steps the learned tables are flat. Otherwise XLA keeps them by columns,
	// and turns them whole twice in each step.
	reshapeStarts := func(dimensions ...int) {
		for _, table := range m.starts(p) {
			*table = graph.Reshape(*table, dimensions...)
		}
	}
	reshapeStarts(-1)
	mlx.Repeat(p.steps, append(variables, &losses), func(step node) {
		reshapeStarts(-1, layout.Width)
		losses = withEntry(losses, step, p.step(layout, &m, entry(o.places, step), entry(o.rates, step)))
		reshapeStarts(-1)
	})
	reshapeStarts(-1, layout.Width)
	return append([]node{losses}, mlx.Values(m.changing(p))...)
}

// step takes one step of Adam, and returns each learner's loss before it: NaN if its gradient is not finite.
func (p plan) step(layout *core.Layout, m *memory[node], places, rates node) node {
	g := places.Graph()
	rate := func(which int) node { return rows(rates, which, 1) }
	isPositive := graph.GreaterThan(m.positive, graph.ZerosLike(m.positive))
	values := graph.Where(isPositive, graph.Softplus(m.raw), m.raw)
	weights := conductances(layout, graph.Mul(m.scale, values))
	c := newCircuit(layout, weights, m.constants, p.card)
	squares := graph.ReduceSum(graph.Mul(m.decays, graph.Square(values)), 1)
	penalty := graph.Mul(graph.Reshape(c.tuning[regulariser], p.learners), squares)

	d := differentiator{
		plan:    p,
		circuit: c,
		table:   m.table,
		rows:    entry(places, whole(g, 0)),
	}
	if p.shot > 0 {
		d.signals, d.times, d.gap = m.signals, entry(places, whole(g, 1)), m.gap
	}
	d.sum()
	gradient := graph.Gradient(graph.Add(d.linearised(), graph.ReduceAllSum(penalty)), m.raw)[0]

	// The greatest entry is taken out first, since a square may overflow.
	greatest := graph.MaxScalar(graph.ReduceAndKeep(graph.Abs(gradient), graph.ReduceMax, 1), 1e-30)
	length := graph.Mul(greatest, graph.L2Norm(graph.Div(gradient, greatest), 1))
	if p.unitGradient {
		gradient = graph.Div(gradient, graph.MaxScalar(length, 1e-30))
	}
	move, meanChange, squareChange := adam(gradient, m.mean, m.square, rate(weightSize), rate(weightFloor))
	shrinks := graph.Mul(m.decays, graph.OneMinus(m.positive))
	kept := graph.OneMinus(graph.Mul(shrinks, graph.OneMinus(rate(keep))))
	m.raw = graph.Mul(kept, graph.Add(m.raw, move))
	m.mean = graph.Add(m.mean, meanChange)
	m.square = graph.Add(m.square, squareChange)
	if p.learnsStarts {
		moveStarts(m, rows(d.rows, 0, p.batch), d.startGradient(), rate(startSize), rate(startFloor))
	}
	finite := graph.IsFinite(graph.Reshape(length, p.learners))
	return graph.Where(finite, graph.Add(d.loss, penalty), graph.AddScalar(zeros(g, p.learners), math.NaN()))
}

// conductances finishes core.Parameters.Weights: the output layer of a
// conductance network holds ḡ·w, and their sum as its bias.
func conductances(layout *core.Layout, weights node) node {
	for _, n := range layout.Networks {
		if !n.Prior {
			continue
		}
		first, units := n.Layers[1].First, n.Layers[1].In-1
		outputs := graph.Mul(rows(weights, first, 1), rows(weights, first+1, units))
		parts := []node{rows(weights, 0, first), graph.ReduceAndKeep(outputs, graph.ReduceSum, 1), outputs}
		if end := first + 1 + units; end < layout.Weights {
			parts = append(parts, rows(weights, end, layout.Weights-end))
		}
		weights = graph.Concatenate(parts, 1)
	}
	return weights
}

// adam returns what a step adds to the values and to their two moments; see core.AdamStep.
func adam(gradient, mean, square, size, floor node) (move, meanChange, squareChange node) {
	meanChange = graph.MulScalar(graph.Sub(gradient, mean), 1-core.KeepMean)
	squareChange = graph.MulScalar(graph.Sub(graph.Square(gradient), square), 1-core.KeepSquare)
	spread := graph.Add(graph.Sqrt(graph.Add(square, squareChange)), floor)
	descent := graph.Mul(size, graph.Add(mean, meanChange))
	return graph.Neg(graph.Div(descent, spread)), meanChange, squareChange
}

// moveStarts takes a step for the batch's rows of the table.
func moveStarts(m *memory[node], batch, gradient, size, floor node) {
	move, meanChange, squareChange := adam(gradient, pick(m.startMean, batch), pick(m.startSquare, batch),
		graph.InsertAxes(size, -1), graph.InsertAxes(floor, -1))
	add := func(table, change node) node {
		return graph.ScatterSum(table, graph.InsertAxes(batch, -1), change, false, true)
	}
	m.table = add(m.table, graph.Mul(move, graph.InsertAxes(m.units, 1)))
	m.startMean, m.startSquare = add(m.startMean, meanChange), add(m.startSquare, squareChange)
}
