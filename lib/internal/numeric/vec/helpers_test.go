package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"neurofit/lib/internal/numeric/simd"
)

// runnable lists every level that this processor has, whatever the start-up trial said.
func runnable() []*kernels {
	return slices.DeleteFunc(append(slices.Clone(assembly), &plain), func(k *kernels) bool {
		return k.level > simd.Supported()
	})
}

// use makes k the active level until the test or benchmark ends.
func use(tb testing.TB, k *kernels) {
	tb.Helper()
	before := active
	active = k
	tb.Cleanup(func() { active = before })
}

// atEveryLevel runs test once per level, and skips those that the processor lacks.
func atEveryLevel(t *testing.T, test func(t *testing.T)) {
	t.Helper()
	for _, k := range append(slices.Clone(assembly), &plain) {
		t.Run(k.level.String(), func(t *testing.T) {
			if !slices.Contains(runnable(), k) {
				t.Skip("this processor lacks", k.level)
			}
			use(t, k)
			test(t)
		})
	}
}

func newRandom() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// guard surrounds test data. Reading it spoils a result; writing near it is seen.
const guard = 1e9

// guarded is a matrix with guard values before it, after it and between its rows.
type guarded struct {
	Matrix
	storage []float64
}

// randomMatrix returns a guarded matrix of standard normal numbers with a random stride.
func randomMatrix(random *rand.Rand, rows, cols int) guarded {
	const margin = 19
	stride := max(1, cols+random.IntN(4))
	storage := slices.Repeat([]float64{guard}, rows*stride+2*margin)
	m := Matrix{Rows: rows, Cols: cols, Stride: stride, Data: storage[margin:][:rows*stride]}
	for i := range rows {
		for j := range cols {
			Row(m, i)[j] = random.NormFloat64()
		}
	}
	return guarded{m, storage}
}

func (g guarded) clone() guarded {
	start := cap(g.storage) - cap(g.Data)
	g.storage = slices.Clone(g.storage)
	g.Data = g.storage[start:][:len(g.Data)]
	return g
}

// guardLowerTriangle marks the part of a symmetric matrix that must stay unread and unwritten.
func (g guarded) guardLowerTriangle() guarded {
	for i := range g.Rows {
		for j := range i {
			Row(g.Matrix, i)[j] = guard
		}
	}
	return g
}

// requireClose compares two slices to an absolute tolerance. NaN matches only NaN.
func requireClose(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	for i, w := range want {
		g := got[i]
		if g != w && !(math.Abs(g-w) <= tolerance) && (!math.IsNaN(g) || !math.IsNaN(w)) {
			t.Fatalf("%s: element %d of %d is %v, want %v", what, i, len(want), g, w)
		}
	}
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}
