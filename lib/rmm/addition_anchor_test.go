package rmm

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
)

// The simulator's own synaptic currents have a true zero, and reach several nA.
func TestTheAnchorFindsAConstantAddedToATrueCurrent(t *testing.T) {
	const added, samples = 3.7, 80_000 // nA; nearly two cycles.
	drives := [2]recording.Stimulus{steady(-2, samples, 0.1)[0], steady(-1.25, samples, 0.1)[0]}
	cells, synaptic, err := neuron.NewHalfCentre().Simulate(t.Context(), drives)
	if err != nil {
		t.Fatal(err)
	}
	for cell, current := range synaptic {
		floats.AddConst(added, current)
		if got := ShutCurrent(current, cells[1-cell].Voltage); !(math.Abs(got-added) < 0.2) {
			t.Errorf("into cell %d: the constant is %g nA, want %g", cell+1, got, added)
		}
	}
}

func TestShutCurrentTakesTheLowestTenthAndItsTies(t *testing.T) {
	rising := floats.Span(make([]float64, 20), 0, 19)
	for name, c := range map[string]struct {
		current, voltage []float64
		want             float64
	}{
		"two of twenty":    {rising, rising, 0.5},
		"a steady voltage": {rising, make([]float64, 20), 9.5},
		"one sample":       {[]float64{2}, []float64{-60}, 2},
	} {
		if got := ShutCurrent(c.current, c.voltage); got != c.want {
			t.Errorf("%s: got %g, want %g", name, got, c.want)
		}
	}
	if got := ShutCurrent(nil, nil); !math.IsNaN(got) {
		t.Errorf("without samples: got %g, want NaN", got)
	}
}

func TestPredictAnchorsOnlyTheSynapseWithoutThePriorAndKeepsTheSum(t *testing.T) {
	m := randomModel(1)
	histories, drives := [][]float64{{-60}, {-45}}, steady(0.3, 50, 0.1)
	fitted, err := m.ForecastCircuit(t.Context(), histories, drives)
	if err != nil {
		t.Fatal(err)
	}
	got, err := m.predictCircuit(t.Context(), histories, drives, true)
	if err != nil || len(got.Currents) != 3 {
		t.Fatalf("%d currents, want two synapses and one constant; error %v", len(got.Currents), err)
	}
	if !slices.EqualFunc(got.Voltages, fitted.Voltage, slices.Equal) {
		t.Error("the anchor changed the voltage")
	}
	plain := slices.IndexFunc(m.Synapses(), func(s Synapse) bool { return !s.Prior })
	if prior := 1 - plain; !slices.Equal(got.Currents[prior].Values, fitted.Synaptic[prior].Values) {
		t.Error("the anchor moved a synapse with the prior")
	}
	anchored, constant := got.Currents[plain].Values, got.Currents[2].Values
	if left := ShutCurrent(anchored, got.Voltages[m.Synapses()[plain].From]); !(math.Abs(left) < 1e-12) {
		t.Errorf("the shut synapse carries %g nA", left)
	}
	sum := floats.AddTo(make([]float64, len(anchored)), anchored, constant)
	if gap := floats.Distance(sum, fitted.Synaptic[plain].Values, 1); !(gap < 1e-10) || constant[0] == 0 {
		t.Errorf("with its constant of %g nA, the current misses the fitted one by %g", constant[0], gap)
	}
}
