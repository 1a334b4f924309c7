package accel

import (
	"slices"

	"github.com/gomlx/gomlx/pkg/core/dtypes"
	"github.com/gomlx/gomlx/pkg/core/graph"

	"neurofit/lib/internal/engine/mlx"
	"neurofit/lib/rmm/internal/core"
)

// A GPU pays for each kernel that it launches, however small, and a loop over the samples of a shot
// launches its kernels again at every turn. So the two loops do only what must be done in order: one finds
// the states, and one their adjoints. All derivatives are taken between them, for every sample at once.
//
// A tape holds a quantity at every sample. Its columns are the shots at sample 0, then those at sample 1, and so on.

// addShots adds the loss and the gradients of the piece of shots that begins at first.
func (d *differentiator) addShots(first node) {
	starts := graph.InsertAxes(window(d.times, 1, first, d.piece), -1)
	signals := graph.GatherSlices(d.signals, []int{0}, starts, []int{d.shot}, false)
	signals = graph.TransposeAllAxes(signals, 0, 3, 2, 1) // [learner, signal, sample, shot].
	signals = graph.Reshape(signals, d.learners, -1, d.shot*d.piece)

	states, ends := d.shoot(d.measured(first), signals)

	all := d.circuit.at(states, signals, mlx.MatMul)
	scales := graph.InsertAxes(d.scales(first), 2)
	scales = graph.BroadcastToDims(scales, d.learners, 1, d.shot, d.piece)
	losses := graph.Mul(all.squares, graph.Reshape(scales, d.learners, 1, -1))
	byState := func(x node) node { return graph.Gradient(graph.ReduceAllSum(x), states)[0] }
	var changesByState []node
	for _, change := range all.changes {
		changesByState = append(changesByState, byState(change))
	}

	byStarts, byChanges := d.carryBack(d.addGaps(first, ends), byState(losses), changesByState)

	// The weights act on later losses through the changes alone.
	d.add(losses, graph.Mul(graph.StopGradient(byChanges), graph.Concatenate(all.changes, 1)))
	if d.learnsStarts {
		d.byStarts = graph.DynamicUpdateSlice(d.byStarts, turn(byStarts), corner(d.byStarts, 1, first))
	}
}

// shoot returns the tape of the states, and the state after the last sample.
func (d *differentiator) shoot(state, signals node) (states, ends node) {
	c := d.circuit
	states = zeros(state.Graph(), d.learners, c.layout.Width, d.shot*d.piece)
	d.eachSample(append(c.variables(), &state, &states, &signals), func(t node) {
		states = d.record(states, t, state)
		now := c.at(state, d.replay(signals, t), d.sampleProduct())
		state = graph.Add(d.sampleProduct()(c.linear, now.nudged), c.inVoltages(now.changes))
	})
	return states, state
}

// carryBack follows the adjoint λ, the gradient of all later losses by the state, from the end of a shot to its start:
//
//	λ(t) = ∂loss(t)/∂z + (1 − γ)·Aᵀ·λ(t+1) + Σ ∂change(t)/∂z·λᵥ(t+1)
//
// The sum is over the cells, λᵥ is the adjoint of a cell's voltage, and γ acts on voltages alone.
// It returns λ(0), and the tape of λᵥ(t+1), which is the gradient by each change.
func (d *differentiator) carryBack(adjoint, lossByState node, changesByState []node) (byStarts, byChanges node) {
	c, cells := d.circuit, len(changesByState)
	unnudged := graph.OneMinus(c.inVoltages(slices.Repeat([]node{c.tuning[gain]}, cells)))
	backwards := graph.Mul(unnudged, turn(c.linear))
	byChanges = zeros(adjoint.Graph(), d.learners, cells, d.shot*d.piece)
	variables := append(mlx.Variables(changesByState), &adjoint, &lossByState, &backwards, &byChanges)
	d.eachSample(variables, func(done node) {
		t := graph.Sub(whole(done.Graph(), d.shot-1), done)
		byVoltages := c.ofCells(adjoint, core.Voltage)
		byChanges = d.record(byChanges, t, graph.Concatenate(byVoltages, 1))
		adjoint = graph.Add(d.replay(lossByState, t), d.sampleProduct()(backwards, adjoint))
		for cell, byVoltage := range byVoltages {
			adjoint = graph.Add(adjoint, graph.Mul(d.replay(changesByState[cell], t), byVoltage))
		}
	})
	return adjoint, byChanges
}

// eachSample is mlx.Repeat over the samples of a shot. A GPU takes several in a turn, since each turn
// also launches kernels to count and to copy. More than five would only lengthen the compiling.
func (d *differentiator) eachSample(variables []*node, body func(t node)) {
	together := 1
	for count := 2; count <= 5 && d.card; count++ {
		if d.shot%count == 0 {
			together = count
		}
	}
	mlx.Repeat(d.shot/together, variables, func(turn node) {
		for k := range together {
			body(graph.AddScalar(graph.MulScalar(turn, together), k))
		}
	})
}

// sampleProduct multiplies inside a loop over samples.
func (d *differentiator) sampleProduct() product {
	if d.card {
		return spelt
	}
	return mlx.MatMul
}

// record returns the tape with values at sample t.
func (d *differentiator) record(tape, t, values node) node {
	return graph.DynamicUpdateSlice(tape, values, corner(tape, 2, graph.MulScalar(t, d.piece)))
}

// replay returns the tape's values at sample t.
func (d *differentiator) replay(tape, t node) node {
	return window(tape, 2, graph.MulScalar(t, d.piece), d.piece)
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
