package mlx

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gomlx/gomlx/backends"
	"github.com/gomlx/gomlx/pkg/core/dtypes"
	"github.com/gomlx/gomlx/pkg/core/graph"
	"github.com/gomlx/gomlx/pkg/core/shapes"

	"neurofit/lib/device"
)

// gradientGap is the largest difference between the gradients of Σ tanh(ours)
// and, by GoMLX's stock rule, of the same product written as an Einsum.
func gradientGap(g *graph.Graph, ours func(a, b Node) Node, equation string, dimsA, dimsB []int) Node {
	a := graph.Sin(graph.IotaFull(g, shapes.Make(dtypes.Float32, dimsA...)))
	b := graph.Cos(graph.IotaFull(g, shapes.Make(dtypes.Float32, dimsB...)))
	got := graph.Gradient(graph.ReduceAllSum(graph.Tanh(ours(a, b))), a, b)
	want := graph.Gradient(graph.ReduceAllSum(graph.Tanh(graph.Einsum(equation, a, b))), a, b)
	gap := func(i int) *graph.Node { return graph.ReduceAllMax(graph.Abs(graph.Sub(got[i], want[i]))) }
	return graph.Max(gap(0), gap(1))
}

func TestGradientsMatchTheStockRule(t *testing.T) {
	for _, kind := range []device.Kind{device.CPU, device.XLACPU} {
		t.Run(string(kind), func(t *testing.T) {
			chosen, err := device.Choose(kind)
			if err != nil {
				t.Skip(err)
			}
			backend, err := Open(chosen)
			if err != nil {
				t.Fatal(err)
			}
			for _, c := range []struct {
				ours     func(a, b *graph.Node) *graph.Node
				equation string
				a, b     []int
			}{
				{MatMul, "bmk,kn->bmn", []int{2, 3, 4}, []int{4, 5}},
				{MatMulT, "mk,nk->mn", []int{3, 4}, []int{5, 4}},
				{MatMul, "bhmk,bhkn->bhmn", []int{2, 2, 3, 4}, []int{2, 2, 4, 5}},
				{MatMulT, "bmk,bnk->bmn", []int{2, 3, 4}, []int{2, 5, 4}},
			} {
				result, err := graph.ExecOnce(backend, func(g *graph.Graph) *graph.Node {
					return gradientGap(g, c.ours, c.equation, c.a, c.b)
				})
				if err != nil {
					t.Fatal(err)
				}
				if gap, ok := result.Value().(float32); !ok || !(math.Abs(float64(gap)) < 1e-5) {
					t.Errorf("%s: gradients differ by %v", c.equation, result.Value())
				}
			}
		})
	}
}

func TestOpenNamesABrokenPlugin(t *testing.T) {
	path := filepath.Join(t.TempDir(), "plugin.so")
	if err := os.WriteFile(path, []byte("not a library"), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := Open(device.Device{Kind: device.XLACPU, Plugin: path})
	if err == nil || !strings.Contains(err.Error(), path) {
		t.Errorf("error %v does not name %s", err, path)
	}
}

// Σ_{i<5} Σ_{j<4} i·x = 40·x.
func TestLoopsNestAndCompileOnce(t *testing.T) {
	chosen, err := device.Choose(device.XLACPU)
	if err != nil {
		t.Skip(err)
	}
	client := must(Open(chosen))
	if again := must(Open(chosen)); again != client {
		t.Error("the device has two clients")
	}
	traffic := client.Measure(func() {
		for _, n := range []float32{2, 5} {
			got := make([]float32, 1)
			client.Run("nested", []Array{Upload(client, []float32{1, n}, 2)}, func(in []Node) []Node {
				x, total := in[0], graph.MulScalar(graph.ReduceAllSum(in[0]), 0)
				Repeat(5, []*Node{&x, &total}, func(i Node) {
					term := graph.Mul(x, graph.ConvertDType(i, x.DType()))
					Repeat(4, []*Node{&term, &total}, func(Node) { total = graph.Add(total, graph.ReduceAllSum(term)) })
				})
				return []Node{total}
			})[0].Read(got)
			if want := 40 * (1 + n); got[0] != want {
				t.Errorf("x = (1, %g): %g, want %g", n, got[0], want)
			}
		}
	})
	if want := (Traffic{Compilations: 1, Calls: 2, Uploads: 2, Downloads: 2}); traffic != want {
		t.Errorf("%+v, want %+v", traffic, want)
	}
}

// coarse is a device that keeps the 10 bits of TF32 of what it is given.
type coarse struct{ backends.Backend }

func (c coarse) BufferFromFlatData(d backends.DeviceNum, flat any, shape shapes.Shape) (backends.Buffer, error) {
	values := slices.Clone(flat.([]float32))
	for i, x := range values {
		values[i] = math.Float32frombits((math.Float32bits(x) + 1<<12) &^ (1<<13 - 1))
	}
	return c.Backend.BufferFromFlatData(d, values, shape)
}

func TestADeviceThatRoundsToTF32IsRefused(t *testing.T) {
	chosen, err := device.Choose(device.XLACPU)
	if err != nil {
		t.Skip(err)
	}
	err = checkGradient(NewClient(coarse{must(Open(chosen))}))
	if err == nil || !strings.Contains(err.Error(), "precision") {
		t.Errorf("the check gave %v", err)
	}
}
