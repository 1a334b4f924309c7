package lsq

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"neurofit/lib/internal/numeric/vec"
)

// boxSolution is a step with some of its entries held at their limits.
type boxSolution struct {
	step   []float64
	free   []int      // The entries that are not held.
	factor vec.Matrix // Cholesky factor of the damped Hessian among the free entries.
}

// solveBox minimises g·d + ½dᵀ(H + damping·I)d over the steps d that keep x in
// the cube and are no longer than longestStep. It holds entries that cross a
// limit and frees those that pull away from theirs, until neither happens.
func solveBox(hessian *mat.SymDense, damping float64, gradient, x []float64) (boxSolution, bool) {
	const (
		mostRounds      = 30
		releasingRounds = 8 // Releasing without end can cycle.
	)
	n := len(x)
	box := boxSolution{step: make([]float64, n)}
	side := make([]float64, n) // Negative or positive if held at the lower or upper limit.
	slope := make([]float64, n)
	findSlope := func() {
		mat.NewVecDense(n, slope).MulVec(hessian, mat.NewVecDense(n, box.step))
		for i := range slope {
			slope[i] += gradient[i] + damping*box.step[i]
		}
	}
	findSlope()
	changed := true
	for round := 0; changed && round < mostRounds; round++ {
		if !box.factorize(hessian, damping, side) {
			return box, false
		}
		changed = false
		for i, move := range box.solveFree(slope) {
			wanted := box.step[i] - move
			box.step[i] = min(max(wanted, -x[i], -longestStep), 1-x[i], longestStep)
			if wanted != box.step[i] {
				side[i] = wanted - box.step[i]
				changed = true
			}
		}
		findSlope()
		if changed || round >= releasingRounds {
			continue
		}
		for i := range side {
			if side[i]*slope[i] > 0 { // Downhill leads away from the limit.
				side[i] = 0
				changed = true
			}
		}
	}
	return box, true
}

// factorize lists the free entries and factorizes their part of the damped Hessian, if it can.
func (b *boxSolution) factorize(hessian *mat.SymDense, damping float64, side []float64) bool {
	b.free = b.free[:0]
	for i := range side {
		if side[i] == 0 {
			b.free = append(b.free, i)
		}
	}
	if len(b.free) == 0 {
		return true
	}
	b.factor = vec.NewMatrix(len(b.free), len(b.free))
	for i, row := range b.free {
		entries := vec.Row(b.factor, i)
		for j := i; j < len(b.free); j++ {
			entries[j] = hessian.At(row, b.free[j])
		}
		entries[i] += damping
	}
	return vec.Cholesky(context.Background(), 1, b.factor) == nil
}

// solveFree solves the damped system for the free entries; the others are zero.
func (b *boxSolution) solveFree(right []float64) []float64 {
	solution := make([]float64, len(right))
	if len(b.free) == 0 {
		return solution
	}
	packed := vec.NewMatrix(len(b.free), 1)
	for i, entry := range b.free {
		packed.Data[i] = right[entry]
	}
	vec.SolveCholesky(b.factor, packed)
	for i, entry := range b.free {
		solution[entry] = packed.Data[i]
	}
	return solution
}
