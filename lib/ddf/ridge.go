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
	gram := vec.NewMatrix(width, width)
	block := vec.NewMatrix(blockRows, width)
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
		filled := vec.Sub(block, 0, 0, len(batch), width)
		if err := vec.AddGram(ctx, workers, gram, filled); err != nil {
			return nil, err
		}
		done += len(batch)
		report.Report(progress.Step{Stage: "fitting weights", Done: done, Total: len(examples)})
	}
	return &normalEquations{gram: gram}, nil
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
