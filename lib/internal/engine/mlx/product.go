package mlx

import (
	"runtime"
	"sync"
	"weak"

	"github.com/gomlx/gomlx/pkg/core/graph"
	"github.com/gomlx/gomlx/pkg/core/shapes"
)

// GoMLX differentiates a matrix product into a broadcast multiply and a sum,
// which takes most of the training time on a CPU. The products made here are
// differentiated into two more products. A node's axes are private, so these
// nodes are marked, and all others keep the stock rule.

// MatMul returns a·b over the last two axes: [..., m, k] × [..., k, n]. The
// leading axes must be equal, or b must be a plain matrix, as in a dense layer.
func MatMul(a, b *graph.Node) *graph.Node { return marked(a, b, false) }

// MatMulT returns a·bᵀ: [..., m, k] × [..., n, k], with leading axes as in MatMul.
func MatMulT(a, b *graph.Node) *graph.Node { return marked(a, b, true) }

var marks = struct {
	sync.Mutex
	transposed map[weak.Pointer[graph.Node]]bool // Whether the node is a·bᵀ.
}{transposed: map[weak.Pointer[graph.Node]]bool{}}

func marked(a, b *graph.Node, transposed bool) *graph.Node {
	if b.Rank() == 2 && a.Rank() != 2 {
		dims := a.Shape().Clone().Dimensions
		rows := marked(graph.Reshape(a, -1, dims[len(dims)-1]), b, transposed)
		dims[len(dims)-1] = rows.Shape().Dim(1)
		return graph.Reshape(rows, dims...)
	}
	node := product(a, false, b, transposed)
	key := weak.Make(node)
	marks.Lock()
	defer marks.Unlock()
	marks.transposed[key] = transposed
	runtime.AddCleanup(node, func(key weak.Pointer[graph.Node]) {
		marks.Lock()
		defer marks.Unlock()
		delete(marks.transposed, key)
	}, key)
	return node
}

// product multiplies batches of matrices, either of which may be transposed first.
func product(a *graph.Node, transposeA bool, b *graph.Node, transposeB bool) *graph.Node {
	batch := make([]int, a.Rank()-2)
	for axis := range batch {
		batch[axis] = axis
	}
	axisA, axisB := len(batch)+1, len(batch)
	if transposeA {
		axisA--
	}
	if transposeB {
		axisB++
	}
	return graph.DotGeneral(a, []int{axisA}, batch, b, []int{axisB}, batch)
}

func init() {
	stock := graph.VJPRegistration[graph.NodeTypeDotGeneral]
	rule := func(node Node, incoming []Node, output shapes.Shape) []Node {
		marks.Lock()
		transposed, ours := marks.transposed[weak.Make(node)]
		marks.Unlock()
		if !ours {
			return stock(node, incoming, output)
		}
		a, b, g := node.Inputs()[0], node.Inputs()[1], incoming[0] // g is the gradient by the product.
		// For a·bᵀ, the gradients by a and b are g·b and gᵀ·a. For a·b, they are g·bᵀ and aᵀ·g.
		if transposed {
			return []Node{product(g, false, b, false), product(g, true, a, false)}
		}
		return []Node{product(g, false, b, true), product(a, true, g, false)}
	}
	graph.VJPRegistration[graph.NodeTypeDotGeneral] = rule
}
