package neuron_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
)

func ExampleNaKL() {
	silence := recording.Stimulus{Step: 0.02, Current: make([]float64, 10_001), Unit: recording.MicroamperePerCm2}
	run, err := neuron.Simulate(context.Background(), neuron.NaKL{}, silence, neuron.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("rest: %.2f mV\n", run.States[0][10_000])
	// Output: rest: -64.64 mV
}

// The file holds 40 ms, with two spikes, from a separate Runge-Kutta program.
func TestNaKLMatchesAnIndependentIntegration(t *testing.T) {
	text, err := os.ReadFile("testdata/nakl_lorenz.csv")
	if err != nil {
		t.Fatal(err)
	}
	drive := recording.Stimulus{Step: 0.02, Unit: recording.MicroamperePerCm2}
	var want []float64
	for _, line := range strings.Fields(string(text))[1:] {
		var time, current, voltage float64
		if _, err := fmt.Sscanf(line, "%f,%f,%f", &time, &current, &voltage); err != nil {
			t.Fatal(err)
		}
		drive.Current, want = append(drive.Current, current), append(want, voltage)
	}
	run, err := neuron.Simulate(t.Context(), neuron.NaKL{}, drive, neuron.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if worst := floats.Distance(run.States[0], want, math.Inf(1)); worst >= 1e-3 || floats.HasNaN(run.States[0]) {
		t.Errorf("the voltage is off by up to %g mV", worst)
	}
	gates := []float64{run.States[1][1000], run.States[2][1000], run.States[3][1000]}
	wantGates := []float64{2.1606028e-6, 0.99929727, 0.01496355}
	if !slices.EqualFunc(gates, wantGates, func(a, b float64) bool { return math.Abs(a/b-1) < 1e-5 }) {
		t.Errorf("m, h, n at 20 ms = %v, want %v", gates, wantGates)
	}
}
