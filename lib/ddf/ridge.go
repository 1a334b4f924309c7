package ddf

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/internal/num"
	"neurofit/lib/internal/numeric/vec"
	"neurofit/lib/progress"
)

// blockRows is how many rows of the design matrix Φ exist at once.
const blockRows = 256

// normalEquations is the fast form of PaperRidge. It solves
//
//	(ΦᵀΦ + βI) w = Φᵀy,
//
// where a row of Φ is the basis functions and then the inputs, and y has a column for each target.
// Φ itself, which can take gigabytes, is never stored.
type normalEquations struct {
	// gram holds [Φ y]ᵀ[Φ y] in its upper triangle: ΦᵀΦ on the left, and Φᵀy in the last columns.
	gram vec.Matrix

	// The Cholesky factor overwrites ΦᵀΦ, which a search needs again for its next β. A second matrix
	// would double the memory, so the first call of factor saves the part above the diagonal in the
	// unused part below it, and the diagonal here. This is nil until then.
	savedDiagonal []float64
}

// accumulate sums the normal equations over examples, block by block.
func accumulate(
	ctx context.Context, workers int, basis *features, examples []example, report progress.Func,
) (*normalEquations, error) {
	terms := basis.terms()
	width := terms + len(examples[0].linear)
	sum := gramSum{gram: vec.NewMatrix(width, width)}
	block := vec.NewMatrix(blockRows, width)
	condenser := newCondenser(terms, width)
	done := 0
	for batch := range slices.Chunk(examples, blockRows) {
		for i, e := range batch {
			row := vec.Row(block, i)
			basis.row(row, e.state)
			copy(row[terms:], e.linear)
			if e.weight != 1 {
				floats.Scale(e.weight, row)
			}
		}
		rows, err := condenser.condense(ctx, workers, vec.Sub(block, 0, 0, len(batch), width))
		if err != nil {
			return nil, err
		}
		if err := sum.add(ctx, workers, rows); err != nil {
			return nil, err
		}
		done += len(batch)
		report.Report(progress.Step{Stage: "fitting weights", Done: done, Total: len(examples)})
	}
	return &normalEquations{gram: sum.gram}, sum.flush(ctx, workers)
}

// gramSum adds up AᵀA over blocks of rows A. Each addition passes over the whole sum, so short blocks wait for others.
type gramSum struct {
	gram    vec.Matrix
	waiting []float64 // Rows, one after another.
}

func (s *gramSum) add(ctx context.Context, workers int, rows vec.Matrix) error {
	if rows.Rows == blockRows {
		return vec.AddGram(ctx, workers, s.gram, rows)
	}
	if len(s.waiting)/s.gram.Cols+rows.Rows > blockRows {
		if err := s.flush(ctx, workers); err != nil {
			return err
		}
	}
	s.waiting = slices.Grow(s.waiting, rows.Rows*rows.Cols)
	for i := range rows.Rows {
		s.waiting = append(s.waiting, vec.Row(rows, i)...)
	}
	return nil
}

// flush adds the rows that wait.
func (s *gramSum) flush(ctx context.Context, workers int) error {
	width := s.gram.Cols
	rows := vec.Matrix{Rows: len(s.waiting) / width, Cols: width, Stride: width, Data: s.waiting}
	s.waiting = s.waiting[:0]
	return vec.AddGram(ctx, workers, s.gram, rows)
}

// evenRidge returns the same β for each of the unknowns.
func evenRidge(unknowns int, ridge float64) []float64 {
	return slices.Repeat([]float64{ridge}, unknowns)
}

func checkRidge(ridge float64) error {
	if !(ridge > 0) || !num.Finite(ridge) {
		return fmt.Errorf("the ridge is %g; it must be positive and finite", ridge)
	}
	return nil
}

var errUnsolvable = errors.New("too small for this basis; raise it")

// factor prepares solve for ΦᵀΦ + diag(ridges), with one ridge per column of Φ.
// It can be called again with other ridges, for far less than accumulate costs.
func (e *normalEquations) factor(ctx context.Context, workers int, ridges []float64) error {
	square := vec.Sub(e.gram, 0, 0, len(ridges), len(ridges))
	if e.savedDiagonal == nil {
		for i := range ridges {
			e.savedDiagonal = append(e.savedDiagonal, vec.Row(square, i)[i])
		}
		mirror(square, upperToLower)
	} else {
		mirror(square, lowerToUpper)
	}
	for i, ridge := range ridges {
		vec.Row(square, i)[i] = e.savedDiagonal[i] + ridge
	}
	err := vec.Cholesky(ctx, workers, square)
	if err != nil && ctx.Err() == nil {
		return fmt.Errorf("a ridge of %g is %w: %w", ridges[0], errUnsolvable, err)
	}
	return err
}

// solve returns the weights of the first unknowns columns that best give the
// target column. unknowns may be below the number given to factor.
func (e *normalEquations) solve(unknowns, target int) []float64 {
	weights := vec.NewMatrix(unknowns, 1)
	for i := range unknowns {
		weights.Data[i] = vec.Row(e.gram, i)[target]
	}
	// The top left corner of a Cholesky factor is the factor of the matrix's top left corner.
	factor := vec.Sub(e.gram, 0, 0, unknowns, unknowns)
	vec.SolveCholesky(factor, weights)
	return weights.Data
}

// direction says which triangle of a matrix is copied onto the other.
type direction int

const (
	upperToLower direction = iota
	lowerToUpper
)

// mirror copies one triangle of m across the diagonal. It works in strips of
// rows, so that the accesses to columns stay in cache.
func mirror(m vec.Matrix, way direction) {
	const strip = 32
	for top := 0; top < m.Rows; top += strip {
		for j := top; j < m.Cols; j++ {
			for i := top; i < min(top+strip, j); i++ {
				upper, lower := i*m.Stride+j, j*m.Stride+i
				if way == upperToLower {
					m.Data[lower] = m.Data[upper]
				} else {
					m.Data[upper] = m.Data[lower]
				}
			}
		}
	}
}
