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
	mlx.Repeat(d.pieces(), variables, func(piece node) { add(graph.MulScalar(piece, d.piece)) })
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

// add adds some losses to the sum, and to the gradients that of an objective.
func (d *differentiator) add(losses, objective node) {
	d.loss = graph.Add(d.loss, graph.ReduceSum(losses, 1, 2))
	for i, gradient := range graph.Gradient(graph.ReduceAllSum(objective), d.circuit.weights()...) {
		d.byWeights[i] = graph.Add(d.byWeights[i], gradient)
	}
}

func (d *differentiator) addForcing(first node) {
	losses := graph.Mul(d.circuit.forcingErrors(d.measured(first)), d.scales(first))
	d.add(losses, losses)
}

// linearised returns Σ weights·(gradient by them). The loss was summed in a loop, which has no gradient,
// but this has the same one by whatever the weights were made from.
func (d *differentiator) linearised() (sum node) {
	for i, w := range d.circuit.weights() {
		sum = accumulate(sum, graph.ReduceAllSum(graph.Mul(w, graph.StopGradient(d.byWeights[i]))))
	}
	return sum
}
