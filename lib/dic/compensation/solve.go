package compensation

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// Compensate overwrites the conductances of the named channels so that g has
// the target DICs. Three channels set all three DICs; two set Slow and
// UltraSlow, and leave Fast free.
//
// With no iterations this is the linear method: one solve, with S taken at the
// given g. That is exact unless a solved channel carries calcium. Each
// iteration then rebuilds S from the result and solves again. Nothing is
// clipped, so conductances may come out negative.
func (a *Analysis) Compensate(g []float64, channels []string, target DIC, iterations int) error {
	if len(channels) < 2 || len(channels) > 3 || len(g) != len(a.model.Channels) {
		return fmt.Errorf("compensation takes %d conductances and solves 2 or 3, not %d of %d",
			len(a.model.Channels), len(channels), len(g))
	}
	solved := make([]int, len(channels))
	linear := true
	for k, name := range channels {
		solved[k] = a.model.Index(name)
		if solved[k] < 0 || solved[k] == len(g)-1 {
			return fmt.Errorf("cannot solve for %q; choose among %v", name, a.model.Names()[:len(g)-1])
		}
		linear = linear && !a.model.Channels[solved[k]].CarriesCalcium
	}
	if linear {
		iterations = 0
	}
	for range max(iterations, 0) + 1 {
		if !a.solve(g, solved, target) {
			return fmt.Errorf("channels %v do not act independently on the DICs at %g mV; choose others",
				channels, a.voltage)
		}
	}
	return nil
}

// solve sets S_solved·g_solved = target − S_known·g_known on the targeted rows.
func (a *Analysis) solve(g []float64, solved []int, target DIC) bool {
	n := len(solved)
	columns := a.Sensitivity(g)
	for c, column := range columns {
		if !slices.Contains(solved, c) {
			target = target.plus(-g[c], column)
		}
	}

	// LAPACK is called directly because mat's solver also estimates the matrix's condition, which for so small
	// a system costs more than the solve. The columns of S_solved are laid down as rows, which gives its transpose.
	transposed := blas64.General{Rows: n, Cols: n, Stride: n, Data: make([]float64, 0, n*n)}
	for _, c := range solved {
		transposed.Data = append(transposed.Data, columns[c].slowest(n)...)
	}
	pivots := make([]int, n)
	right := blas64.General{Rows: n, Cols: 1, Stride: 1, Data: target.slowest(n)}
	if !lapack64.Getrf(transposed, pivots) { // Factorises it as L·U, in place; false if it is singular.
		return false
	}
	lapack64.Getrs(blas.Trans, transposed, right, pivots) // Overwrites right with the solution.
	for k, c := range solved {
		g[c] = right.Data[k]
	}
	return true
}

// slowest returns the last n of the three DICs.
func (d DIC) slowest(n int) []float64 { return []float64{d.Fast, d.Slow, d.UltraSlow}[3-n:] }
