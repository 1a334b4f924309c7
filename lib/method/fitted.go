package method

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"neurofit/lib/model"
	"neurofit/lib/recording"
	"neurofit/lib/training"
)

// Model is a fitted model of any method. It is a model.Forecaster.
type Model struct {
	model.File // Has its provenance and warnings, and saves it.
	model.Opened
}

// Fit fits the named method to sweeps of one cell, with its default settings.
func Fit(ctx context.Context, name string, sweeps []recording.Recording, o model.Options) (*Model, error) {
	m, err := ByName(name)
	if err != nil {
		return nil, err
	}
	return FitWith(ctx, m, training.Cells(sweeps), o)
}

// FitWith fits any method, and warns if the model does not fire on its training data.
// A model that it returns with an error is the best that a failed training reached.
func FitWith(ctx context.Context, m model.Method, sweeps []recording.Circuit, o model.Options) (*Model, error) {
	if err := errors.Join(ctx.Err(), checkSweeps(m, sweeps)); err != nil {
		return nil, err
	}
	file, fitErr := m.Fit(ctx, sweeps, o)
	if file.Method == "" {
		return nil, fitErr
	}
	fitted, err := open(m, file) // What cannot be opened again is no model.
	if err != nil || m.Silent {
		return fitted, errors.Join(fitErr, err)
	}
	// The check is brief, so a fit that just made its deadline is not thrown away.
	warnings, err := training.CheckFiring(context.WithoutCancel(ctx), fitted.Predict, sweeps)
	if err != nil {
		warnings = []string{fmt.Sprint("the model could not be run on its training data: ", err)}
	}
	fitted.Warnings = slices.Concat(warnings, file.Warnings)
	return fitted, fitErr
}

func checkSweeps(m model.Method, sweeps []recording.Circuit) error {
	for _, sweep := range sweeps {
		if len(sweep) != 1 && (!m.Circuits || len(sweep) == 0) {
			return fmt.Errorf("a sweep has %d cells, which %s cannot fit; give one cell", len(sweep), m.Name)
		}
	}
	return recording.CheckTraining(slices.Concat(sweeps...))
}

// Load opens a model file of any method and release.
func Load(path string) (*Model, error) {
	file, err := model.Load(path)
	if err != nil {
		return nil, err
	}
	m, err := ByName(file.Method)
	if err != nil || m.Name == Auto().Name {
		return nil, fmt.Errorf("%s: its method, %q, is not one of %s; upgrade neurofit", path, file.Method, strings.Join(Names(), ", "))
	}
	return open(m, file)
}

func open(m model.Method, file model.File) (*Model, error) {
	opened, err := m.Open(file)
	if err != nil {
		return nil, err
	}
	opened.Cells, opened.Facts = max(opened.Cells, 1), append(choiceFacts(file), opened.Facts...)
	return &Model{file, opened}, nil
}

// Forecast implements model.Forecaster for a model of one cell. Predict also gives its warnings, and takes circuits.
func (m *Model) Forecast(ctx context.Context, history []float64, drive recording.Stimulus) ([]float64, error) {
	result, err := m.Predict(ctx, [][]float64{history}, []recording.Stimulus{drive}, false)
	if err != nil {
		return nil, err
	}
	return result.Voltages[0], nil
}

// Currents returns the model's currents during a Forecast, or nothing if it has none.
func (m *Model) Currents(ctx context.Context, history []float64, drive recording.Stimulus) ([]recording.Series, error) {
	if !m.HasCurrents {
		return nil, nil
	}
	result, err := m.Predict(ctx, [][]float64{history}, []recording.Stimulus{drive}, true)
	return result.Currents, err
}
