package main

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"neurofit/lib/method"
	"neurofit/lib/model"
	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
)

// Users keep model files, so every release must forecast from them as the release that wrote them did.
//
// testdata/models holds a file for each method, form and format version. For each NAME.json there,
// testdata/forecasts/NAME.csv holds a current, and the voltage that the program gave for it when that
// version was new (version 1: commit f461fd4):
//
//	neurofit predict testdata/models/NAME.json INPUT.csv --history 20ms -o NAME.csv
//
// Each input was the start of a `neurofit simulate`, thinned out to keep the file small. Inputs and forecasts are
// rounded to three decimals. Every model but the passive one spikes. Never rewrite a file of either folder.
const (
	storedHistory   = 20   // ms.
	storedTolerance = 0.01 // mV.
)

func storedModels(t *testing.T) []string {
	paths, err := filepath.Glob(filepath.Join("testdata", "models", "*"))
	if err != nil {
		t.Fatal(err)
	}
	return paths
}

func TestStoredModelsCoverEveryMethod(t *testing.T) {
	var stored []string
	for _, path := range storedModels(t) {
		file, err := model.Load(path)
		if err != nil {
			t.Fatal(err)
		}
		stored = append(stored, file.Method)
	}
	for _, m := range method.All() {
		if !slices.Contains(stored, m.Name) {
			t.Errorf("testdata/models has no model of %s", m.Name)
		}
	}
}

func TestStoredModelsForecastAsReleased(t *testing.T) {
	for _, path := range storedModels(t) {
		name := strings.TrimSuffix(filepath.Base(path), ".json")
		t.Run(name, func(t *testing.T) {
			want := loadSweep(t, filepath.Join("testdata", "forecasts", name+".csv"))
			got := predictFromHistory(t, path, want)
			if len(got) != len(want) || got[0].Len() != want[0].Len() {
				t.Fatalf("got %d cells of %d samples, want %d of %d", len(got), got[0].Len(), len(want), want[0].Len())
			}
			for cell := range want {
				for i, released := range want[cell].Voltage {
					if v := got[cell].Voltage[i]; !(math.Abs(v-released) <= storedTolerance) {
						t.Fatalf("cell %d is at %g mV at %g ms, want %g", cell+1, v, want[cell].Time(i), released)
					}
				}
			}
		})
	}
}

// loadSweep reads every cell of a file that holds one sweep.
func loadSweep(t *testing.T, path string) recording.Circuit {
	t.Helper()
	sweeps, err := recfile.LoadCircuit(path, recfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return sweeps[0]
}

// predictFromHistory runs `neurofit predict` on a copy of sweep whose voltage is erased after the history.
func predictFromHistory(t *testing.T, modelPath string, sweep recording.Circuit) recording.Circuit {
	t.Helper()
	erased := slices.Clone(sweep)
	for i, cell := range sweep {
		erased[i].Voltage = make([]float64, cell.Len())
		copy(erased[i].Voltage, cell.Voltage[:cell.Samples(storedHistory)])
	}
	folder := t.TempDir()
	input, forecast := filepath.Join(folder, "input.csv"), filepath.Join(folder, "forecast.csv")
	if err := recfile.SaveCircuit(input, erased); err != nil {
		t.Fatal(err)
	}

	history := milliseconds(storedHistory)
	args := []string{"predict", modelPath, input, "--history", history.String(), "-o", forecast}
	var messages strings.Builder
	if code := run(t.Context(), args, &messages, &messages); code != 0 {
		t.Fatalf("exit code %d: %s", code, messages.String())
	}
	return loadSweep(t, forecast)
}
