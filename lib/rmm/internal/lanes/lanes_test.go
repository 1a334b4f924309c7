package lanes

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"

	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
	"neurofit/lib/rmm/internal/core"
)

func flat(rows []Row) []float32 { return unsafe.Slice(&rows[0][0], len(rows)*N) }

// runAll returns the results of every kernel on random data of the given sizes.
func runAll(seed uint64, in, out, count int) map[string][]float32 {
	random := rand.New(rand.NewPCG(seed, 0))
	draw := func(n int) []Row {
		rows := Rows(n)
		for i := range flat(rows) {
			flat(rows)[i] = 2*random.Float32() - 1
		}
		return rows
	}
	x, d, w := draw(in*count), draw(out*count), flat(draw(64))
	results := map[string][]float32{}
	record := func(name string, n int, kernel func(dst []Row)) {
		dst := draw(n)
		kernel(dst)
		results[name] = flat(dst)
	}
	stages := unsafe.Slice((*core.Affine)(unsafe.Pointer(&w[0])), in)
	record("Product", out, func(dst []Row) { Product(dst, Matrix{w, in, 1}, x[:in]) })
	record("Product, transposed", out, func(dst []Row) { Product(dst, Matrix{w, 1, out}, x[:in]) })
	record("ProductTanh", out, func(dst []Row) { ProductTanh(dst, Matrix{w, in, 1}, x[:in]) })
	record("ProductThroughTanh", out, func(dst []Row) { ProductThroughTanh(dst, Matrix{w, 1, out}, x[:in], d) })
	record("Combine", 1, func(dst []Row) { Combine(&dst[0], w[0], &x[0], w[1], &d[0], w[2]) })
	record("AddProduct", 1, func(dst []Row) { AddProduct(&dst[0], w[0], &x[0], &d[0]) })
	record("Adam", 6, func(dst []Row) {
		square := flat(dst[4:])
		for i, value := range square {
			square[i] = 1 + value
		}
		Adam(core.AdamStep{Size: 0.1, Floor: 0.01}, flat(dst)[:in], flat(dst[2:]), square, flat(x), w)
	})
	record("Add", in, func(dst []Row) { Add(dst, x) })
	record("Advance", in, func(dst []Row) { Advance(dst, x, stages, d[0]) })
	record("Retreat", in+1, func(dst []Row) { Retreat(dst[1:], Adjoint(stages), &dst[0]) })
	record("Layer", 1, func(dst []Row) { Layer((*[Units]float32)(dst[0][:]), w, flat(x)[:2*in]) })
	record("Gather", 8*count, func(dst []Row) { Gather(dst, w, (*[N]int)(random.Perm(100))) })
	sums := make([]Sum, in*out)
	AddOuter(sums, Strided{d, out, out}, Strided{x, in, in}, count)
	AddDot(&sums[0], &x[0], &d[0])
	for _, sum := range sums {
		results["AddOuter"] = append(results["AddOuter"], Total(&sum))
	}
	return results
}

func TestVectorKernelsMatchPlainGo(t *testing.T) {
	if !vector {
		t.Skip("this processor has no AVX2")
	}
	defer func() { vector = true }()
	property.Check(t, func(t *rapid.T) {
		size := rapid.IntRange(1, 34)
		seed := rapid.Uint64().Draw(t, "seed")
		in, out := size.Draw(t, "in"), size.Draw(t, "out")
		count := rapid.IntRange(1, 3).Draw(t, "count")
		vector = false
		want := runAll(seed, in, out, count)
		vector = true
		for name, got := range runAll(seed, in, out, count) {
			if !slices.EqualFunc(got, want[name], func(a, b float32) bool { return math.Abs(float64(a-b)) < 1e-4 }) {
				t.Fatalf("%s differs", name)
			}
		}
	})
}

func TestTanhMatchesTheStandardLibrary(t *testing.T) {
	for x := -20.0; x < 20; x += 0.003 {
		rows := []Row{{float32(x), float32(math.NaN())}}
		ProductTanh(rows, Matrix{Weights: []float32{1}}, rows)
		if got := float64(rows[0][0]); !(math.Abs(got-math.Tanh(x)) < 2e-6) || !math.IsNaN(float64(rows[0][1])) {
			t.Fatalf("tanh %g = %g and tanh NaN = %g", x, got, rows[0][1])
		}
	}
}

// BenchmarkLayer is a hidden layer of 20 units, forwards and for its weights' gradient.
func BenchmarkLayer(b *testing.B) {
	const units = 20
	x, y, sums := Rows(units), Rows(units), make([]Sum, units*units)
	for k := range flat(x) {
		flat(x)[k] = float32(k%7) / 7
	}
	weights := Matrix{Weights: flat(x)[:units*units], OutStride: units, InStride: 1}
	for name, work := range map[string]func(){
		"Product":     func() { Product(y, weights, x) },
		"ProductTanh": func() { ProductTanh(y, weights, x) },
		"Outer":       func() { AddOuter(sums, Strided{x, units, 0}, Strided{x, units, 0}, 4) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				work()
			}
		})
	}
}
