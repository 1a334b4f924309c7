package accel

import (
	"slices"

	"github.com/gomlx/gomlx/pkg/core/dtypes"
	"github.com/gomlx/gomlx/pkg/core/graph"
	"github.com/gomlx/gomlx/pkg/core/shapes"
)

// rows cuts along axis 1, which follows the learners.
func rows(x node, first, count int) node {
	return graph.SliceAxis(x, 1, graph.AxisRange(first, first+count))
}

// accumulate adds x to a sum, which starts as nil.
func accumulate(sum, x node) node {
	if sum == nil {
		return x
	}
	return graph.Add(sum, x)
}

func whole(g *graph.Graph, n int) node { return graph.Scalar(g, dtypes.Int32, n) }

func zeros(g *graph.Graph, dimensions ...int) node {
	return graph.Zeros(g, shapes.Make(dtypes.Float32, dimensions...))
}

// corner returns the place in x that is first along an axis, and 0 along the others.
func corner(x node, axis int, first node) []node {
	place := slices.Repeat([]node{whole(x.Graph(), 0)}, x.Rank())
	place[axis] = first
	return place
}

// window returns count entries along an axis, from a place that the program computes.
func window(x node, axis int, first node, count int) node {
	dimensions := slices.Clone(x.Shape().Dimensions)
	dimensions[axis] = count
	return graph.DynamicSlice(x, corner(x, axis, first), dimensions)
}

// entry returns x[index].
func entry(x, index node) node { return graph.Squeeze(window(x, 0, index, 1), 0) }

// withEntry returns x with x[index] replaced.
func withEntry(x, index, value node) node {
	return graph.DynamicUpdateSlice(x, graph.InsertAxes(value, 0), corner(x, 0, index))
}

// pick returns table[indices], as [learner, index, column].
func pick(table, indices node) node { return graph.Gather(table, graph.InsertAxes(indices, -1)) }

// turn swaps the two axes that follow the learners.
func turn(x node) node { return graph.Transpose(x, 1, 2) }
