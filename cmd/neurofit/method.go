package main

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"neurofit/lib/model"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/training"
)

// method connects one fitting method to fit, show and predict. Its file,
// method_NAME.go, adds it with addMethod.
type method struct {
	name, short, long string
	passive           bool // It never fires.
	// fitter declares the method's own flags, and returns its fit.
	fitter func(*pflag.FlagSet) fitFunc
	// open unpacks one of the method's model files.
	open func(model.File) (openModel, error)
}

var methods = map[string]method{}

func addMethod(m method) { methods[m.name] = m }

func methodNames() string { return strings.Join(slices.Sorted(maps.Keys(methods)), ", ") }

// fitFunc fits a model. A file returned along with an error, such as the best
// snapshot of a training run that failed, is still written.
type fitFunc func(context.Context, fitRequest) (model.File, error)

// fitRequest is what every fit shares.
type fitRequest struct {
	cmd      *cobra.Command
	paths    []string
	input    *inputFlags
	seed     uint64
	workers  int
	progress progress.Func
	read     *[]recording.Circuit // Receives the training data.
}

// sweeps reads the training files as recordings of one cell.
func (r fitRequest) sweeps() ([]recording.Recording, error) {
	sweeps, err := r.input.load(r.cmd, r.paths...)
	if err != nil {
		return nil, err
	}
	*r.read = training.Cells(sweeps)
	return sweeps, needCurrent(sweeps...)
}

func needCurrent(sweeps ...recording.Recording) error {
	for _, sweep := range sweeps {
		if sweep.Current == nil {
			return fmt.Errorf("%s: it has no injected current; give one with --current FILE or --current-channel", sweep.Name)
		}
	}
	return nil
}

// openModel is a fitted model as show and predict see it.
type openModel struct {
	facts      []fact      // What a user should know of the fit.
	parameters []parameter // Those with a physical meaning.
	cells      int         // How many cells it forecasts together; 0 means 1.
	currents   bool        // Whether predict can return currents.
	predict    predictFunc
}

type fact struct{ name, value string }

type parameter struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
	Unit  string  `json:"unit"`
	Note  string  `json:"note,omitempty"` // Such as "on its upper bound".
}

// predictFunc forecasts one sweep, from a history and a drive for each cell.
type predictFunc func(ctx context.Context, histories [][]float64, drives []recording.Stimulus, withCurrents bool) (prediction, error)

type prediction struct {
	voltages [][]float64 // One per cell, on the drives' time grid.
	currents []recording.Series
	warnings []string
}

// predictWith is the predictFunc of a model of one cell that has only a voltage.
func predictWith(m model.Forecaster) predictFunc {
	return func(ctx context.Context, histories [][]float64, drives []recording.Stimulus, _ bool) (prediction, error) {
		voltage, err := m.Forecast(ctx, histories[0], drives[0])
		return prediction{voltages: [][]float64{voltage}}, err
	}
}

func loadModel(path string) (model.File, openModel, error) {
	file, err := model.Load(path)
	if err != nil {
		return file, openModel{}, err
	}
	m, known := methods[file.Method]
	if !known {
		return file, openModel{}, fmt.Errorf("%s: its method, %q, is not one of %s; upgrade neurofit", path, file.Method, methodNames())
	}
	opened, err := m.open(file)
	return file, opened, err
}
