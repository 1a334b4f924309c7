package filter

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
)

// The file holds an input and its filtering by SciPy 1.10's butter and sosfiltfilt.
func TestMatchesSciPy(t *testing.T) {
	text, err := os.ReadFile("testdata/butterworth.csv")
	if err != nil {
		t.Fatal(err)
	}
	var columns [4][]float64
	for _, line := range strings.Fields(string(text))[1:] {
		var row [4]float64
		if _, err := fmt.Sscanf(line, "%g,%g,%g,%g", &row[0], &row[1], &row[2], &row[3]); err != nil {
			t.Fatal(err)
		}
		for k, value := range row {
			columns[k] = append(columns[k], value)
		}
	}
	for k, f := range []Filter{LowPass(3, 2000, 0.1), BandPass(3, 2, 100, 0.1), BandPass(3, 20, 500, 0.1)} {
		filtered := f.ZeroPhase(columns[0])
		if gap := floats.Distance(filtered, columns[k+1], math.Inf(1)); gap >= 1e-6 || floats.HasNaN(filtered) {
			t.Errorf("filter %d is off by %g mV", k, gap)
		}
	}
}

// By definition a Butterworth filter halves the power at its edge, so two passes halve the amplitude.
func TestHalvesASineAtTheEdge(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		order, edge := rapid.IntRange(1, 6).Draw(t, "order"), rapid.Float64Range(300, 2000).Draw(t, "edge")
		sine := make([]float64, 3000)
		for i := range sine {
			sine[i] = math.Sin(2 * math.Pi * edge * float64(i) * 1e-4)
		}
		for _, f := range []Filter{LowPass(order, edge, 0.1), BandPass(order, edge, 2*edge, 0.1)} {
			if got := f.ZeroPhase(sine)[1501]; !(math.Abs(got-sine[1501]/2) < 1e-6) {
				t.Fatalf("got %g, want %g", got, sine[1501]/2)
			}
		}
	})
}
