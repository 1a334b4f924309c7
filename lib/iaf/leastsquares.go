package iaf

import (
	"context"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"neurofit/lib/internal/numeric/vec"
)

// leastSquares gathers the equations A·δ ≈ y row by row. It keeps only the products AᵀA and Aᵀy,
// so its size does not grow with the data.
type leastSquares struct {
	products vec.Matrix // [A y]ᵀ[A y], in the upper triangle.
	block    vec.Matrix // Rows of [A y] that are not yet in products; the rest is 0.
	rows     int        // How many were added in all.
}

// blockRows is how many rows are multiplied out at once, which is far faster than one at a time.
const blockRows = 256

func newLeastSquares(unknowns int) *leastSquares {
	width := unknowns + 1
	return &leastSquares{products: vec.NewMatrix(width, width), block: vec.NewMatrix(blockRows, width)}
}

// add adds the equation row·δ ≈ target, with both sides multiplied by weight.
func (l *leastSquares) add(row []float64, target, weight float64) {
	dst := vec.Row(l.block, l.rows%blockRows)
	floats.ScaleTo(dst[:len(row)], weight, row)
	dst[len(row)] = weight * target
	l.rows++
	if l.rows%blockRows == 0 {
		l.flush()
	}
}

func (l *leastSquares) flush() {
	_ = vec.AddGram(context.Background(), 1, l.products, l.block) // It fails only when cancelled.
	clear(l.block.Data)
}

// solve returns the change δ to the weights w that minimises
//
//	|A·δ − y|² + ridge·|w + δ|² + damping·δᵀDδ,
//
// where D is the diagonal of AᵀA. The ridge keeps the new weights small, and the damping keeps the
// change small. Setting the gradient to 0 gives
//
//	(AᵀA + damping·D + ridge·I) δ = Aᵀy − ridge·w.
//
// solved is false, and there is no change, if that matrix is not positive definite.
func (l *leastSquares) solve(weights []float64, ridge, damping float64) (change []float64, solved bool) {
	l.flush()
	unknowns := l.products.Rows - 1
	left := mat.NewSymDense(unknowns, nil)
	right := mat.NewVecDense(unknowns, nil)
	for i := range unknowns {
		row := vec.Row(l.products, i)
		left.SetSym(i, i, row[i]*(1+damping)+ridge)
		for j := i + 1; j < unknowns; j++ {
			left.SetSym(i, j, row[j])
		}
		right.SetVec(i, row[unknowns]-ridge*weights[i])
	}
	var factor mat.Cholesky
	if !factor.Factorize(left) {
		return nil, false
	}
	// The only error is a poor condition, which is no reason to stop: the change is judged by its cost.
	_ = factor.SolveVecTo(right, right)
	return right.RawVector().Data, true
}
