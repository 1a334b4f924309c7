package model

import (
	"cmp"
	"context"
	"slices"

	"neurofit/lib/neuron/compartment"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
)

// Method is one way to fit a cell, with its own settings chosen. Package method lists them all, and runs them.
type Method struct {
	Name, Summary string
	Baseline      bool // The others are judged against it.
	Seedless      bool // Every seed gives the same fit.
	Silent        bool // Its models never fire.
	Circuits      bool // It can fit cells that were recorded together.

	// Fit gets sweeps that have passed recording.CheckTraining. A file that it
	// returns with an error holds the best model until then.
	Fit  func(ctx context.Context, sweeps []recording.Circuit, o Options) (File, error)
	Open func(File) (Opened, error)
}

// Options is what every fit takes.
type Options struct {
	Seed     uint64        // Equal seeds give equal fits at any number of workers.
	Workers  int           // 0 means all cores.
	Progress progress.Func // May be nil.
}

// Opened is what a fitted model can do, and tell of itself.
type Opened struct {
	Facts       []Fact
	Parameters  []Parameter // Those with a physical meaning.
	Cells       int         // How many it forecasts together; 0 means 1.
	HasCurrents bool        // Whether Predict can return currents.
	Trained     []Seen      // By cell: File.Seen, or without it what the method's own report has. May be nil.
	Predict     Predictor
	Sample      Sampler                  // Nil unless the model is stochastic.
	Neuron      *compartment.Description // With the fitted values; nil unless it is a conductance model.
}

// Fact is one thing that a user should know of a fit.
type Fact struct{ Name, Value string }

// Add appends a fact.
func (o *Opened) Add(name, value string) { o.Facts = append(o.Facts, Fact{name, value}) }

// Parameter is a fitted number.
type Parameter struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
	Unit  string  `json:"unit"`
	Note  string  `json:"note,omitempty"` // Such as "on its upper bound".
}

// Predictor is Forecaster.Forecast for a history and a drive for each cell.
type Predictor func(ctx context.Context, histories [][]float64, drives []recording.Stimulus, withCurrents bool) (Prediction, error)

// Sampler returns the spike times of so many random trials, in ms from the drive's first sample and after the history.
type Sampler func(ctx context.Context, history []float64, drive recording.Stimulus, trials int) ([][]float64, error)

// Prediction is the forecast of one sweep.
type Prediction struct {
	Voltages [][]float64 // One per cell.
	Currents []recording.Series
	Warnings []string
}

// PredictWith returns the Predictor of a model of one cell that has only a voltage.
func PredictWith(m Forecaster) Predictor {
	return func(ctx context.Context, histories [][]float64, drives []recording.Stimulus, _ bool) (Prediction, error) {
		voltage, err := m.Forecast(ctx, histories[0], drives[0])
		return Prediction{Voltages: [][]float64{voltage}}, err
	}
}

// Packing returns the Fit of a method of one cell. settle puts the options into its settings, and warnings reads its report.
func Packing[S, M, R any](
	method string, fit func(context.Context, []recording.Recording, S) (M, R, error), settle func(Options) S, warnings func(R) []string,
) func(context.Context, []recording.Circuit, Options) (File, error) {
	return func(ctx context.Context, circuits []recording.Circuit, o Options) (File, error) {
		settings, sweeps := settle(o), slices.Concat(circuits...)
		fitted, report, err := fit(ctx, sweeps, settings)
		if err != nil {
			return File{}, err
		}
		return Pack(method, sweeps, settings, report, fitted, warnings(report))
	}
}

// Unpack returns the Open of a method whose files hold a model M and a report R.
func Unpack[M, R any](describe func(*M, *R) Opened) func(File) (Opened, error) {
	return func(file File) (Opened, error) {
		fitted, err := Decode[M](file)
		report, reportErr := DecodeReport[R](file)
		if err := cmp.Or(err, reportErr); err != nil {
			return Opened{}, err
		}
		return describe(fitted, report), nil
	}
}
