package training

import (
	"math"
	"math/rand/v2"
	"strings"

	"github.com/gomlx/gomlx/pkg/core/graph"
	"github.com/gomlx/gomlx/pkg/core/tensors"
	mlcontext "github.com/gomlx/gomlx/pkg/ml/context"
	"gonum.org/v1/gonum/blas"

	"neurofit/lib/dic/internal/network"
	"neurofit/lib/internal/engine/mlx"
	"neurofit/lib/internal/numeric/vec"
)

// variables holds the network's parameters in a GoMLX context.
type variables struct {
	base     map[string]*mlcontext.Variable
	adapters map[string]adapter
	trained  int // Number of values that training moves.
}

// adapter is a low-rank change to a frozen weight: W + down·up.
type adapter struct{ down, up *mlcontext.Variable }

// newVariables starts from the given weights. With a positive rank, every
// weight matrix larger than its adapter is frozen and gets one that starts at
// zero; the thin matrices, biases and gains are trained as they are.
func newVariables(
	context *mlcontext.Context, parameters []network.Parameter, weights map[string]vec.Matrix,
	rank int, random *rand.Rand,
) *variables {
	v := &variables{base: map[string]*mlcontext.Variable{}, adapters: map[string]adapter{}}
	create := func(name string, m vec.Matrix, trainable bool) *mlcontext.Variable {
		if trainable {
			v.trained += len(m.Data)
		}
		value := tensors.FromFlatDataAndDimensions(single(m.Data), m.Rows, m.Cols)
		return context.VariableWithValue(name, value).SetTrainable(trainable)
	}
	for _, p := range parameters {
		adapt := rank > 0 && strings.HasSuffix(p.Name, network.Weight) && rank*(p.Rows+p.Cols) < p.Rows*p.Cols
		v.base[p.Name] = create(p.Name, weights[p.Name], !adapt)
		if adapt {
			down := vec.NewMatrix(p.Rows, rank)
			for i := range down.Data {
				down.Data[i] = random.NormFloat64() / math.Sqrt(float64(p.Rows))
			}
			v.adapters[p.Name] = adapter{
				down: create(p.Name+".down", down, true),
				up:   create(p.Name+".up", vec.NewMatrix(rank, p.Cols), true),
			}
		}
	}
	return v
}

// value returns a parameter, with its adapter added.
func (v *variables) value(g *graph.Graph, name string) node {
	value := v.base[name].ValueGraph(g)
	if a, ok := v.adapters[name]; ok {
		value = graph.Add(value, mlx.MatMul(a.down.ValueGraph(g), a.up.ValueGraph(g)))
	}
	return value
}

// merged returns the present weights, with their adapters added.
func (v *variables) merged() map[string]vec.Matrix {
	weights := map[string]vec.Matrix{}
	for name, variable := range v.base {
		weights[name] = matrix(variable)
		if a, ok := v.adapters[name]; ok {
			vec.Mul(blas.NoTrans, blas.NoTrans, 1, matrix(a.down), matrix(a.up), 1, weights[name])
		}
	}
	return weights
}

func matrix(variable *mlcontext.Variable) vec.Matrix {
	m := vec.NewMatrix(variable.Shape().Dim(0), variable.Shape().Dim(1))
	for i, value := range tensors.MustCopyFlatData[float32](variable.MustValue()) {
		m.Data[i] = float64(value)
	}
	return m
}

func single(values []float64) []float32 {
	rounded := make([]float32, len(values))
	for i, value := range values {
		rounded[i] = float32(value)
	}
	return rounded
}
