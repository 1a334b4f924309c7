package vec

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
)

var triangleSizes = []int{0, 1, 2, 7, smallTriangle, smallTriangle + 1, 131, 2*blockDepth + 37}

// positiveDefinite returns a random symmetric matrix, whose eigenvalues lie
// within about 2√n of zero, shifted well clear of zero.
func positiveDefinite(random *rand.Rand, n int) guarded {
	a := randomMatrix(random, n, n).guardLowerTriangle()
	for i := range n {
		Row(a.Matrix, i)[i] += 5 + 3*math.Sqrt(float64(n))
	}
	return a
}

func TestCholeskyMatchesGonum(t *testing.T) {
	atEveryLevel(t, func(t *testing.T) {
		for _, n := range triangleSizes {
			got := positiveDefinite(newRandom(), n)
			want := got.clone()
			must(t, Cholesky(t.Context(), 1, got.Matrix))
			if _, ok := lapack64.Potrf(upper(want.Matrix)); !ok {
				t.Fatal("the test matrix is not positive definite")
			}
			requireClose(t, fmt.Sprint("size ", n), got.storage, want.storage, 1e-12)
		}
	})
}

func TestCholeskyNamesTheBadPivot(t *testing.T) {
	// In a diagonal matrix the pivots are the diagonal.
	const n = 2*blockDepth + 37
	atEveryLevel(t, func(t *testing.T) {
		for index, value := range map[int]float64{0: -1, 40: 0, blockDepth: math.NaN(), 300: math.Inf(1), n - 1: -3} {
			a := NewMatrix(n, n)
			for i := range n {
				Row(a, i)[i] = 2
			}
			Row(a, index)[index] = value
			pivot, ok := errors.AsType[*PivotError](Cholesky(t.Context(), 2, a))
			if !ok || pivot.Index != index {
				t.Fatalf("error is %v, want pivot %d", pivot, index)
			}
			requireClose(t, pivot.Error(), []float64{pivot.Value}, []float64{value}, 0)
		}
	})
}

func TestCholeskyRefusesNaNOffTheDiagonal(t *testing.T) {
	atEveryLevel(t, func(t *testing.T) {
		a := positiveDefinite(newRandom(), 131).Matrix
		Row(a, 3)[100] = math.NaN()
		if pivot, ok := errors.AsType[*PivotError](Cholesky(t.Context(), 1, a)); !ok || pivot.Index != 100 {
			t.Errorf("error is %v, want pivot 100", pivot)
		}
	})
}

func TestCholeskyMakesNoSubnormals(t *testing.T) {
	// On a ring, the fill-in of the last column falls a hundredfold per row.
	const n = 300
	atEveryLevel(t, func(t *testing.T) {
		a := NewMatrix(n, n)
		for i := range n {
			Row(a, i)[min(i+1, n-1)] = 1
			Row(a, i)[i] = 100
		}
		Row(a, 0)[n-1] = 1
		must(t, Cholesky(t.Context(), 1, a))
		for _, x := range a.Data {
			if x != 0 && x*x < 0x1p-1022 {
				t.Fatalf("the factor holds %g, whose square is subnormal", x)
			}
		}
	})
}

func TestSolveUpperMatchesGonum(t *testing.T) {
	atEveryLevel(t, func(t *testing.T) {
		random := newRandom()
		for _, n := range triangleSizes {
			u := positiveDefinite(random, n).Matrix
			triangle := blas64.Triangular{Uplo: blas.Upper, Diag: blas.NonUnit, N: n, Stride: u.Stride, Data: u.Data}
			for _, sides := range []int{0, 1, 5, 75} {
				for _, tU := range transposes {
					got := randomMatrix(random, n, sides)
					want := got.clone()
					SolveUpper(tU, u, got.Matrix)
					blas64.Trsm(blas.Left, tU, 1, triangle, want.Matrix)
					requireClose(t, fmt.Sprintf("%d×%d %c", n, sides, tU), got.storage, want.storage, 1e-13)
				}
			}
		}
	})
}

func TestSolveCholeskyRecoversAKnownSolution(t *testing.T) {
	atEveryLevel(t, func(t *testing.T) {
		random := newRandom()
		a, want := positiveDefinite(random, 131).Matrix, randomMatrix(random, 131, 3)
		got := want.clone()
		blas64.Symm(blas.Left, 1, upper(a), want.Matrix, 0, got.Matrix)
		must(t, Cholesky(t.Context(), 1, a))
		SolveCholesky(a, got.Matrix)
		requireClose(t, "solution", got.storage, want.storage, 1e-13)
	})
}
