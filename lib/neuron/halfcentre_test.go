package neuron_test

import (
	"math"
	"slices"
	"testing"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
)

// The expected voltages come from an independent program in NumPy.
func TestHalfCentreMatchesNumPy(t *testing.T) {
	var drives [2]recording.Stimulus
	for i, mean := range []float64{-2, -1.25} {
		constant := slices.Repeat([]float64{mean}, 10_001)
		drives[i] = recording.Stimulus{Step: 0.1, Current: constant, Unit: recording.Nanoampere}
	}
	circuit, synaptic, err := neuron.NewHalfCentre().Simulate(t.Context(), drives)
	if err != nil {
		t.Fatal(err)
	}
	expectVoltages(t, circuit, map[int][2]float64{
		100: {-33.09701654, -57.55496623}, 1000: {-44.11194548, -61.92344662}, 10_000: {-44.53372744, -56.94741444},
	})
	if got := synaptic[1][10_000]; !(got < 0) {
		t.Errorf("the silent cell's synaptic current is %g nA; it should inhibit", got)
	}

	circuit, _, err = neuron.NewHalfCentre().SimulateWithAxons(t.Context(), drives)
	if err != nil {
		t.Fatal(err)
	}
	expectVoltages(t, circuit, map[int][2]float64{
		100: {-37.00996956, -58.37200072}, 1000: {-42.02289170, -61.03754322}, 10_000: {-45.17497108, -58.28656656},
	})
}

func expectVoltages(t *testing.T, circuit recording.Circuit, bySample map[int][2]float64) {
	t.Helper()
	for sample, want := range bySample {
		for i, cell := range circuit {
			if got := cell.Voltage[sample]; !(math.Abs(got-want[i]) < 1e-5) {
				t.Errorf("cell %d, sample %d: %.8f mV, want %.8f", i+1, sample, got, want[i])
			}
		}
	}
}
