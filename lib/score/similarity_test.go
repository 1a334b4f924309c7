package score_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
	"neurofit/lib/score"
)

func ExampleIntervalHistogram() {
	h := score.NewIntervalHistogram([]float64{0, 5, 20, 50}, []float64{0, 6, 12, 40}, 3)
	fmt.Println(h.Edges, h.Truth, h.Forecast)
	fmt.Printf("overlap %.2f\n", h.Overlap())
	// Output:
	// [0 10 20 30] [1 1 1] [2 0 1]
	// overlap 0.67
}

// For sines that differ by a phase δ, the cosine is cos δ and 1 − r² is 2 − 2 cos δ.
func TestSimilarityOfShiftedSines(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		phase := rapid.Float64Range(-3, 3).Draw(t, "phase")
		truth, forecast := make([]float64, 64), make([]float64, 64)
		for i := range truth {
			truth[i], forecast[i] = math.Sin(float64(i)*math.Pi/16), math.Sin(float64(i)*math.Pi/16+phase)
		}
		got := []float64{score.Cosine(truth, forecast), score.Unexplained(truth, forecast)}
		if want := []float64{math.Cos(phase), 2 - 2*math.Cos(phase)}; !floats.EqualApprox(got, want, 1e-12) {
			t.Fatalf("cosine and 1 − r² = %v, want %v", got, want)
		}
	})
}

func TestCrossCorrelationPeaksAtTheForecastsDelay(t *testing.T) {
	got := score.CrossCorrelation([]float64{0, 3, 0, 0}, []float64{0, 0, 0, 2}, []int{-9, -2, 0, 2, 4})
	if want := []float64{0, 0, 0, 1, 0}; !slices.Equal(got, want) {
		t.Errorf("R = %v, want %v", got, want)
	}
}

func TestSimilarityOfSilentTraces(t *testing.T) {
	zero, one := []float64{0, 0}, []float64{1, 1}
	got := []float64{
		score.Unexplained(one, one),
		score.Unexplained(one, zero),
		score.Cosine(one, zero),
		score.NewIntervalHistogram(nil, []float64{4}, 5).Overlap(),
		score.NewIntervalHistogram(nil, []float64{4, 6}, 5).Overlap(),
	}
	if want := []float64{0, math.Inf(1), 0, 1, 0}; !slices.Equal(got, want) {
		t.Errorf("scores = %v, want %v", got, want)
	}
}
