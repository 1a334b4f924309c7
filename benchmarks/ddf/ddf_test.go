// Package ddf_test times DDF beside peer.py, which does the same work in NumPy.
package ddf_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"neurofit/benchmarks/measure"
	"neurofit/lib/ddf"
	"neurofit/lib/recording"
	experiment "neurofit/reproduce/ddf"
)

// authors has the settings of the authors' example program.
func authors(centres int) ddf.Settings {
	plain := ddf.Plain{Dimension: 3, Delay: 3, Basis: ddf.Basis{Shape: 0.1}, Ridge: 10}
	return ddf.Settings{Centres: centres, Plain: &plain}
}

func nakl(b *testing.B, duration float64) recording.Recording {
	cell, err := experiment.NaKL(0, 0, duration).Load(b.Context())
	if err != nil {
		b.Fatal(err)
	}
	return cell
}

func fit(b *testing.B, cell recording.Recording, settings ddf.Settings) *ddf.Model {
	m, _, err := ddf.Fit(b.Context(), []recording.Recording{cell}, settings)
	if err != nil {
		b.Fatal(err)
	}
	return m
}

// share leaves a model and its data for the peer, which checks that it gets the same.
func share(b *testing.B, name string, m *ddf.Model, voltage, current []float64) {
	folder := os.Getenv("NEUROFIT_BENCH_DIR")
	if folder == "" {
		return
	}
	text, err := json.Marshal(struct {
		Model            *ddf.Model
		Voltage, Current []float64
	}{m, voltage, current})
	if err == nil {
		err = os.WriteFile(filepath.Join(folder, name+".json"), text, 0o600)
	}
	if err != nil {
		b.Fatal(err)
	}
}

func timeFit(b *testing.B, duration float64, settings ddf.Settings) (m *ddf.Model, cell recording.Recording) {
	cell = nakl(b, duration)
	measure.Loop(b, func() { m = fit(b, cell, settings) })
	return m, cell
}

// BenchmarkFit has 25,000 rows and 5000 centres. Unlike the peer, it also
// places the centres and scores a free run.
func BenchmarkFit(b *testing.B) {
	m, cell := timeFit(b, 500.12, authors(5000))
	share(b, "fit", m, cell.Voltage, cell.Current)
}

// BenchmarkFitWide has Gaussians so wide that few of them can be skipped.
func BenchmarkFitWide(b *testing.B) {
	m, cell := timeFit(b, 501, experiment.Fixed(5000))
	share(b, "wide", m, cell.Voltage, cell.Current)
}

func BenchmarkSmallFit(b *testing.B) { timeFit(b, 500, authors(500)) }

func BenchmarkSmallFitTenfold(b *testing.B) { timeFit(b, 5000, authors(500)) }

func BenchmarkDefaultFit(b *testing.B) { timeFit(b, 2000, ddf.Settings{}) }

func BenchmarkDefaultFitTenfold(b *testing.B) { timeFit(b, 20_000, ddf.Settings{}) }

// BenchmarkForecast takes 100,000 steps with 500 centres.
func BenchmarkForecast(b *testing.B) {
	const known = 51
	cell := nakl(b, 2001)
	m := fit(b, cell.Window(0, 500), experiment.Fixed(500))
	var voltage []float64
	var err error
	measure.Loop(b, func() { voltage, err = m.Forecast(b.Context(), cell.Voltage[:known], cell.Stimulus()) })
	if err != nil {
		b.Fatal(err)
	}
	share(b, "forecast", m, voltage, cell.Current)
}
