package neuron_test

import (
	"encoding/csv"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
)

// The file holds Euler states at constant current, computed by the code of
// Fisco-Compte et al. (github.com/pau-3i8/Wavenet_research, MIT licence).
func TestWavenetPaperModelsMatchTheAuthorsCode(t *testing.T) {
	models := map[string]struct {
		model neuron.Model
		step  float64
	}{
		"ML": {neuron.NewMorrisLecar(), 0.05}, "FHN": {neuron.NewFitzHughNagumo(), 0.05},
		"FHN3D": {neuron.NewFitzHughRinzel(), 0.05}, "Wang": {neuron.NewWang(), 0.005},
	}
	file, err := os.Open("testdata/fisco_compte_euler.csv")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil || len(rows) < 50 {
		t.Fatalf("read %d rows, error %v", len(rows), err)
	}
	for _, row := range rows[1:] {
		c := models[row[0]]
		want := make([]float64, 2+len(c.model.States())) // Current, step, states.
		for i := range want {
			if want[i], err = strconv.ParseFloat(row[i+1], 64); err != nil {
				t.Fatal(err)
			}
		}
		steps := int(want[1])
		constant := slices.Repeat(want[:1], steps+1)
		drive := recording.Stimulus{Step: c.step, Current: constant, Unit: c.model.CurrentUnit()}
		run, err := neuron.Simulate(t.Context(), c.model, drive, neuron.Options{Integrator: neuron.Euler})
		if err != nil {
			t.Fatal(err)
		}
		for k, trace := range run.States {
			if got := trace[steps]; !(math.Abs(got-want[2+k]) < 1e-8) {
				t.Errorf("%s: %s after %d steps = %.10g, want %.10g", row[0], run.Names[k], steps, got, want[2+k])
			}
		}
	}
}

// A smooth function equals the mean of its close neighbours. The opening rates
// are 0/0 at −33 and −34 mV, and switch to a series 0.1 mV away.
func TestWangIsSmoothWhereItsRatesAreSingular(t *testing.T) {
	slope := func(v float64) []float64 {
		dst := make([]float64, 3)
		neuron.NewWang().Derivative(dst, []float64{v, 0.5, 0.3}, 0)
		return dst
	}
	for _, v := range []float64{-33, -34, -32.9, -34.1} {
		mean := slope(v - 1e-5)
		floats.Add(mean, slope(v+1e-5))
		floats.Scale(0.5, mean)
		if got := slope(v); !floats.EqualApprox(got, mean, 1e-10) {
			t.Errorf("derivative at %g mV = %v, between neighbours %v", v, got, mean)
		}
	}
}
