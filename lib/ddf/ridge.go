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

// example is one row of a regression: targets ≈ f(state) + weights · inputs.
type example struct {
	state  []float64
	linear []float64 // The inputs, then the targets.
	weight float64   // Multiplies the whole row.
}

func statesOf(examples []example) [][]float64 {
	states := make([][]float64, len(examples))
	for i, e := range examples {
		states[i] = e.state
	}
	return states
}

// normalEquations holds [Φ y]ᵀ[Φ y], where a row of Φ is the basis functions
// and then the inputs. Φ itself, which can take gigabytes, is never stored.
type normalEquations struct {
	gram     vec.Matrix // Upper triangle.
	diagonal []float64  // Once set, it and the lower triangle hold the copy that outlives a factorisation.
}

// accumulate sums the normal equations over examples, block by block.
func accumulate(ctx context.Context, workers int, basis *features, examples []example, report progress.Func) (*normalEquations, error) {
	terms := len(basis.scratch)
	size := terms + len(examples[0].linear)
	gram, block := vec.NewMatrix(size, size), vec.NewMatrix(blockRows, size)
	for from := 0; from < len(examples); from += blockRows {
		rows := examples[from:min(from+blockRows, len(examples))]
		for i, e := range rows {
			row := vec.Row(block, i)
			basis.row(row, e.state)
			copy(row[terms:], e.linear)
			if e.weight != 1 {
				floats.Scale(e.weight, row)
			}
		}
		if err := vec.AddGram(ctx, workers, gram, vec.Sub(block, 0, 0, len(rows), size)); err != nil {
			return nil, err
		}
		report.Report(progress.Step{Stage: "fitting weights", Done: from + len(rows), Total: len(examples)})
	}
	return &normalEquations{gram: gram}, nil
}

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
	first := e.diagonal == nil
	for i, ridge := range ridges {
		if first {
			e.diagonal = append(e.diagonal, vec.Row(square, i)[i])
		}
		vec.Row(square, i)[i] = e.diagonal[i] + ridge
	}
	mirror(square, first)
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
	vec.SolveCholesky(vec.Sub(e.gram, 0, 0, unknowns, unknowns), weights)
	return weights.Data
}

// mirror copies the upper triangle of m down, or the lower one up. It works in
// strips so that the column accesses stay in cache.
func mirror(m vec.Matrix, down bool) {
	const strip = 32
	for top := 0; top < m.Rows; top += strip {
		for j := top; j < m.Cols; j++ {
			for i := top; i < min(top+strip, j); i++ {
				if upper, lower := i*m.Stride+j, j*m.Stride+i; down {
					m.Data[lower] = m.Data[upper]
				} else {
					m.Data[upper] = m.Data[lower]
				}
			}
		}
	}
}
