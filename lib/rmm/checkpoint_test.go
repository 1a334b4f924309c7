package rmm_test

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"neurofit/lib/recording"
	"neurofit/lib/rmm"
)

// roundedPair has the same samples on every processor, and so the same checksum.
func roundedPair() []recording.Circuit {
	sweeps := pair()
	for _, cell := range sweeps[0] {
		for t := range cell.Voltage {
			cell.Voltage[t] = math.Round(256*cell.Voltage[t]) / 256
			cell.Current[t] = math.Round(256*cell.Current[t]) / 256
		}
	}
	return sweeps
}

// The fixture is a checkpoint of format 1, from a fit that was stopped after three epochs of four.
func TestACheckpointOfVersion1Resumes(t *testing.T) {
	settings := tiny(rmm.MultipleShooting)
	settings.Members, settings.Thinning = 1, 2
	_, want, err := rmm.FitCircuit(t.Context(), roundedPair(), settings)
	if err != nil {
		t.Fatal(err)
	}
	folder, snapshots := t.TempDir(), 0
	if err := os.CopyFS(folder, os.DirFS("testdata")); err != nil {
		t.Fatal(err)
	}
	settings.Checkpoint = filepath.Join(folder, "checkpoint-v1")
	settings.OnSnapshot = func(rmm.Snapshot, *rmm.Model) { snapshots++ }
	resumed, got, err := rmm.FitCircuit(t.Context(), roundedPair(), settings)
	if err != nil || snapshots != 1 {
		t.Fatalf("%d snapshots were taken, not the one that was left (%v)", snapshots, err)
	}
	if a, b := got.History[3].Loss, want.History[3].Loss; !(math.Abs(a/b-1) < 0.01) {
		t.Errorf("the last loss is %g, but %g without the break", a, b)
	}

	// The release f461fd4 resumed it to a model with this forecast, in mV, at every 25th sample after the history.
	released := []float64{-66.2502, -67.9409, -66.7826, -66.9290, -64.5994, -61.7040, -59.9500, -57.2052}
	sweep := roundedPair()[0]
	const history = 100 // Samples.
	forecast, err := resumed.Observe(t.Context(), sweep, sweep[0].Time(history), 0)
	if err != nil {
		t.Fatal(err)
	}
	for k, want := range released {
		if got := forecast.Voltage[0][history+25*(k+1)]; !(math.Abs(got-want) <= 0.01) {
			t.Errorf("sample %d of the forecast is %.4f mV, want %.4f", k, got, want)
		}
	}
}
