package rpda

import (
	"context"
	"errors"

	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
	"neurofit/lib/rpda"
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
	Fits     = store.Experiment[Job, Result]{Name: "rpda/fits", Jobs: simulatedJobs, Run: runSimulated}
	RealFits = store.Experiment[Job, Result]{Name: "rpda/real", Jobs: realJobs, Run: runReal}
)

func runSimulated(ctx context.Context, job Job) (Result, error) {
	data, err := job.Load()
	if err != nil {
		return Result{}, err
	}
	described, err := job.Form.Searched(job.Model)
	if err != nil {
		return Result{}, err
	}
	return job.fit(ctx, described, data)
}

func runReal(ctx context.Context, job Job) (Result, error) {
	data, err := LoadHVC(ctx)
	if err != nil {
		return Result{}, err
	}
	described, err := compartment.Named(job.Model)
	if err != nil {
		return Result{}, err
	}
	return job.fit(ctx, described, data)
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

func (job Job) fit(ctx context.Context, described compartment.Description, data recording.Recording) (Result, error) {
	settings := job.Settings
	settings.Model = &described
	settings.Samples = rpda.AllSamples
	settings.Start = job.start(described)
	return fit(ctx, data.Window(job.From, job.From+job.Length), settings)
}

// fit returns a result without a model for a search that cannot follow the data
// at all. That is an outcome to count, and no reason to stop a run.
func fit(ctx context.Context, data recording.Recording, settings rpda.Settings) (Result, error) {
	fitted, report, err := rpda.Fit(ctx, []recording.Recording{data}, settings)
	if errors.Is(err, rpda.ErrLost) {
		return Result{Report: rpda.Report{RMSE: LostResidual}, Start: settings.Start}, nil
	}
	result := Result{Model: fitted, Report: report, Start: settings.Start}
	for _, stage := range report.Stages {
		result.Path = append(result.Path, stage.Parameters)
	}
	return result, err
}

// LostResidual stands for that of a fit without a model, mV.
const LostResidual = 100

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
