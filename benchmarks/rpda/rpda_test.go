// Package rpda_test times fits of the RVLM and NaKL neurons, and leaves the same
// problems for IPOPT and Jaxley.
package rpda_test

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"neurofit/benchmarks/measure"
	"neurofit/internal/machine"
	"neurofit/lib/neuron"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
	"neurofit/lib/rpda"
	"neurofit/lib/stimulus"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// steps returns so many ms of the current that drives RVLM.
func steps(duration float64) recording.Stimulus {
	return must(stimulus.IrregularSteps{}.Stimulus(duration, 0.02))
}

func record(b *testing.B, truth compartment.Description, drive recording.Stimulus) recording.Recording {
	b.Helper()
	cell := must(compartment.New(truth))
	return must(neuron.Simulate(b.Context(), cell, drive, neuron.Options{Substeps: 4})).Recording()
}

// timeFit times a fit from the middle of every range, which must find the truth.
func timeFit(b *testing.B, truth compartment.Description, data recording.Recording) {
	b.Helper()
	settings := rpda.Settings{Start: rpda.StartAt(truth, 0.5), Samples: rpda.AllSamples}
	iterations, recovered := 0, 0
	measure.Loop(b, func() {
		fitted, report, err := rpda.Fit(b.Context(), []recording.Recording{data}, settings)
		if err != nil {
			b.Fatal(err)
		}
		for i, e := range fitted.Estimates() {
			if want := truth.Values()[i]; !(math.Abs(e.Value/want-1) < 0.01) {
				b.Fatalf("%s = %g, want %g", e.Name, e.Value, want)
			}
		}
		iterations, recovered = report.Iterations, len(truth.Values())
	})
	b.ReportMetric(float64(iterations), "iterations")
	b.ReportMetric(float64(recovered), "recovered")
}

// leave writes the problem of timeFit for a peer.
func leave(b *testing.B, file string, truth compartment.Description, data recording.Recording) {
	b.Helper()
	folder := os.Getenv("NEUROFIT_BENCH_DIR")
	if folder == "" {
		return
	}
	var names []string
	for _, p := range truth.Parameters() {
		names = append(names, p.Name)
	}
	problem := must(json.Marshal(struct {
		Data                   recording.Recording
		Names                  []string
		Truth, Start, Min, Max []float64
	}{
		Data:  data,
		Names: names,
		Truth: truth.Values(),
		Start: rpda.StartAt(truth, 0.5),
		Min:   rpda.StartAt(truth, 0),
		Max:   rpda.StartAt(truth, 1),
	}))
	if err := os.WriteFile(filepath.Join(folder, file), problem, 0o600); err != nil {
		b.Fatal(err)
	}
}

func BenchmarkFit(b *testing.B) {
	truth := must(compartment.Named("rvlm"))
	data := record(b, truth, steps(200))
	timeFit(b, truth, data)
	leave(b, "rpda.json", truth, data)
}

func BenchmarkNaKL(b *testing.B) {
	truth := must(compartment.Named("nakl"))
	data := record(b, truth, must(stimulus.Lorenz{}.Stimulus(200, 0.02)))
	timeFit(b, truth, data)
	leave(b, "nakl.json", truth, data)
}

func BenchmarkFitTenfold(b *testing.B) {
	truth := must(compartment.Named("rvlm"))
	timeFit(b, truth, record(b, truth, steps(2000)))
}

// BenchmarkWindows reports the median time of default fits to windows w1 … w11.
func BenchmarkWindows(b *testing.B) {
	data := record(b, must(compartment.Named("rvlm")), steps(600))
	windows := must(rpda.SlidingWindows(data, 200, 40, 11))
	var seconds []float64
	for b.Loop() {
		for i := range windows {
			before := machine.ProcessorTime()
			_, report, err := rpda.Fit(b.Context(), windows[i:i+1], rpda.Settings{})
			if err != nil || !report.Converged {
				b.Fatalf("window %d: error %v, residual %g mV", i+1, err, report.RMSE)
			}
			seconds = append(seconds, (machine.ProcessorTime() - before).Seconds())
		}
	}
	slices.Sort(seconds)
	b.ReportMetric(seconds[len(seconds)/2], "median-cpu-s")
}
