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

// AuthorsCentres is the number of their centres.
const AuthorsCentres = 5000

// AuthorsLag is (D − 1)τ. Their program trains each step on the current of so many samples earlier,
// though its forecast takes the current of the same time.
const AuthorsLag = 6

// AuthorsSettings are those of that program.
func AuthorsSettings(s scale.Scale) ddf.Settings {
	return gaussian(scale.Pick(s, 500, AuthorsCentres, AuthorsCentres), 3, 3, 0.1, 10)
}

// ExampleJob fits the first 25,000 steps of the authors' trace on their centres, and forecasts the rest.
// Their program forecasts the stretch that it has fitted.
type ExampleJob struct {
	Job
	Lag int // Of the training current, in samples. The paper's equations have none.
}

// ExampleJobs returns the paper's reading and then the program's, which a quick run leaves out.
func ExampleJobs(s scale.Scale) []ExampleJob {
	const trained, end = 500.12, 1400 // ms; the first six samples only fill the delays.
	job := Job{
		Train:    Data{Authors: true, To: trained},
		Test:     Data{Authors: true, From: trained - History, To: end},
		Settings: AuthorsSettings(s),
	}
	return []ExampleJob{{Job: job}, {Job: job, Lag: AuthorsLag}}[:scale.Pick(s, 1, 2, 2)]
}

// Example runs ExampleJobs, in which nothing is random. One at a time keeps to the memory of one fit.
var Example = store.Experiment[ExampleJob, Forecast]{
	Name:   "ddf/example",
	Run:    forecastExample,
	Jobs:   ExampleJobs,
	Serial: true,
}

// AuthorsJobs have the size and the settings of that program, but stimuli and centres of their own.
func AuthorsJobs(s scale.Scale) []Job { return repeated(someRepeats(s), AuthorsSettings(s)) }

// lagged returns a signal as it was some samples earlier. Before its start it is taken to have stood still.
func lagged(signal []float64, lag int) []float64 {
	return each.Upto(len(signal), func(n int) float64 { return signal[max(n-lag, 0)] })
}

func forecastExample(ctx context.Context, job ExampleJob) (Forecast, error) {
	train, err := job.Train.Load(ctx)
	if err != nil {
		return Forecast{}, err
	}
	train.Current = lagged(train.Current, job.Lag)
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
