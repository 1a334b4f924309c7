package compare_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"neurofit/lib/compare"
	"neurofit/lib/recording"
)

// clock fires round(gain·I²) evenly spaced spikes under a step from 200 to 700 ms, and is otherwise 10 MΩ.
type clock struct{ gain float64 }

func (c clock) Forecast(_ context.Context, _ []float64, drive recording.Stimulus) (voltage []float64, _ error) {
	for _, current := range drive.Current {
		voltage = append(voltage, -70+min(10*current, 20))
	}
	count := int(math.Round(c.gain * math.Pow(slices.Max(drive.Current), 2)))
	for k := range count {
		voltage[405+k*990/count] = 30
	}
	return voltage, nil
}

func TestAFamilyIsJudgedByItsCountsBesideInterpolation(t *testing.T) {
	var sweeps []recording.Recording
	for _, level := range []float64{3, -2, -1, 0, 1, 2, 4, 5} {
		sweep := recording.Recording{Step: 0.5, Unit: recording.Nanoampere, Current: make([]float64, 1600)}
		copy(sweep.Current[400:], slices.Repeat([]float64{level}, 1000))
		sweep.Voltage, _ = clock{1}.Forecast(t.Context(), nil, sweep.Stimulus())
		sweeps = append(sweeps, sweep)
	}
	p, err := compare.SplitSteps(sweeps, 100)
	if err != nil || len(p.Train) != 4 || len(p.Test) != 3 {
		t.Fatalf("%d sweeps train and %d test: %v", len(p.Train), len(p.Test), err)
	}
	methods := []compare.Method{fixed("base", clock{0}), fixed("double", clock{2}), fixed("exact", clock{1})}
	r, err := compare.Run(t.Context(), p, compare.Settings{Methods: methods, Seeds: 1})
	if err != nil {
		t.Fatal(err)
	}
	// The test has 0, 1 and 9 spikes, and its neighbours' means are 0, 2 and 10.
	for name, c := range map[string]struct{ got, want float64 }{
		"count error without spikes":     {r.Rows[0].CountError.Median, 1},
		"count error at twice the rate":  {r.Rows[1].CountError.Median, 1},
		"count error of the cell itself": {r.Rows[2].CountError.Median, 0},
		"count error of interpolation":   {r.Steps.Yardstick.Count, 0.2},
		"input resistance":               {r.Steps.Cell["input_resistance"], 10},
	} {
		if !(math.Abs(c.got-c.want) <= 1e-9) {
			t.Errorf("the %s is %g, want %g", name, c.got, c.want)
		}
	}
	if r.Trusted != "exact" {
		t.Errorf("trusted %q: %s", r.Trusted, r.Verdict)
	}
	var page strings.Builder
	if err := r.WriteHTML(&page); err != nil || !strings.Contains(page.String(), "first-spike latency") {
		t.Errorf("the page lacks the features: %v", err)
	}
}
