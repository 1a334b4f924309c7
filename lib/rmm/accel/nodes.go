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

// padded returns x with zeros around it along an axis: so many before, and after it enough for a length.
func padded(x node, axis, before, length int) node {
	filler := func(count int) []node {
		if count == 0 {
			return nil
		}
		dimensions := slices.Clone(x.Shape().Dimensions)
		dimensions[axis] = count
		return []node{zeros(x.Graph(), dimensions...)}
	}
	after := length - before - x.Shape().Dim(axis)
	return graph.Concatenate(slices.Concat(filler(before), []node{x}, filler(after)), axis)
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

// product multiplies batches of matrices: [..., m, k] × [..., k, n].
type product = func(a, b node) node

// spelt is the product as a sum over elements. A GPU then does it in one kernel with the functions before and after
// it, which a library's product does not allow. That is best for the few columns of one sample.
func spelt(a, b node) node {
	terms := graph.Mul(graph.InsertAxes(a, -1), graph.InsertAxes(b, -3)) // [..., m, k, n].
	return graph.ReduceSum(terms, terms.Rank()-2)
}
