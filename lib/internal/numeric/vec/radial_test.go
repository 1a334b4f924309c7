package vec

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// byDefinition returns the squared distances and Gaussians from gonum and math.
func byDefinition(centres Matrix, point []float64, sharpness float64) (squared, gaussians []float64) {
	for q := range centres.Cols {
		centre := make([]float64, len(point))
		for d := range centre {
			centre[d] = Row(centres, d)[q]
		}
		r := floats.Distance(centre, point, 2)
		squared, gaussians = append(squared, r*r), append(gaussians, math.Exp(-sharpness*r*r))
	}
	return squared, gaussians
}

func TestRadialKernelsMatchTheirDefinitions(t *testing.T) {
	atEveryLevel(t, func(t *testing.T) {
		random := newRandom()
		for count := 1; count < 80; count++ {
			for _, dimension := range []int{1, 3, 4, 11} {
				centres := randomMatrix(random, dimension, count).Matrix
				point := Row(randomMatrix(random, 1, dimension).Matrix, 0)
				sharpness := math.Pow(10, 4*random.Float64()-2) // From none past the cutoff to all.
				checkRadial(t, randomMatrix(random, 1, count), centres, point, sharpness)
			}
		}
	})
}

func checkRadial(t *testing.T, weights guarded, centres Matrix, point []float64, sharpness float64) {
	t.Helper()
	squared, gaussians := byDefinition(centres, point, sharpness)
	got, want := weights.clone(), weights.clone()

	SquaredDistances(Row(got.Matrix, 0), centres, point)
	copy(want.Data, squared)
	requireClose(t, "distances", got.storage, want.storage, 1e-13)

	GaussianRow(Row(got.Matrix, 0), centres, point, sharpness)
	copy(want.Data, gaussians)
	requireClose(t, "Gaussians", got.storage, want.storage, 2e-15)

	w := Row(weights.Matrix, 0)
	sum := GaussianSum(w, centres, point, sharpness)
	requireClose(t, "sum", []float64{sum}, []float64{floats.Dot(w, gaussians)}, 1e-13)

	index, least := Nearest(centres, point)
	nearest := []float64{float64(floats.MinIdx(squared)), floats.Min(squared)}
	requireClose(t, "nearest", []float64{float64(index), least}, nearest, 1e-13)
}

func line(centres []float64) Matrix {
	return Matrix{Rows: 1, Cols: len(centres), Stride: len(centres), Data: centres}
}

func TestGaussianIsZeroJustPastTheCutoff(t *testing.T) {
	const sharpness = GaussianCutoff - 1e-9
	atEveryLevel(t, func(t *testing.T) {
		got := make([]float64, 4)
		GaussianRow(got, line([]float64{1, 1 + 1e-9, 1e200, math.Inf(1)}), []float64{0}, sharpness)
		requireClose(t, "Gaussians", got, []float64{math.Exp(-sharpness), 0, 0, 0}, 1e-31)
	})
}

func TestNaNPointIsNotHidden(t *testing.T) {
	atEveryLevel(t, func(t *testing.T) {
		ones, point := slices.Repeat([]float64{1}, 43), []float64{math.NaN()}
		got := make([]float64, len(ones))
		GaussianRow(got, line(ones), point, 1)
		sum := GaussianSum(ones, line(ones), point, 1)
		requireClose(t, "row and sum", append(got, sum), slices.Repeat(point, 44), 0)
		if index, squared := Nearest(line(ones), point); index != 0 || !math.IsInf(squared, 1) {
			t.Errorf("nearest is %d at %g, want 0 at +Inf", index, squared)
		}
	})
}

func TestNearestPrefersTheFirstOfEquals(t *testing.T) {
	atEveryLevel(t, func(t *testing.T) {
		// The point is at the origin, where the padding of a partial register lies too.
		centres := slices.Repeat([]float64{5}, 43)
		for first := len(centres) - 1; first >= 0; first-- {
			centres[first] = 2
			if index, squared := Nearest(line(centres), []float64{0}); index != first || squared != 4 {
				t.Fatalf("nearest is %d at %g, want %d at 4", index, squared, first)
			}
		}
	})
}
