package ddf

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"

	"neurofit/lib/internal/numeric/vec"
)

const (
	// fewestLiveTerms is the least number of basis functions that must reach a block for condensing to pay.
	fewestLiveTerms = 1000
	// faintColumn is the squared length, over that of the longest column, below which one is lost in rounding.
	faintColumn = 1e-17
	// spentRow is the squared length, over that of the longest row, below which what is left of a row is rounding.
	spentRow = 4e-15
)

// condenser replaces a block B of the design matrix by fewer rows that have the same normal equations.
//
// A wide basis function hardly bends over a block of neighbouring states, so a few orthonormal vectors
// Q span all the columns of B. With E for what they miss, QᵀE = 0, and
//
//	BᵀB = (QᵀB)ᵀ(QᵀB) + EᵀE.
//
// The error is the square of E, so Q need only hold half the digits of B to lose none of BᵀB.
type condenser struct {
	terms     int        // The columns of basis functions. Those after them are inputs and targets.
	lengths   []float64  // Squared, of each of those columns.
	live      []int      // The ones that are not faint.
	turned    vec.Matrix // Some of the live columns, as rows.
	overlaps  vec.Matrix // BBᵀ, over the live columns.
	condensed vec.Matrix // QᵀB.
}

func newCondenser(terms, width int) *condenser {
	if terms < fewestLiveTerms {
		return &condenser{terms: terms}
	}
	return &condenser{
		terms:     terms,
		lengths:   make([]float64, terms),
		turned:    vec.NewMatrix(blockRows, blockRows),
		overlaps:  vec.NewMatrix(blockRows, blockRows),
		condensed: vec.NewMatrix(blockRows, width),
	}
}

// condense returns QᵀB, which the next call overwrites, or block itself if that would not pay.
func (c *condenser) condense(ctx context.Context, workers int, block vec.Matrix) (vec.Matrix, error) {
	if c.terms < fewestLiveTerms || len(c.findLive(block)) < fewestLiveTerms {
		return block, nil
	}
	overlaps, err := c.overlap(ctx, workers, block)
	if err != nil {
		return vec.Matrix{}, err
	}
	directions := leadingDirections(overlaps)
	for j := c.terms; j < block.Cols; j++ { // A current or a target need not be smooth, so Q holds each in full.
		directions = append(directions, column(block, j))
	}
	q := orthonormal(directions)
	if len(q) >= block.Rows {
		return block, nil
	}
	condensed := vec.Sub(c.condensed, 0, 0, len(q), block.Cols)
	err = vec.MulParallel(ctx, workers, blas.Trans, blas.NoTrans, 1, asColumns(q, block.Rows), block, 0, condensed)
	return condensed, err
}

// findLive returns the columns of basis functions that count in a block.
func (c *condenser) findLive(block vec.Matrix) []int {
	clear(c.lengths)
	for i := range block.Rows {
		for j, x := range vec.Row(block, i)[:len(c.lengths)] {
			c.lengths[j] += x * x
		}
	}
	faint := faintColumn * slices.Max(c.lengths)
	c.live = c.live[:0]
	for j, length := range c.lengths {
		if length > faint {
			c.live = append(c.live, j)
		}
	}
	return c.live
}

// overlap returns the dot products of the block's rows with each other, over the live columns.
func (c *condenser) overlap(ctx context.Context, workers int, block vec.Matrix) (vec.Matrix, error) {
	const strip = 8 // Columns that are turned together, so that both sides stay in cache.
	clear(c.overlaps.Data)
	overlaps := vec.Sub(c.overlaps, 0, 0, block.Rows, block.Rows)
	for columns := range slices.Chunk(c.live, c.turned.Rows) {
		turned := vec.Sub(c.turned, 0, 0, len(columns), block.Rows)
		for first := 0; first < len(columns); first += strip {
			for i := range block.Rows {
				row := vec.Row(block, i)
				for k := first; k < min(first+strip, len(columns)); k++ {
					turned.Data[k*turned.Stride+i] = row[columns[k]]
				}
			}
		}
		if err := vec.AddGram(ctx, workers, overlaps, turned); err != nil {
			return vec.Matrix{}, err
		}
	}
	mirror(overlaps, upperToLower)
	return overlaps, nil
}

// leadingDirections returns the columns of L, where LLᵀ is overlaps but for rounding. It is Cholesky's
// factorisation, which here takes next the row of which most is left, and stops when all are spent.
func leadingDirections(overlaps vec.Matrix) (directions [][]float64) {
	left := make([]float64, overlaps.Rows) // The squared length of each row, less what the directions explain.
	for i := range left {
		left[i] = vec.Row(overlaps, i)[i]
	}
	spent := spentRow * slices.Max(left)
	for {
		pivot := floats.MaxIdx(left)
		if !(left[pivot] > spent) {
			return directions
		}
		next := slices.Clone(vec.Row(overlaps, pivot))
		for _, earlier := range directions {
			floats.AddScaled(next, -earlier[pivot], earlier)
		}
		floats.Scale(1/math.Sqrt(left[pivot]), next)
		for i, x := range next {
			left[i] -= x * x
		}
		left[pivot] = 0
		directions = append(directions, next)
	}
}

// orthonormal turns vectors into an orthonormal basis of their span, in place, by Gram and Schmidt's method.
func orthonormal(vectors [][]float64) (basis [][]float64) {
	const dependent = 1e-14 // A vector of which only this share is left lies in the span of the others.
	for _, v := range vectors {
		before := floats.Norm(v, 2)
		for range 2 { // The second pass removes what rounding left of the first.
			for _, q := range basis {
				floats.AddScaled(v, -floats.Dot(q, v), q)
			}
		}
		if after := floats.Norm(v, 2); after > dependent*before {
			floats.Scale(1/after, v)
			basis = append(basis, v)
		}
	}
	return basis
}

func column(m vec.Matrix, j int) []float64 {
	values := make([]float64, m.Rows)
	for i := range values {
		values[i] = vec.Row(m, i)[j]
	}
	return values
}
