package vec

import "gonum.org/v1/gonum/blas"

// smallTriangle is the size up to which working row by row beats a matrix product.
const smallTriangle = 48

// SolveCholesky overwrites B with the solution X of UᵀU·X = B, given the
// factor from Cholesky. Each column of B is one right-hand side.
func SolveCholesky(u, b Matrix) {
	SolveUpper(blas.Trans, u, b)
	SolveUpper(blas.NoTrans, u, b)
}

// SolveUpper overwrites B with the solution X of op(U)·X = B, where U is
// upper triangular with no zero on its diagonal.
func SolveUpper(tU blas.Transpose, u, b Matrix) {
	requireStorage(&u)
	requireStorage(&b)
	require(u.Rows == u.Cols, "matrix is not square")
	require(u.Rows == b.Rows, "shapes do not match")
	if b.Cols > 0 {
		solve(tU, u, b, 0)
	}
}

// solve halves U until it is small, so that most of the work is in products.
// Entries of X below floor times their row's diagonal in U become zero.
func solve(tU blas.Transpose, u, b Matrix, floor float64) {
	if u.Rows <= smallTriangle {
		substitute(tU, u, b, floor)
		return
	}
	n := half(u.Rows)
	rest := u.Rows - n
	firstU, firstB := Sub(u, 0, 0, n, n), Sub(b, 0, 0, n, b.Cols)
	secondU, secondB := Sub(u, n, n, rest, rest), Sub(b, n, 0, rest, b.Cols)
	if tU == blas.NoTrans { // Back substitution starts from the bottom.
		firstU, firstB, secondU, secondB = secondU, secondB, firstU, firstB
	}
	solve(tU, firstU, firstB, floor)
	Mul(tU, blas.NoTrans, -1, Sub(u, 0, n, n, rest), firstB, 1, secondB)
	solve(tU, secondU, secondB, floor)
}

// half returns about n/2, rounded up to a whole number of tiles.
func half(n int) int { return (n/2 + 15) / 16 * 16 }

func substitute(tU blas.Transpose, u, b Matrix, floor float64) {
	for solved := range u.Rows {
		i, weights, step, rows := solved, u.Data[solved:], u.Stride, b.Data
		if tU == blas.NoTrans {
			i = u.Rows - 1 - solved
			weights, step, rows = Row(u, i)[i+1:], 1, Sub(b, i+1, 0, solved, b.Cols).Data
		}
		diagonal := Row(u, i)[i]
		active.eliminate(Row(b, i), solved, weights, step, rows, b.Stride, diagonal, floor*diagonal)
	}
}
