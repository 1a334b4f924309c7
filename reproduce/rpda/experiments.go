package rpda

import (
	"context"
	"errors"

	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
	"neurofit/lib/rpda"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
	"neurofit/reproduce/store"
)

// Job is one fit of one model to one window. No job starts from the truth, or
// falls back on it.
type Job struct {
	Cell                 // Empty for the real cell.
	From, Length float64 // ms.
	Model        string
	// The search starts from Settings.Start if that is given, else at random with
	// StartSeed if that is not 0, else this share of the way along every range.
	StartShare float64
	StartSeed  uint64
	Settings   rpda.Settings // Other than Model and Samples.
}

// Result is a fit, and the way to it.
type Result struct {
	Model  *rpda.Model `parquet:",json"`
	Report rpda.Report `parquet:",json"`
	Start  []float64
	Path   [][]float64 `parquet:",list"` // The parameters after each stage.
}

// Fits runs and stores jobs on simulated data, and RealFits on the HVC cell.
var (
	Fits     = store.Experiment[Job, Result]{Name: "rpda/fits", Run: runSimulated}
	RealFits = store.Experiment[Job, Result]{Name: "rpda/real", Run: runReal}
)

func runSimulated(ctx context.Context, job Job) (Result, error) {
	data, err := job.Load()
	if err != nil {
		return Result{}, err
	}
	return job.fit(ctx, data)
}

func runReal(ctx context.Context, job Job) (Result, error) {
	data, err := LoadHVC(ctx)
	if err != nil {
		return Result{}, err
	}
	return job.fit(ctx, data)
}

func (job Job) start(described compartment.Description) []float64 {
	switch {
	case job.Settings.Start != nil:
		return job.Settings.Start
	case job.StartSeed != 0:
		return rpda.RandomStart(described, job.StartSeed)
	}
	return rpda.StartAt(described, job.StartShare)
}

func (job Job) fit(ctx context.Context, data recording.Recording) (Result, error) {
	described, err := job.Form.Describe(job.Model)
	if err != nil {
		return Result{}, err
	}
	settings := job.Settings
	settings.Model, settings.Samples, settings.Start = &described, rpda.AllSamples, job.start(described)
	return fit(ctx, data.Window(job.From, job.From+job.Length), settings)
}

// fit returns a result without a model for a search that cannot follow the data
// at all. That is an outcome to count, and no reason to stop a run.
func fit(ctx context.Context, data recording.Recording, settings rpda.Settings) (Result, error) {
	fitted, report, err := rpda.Fit(ctx, []recording.Recording{data}, settings)
	if errors.Is(err, rpda.ErrLost) {
		return Result{Report: rpda.Report{RMSE: lostResidual}, Start: settings.Start}, nil
	}
	result := Result{Model: fitted, Report: report, Start: settings.Start}
	for _, stage := range report.Stages {
		result.Path = append(result.Path, stage.Parameters)
	}
	return result, err
}

// lostResidual, in mV, stands for that of a fit without a model.
const lostResidual = 100

// Residual returns the RMS error of the fit's free run, in mV.
func (r Result) Residual() float64 { return r.Report.RMSE }

// Values returns the fitted parameters, or the start if there are none.
func (r Result) Values() []float64 {
	if r.Model == nil {
		return r.Start
	}
	return r.Model.Description.Values()
}

// Ensemble returns the models of those results that have one.
func Ensemble(results []Result) rpda.Ensemble {
	var models rpda.Ensemble
	for _, result := range results {
		if result.Model != nil {
			models = append(models, result.Model)
		}
	}
	return models
}

// TwinJob is a fit with default settings to a twin.
type TwinJob struct {
	Seed     uint64
	Decimals int
}

// TwinResult is that fit, with what it should have found.
type TwinResult struct {
	Fit      Result
	Stimulus string
	Truth    []float64
}

// Twins runs and stores twin jobs.
var Twins = store.Experiment[TwinJob, TwinResult]{Name: "rpda/twins", Jobs: twinJobs, Run: runTwin}

// twinJobs has consecutive seeds, so that the kinds of stimulus take turns.
func twinJobs(s scale.Scale) []TwinJob {
	return each.Upto(scale.Pick(s, 2, 30, 120), func(i int) TwinJob { return TwinJob{seed.For("rpda/twins", 0) + uint64(i), 4} })
}

func runTwin(ctx context.Context, job TwinJob) (TwinResult, error) {
	twin, err := NewTwin(ctx, job.Seed, job.Decimals)
	if err != nil {
		return TwinResult{}, err
	}
	result, err := fit(ctx, twin.Recording, rpda.Settings{})
	if result.Model == nil {
		result.Start = make([]float64, len(twin.Truth))
	}
	return TwinResult{result, twin.Stimulus, twin.Truth}, err
}
