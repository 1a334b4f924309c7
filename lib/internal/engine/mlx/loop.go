package mlx

import (
	"fmt"
	"slices"

	"github.com/gomlx/gomlx/backends"
	"github.com/gomlx/gomlx/pkg/core/dtypes"
	"github.com/gomlx/gomlx/pkg/core/graph"
	"github.com/gomlx/gomlx/pkg/core/shapes"
	"github.com/gomlx/gomlx/pkg/support/xslices"
)

// XLA's loops nest, but graph.While's do not, and two of them cannot use the
// same constant. So each body is traced as a graph of its own, on a scope: a
// back end that writes into one function of the program.

type scope struct {
	backends.Backend
	builder  backends.Builder
	function backends.Function
	handed   backends.Value // On its way into the graph, or out of it.
	adopted  int
}

func (s *scope) Builder(string) backends.Builder { return scopeBuilder{s.builder, s} }

type scopeBuilder struct {
	backends.Builder
	scope *scope
}

func (b scopeBuilder) Main() backends.Function { return scopeFunction{b.scope.function, b.scope} }

// scopeFunction uses two operations to pass values between a graph and the back end.
type scopeFunction struct {
	backends.Function
	scope *scope
}

func (f scopeFunction) Parameter(string, shapes.Shape, *backends.ShardingSpec) (backends.Value, error) {
	return f.scope.handed, nil
}

func (f scopeFunction) Identity(x backends.Value) (backends.Value, error) {
	f.scope.handed = x
	return x, nil
}

// ReduceSum multiplies by ones, since the back end can reduce in only one function
// of a program. That one is left for maxima and scatters.
func (f scopeFunction) ReduceSum(x backends.Value, axes ...int) (backends.Value, error) {
	shape := must(f.scope.builder.OpShape(x))
	if len(axes) == 0 {
		axes = xslices.Iota(0, shape.Rank())
	}
	summed := shapes.Make(shape.DType, xslices.Map(axes, shape.Dim)...)
	one := must(f.Constant([]float32{1}))
	ones := must(f.BroadcastInDim(one, summed, nil))
	return f.DotGeneral(x, axes, nil, ones, xslices.Iota(0, len(axes)), nil, backends.DotGeneralConfig{})
}

// node brings a value of the back end into a graph.
func (s *scope) node(g *graph.Graph, value backends.Value) Node {
	s.handed = value
	s.adopted++
	return graph.Parameter(g, fmt.Sprint(s.adopted), must(s.builder.OpShape(value)))
}

// values takes nodes out of their graph, as the back end's values.
func (s *scope) values(nodes []Node) (values []backends.Value) {
	for _, x := range nodes {
		graph.Identity(x)
		values = append(values, s.handed)
	}
	return values
}

// trace fills a function of a program with the graph that build makes.
func trace(
	backend backends.Backend, builder backends.Builder, function backends.Function,
	signature []shapes.Shape, build func([]Node) []Node,
) {
	s := &scope{Backend: backend, builder: builder, function: function}
	g := graph.NewGraph(s, "")
	var inputs []Node
	for i, shape := range signature {
		name := fmt.Sprintf("in%d_%d", g.GraphId(), i)
		parameter := must(function.Parameter(name, shape, nil))
		inputs = append(inputs, s.node(g, parameter))
	}
	if err := function.Return(s.values(build(inputs)), nil); err != nil {
		panic(err)
	}
}

// Repeat adds to a program of Client.Run a loop over an index from 0 up to count. The body may read and
// assign the given variables, and may use no other node from outside. No gradient passes through a loop.
//
// The count is part of the program. If a GPU computed it, the host would wait for the GPU at every turn.
func Repeat(count int, variables []*Node, body func(index Node)) {
	g := (*variables[0]).Graph()
	s := g.Backend().(*scope)
	const index, rest = 0, 1
	before := slices.Concat([]Node{graph.ScalarZero(g, dtypes.Int32)}, Values(variables))
	var signature []shapes.Shape
	for _, x := range before {
		signature = append(signature, x.Shape())
	}

	proceed, step := must(s.function.Closure()), must(s.function.Closure())
	trace(s.Backend, s.builder, proceed, signature, func(in []Node) []Node {
		return []Node{graph.LessThan(in[index], graph.ConstAs(in[index], count))}
	})
	assigned := make([]bool, len(variables))
	trace(s.Backend, s.builder, step, signature, func(in []Node) []Node {
		Assign(variables, in[rest:])
		body(in[index])
		for i, v := range variables {
			assigned[i] = *v != in[rest+i]
		}
		return slices.Concat([]Node{graph.OnePlus(in[index])}, Values(variables))
	})

	after := must(s.function.While(proceed, step, s.values(before)...))
	for i, v := range variables {
		*v = before[rest+i]
		if assigned[i] {
			*v = s.node(g, after[rest+i])
		}
	}
}

// Values reads some variables.
func Values[T any](variables []*T) []T {
	values := make([]T, len(variables))
	for i, v := range variables {
		values[i] = *v
	}
	return values
}

// Assign gives each variable the value at its place.
func Assign[T any](variables []*T, values []T) {
	for i, v := range variables {
		*v = values[i]
	}
}

// Variables points at each element of some slices.
func Variables[T any](groups ...[]T) (variables []*T) {
	for _, group := range groups {
		for i := range group {
			variables = append(variables, &group[i])
		}
	}
	return variables
}
