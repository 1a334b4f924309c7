package ddf

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
)

func TestBasisRowsMatchTheirFormulas(t *testing.T) {
	state := []float64{200, 300}       // In monomials these count as 2 and 3.
	centres := [][]float64{{197, 296}} // r² = 25.
	for _, c := range []struct {
		basis Basis
		want  []float64
	}{
		{Basis{Radial: Gaussian, Shape: 0.04}, []float64{1 / math.E}},
		{Basis{Radial: Multiquadric, Shape: 11}, []float64{6}},
		{Basis{Radial: Multiquadric, Shape: 11, Power: -0.5}, []float64{1.0 / 6}},
		{Basis{Radial: Multiquadric, Shape: 11, Degree: 2}, []float64{6, 1, 2, 4, 6, 3, 9}},
	} {
		f := newFeatures(c.basis, centres, 2)
		got := make([]float64, c.basis.terms(1, 2))
		f.row(got, state)
		sum := f.sum(c.want, state)
		if !floats.EqualApprox(got, c.want, 1e-12) || !near(sum, floats.Dot(c.want, c.want), 1e-9) {
			t.Errorf("%+v: row %v and sum %g, want the row %v", c.basis, got, sum, c.want)
		}
	}
}

// The expected weights come from gonum's QR solution of [Φ; √β I] w = [y; 0].
func TestRidgeMatchesDenseLeastSquares(t *testing.T) {
	const rows, terms = 700, 37
	random := newRandom(1)
	basis := newFeatures(Basis{Radial: Gaussian, Shape: 0.002}, randomPoints(random, terms, 3), 3)
	design := mat.NewDense(rows+terms+1, terms+1, nil)
	target := mat.NewVecDense(rows+terms+1, nil)
	var examples []example
	for i, state := range randomPoints(random, rows, 3) {
		e := example{
			state:  state,
			linear: []float64{random.NormFloat64(), random.NormFloat64()},
			weight: random.Float64(),
		}
		basis.row(design.RawRowView(i), state)
		design.Set(i, terms, e.linear[atCurrent])
		floats.Scale(e.weight, design.RawRowView(i))
		target.SetVec(i, e.weight*e.linear[atChange])
		examples = append(examples, e)
	}
	equations, err := accumulate(t.Context(), 2, basis, examples, nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, ridge := range []float64{10, 0.01, 1} { // One set of equations serves them all.
		for q := range terms + 1 {
			design.Set(rows+q, q, math.Sqrt(ridge))
		}
		var want mat.VecDense
		if err := want.SolveVec(design, target); err != nil {
			t.Fatal(err)
		}
		if err := equations.factor(t.Context(), 2, evenRidge(terms+1, ridge)); err != nil {
			t.Fatal(err)
		}
		if got := equations.solve(terms+1, terms+1); !floats.EqualApprox(got, want.RawVector().Data, 1e-9) {
			t.Errorf("ridge %g: weights %v, want %v", ridge, got, want.RawVector().Data)
		}
	}
}

// Lloyd's iteration has ended when each centre is the mean of the states nearest to it.
func TestKMeansEndsAtAFixedPoint(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		random := newRandom(rapid.Uint64().Draw(t, "seed"))
		states := randomPoints(random, rapid.IntRange(1, 150).Draw(t, "states"), 2)
		sortByLocality(states, func(s []float64) []float64 { return s }, 16)
		count := rapid.IntRange(1, 20).Draw(t, "centres")
		centres, err := kMeans(t.Context(), states, count, random)
		if err != nil || len(centres) != min(count, len(states)) {
			t.Fatalf("%d centres, error %v", len(centres), err)
		}
		pulls := make([][2]float64, len(centres)) // The sum of the offsets of each centre's states.
		for _, state := range states {
			var distances []float64
			for _, centre := range centres {
				distances = append(distances, floats.Distance(state, centre, 2))
			}
			q := floats.MinIdx(distances)
			for k, x := range state {
				pulls[q][k] += x - centres[q][k]
			}
		}
		if slices.ContainsFunc(pulls, func(p [2]float64) bool { return !near(math.Hypot(p[0], p[1]), 0, 1e-8) }) {
			t.Fatalf("centres are off their means by %v", pulls)
		}
	})
}

func TestEmbeddingOfARamp(t *testing.T) {
	ramp := floats.Span(make([]float64, 2001), 0, 2000)
	got := Embedding{Delays: []int{1, 64, 5000}, Memories: []float64{2}}.track(ramp, 0.1).state
	// A fading average settles 1/rate samples behind a ramp.
	want := []float64{2000, 1999, 1936, 0, 2000 - 1/(1-math.Exp(-0.05))}
	if !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("state = %v, want %v", got, want)
	}
}
