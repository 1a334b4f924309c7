package training

import (
	"math"

	"github.com/gomlx/gomlx/pkg/core/graph"
	mlcontext "github.com/gomlx/gomlx/pkg/ml/context"
	"github.com/gomlx/gomlx/pkg/ml/layers"
	"github.com/gomlx/gomlx/pkg/ml/nn"

	"neurofit/lib/dic/internal/network"
	"neurofit/lib/internal/engine/mlx"
)

type node = *graph.Node

// builder implements network.Ops on a GoMLX graph. Tokens are [train, token,
// feature] and everything after the pooling is [train, feature].
type builder struct {
	variables *variables
	context   *mlcontext.Context
	settings  Settings
	mask      node // [train, token]: 0, or padding.
}

func (b builder) parameter(name string, like node) node {
	value := b.variables.value(like.Graph(), name)
	return graph.ExpandLeftToRank(value, like.Rank())
}

func (b builder) Linear(name string, x node, _ int) node {
	y := mlx.MatMul(x, b.variables.value(x.Graph(), name+network.Weight))
	return graph.Add(y, b.parameter(name+network.Bias, y))
}

func (b builder) Norm(name string, x node) node {
	normal := nn.LayerNorm(x, []int{x.Rank() - 1}, network.NormEpsilon, nil, nil, nil)
	return graph.Add(b.Scale(name, normal), b.parameter(name+network.Bias, x))
}

func (b builder) Scale(name string, x node) node {
	return graph.Mul(x, b.parameter(name+network.Gain, x))
}

// GELU spells out the cube, for which GoMLX's own tanh form calls a slow power.
func (builder) GELU(x node) node {
	// GELU(x) = x/2·(1 + tanh(√(2/π)·(x + 0.044715·x³))).
	cube := graph.Mul(x, graph.Square(x))
	inner := graph.Add(x, graph.MulScalar(cube, 0.044715))
	half := graph.MulScalar(x, 0.5)
	squashed := graph.Tanh(graph.MulScalar(inner, math.Sqrt2/math.SqrtPi))
	return graph.Mul(half, graph.OnePlus(squashed))
}

func (b builder) Dropout(x node) node {
	if b.settings.Dropout == 0 {
		return x
	}
	return layers.DropoutStatic(b.context, x, b.settings.Dropout)
}

func (builder) Add(x, y node) node    { return graph.Add(x, y) }
func (builder) Concat(x, y node) node { return graph.Concatenate([]node{x, y}, -1) }

func (b builder) AddPositions(tokens node) node {
	length, width := tokens.Shape().Dim(1), tokens.Shape().Dim(2)
	codes := graph.Const(tokens.Graph(), single(b.settings.Architecture.Positions().Data[:length*width]))
	return graph.Add(tokens, graph.Reshape(codes, 1, length, width))
}

func (b builder) Attend(query, key, value node, heads int) node {
	trains, length, width := query.Shape().Dim(0), query.Shape().Dim(1), query.Shape().Dim(2)
	split := func(x node) node { // To [train, head, token, feature].
		return graph.Transpose(graph.Reshape(x, trains, length, heads, width/heads), 1, 2)
	}
	scaled := graph.DivScalar(query, math.Sqrt(float64(width/heads)))
	scores := mlx.MatMulT(split(scaled), split(key))
	scores = graph.Add(scores, graph.Reshape(b.mask, trains, 1, 1, length))
	weights := b.Dropout(graph.Softmax(scores))
	attended := mlx.MatMul(weights, split(value))
	return graph.Reshape(graph.Transpose(attended, 1, 2), trains, length, width)
}

func (b builder) Pool(scores, tokens node) node {
	trains, length, width := tokens.Shape().Dim(0), tokens.Shape().Dim(1), tokens.Shape().Dim(2)
	heads := scores.Shape().Dim(2)
	scores = graph.DivScalar(scores, math.Sqrt(float64(width)))
	scores = graph.Add(scores, graph.InsertAxes(b.mask, -1))
	weights := graph.Softmax(scores, 1) // Over the tokens.
	byHead := graph.Reshape(tokens, trains, length, heads, -1)
	weighted := graph.Mul(byHead, graph.InsertAxes(weights, -1))
	return graph.Reshape(graph.ReduceSum(weighted, 1), trains, width)
}

func columns(x node, from, count int) node {
	return graph.Slice(x, graph.AxisRange(), graph.AxisRange(from, from+count))
}

// losses returns the batch means of the flow's negative log likelihood (less
// the prior's), the descriptors' error and the weighted cross-entropy.
func (b builder) losses(tokens, labels node) (flow, descriptor, class node) {
	summary := network.Summarize(b, b.settings.Architecture, tokens)
	mean := func(x node) node { return graph.DivScalar(graph.ReduceAllSum(x), float64(x.Shape().Dim(0))) }

	miss := graph.Sub(summary.Descriptors, columns(labels, descriptorColumn, network.Descriptors))
	if b.settings.SquaredError {
		miss = graph.Square(miss)
	} else {
		miss = graph.Abs(miss)
	}
	descriptor = mean(graph.Mul(miss, columns(labels, knownColumn, network.Descriptors)))

	weighted := graph.Mul(graph.LogSoftmax(summary.Logits), columns(labels, classColumn, network.Classes))
	class = graph.Neg(mean(weighted))

	targets := columns(labels, targetColumn, 2)
	flow = graph.Neg(mean(b.logRatio(targets, summary.Context)))
	return flow, descriptor, class
}

// logRatio is network.Network.LogRatio, for one target per train.
func (b builder) logRatio(targets, context node) node {
	y := [2]node{columns(targets, 0, 1), columns(targets, 1, 1)}
	halfSquare := func() node { return graph.MulScalar(graph.Add(graph.Square(y[0]), graph.Square(y[1])), 0.5) }
	ratio := halfSquare()
	for k := range b.settings.Architecture.Couplings {
		affine := network.Coupling(b, b.settings.Architecture, k, y[1-k%2], context)
		logScale := graph.MulScalar(graph.Tanh(columns(affine, 1, 1)), network.MaxLogScale)
		shifted := graph.Sub(y[k%2], columns(affine, 0, 1))
		y[k%2] = graph.Mul(shifted, graph.Exp(graph.Neg(logScale)))
		ratio = graph.Sub(ratio, logScale)
	}
	return graph.Sub(ratio, halfSquare())
}

// clip scales the gradients down together if their joint norm exceeds the limit.
func clip(gradients []node, limit float64) []node {
	squared := graph.ScalarZero(gradients[0].Graph(), gradients[0].DType())
	for _, gradient := range gradients {
		squared = graph.Add(squared, graph.ReduceAllSum(graph.Square(gradient)))
	}
	excess := graph.MaxScalar(graph.DivScalar(graph.Sqrt(squared), limit), 1)
	for i, gradient := range gradients {
		gradients[i] = graph.Div(gradient, excess)
	}
	return gradients
}
