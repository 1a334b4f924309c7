package freerun_test

import (
	"math"
	"slices"
	"testing"

	"neurofit/internal/fortests/toycell"
	"neurofit/lib/freerun"
	"neurofit/lib/internal/fit/celltest"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/score"
	"neurofit/lib/spike"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// The truth is Wang's neuron under Runge-Kutta's rule. It is fitted as itself, and by a model with other channels.
func TestFiresLikeASimulatedCellUnderOtherSteps(t *testing.T) {
	train, test := must(celltest.Steps("wang", -1, 0.5, 1.5, 3)), must(celltest.Steps("wang", 1, 2.2))
	for name, settings := range map[string]freerun.Settings{
		"its own": {Model: new(must(compartment.Named("wang"))), Generations: 40}, "general": {Generations: 100},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			m, report, err := freerun.Fit(t.Context(), train, settings)
			if err != nil || len(report.Warnings) > 0 {
				t.Fatal(err, report.Warnings)
			}
			var want, got []float64
			for _, sweep := range test {
				forecast := must(m.Forecast(t.Context(), sweep.Voltage[:2000], sweep.Stimulus()))
				want = append(want, float64(len(spike.Crossings(sweep.Voltage, sweep.Step, 0))))
				got = append(got, float64(len(spike.Crossings(forecast, sweep.Step, 0))))
				if miss := slices.Max(forecast) - slices.Max(sweep.Voltage); !(math.Abs(miss) <= 10) {
					t.Errorf("the peak is %.1f mV off", miss)
				}
			}
			if !(score.CountError(want, got) < 0.1) {
				t.Errorf("the counts are %v for %v", got, want)
			}
			for k, p := range m.Description.Parameters() {
				if !(m.Low[k] <= p.Value && p.Value <= m.High[k] && m.Low[k] < m.High[k]) {
					t.Errorf("%s is %g, with the range %g to %g", p.Name, p.Value, m.Low[k], m.High[k])
				}
			}
		})
	}
}

// The toy cell fires ever faster with the current. Its spikes are drawn, so channels that imitate them block readily.
func TestKeepsFiringAboveTheStrongestStep(t *testing.T) {
	t.Parallel()
	train, counts := toycell.Usual.Steps(100, 400, -0.1, 0.12, 0.16, 0.2)
	m, _, err := freerun.Fit(t.Context(), train, freerun.Settings{Generations: 100})
	if err != nil {
		t.Fatal(err)
	}
	stronger, _ := toycell.Usual.Steps(100, 400, 0.25, 0.3)
	for _, sweep := range stronger {
		times := spike.Crossings(must(m.Forecast(t.Context(), sweep.Voltage[:1000], sweep.Stimulus())), sweep.Step, -20)
		if len(times) < counts[3] || slices.Max(times) < 340 {
			t.Errorf("under %g nA it fires at %.0f ms", slices.Max(sweep.Current), times)
		}
	}
}
