package ddf

import (
	"context"
	"errors"
	"math"
	"slices"

	"neurofit/lib/ddf"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/score"
	"neurofit/reproduce/store"
)

// History is how much measured voltage starts a forecast, ms. It is not scored.
const History = 100

// Job is a fit and the data that it must then forecast.
type Job struct {
	Train, Test Data
	Settings    ddf.Settings
	// Guided takes τ from mutual information and D from false neighbours (section 5).
	Guided bool
	// Halved trains on two sweeps: the first half of Train, and its second half under half the current.
	Halved bool
}

// sweeps returns the training data.
func (j Job) sweeps(ctx context.Context) (sweeps []recording.Recording, err error) {
	windows := []Data{j.Train}
	if j.Halved {
		strong, weak := j.Train, j.Train
		middle := (j.Train.From + j.Train.To) / 2
		strong.To, weak.From = middle, middle
		weak.Lorenz.Amplitude = usualAmplitude / 2
		windows = []Data{strong, weak}
	}
	for _, window := range windows {
		sweep, err := window.Load(ctx)
		if err != nil {
			return nil, err
		}
		sweeps = append(sweeps, sweep)
	}
	return sweeps, nil
}

// Forecast is the result of a Job.
type Forecast struct {
	Model    *ddf.Model    `parquet:",json"`
	Report   ddf.Report    `parquet:",json"`
	Voltage  []float64     // On the test data's time grid.
	Score    score.Summary // Of the free run; zero if it diverged.
	Reversed score.Summary // Of that run played backwards: a control with the right firing at the wrong times.
	Diverged bool
}

// Error returns the RMSE, in mV, which is infinite for a run that diverged.
func (f Forecast) Error() float64 {
	if f.Diverged {
		return math.Inf(1)
	}
	return f.Score.RMSE
}

// The experiments that fit a map and forecast with it.
var (
	Simulated = store.Experiment[Job, Forecast]{Name: "ddf/simulated", Jobs: simulatedJobs, Run: fitAndForecast}
	Recorded  = store.Experiment[Job, Forecast]{Name: "ddf/recorded", Jobs: recordedJobs, Run: fitAndForecast}
)

func fitAndForecast(ctx context.Context, job Job) (Forecast, error) {
	train, err := job.sweeps(ctx)
	if err != nil {
		return Forecast{}, err
	}
	if job.Guided {
		job.Settings.Plain = guidedBy(train[0])
	}
	job.Settings.Progress = store.Progress(ctx)
	m, report, err := ddf.Fit(ctx, train, job.Settings)
	if diverged(err) {
		return Forecast{Diverged: true}, nil
	}
	if err != nil {
		return Forecast{}, err
	}
	return Forecast{Model: m, Report: report}.tested(ctx, job.Test)
}

// tested returns f with its model's forecast of some data.
func (f Forecast) tested(ctx context.Context, data Data) (Forecast, error) {
	test, err := data.Load(ctx)
	if err != nil {
		return Forecast{}, err
	}
	f.Voltage, err = f.Model.Forecast(ctx, test.Voltage[:test.Samples(History)], test.Stimulus())
	if diverged(err) {
		f.Diverged = true
		return f, nil
	}
	if err == nil {
		f.Score, f.Reversed = summarize(test.Voltage, f.Voltage, data.Threshold())
	}
	return f, err
}

// diverged tells a map that ran away, which is a result, from a failure of the experiment.
func diverged(err error) bool {
	_, ranAway := errors.AsType[*neuron.DivergedError](err)
	return ranAway || errors.Is(err, ddf.ErrAllDiverged)
}

// summarize scores a forecast after its history, forwards and backwards.
func summarize(truth, forecast []float64, threshold float64) (forwards, backwards score.Summary) {
	const known = History / Step
	truth, forecast = truth[known:], forecast[known:]
	forwards = score.Summarize(truth, forecast, Step, threshold)
	backwards = score.Summarize(truth, Reversed(forecast), Step, threshold)
	return forwards, backwards
}

// Reversed returns a copy of a signal that runs backwards.
func Reversed(signal []float64) []float64 {
	signal = slices.Clone(signal)
	slices.Reverse(signal)
	return signal
}
