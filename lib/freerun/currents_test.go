package freerun

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
)

// Charge is conserved: C dV/dt is the injected current less the ionic ones. In Wang's neuron C is 1 µF/cm².
func TestTheCurrentsAccountForTheForecast(t *testing.T) {
	const step, injected = 0.001, 3.0 // ms, µA/cm².
	description, err := compartment.Named("wang")
	if err != nil {
		t.Fatal(err)
	}
	current := slices.Repeat([]float64{injected}, 10_000)
	drive := recording.Stimulus{Step: step, Current: current, Unit: description.CurrentUnit()}
	m := Model{Description: description}
	result, err := m.predict(t.Context(), [][]float64{{-65}}, []recording.Stimulus{drive}, true)
	if err != nil {
		t.Fatal(err)
	}
	voltage := result.Voltages[0]
	if slices.Max(voltage) < 0 {
		t.Fatal("the neuron must fire")
	}
	net := slices.Clone(current)
	for _, series := range result.Currents {
		floats.Sub(net, series.Values)
	}
	for i := 1; i < len(voltage)-1; i++ {
		charge := step * (net[i-1] + 4*net[i] + net[i+1]) / 3 // By Simpson's rule.
		if rise := voltage[i+1] - voltage[i-1]; !(math.Abs(rise-charge) < 0.001) {
			t.Fatalf("around sample %d the voltage rises by %g mV, and the currents give %g", i, rise, charge)
		}
	}
}
