package model

import (
	"context"

	"neurofit/lib/neuron/compartment"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
)

// Method is one way to fit a cell, with its own settings chosen. Package method lists them all, and runs them.
type Method struct {
	Name     string
	Summary  string // One line, for the command's help.
	Baseline bool   // The others are judged against it.
	Seedless bool   // Every seed gives the same fit.
	Silent   bool   // Its models never fire.
	Circuits bool   // It can fit cells that were recorded together.

	// Fit gets sweeps that have passed recording.CheckTraining. If it fails part of the way, it may return
	// a file along with the error: that file holds the best model that it had reached.
	Fit func(ctx context.Context, sweeps []recording.Circuit, o Options) (File, error)

	// Open makes a model of a file that Fit returned.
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
	Trained     []Seen      // By cell. From File.Seen, or else from the method's report; nil if neither says.
	Predict     Predictor
	Observe     Observer                 // Nil unless the model can run as an observer.
	Sample      Sampler                  // Nil unless the model is stochastic.
	Neuron      *compartment.Description // With the fitted values; nil unless it is a conductance model.
}

// Fact is one thing that a user should know of a fit.
type Fact struct{ Name, Value string }

// Add appends a fact.
func (o *Opened) Add(name, value string) { o.Facts = append(o.Facts, Fact{Name: name, Value: value}) }

// Parameter is a fitted number.
type Parameter struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
	Unit  string  `json:"unit"`
	Note  string  `json:"note,omitempty"` // Such as "on its upper bound".
}

// Predictor forecasts one sweep. It does what Forecaster.Forecast does, with a history and a drive for each cell.
type Predictor func(
	ctx context.Context, histories [][]float64, drives []recording.Stimulus, withCurrents bool,
) (Prediction, error)

// Observer runs a model along a recorded sweep. After so many ms of history, each step moves
// its voltage by the fraction gain towards the measured one.
type Observer func(ctx context.Context, sweep recording.Circuit, history, gain float64) (Prediction, error)

// Sampler runs a stochastic model several times, and returns the spike times of each trial.
// Times are in ms from the drive's first sample. Spikes during the history are left out.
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
