package model_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"neurofit/lib/model"
	"neurofit/lib/recording"
)

type weights struct{ W []float64 }

var training = []recording.Recording{{
	Name:    "data/cell.csv",
	Step:    0.1,
	Voltage: []float64{-70, -60},
	Current: []float64{0, 1},
	Unit:    recording.Nanoampere,
}}

func Example() {
	dir, _ := os.MkdirTemp("", "example")
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "cell.model")

	file, _ := model.Pack("example", training, "settings", "report", weights{W: []float64{0.1, 1.0 / 3}}, nil)
	if err := file.Save(path); err != nil {
		fmt.Println(err)
	}
	loaded, _ := model.Load(path)
	fitted, _ := model.Decode[weights](loaded)
	fmt.Println(loaded.Method, loaded.Training[0].Name, loaded.Units.Current, fitted.W[1] == 1.0/3)
	// Output: example cell.csv nA true
}

func TestEveryTruncationIsReported(t *testing.T) {
	path := filepath.Join(t.TempDir(), "cell.model")
	file, err := model.Pack("example", training, 0, 0, weights{W: []float64{-1.5e-3, 2}}, nil)
	if err != nil {
		t.Fatal(err)
	}
	if err := file.Save(path); err != nil {
		t.Fatal(err)
	}
	whole, _ := os.ReadFile(path)
	for size := 1; size < len(whole)-1; size++ {
		if err := os.WriteFile(path, whole[:size], 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := model.Load(path)
		if err == nil || !strings.Contains(err.Error(), "cell.model: the model file is truncated") {
			t.Fatalf("at %d bytes: %v", size, err)
		}
	}
}

func TestLoadNamesTheCause(t *testing.T) {
	for content, want := range map[string]string{
		"":                    "empty",
		"time_ms,voltage":     "not a neurofit model",
		`{"cells": []}`:       "not a neurofit model",
		`{"format": x, "":1}`: "damaged (at byte 12",
		`{"format": "neurofit-model", "format_version": 3}`:                "newer",
		`{"format": "neurofit-model", "format_version": 1, "method": "a"}`: "lacks",
	} {
		path := filepath.Join(t.TempDir(), "m")
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := model.Load(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error = %v, want %q", content, err, want)
		}
	}
}

func TestNaNIsNeverStored(t *testing.T) {
	if _, err := model.Pack("example", training, 0, 0, weights{W: []float64{math.NaN()}}, nil); err == nil {
		t.Error("a NaN weight was accepted")
	}
}

func TestCheckDriveRefusesAnotherUnit(t *testing.T) {
	err := model.CheckDrive([]float64{-70}, training[0].Stimulus(), recording.MicroamperePerCm2)
	if err == nil || !strings.Contains(err.Error(), "in nA but the model was fitted to µA/cm²") {
		t.Errorf("error = %v", err)
	}
}
