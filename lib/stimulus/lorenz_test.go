package stimulus_test

import (
	"fmt"
	"log"
	"math"
	"testing"

	"neurofit/lib/stimulus"
)

func ExampleLorenz() {
	drive, err := stimulus.Lorenz{}.Stimulus(20, 0.02)
	if err != nil {
		log.Fatal(err)
	}
	current := drive.Current
	fmt.Printf("%d samples, from %.1f to %.1f %s\n", len(current), current[0], current[1000], drive.Unit.Symbol())
	// Output: 1001 samples, from 3.0 to -38.0 µA/cm²
}

func TestLorenzMatchesAnIndependentIntegration(t *testing.T) {
	// From a separate Runge-Kutta program, rounded to four decimals. The
	// system is chaotic, so later times cannot be compared.
	want := map[float64]float64{2: 4.2912, 20: -37.9714, 50: -29.6095, 100: 14.6070}
	for _, step := range []float64{0.02, 0.2} {
		drive, err := stimulus.Lorenz{}.Stimulus(100, step)
		if err != nil {
			t.Fatal(err)
		}
		for time, current := range want {
			if got := drive.Current[int(math.Round(time/step))]; !(math.Abs(got-current) < 1e-4) {
				t.Errorf("step %g ms: I(%g ms) = %.4f, want %.4f", step, time, got, current)
			}
		}
	}
}

func TestLorenzStaysAtAFixedPoint(t *testing.T) {
	// x = y = √72, z = 27 makes all three derivatives vanish.
	x := math.Sqrt(72)
	drive, err := stimulus.Lorenz{Start: [3]float64{x, x, 27}, Amplitude: 2, Speed: 0.3}.Stimulus(10, 0.1)
	if err != nil {
		t.Fatal(err)
	}
	if got := drive.Current[100]; !(math.Abs(got-2*x) < 1e-9) {
		t.Errorf("I = %g, want %g", got, 2*x)
	}
}

func TestLorenzRefusesImpossibleGrids(t *testing.T) {
	for _, grid := range [][2]float64{{10, 0}, {-1, 0.1}, {math.NaN(), 0.1}, {math.Inf(1), 0.1}} {
		if _, err := (stimulus.Lorenz{}).Stimulus(grid[0], grid[1]); err == nil {
			t.Errorf("%g ms in steps of %g ms was accepted", grid[0], grid[1])
		}
	}
}
