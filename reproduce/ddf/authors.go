package ddf

import (
	"context"
	"fmt"

	"neurofit/lib/ddf"
	"neurofit/lib/recording"
	"neurofit/lib/recording/raw"
	"neurofit/lib/recording/recfile"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/recordings"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// The files of the authors' example program. The trace has the rows V, m, h, n and I.
const (
	authorsTrace   = "NaKL_L63_X_Driven_70k_h=02.npy"
	authorsCentres = "Centers_train25k_5k_D3_tau3.npy"
)

// authorsSettings are those of that program, which has 5000 centres.
func authorsSettings(s scale.Scale) ddf.Settings {
	return gaussian(scale.Pick(s, 500, 5000, 5000), 3, 3, 0.1, 10)
}

// ExampleJob fits the first 25,000 steps of the authors' trace on their centres, and forecasts the rest.
// Their program differs: it trains on the current of six samples earlier, and forecasts the stretch that it has fitted.
func ExampleJob(s scale.Scale) Job {
	const trained, end = 500.12, 1400 // ms; the first six samples only fill the delays.
	return Job{
		Train:    Data{Authors: true, To: trained},
		Test:     Data{Authors: true, From: trained - History, To: end},
		Settings: authorsSettings(s),
	}
}

// Example runs ExampleJob, in which nothing is random.
var Example = store.Experiment[Job, Forecast]{
	Name: "ddf/example",
	Run:  forecastExample,
	Jobs: func(s scale.Scale) []Job { return []Job{ExampleJob(s)} },
}

// AuthorsJobs have the size and the settings of that program, but stimuli and centres of their own.
func AuthorsJobs(s scale.Scale) []Job { return repeated(someRepeats(s), authorsSettings(s)) }

func forecastExample(ctx context.Context, job Job) (Forecast, error) {
	train, err := job.Train.Load(ctx)
	if err != nil {
		return Forecast{}, err
	}
	centres, err := loadAuthorsCentres(ctx)
	if err != nil {
		return Forecast{}, err
	}
	m, err := ddf.FitOnCentres(ctx, []recording.Recording{train}, centres[:job.Settings.Centres], *job.Settings.Plain)
	if err != nil {
		return Forecast{}, err
	}
	return Forecast{Model: m}.tested(ctx, job.Test)
}

func loadAuthorsTrace(ctx context.Context) (recording.Recording, error) {
	path, err := recordings.Path(ctx, authorsTrace)
	if err != nil {
		return recording.Recording{}, err
	}
	options := recfile.Options{
		Step:           Step,
		VoltageChannel: "0", VoltageUnit: "mV",
		CurrentChannel: "4", CurrentUnit: "uA/cm2",
	}
	sweeps, err := recfile.Load(path, options)
	if err != nil {
		return recording.Recording{}, err
	}
	return sweeps[0], nil
}

// loadAuthorsCentres returns points (V(n), V(n − τ), V(n − 2τ)), in mV.
func loadAuthorsCentres(ctx context.Context) ([][]float64, error) {
	path, err := recordings.Path(ctx, authorsCentres)
	if err != nil {
		return nil, err
	}
	file, err := recfile.Open(path)
	if err != nil {
		return nil, fmt.Errorf("reading the authors' centres: %w", err)
	}
	coordinates := file.Sweeps[0].Signals
	return each.Upto(len(coordinates[0].Values), func(q int) []float64 {
		return each.Of(coordinates, func(coordinate raw.Signal) float64 { return coordinate.Values[q] })
	}), nil
}
