package vec

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/blas"
)

// negligible is the size, relative to its row's diagonal, below which an entry
// of a factor becomes zero. Fill-in often decays exponentially along a row,
// and would otherwise reach the slow subnormal numbers.
const negligible = 1e-100

// PivotError reports a matrix that is not positive definite, or not finite.
type PivotError struct {
	Index int     // Row of the first bad pivot, from 0.
	Value float64 // The pivot, before its square root.
}

func (e *PivotError) Error() string {
	return fmt.Sprintf("matrix is not positive definite: pivot %d is %g", e.Index, e.Value)
}

// Cholesky overwrites the upper triangle of A with U, where A = UᵀU, using a
// few megabytes besides. It fails with a [*PivotError] or with ctx's error,
// and then leaves the upper triangle partly overwritten.
func Cholesky(ctx context.Context, workers int, a Matrix) error {
	requireStorage(&a)
	require(a.Rows == a.Cols, "matrix is not square")
	return factor(ctx, workers, a, 0)
}

// factor is Cholesky for a diagonal block that starts at row origin of the whole.
func factor(ctx context.Context, workers int, a Matrix, origin int) error {
	for a.Rows > smallTriangle {
		n := min(blockDepth, half(a.Rows))
		rest := a.Rows - n
		corner, panel, trailing := Sub(a, 0, 0, n, n), Sub(a, 0, n, n, rest), Sub(a, n, n, rest, rest)
		if err := factor(ctx, 1, corner, origin); err != nil {
			return err
		}
		err := eachBlock(ctx, workers, span{0, rest}, func(left, cols int) {
			solve(blas.Trans, corner, Sub(panel, 0, left, n, cols), negligible)
		})
		if err != nil {
			return err
		}
		if err := addGram(ctx, workers, -1, trailing, panel); err != nil {
			return err
		}
		a, origin = trailing, origin+n
	}
	return factorSmall(a, origin)
}

// factorSmall finds each row of U from the rows above it.
func factorSmall(a Matrix, origin int) error {
	for i := range a.Rows {
		row, above := Row(a, i)[i:], a.Data[i:]
		pivot := row[0]
		for k := range i {
			pivot -= above[k*a.Stride] * above[k*a.Stride]
		}
		if !(pivot > 0) || math.IsInf(pivot, 1) {
			return &PivotError{Index: origin + i, Value: pivot}
		}
		row[0] = math.Sqrt(pivot)
		active.eliminate(row[1:], i, above, a.Stride, above[1:], a.Stride, row[0], negligible*row[0])
	}
	return nil
}
