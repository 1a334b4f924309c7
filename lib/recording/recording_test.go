package recording_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
	"neurofit/lib/recording"
)

func sweep() recording.Recording {
	return recording.Recording{
		Name: "cell.csv", Start: 800, Step: 0.1, Unit: recording.Nanoampere,
		Voltage: []float64{-70, -69, -68, -67}, Current: []float64{0, 0.1, 0.1, 0},
	}
}

func ExampleRecording_Window() {
	r := recording.Recording{Step: 0.1, Voltage: []float64{-70, -69, -68, -67, -66}}
	part := r.Window(0.1, 0.3)
	fmt.Println(part.Start, part.Voltage)
	// Output: 0.1 [-69 -68 -67]
}

func TestWindowOutsideIsEmpty(t *testing.T) {
	for _, ends := range [][2]float64{{0, 10}, {900, math.Inf(1)}, {800.2, 800.1}} {
		if n := sweep().Window(ends[0], ends[1]).Len(); n != 0 {
			t.Errorf("Window%v has %d samples", ends, n)
		}
	}
}

func TestCheckTrainingNamesTheCause(t *testing.T) {
	type rec = recording.Recording
	for want, spoil := range map[string]func(*rec){
		"voltage is NaN at sample 2 (800.2 ms)":       func(r *rec) { r.Voltage[2] = math.NaN() },
		"current is +Inf at sample 0":                 func(r *rec) { r.Current[0] = math.Inf(1) },
		"voltage has 4 samples but the current has 3": func(r *rec) { r.Current = r.Current[1:] },
		"no known unit":                               func(r *rec) { r.Unit = "" },
		"time step is 0":                              func(r *rec) { r.Step = 0 },
		"no injected current":                         func(r *rec) { r.Current = nil },
		"flat at -65 mV":                              func(r *rec) { r.Voltage = []float64{-65, -65, -65, -65} },
	} {
		r := sweep()
		spoil(&r)
		err := recording.CheckTraining([]recording.Recording{r})
		if err == nil || !strings.HasPrefix(err.Error(), "cell.csv: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("error = %v, want the file and %q", err, want)
		}
	}
	if err := recording.CheckTraining([]recording.Recording{sweep(), sweep()}); err != nil {
		t.Error(err)
	}
	if err := recording.CheckTraining([]recording.Recording{sweep(), sweep().Resample(0.05)}); err == nil {
		t.Error("sweeps with different steps were accepted")
	}
}

func TestHashFollowsSamplesNotName(t *testing.T) {
	renamed, changed := sweep(), sweep()
	renamed.Name = "other.parquet"
	changed.Current[3] = 1e-9
	if sweep().Hash() != renamed.Hash() || sweep().Hash() == changed.Hash() {
		t.Error("the hash must depend on the samples alone")
	}
}

func TestResampleClosedForms(t *testing.T) {
	for _, c := range []struct {
		name         string
		values, want []float64
		to           float64
	}{
		{"halving the step interpolates", []float64{0, 2, 0}, []float64{0, 1, 2, 1, 0}, 0.5},
		{"a pulse keeps its charge and place", []float64{0, 0, 0, 3, 0, 0, 0}, []float64{0, 1, 0}, 3},
		{"the last value holds", []float64{1, 2}, []float64{1, 2, 2, 2}, 1},
	} {
		if got := recording.Resample(c.values, 1, c.to, len(c.want)); !floats.EqualApprox(got, c.want, 1e-12) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

func TestResampleStaysInRange(t *testing.T) {
	// Every new sample is a weighted mean of old ones.
	property.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.Float64Range(-100, 50), 1, 50).Draw(t, "values")
		for _, v := range recording.Resample(values, 0.1, rapid.Float64Range(0.003, 3).Draw(t, "step"), 40) {
			if !(v >= slices.Min(values)-1e-9 && v <= slices.Max(values)+1e-9) {
				t.Fatalf("%g lies outside the input's range", v)
			}
		}
	})
}
