package ddf

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
	"neurofit/lib/internal/numeric/vec"
	"neurofit/lib/recording"
)

// The bound is the one that Guard states.
func TestGuardBoundsAnyWeights(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		random := newRandom(rapid.Uint64().Draw(t, "seed"))
		step := rapid.Float64Range(0.01, 1).Draw(t, "step")
		size := rapid.Float64Range(0, 1e6).Draw(t, "weights")
		const capacitance, strongest = 0.05, 30.0 // nF, nA.
		m := &Model{
			Step:          step,
			Unit:          recording.Nanoampere,
			Embedding:     Embedding{Memories: []float64{3}},
			Field:         Field{Basis: Basis{Radial: Gaussian, Shape: 0.001}, Centres: randomPoints(random, 9, 2)},
			CurrentWeight: step / capacitance,
			Guard:         &Guard{Leak: 0.01, Low: []float64{-90, -80}, High: []float64{20, -30}},
		}
		for range m.Field.Centres {
			m.Field.Weights = append(m.Field.Weights, size*random.NormFloat64())
		}
		drive := recording.Stimulus{Step: step, Unit: m.Unit}
		for range 10 {
			level := strongest * (2*random.Float64() - 1)
			drive.Current = append(drive.Current, slices.Repeat([]float64{level}, 30)...)
		}
		voltage, err := m.Forecast(t.Context(), []float64{-70}, drive)
		if err != nil {
			t.Fatal(err)
		}
		const floor, ceiling = -90 - 40, 20
		const excess = 0.05 * strongest / capacitance
		lowest, highest := slices.Min(voltage), slices.Max(voltage)
		if !(lowest >= floor-excess && highest <= ceiling+excess) {
			t.Fatalf("the voltage spans %g to %g mV", lowest, highest)
		}
	})
}

func TestRefinerGradientMatchesFiniteDifferences(t *testing.T) {
	cell := nakl(t, 80).Resample(0.06)
	data := cut([]recording.Recording{cell}, 10, 501, 50)
	passive, _ := passiveModel(data, cell.Step, 0)
	m, r, err := recipes[len(recipes)-1].begin(t.Context(), passive, data, 12, newRandom(0))
	if err != nil {
		t.Fatal(err)
	}
	r.penalty = 0
	m.Guard.High[2] -= 30 // So that the clipping and the pull are exercised too.
	slopes := newSensitivity(m)
	if _, err := r.cost(t.Context(), m, 1, slopes); err != nil {
		t.Fatal(err)
	}
	costAt := func(weights []float64) float64 {
		trial := m.clone()
		last := len(weights) - 1
		trial.Field.Weights, trial.CurrentWeight = weights[:last], weights[last]
		cost, _ := r.cost(t.Context(), trial, 1, nil)
		return cost
	}
	weights := append(slices.Clone(m.Field.Weights), m.CurrentWeight)
	want := fd.Gradient(nil, costAt, weights, &fd.Settings{Formula: fd.Central, Step: 1e-7})
	got := make([]float64, len(want)) // The gradient is −2 Jᵀe, and Jᵀe is the last column.
	for i := range got {
		got[i] = -2 * vec.Row(slopes.gram, i)[len(got)]
	}
	if !(floats.Distance(got, want, 2) < 1e-5*floats.Norm(want, 2)) {
		t.Errorf("gradient = %v, want %v", got, want)
	}
}

// The truth is the simulation before it was coarsened and made noisy.
func TestDefaultFitCopesWithACoarseNoisyRecording(t *testing.T) {
	cell := nakl(t, 1500).Resample(0.25)
	noisy := cell.Window(0, 1000)
	random := newRandom(1)
	noisy.Voltage = slices.Clone(noisy.Voltage)
	for i, v := range noisy.Voltage {
		noisy.Voltage[i] = math.Round(v + random.NormFloat64())
	}
	m, _ := mustFit(t, Settings{Centres: 60}, noisy)
	if got := scoreAfter(t, m, cell, 1000); !(got.Coincidence2 > 0.7) {
		t.Errorf("forecast: %+v", got)
	}
	tripled := cell.Stimulus()
	tripled.Current = floats.ScaleTo(make([]float64, cell.Len()), 3, cell.Current)
	voltage, err := m.Forecast(t.Context(), cell.Voltage[:1], tripled)
	if err != nil || !(slices.Max(voltage) <= slices.Max(noisy.Voltage)+30) {
		t.Errorf("at three times the current the forecast ran away (error %v)", err)
	}
}

// A budget of 20,000 steps is split three to one, and the one spike must stay in the part to fit.
func TestALongRecordingIsThinnedButKeepsItsLiveliestPart(t *testing.T) {
	long := recording.Recording{Voltage: make([]float64, 1_000_001), Current: make([]float64, 1_000_001)}
	long.Voltage[777_777] = 50
	kept := cut([]recording.Recording{long}, 0, 1000, 10).within(20_000)
	training, heldOut := kept.split()
	if training.steps() != 15_000 || heldOut.steps() != 5000 || slices.Max(training[0].voltage) != 50 {
		t.Errorf("kept %d steps to train on and %d to hold out", training.steps(), heldOut.steps())
	}
}
