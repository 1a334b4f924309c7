package accel

import (
	"slices"

	"github.com/gomlx/gomlx/pkg/core/dtypes"
	"github.com/gomlx/gomlx/pkg/core/graph"
	"github.com/gomlx/gomlx/pkg/core/shapes"

	"neurofit/lib/internal/engine/mlx"
)

// differentiator sums a batch's loss and its gradients, one piece of rows after another.
type differentiator struct {
	plan
	circuit        *circuit
	table, signals node
	rows, times    node // [learner, padded]: where each row of the batch lies in table and in signals.
	gap            node // [learner, column].

	loss      node   // [learner].
	byWeights []node // As circuit.weights.
	// By learned start, as [learner, padded, column]: the gradient through its own
	// shot, and that by the end of the shot through the gap to the next start.
	byStarts, byEnds node
}

func (d *differentiator) sum() {
	g := d.table.Graph()
	d.loss = zeros(g, d.learners)
	for _, w := range d.circuit.weights() {
		d.byWeights = append(d.byWeights, graph.ZerosLike(w))
	}
	variables := slices.Concat(d.circuit.variables(), mlx.Variables(d.byWeights), []*node{&d.loss, &d.table, &d.rows})
	add := d.addForcing
	if d.shot > 0 {
		add = d.addShots
		variables = append(variables, &d.signals, &d.times)
	}
	if d.learnsStarts {
		d.byStarts = zeros(g, d.learners, d.padded(), d.circuit.layout.Width)
		d.byEnds = graph.ZerosLike(d.byStarts)
		variables = append(variables, &d.gap, &d.byStarts, &d.byEnds)
	}
	mlx.Repeat(whole(g, d.pieces()), variables, func(piece node) { add(graph.MulScalar(piece, d.piece)) })
}

// measured returns the table at the rows of the piece that begins at first, as [learner, column, row].
func (d *differentiator) measured(first node) node {
	return turn(pick(d.table, window(d.rows, 1, first, d.piece)))
}

// scales returns what multiplies the squared errors of a piece: 0 in the padding.
func (d *differentiator) scales(first node) node {
	places := graph.Add(first, graph.Iota(first.Graph(), shapes.Make(dtypes.Int32, 1, 1, d.piece), 2))
	used := graph.ConvertDType(graph.LessThan(places, whole(first.Graph(), d.batch)), dtypes.Float32)
	return graph.Mul(used, d.circuit.tuning[batchScale])
}

// add differentiates Σ losses + later, adds to the sums, and returns the gradients by some further inputs.
func (d *differentiator) add(losses, later node, inputs ...node) []node {
	loss := graph.ReduceSum(losses, 1, 2)
	weights := d.circuit.weights()
	total := accumulate(later, graph.ReduceAllSum(loss))
	gradients := graph.Gradient(total, slices.Concat(weights, inputs)...)
	d.loss = graph.Add(d.loss, loss)
	for i, sum := range d.byWeights {
		d.byWeights[i] = graph.Add(sum, gradients[i])
	}
	return gradients[len(weights):]
}

func (d *differentiator) addForcing(first node) {
	squares := d.circuit.forcingErrors(d.measured(first))
	d.add(graph.Mul(squares, d.scales(first)), nil)
}

// addShots runs a piece of shots forwards, keeping each state, and then carries
// the adjoint back through one step at a time, since a loop has no gradient.
func (d *differentiator) addShots(first node) {
	g, c := first.Graph(), d.circuit
	starts := graph.InsertAxes(window(d.times, 1, first, d.piece), -1)
	signals := graph.GatherSlices(d.signals, []int{0}, starts, []int{d.shot}, false)
	signals = graph.TransposeAllAxes(signals, 2, 0, 3, 1) // [step, learner, signal, shot].

	now := c.stateOf(d.measured(first))
	var tape []node
	for _, x := range now {
		tape = append(tape, zeros(g, append([]int{d.shot}, x.Shape().Dimensions...)...))
	}
	shared := slices.Concat(c.variables(), mlx.Variables(tape), []*node{&signals})
	mlx.Repeat(whole(g, d.shot), slices.Concat(shared, mlx.Variables(now)), func(t node) {
		for k, x := range now {
			tape[k] = withEntry(tape[k], t, x)
		}
		_, next := c.advance(now, entry(signals, t))
		copy(now, next)
	})

	// The adjoint is the gradient of all later losses by the state. At the end of a shot only its gap is left.
	byEnds := d.addGaps(first, c.tableOf(now))
	adjoint := c.stateOf(byEnds)
	scales := d.scales(first)
	backwards := slices.Concat(shared, mlx.Variables(adjoint, d.byWeights), []*node{&d.loss, &scales})
	mlx.Repeat(whole(g, d.shot), backwards, func(done node) {
		t := graph.Sub(whole(done.Graph(), d.shot-1), done)
		var before state
		for _, kept := range tape {
			before = append(before, entry(kept, t))
		}
		squares, next := c.advance(before, entry(signals, t))
		var later node // Has the gradients of the later steps' loss.
		for k, x := range next {
			later = accumulate(later, graph.ReduceAllSum(graph.Mul(adjoint[k], x)))
		}
		copy(adjoint, d.add(graph.Mul(squares, scales), later, before...))
	})
	if d.learnsStarts {
		d.byStarts = graph.DynamicUpdateSlice(d.byStarts, turn(c.tableOf(adjoint)), corner(d.byStarts, 1, first))
	}
}

// addGaps adds the penalty on the gaps between linked shots, and returns its gradient by their ends.
func (d *differentiator) addGaps(first, ends node) node {
	if !d.learnsStarts {
		return graph.ZerosLike(ends)
	}
	// Padding repeats the last row, and so is never linked.
	apart := graph.Sub(rows(d.times, 1, d.padded()-1), rows(d.times, 0, d.padded()-1))
	linked := graph.ConvertDType(graph.Equal(apart, whole(first.Graph(), d.shot)), dtypes.Float32)
	links := graph.MaxScalar(graph.ReduceAndKeep(linked, graph.ReduceSum, 1), 1)
	shares := graph.Div(linked, links)
	weights := graph.Mul(graph.InsertAxes(d.gap, -1), graph.InsertAxes(window(shares, 1, first, d.piece), 1))

	gaps := graph.Sub(ends, d.measured(graph.OnePlus(first)))
	weighted := graph.Mul(weights, gaps)
	d.loss = graph.Add(d.loss, graph.ReduceSum(graph.Mul(weighted, gaps), 1, 2))
	byEnds := graph.MulScalar(weighted, 2)
	d.byEnds = graph.DynamicUpdateSlice(d.byEnds, turn(byEnds), corner(d.byEnds, 1, first))
	return byEnds
}

// startGradient returns the gradient by each start of the batch. A gap also pulls on the start after it.
func (d *differentiator) startGradient() node {
	none := graph.ZerosLike(rows(d.byEnds, 0, 1))
	pulls := graph.Concatenate([]node{none, d.byEnds}, 1)
	return graph.Sub(rows(d.byStarts, 0, d.batch), rows(pulls, 0, d.batch))
}

// weightGradient returns the gradient by each learner's vector of weights.
func (d *differentiator) weightGradient() node {
	var parts []node
	for _, sum := range d.byWeights {
		parts = append(parts, graph.Reshape(sum, d.learners, -1))
	}
	return graph.Concatenate(parts, 1)
}
