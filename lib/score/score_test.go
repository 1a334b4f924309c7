package score_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
	"neurofit/lib/score"
)

func ExampleSummarize() {
	truth := []float64{-70, -70, 30, -70, -70, -70, -70, -70, -70, -70, -70}
	late := []float64{-70, -70, -70, 30, -70, -70, -70, -70, -70, -70, -70}
	s := score.Summarize(truth, late, 3, 0) // The spike comes 3 ms late.
	fmt.Printf("Γ = %.2f at ±2 ms, %.2f at ±4 ms\n", s.Coincidence2, s.Coincidence4)
	// Output: Γ = -0.15 at ±2 ms, 1.00 at ±4 ms
}

func TestScoresWorkedByHand(t *testing.T) {
	gamma := func(truth, forecast []float64) float64 { return score.Coincidence(truth, forecast, 2, 100) }
	for name, c := range map[string]struct{ got, want float64 }{
		"RMSE of (3, 4) from 0": {score.RMSE([]float64{0, 0}, []float64{3, 4}), math.Sqrt(12.5)},
		"r of 1,2,3 and 1,3,2":  {score.Correlation([]float64{1, 2, 3}, []float64{1, 3, 2}), 0.5},
		"r with a flat trace":   {score.Correlation([]float64{1, 2, 3}, []float64{5, 5, 5}), 0},
		// M = 1, f = 2·2·2/100 = 0.08.
		"Γ, one of three":          {gamma([]float64{10, 30, 50}, []float64{11, 70}), (1 - 0.08*3) / (2.5 * 0.92)},
		"Γ counts a spike once":    {gamma([]float64{10}, []float64{9, 11}), (1 - 0.08) / (1.5 * 0.92)},
		"Γ, silent forecast":       {gamma([]float64{10}, nil), 0},
		"Γ, both silent":           {gamma(nil, nil), 1},
		"Γ, forecast too frequent": {score.Coincidence([]float64{1}, []float64{1, 2, 3}, 2, 10), 0},
	} {
		if !(math.Abs(c.got-c.want) < 1e-12) {
			t.Errorf("%s = %g, want %g", name, c.got, c.want)
		}
	}
}

func TestCoincidenceOfIndependentTrainsIsNearZero(t *testing.T) {
	// That is how Kistler et al. (1997) normalise it.
	random := rand.New(rand.NewPCG(1, 0))
	poisson := func() (times []float64) {
		for now := 100 * random.ExpFloat64(); now < 1e6; now += 100 * random.ExpFloat64() {
			times = append(times, now)
		}
		return times
	}
	if got := score.Coincidence(poisson(), poisson(), 2, 1e6); !(math.Abs(got) < 0.01) {
		t.Errorf("Γ = %g, want about 0", got)
	}
}

func TestCoincidenceIsAtMostOne(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		times := rapid.SliceOfN(rapid.Float64Range(0, 1000), 0, 40)
		a, b := times.Draw(t, "a"), times.Draw(t, "b")
		slices.Sort(a)
		slices.Sort(b)
		same, other := score.Coincidence(a, a, 2, 1000), score.Coincidence(a, b, 2, 1000)
		if !(math.Abs(same-1) < 1e-12 && other <= 1+1e-12) {
			t.Fatalf("Γ(a, a) = %g and Γ(a, b) = %g", same, other)
		}
	})
}
