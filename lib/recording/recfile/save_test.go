package recfile_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
)

func TestSaveThenLoadChangesNothing(t *testing.T) {
	folder := t.TempDir()
	units := []recording.CurrentUnit{recording.Nanoampere, recording.MicroamperePerCm2}
	property.Check(t, func(t *rapid.T) {
		n, cells := rapid.IntRange(2, 30).Draw(t, "samples"), rapid.IntRange(1, 3).Draw(t, "cells")
		grid := recording.Recording{
			Start: rapid.SampledFrom([]float64{0, -5, 800.04, 3.6e6}).Draw(t, "start"),
			Step:  rapid.SampledFrom([]float64{0.02, 0.1, 1, 1.0 / 30}).Draw(t, "step"),
			Unit:  rapid.SampledFrom(units).Draw(t, "unit"),
		}
		saved := make([]recording.Circuit, rapid.IntRange(1, 3).Draw(t, "sweeps"))
		for i := range saved {
			for range cells {
				grid.Voltage = rapid.SliceOfN(rapid.Float64Range(-150, 80), n, n).Draw(t, "voltage")
				grid.Current = rapid.SliceOfN(rapid.Float64Range(-1e5, 1e5), n, n).Draw(t, "current")
				saved[i] = append(saved[i], grid)
			}
		}
		path := filepath.Join(folder, rapid.SampledFrom([]string{"a.csv", "a.PARQUET"}).Draw(t, "name"))
		if err := recfile.SaveSweeps(path, saved); err != nil {
			t.Fatal(err)
		}
		loaded, err := recfile.LoadCircuit(path, recfile.Options{AnyClamp: true})
		same := func(a, b recording.Recording) bool {
			return a.Start == b.Start && math.Abs(a.Step/b.Step-1) < 1e-5 && a.Unit == b.Unit &&
				slices.Equal(a.Voltage, b.Voltage) && slices.Equal(a.Current, b.Current)
		}
		got, want := slices.Concat(loaded...), slices.Concat(saved...)
		if err != nil || len(loaded) != len(saved) || !slices.EqualFunc(got, want, same) {
			t.Fatalf("got %v, %v", loaded, err)
		}
	})
}

// The old file is one that Save may replace, so only the faults of the new tables stand in the way.
func TestFailedSaveKeepsTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.csv")
	sound := recording.Recording{Step: 1, Voltage: []float64{-70, -69}}
	if err := recfile.Save(path, sound); err != nil {
		t.Fatal(err)
	}
	old, _ := os.ReadFile(path)
	diverged := recording.Recording{Step: 1, Voltage: []float64{-70, math.NaN()}}
	short := recording.Series{Name: "short", Values: []float64{1}}
	if recfile.Save(path, diverged) == nil || recfile.Save(path, sound, short) == nil {
		t.Error("a malformed table was saved")
	}
	if content, err := os.ReadFile(path); err != nil || !slices.Equal(content, old) {
		t.Errorf("the file now holds %q, %v", content, err)
	}
}
