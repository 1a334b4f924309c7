package vec

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
)

var transposes = []blas.Transpose{blas.NoTrans, blas.Trans}

func randomFactor(random *rand.Rand, t blas.Transpose, rows, cols int) Matrix {
	if t == blas.Trans {
		rows, cols = cols, rows
	}
	return randomMatrix(random, rows, cols).Matrix
}

func upper(m Matrix) blas64.Symmetric {
	return blas64.Symmetric{Uplo: blas.Upper, N: m.Rows, Stride: m.Stride, Data: m.Data}
}

func TestMulMatchesGonum(t *testing.T) {
	// Rows, columns and depth: empty, around each tile's size, and across each block's.
	shapes := [][3]int{
		{0, 3, 2}, {3, 0, 2}, {3, 2, 0},
		{1, 1, 1}, {6, 8, 4}, {12, 16, 3}, {13, 17, 7}, {5, 7, 1}, {37, 1, 41}, {1, 37, 41},
		{25, blockCols + 1, 9}, {14, 19, 2*blockDepth + 1}, {blockRows + 7, 17, 5},
	}
	atEveryLevel(t, func(t *testing.T) {
		random := newRandom()
		for _, shape := range shapes {
			for i, beta := range []float64{0, 1, -0.5, 1} {
				tA, tB := transposes[i%2], transposes[i/2]
				a, b := randomFactor(random, tA, shape[0], shape[2]), randomFactor(random, tB, shape[2], shape[1])
				got := randomMatrix(random, shape[0], shape[1])
				want := got.clone()
				Mul(tA, tB, 0.7, a, b, beta, got.Matrix)
				blas64.Gemm(tA, tB, 0.7, a, b, beta, want.Matrix)
				requireClose(t, fmt.Sprintf("%v %c%c", shape, tA, tB), got.storage, want.storage, 1e-11)
			}
		}
	})
}

func TestMulWithZeroBetaOverwritesNaN(t *testing.T) {
	one := func(x float64) Matrix { return Matrix{Rows: 1, Cols: 1, Stride: 1, Data: []float64{x}} }
	c := one(math.NaN())
	Mul(blas.NoTrans, blas.NoTrans, 1, one(2), one(3), 0, c)
	requireClose(t, "2×3", c.Data, []float64{6}, 0)
}

func checkGram(t *testing.T, random *rand.Rand, a Matrix) {
	t.Helper()
	got := randomMatrix(random, a.Cols, a.Cols).guardLowerTriangle()
	want := got.clone()
	must(t, AddGram(t.Context(), 1, got.Matrix, a))
	blas64.Syrk(blas.Trans, 1, a, 1, upper(want.Matrix))
	requireClose(t, fmt.Sprintf("%d×%d", a.Rows, a.Cols), got.storage, want.storage, 1e-11)
}

func TestAddGramMatchesGonum(t *testing.T) {
	atEveryLevel(t, func(t *testing.T) {
		random := newRandom()
		shapes := [][2]int{
			{0, 3}, {3, 0}, {1, 1}, {5, 17}, {blockDepth + 3, 49}, {7, 2*blockCols + 5}, {2, blockRows + 21},
		}
		for _, shape := range shapes {
			checkGram(t, random, randomMatrix(random, shape[0], shape[1]).Matrix)
		}
	})
}

func TestAddGramOfBandedRowsMatchesGonum(t *testing.T) {
	atEveryLevel(t, func(t *testing.T) {
		property.Check(t, func(draw *rapid.T) {
			random := newRandom()
			rows, cols := rapid.IntRange(1, 300).Draw(draw, "rows"), rapid.IntRange(1, 70).Draw(draw, "cols")
			a := randomMatrix(random, rows, cols).Matrix
			width, slope := rapid.IntRange(0, 20).Draw(draw, "width"), rapid.IntRange(1, 9).Draw(draw, "slope")
			for i := range a.Rows {
				first := i / slope % a.Cols
				clear(Row(a, i)[:first])
				clear(Row(a, i)[min(first+width, a.Cols):])
			}
			checkGram(t, random, a)
		})
	})
}

func TestWorkerCountChangesNoBit(t *testing.T) {
	const n = 3*blockCols + 11
	atEveryLevel(t, func(t *testing.T) {
		a := randomMatrix(newRandom(), n+9, n).Matrix
		run := func(workers int) []float64 {
			c := NewMatrix(n, n)
			must(t, MulParallel(t.Context(), workers, blas.Trans, blas.NoTrans, 1, a, a, 0, c))
			must(t, AddGram(t.Context(), workers, c, a))
			must(t, Cholesky(t.Context(), workers, c))
			return c.Data
		}
		requireClose(t, "three workers against one", run(3), run(1), 0)
	})
}

func TestCancellationStopsWork(t *testing.T) {
	const n = 8 * blockCols
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	a := randomMatrix(newRandom(), 2, n).Matrix
	for workers := 1; workers <= 2; workers++ {
		c, identity := NewMatrix(n, n), NewMatrix(n, n)
		for i := range n {
			Row(identity, i)[i] = 1
		}
		for _, err := range []error{
			MulParallel(ctx, workers, blas.Trans, blas.NoTrans, 1, a, a, 1, c),
			AddGram(ctx, workers, c, a),
			Cholesky(ctx, workers, identity),
		} {
			if !errors.Is(err, context.Canceled) {
				t.Errorf("%d workers: error is %v, want cancellation", workers, err)
			}
		}
		if c.Data[0] != 0 {
			t.Errorf("%d workers: the last block was computed after cancellation", workers)
		}
	}
}
