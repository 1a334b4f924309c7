package ddf

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"neurofit/lib/internal/numeric/vec"
)

// The expected values are gonum's product of the whole block with itself.
func TestCondensingKeepsTheNormalEquations(t *testing.T) {
	const terms, width = fewestLiveTerms + 3, fewestLiveTerms + 6
	for _, c := range []struct {
		basis Basis
		rows  int
	}{
		{Basis{Radial: Gaussian, Shape: 1e-4}, blockRows},
		{Basis{Radial: Gaussian, Shape: 1e-4}, 101},
		{Basis{Radial: Multiquadric, Shape: 100}, blockRows},
	} {
		random := newRandom(1)
		basis := newFeatures(c.basis, randomPoints(random, terms, 3), 3)
		block := vec.NewMatrix(c.rows, width)
		for i := range c.rows {
			row := vec.Row(block, i)
			basis.row(row, []float64{random.Float64(), random.Float64(), random.Float64()})
			row[terms] = 1                      // A constant current, which the basis spans.
			row[terms+1] = random.NormFloat64() // A target that it does not span. The last column stays 0.
		}
		condensed, err := newCondenser(terms, width).condense(t.Context(), 2, block)
		if err != nil || condensed.Rows > c.rows/2 {
			t.Fatalf("%+v: %d rows are left (%v)", c, condensed.Rows, err)
		}
		got, want := gramOf(condensed), gramOf(block)
		for i := range width {
			for j := range width {
				size := math.Sqrt(want.At(i, i) * want.At(j, j))
				if gap := math.Abs(got.At(i, j) - want.At(i, j)); !(gap <= 1e-12*size) {
					t.Fatalf("%+v: entry (%d, %d) is off by %g, beside %g", c, i, j, gap, size)
				}
			}
		}
	}
}

func gramOf(m vec.Matrix) *mat.Dense {
	var rows, gram mat.Dense
	rows.SetRawMatrix(m)
	gram.Mul(rows.T(), &rows)
	return &gram
}

// The expected weights are those of paper.go, at a size and a width at which blocks are condensed.
func TestACondensedFitFindsThePapersWeights(t *testing.T) {
	cell := nakl(t, 60)
	p := Plain{Dimension: 3, Delay: 25, Basis: Basis{Shape: 0.001}, Ridge: 100}
	m, _ := mustFit(t, Settings{Plain: &p, Centres: fewestLiveTerms + 100}, cell)
	if gap := largestGap(asPaperMap(p, m).Weights, papersWeights(t, cell, p, m.Field.Centres)); !(gap <= rounding) {
		t.Errorf("the weights differ by %g", gap)
	}
}
