package iaf

import (
	"math"
	"slices"
	"testing"

	"neurofit/internal/fortests/toycell"
	"neurofit/lib/spike"
)

// The toy cell sags by up to 17 mV, and rebounds after all but the weakest step down. The fit never sees −0.25 nA.
func TestHasTheSagAndTheRebound(t *testing.T) {
	cell := toycell.Usual
	cell.Rest, cell.Sag = -58, 1.5
	train, _ := cell.Steps(100, 450, -0.3, -0.2, -0.1, 0.06, 0.12, 0.18)
	m, _, err := Fit(t.Context(), train, Settings{Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	test, _ := cell.Steps(100, 450, -0.3, -0.25, -0.1)
	for k, sweep := range test {
		forecast := must(m.Forecast(t.Context(), sweep.Voltage[:900], sweep.Stimulus()))
		end := sweep.Samples(445)
		troughMiss := slices.Min(forecast) - slices.Min(sweep.Voltage)
		endMiss := forecast[end] - sweep.Voltage[end]
		if !(math.Abs(troughMiss) < 1.5 && math.Abs(endMiss) < 1.5) {
			t.Errorf("sweep %d: the trough is %.1f mV off, and the step's end %.1f", k, troughMiss, endMiss)
		}
		want, got := spike.Crossings(sweep.Voltage, sweep.Step, 0), spike.Crossings(forecast, sweep.Step, 0)
		if (len(want) > 0) != (k < 2) || (len(got) > 0) != (k < 2) || k < 2 && !(math.Abs(got[0]-want[0]) < 10) {
			t.Errorf("sweep %d rebounds at %v ms, want %v", k, got, want)
		}
	}
}
