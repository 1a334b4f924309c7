package wavenet

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/internal/numeric/vec"
)

// PaperRegulariser is the paper's μ. It is the size of rounding error, and
// suits only data without noise.
const PaperRegulariser = 2e-16

// Solution describes the least-squares problem that gave a network.
type Solution struct {
	Rows       int     `json:"rows"`
	Cells      int     `json:"cells"`      // Cells of the grid that the rows visited.
	Unknowns   int     `json:"unknowns"`   // Distinct wavelons that the rows reached.
	Eigenvalue float64 `json:"eigenvalue"` // The largest of GᵀG.
	// Regulariser is the μ that was used. It exceeds the one asked for if
	// rounding left that system without a Cholesky factor.
	Regulariser float64 `json:"regulariser"`
}

// Solve returns the network that fits the rows added so far, by eq. 5:
//
//	(GᵀG + μ λ I) σ = Gᵀy
//
// where μ is the regulariser and λ the largest eigenvalue of GᵀG. It uses at
// most workers cores, or all if that is 0. Afterwards more rows may be added,
// or another regulariser tried.
func (t *Trainer) Solve(ctx context.Context, regulariser float64, workers int) (*Network, Solution, error) {
	if err := checkRegulariser(regulariser); err != nil {
		return nil, Solution{}, err
	}
	if t.rows == 0 {
		return nil, Solution{}, errors.New("there are no rows to fit")
	}
	s, err := t.assemble(ctx, workers, nil)
	if err != nil {
		return nil, Solution{}, err
	}
	solution := Solution{Rows: t.rows, Cells: len(t.cells), Unknowns: len(s.reached), Regulariser: regulariser}
	solution.Eigenvalue = largestEigenvalue(ctx, s.gram)
	for {
		network, err := t.solve(ctx, s, solution.Regulariser*solution.Eigenvalue, workers)
		_, indefinite := errors.AsType[*vec.PivotError](err)
		if !indefinite || solution.Regulariser >= 1 {
			return network, solution, err
		}
		// The failed factorisation overwrote GᵀG, so a larger μ needs it built again.
		solution.Regulariser = max(2*solution.Regulariser, PaperRegulariser)
		if s, err = t.assemble(ctx, workers, s); err != nil {
			return nil, Solution{}, err
		}
	}
}

func checkRegulariser(mu float64) error {
	if !(mu > 0 && mu <= 1) {
		return fmt.Errorf("the regulariser is %g; it must be above 0 and at most 1", mu)
	}
	return nil
}

// solve adds penalty to the diagonal of s and solves it, overwriting s.
func (t *Trainer) solve(ctx context.Context, s *system, penalty float64, workers int) (*Network, error) {
	for i := range s.reached {
		vec.Row(s.gram, i)[i] += penalty
	}
	if err := vec.Cholesky(ctx, workers, s.gram); err != nil {
		return nil, err
	}
	vec.SolveCholesky(s.gram, s.target)
	weights := make([][]float64, t.design.Outputs)
	for output := range weights {
		weights[output] = make([]float64, s.total)
		for unknown, i := range s.reached {
			weights[output][i] = vec.Row(s.target, unknown)[output]
		}
	}
	return newNetwork(storedNetwork{Design: t.design, Trained: slices.Clone(t.seen), Weights: weights})
}

// largestEigenvalue applies power iteration to a symmetric matrix given by its
// upper triangle. If ctx ends it returns the estimate so far.
func largestEigenvalue(ctx context.Context, a vec.Matrix) float64 {
	x, product := make([]float64, a.Rows), make([]float64, a.Rows)
	for i := range x {
		x[i] = vec.Row(a, i)[i] // The heavy columns lead the eigenvector.
	}
	estimate := 0.0
	for i := 0; i < 100 && ctx.Err() == nil; i++ {
		floats.Scale(1/floats.Norm(x, 2), x)
		clear(product)
		for j := range x {
			row := vec.Row(a, j)
			product[j] += floats.Dot(row[j:], x[j:])
			floats.AddScaled(product[j+1:], x[j], row[j+1:])
		}
		previous := estimate
		estimate = floats.Norm(product, 2)
		x, product = product, x
		if math.Abs(estimate-previous) < 1e-8*estimate {
			break
		}
	}
	return estimate
}
