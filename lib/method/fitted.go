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

// ErrSilent is the error of a fit whose model gives none of the spikes that it was trained on.
var ErrSilent = errors.New("the fit failed: the model gives none of the spikes of its training data")

// FitWith fits any method. The model carries the range of its training current, and its warnings: the method's own,
// those of training.Doubts, and whether it fires on its training data.
// A model that it returns with an error is the best that a failed training reached.
func FitWith(ctx context.Context, m model.Method, sweeps []recording.Circuit, o model.Options) (*Model, error) {
	if err := errors.Join(ctx.Err(), checkSweeps(m, sweeps)); err != nil {
		return nil, err
	}
	file, fitErr := m.Fit(ctx, sweeps, o)
	if file.Method == "" { // It reached no model at all.
		return nil, fitErr
	}
	for cell := range sweeps[0] {
		own := training.OfCell(sweeps, cell)
		file.Seen = append(file.Seen, training.Seen(own))
		file.Warnings = append(file.Warnings, training.Doubts(own)...)
	}
	fitted, err := open(m, file) // What cannot be opened again is no model.
	if err != nil || m.Silent {
		return fitted, errors.Join(fitErr, err)
	}
	// The check is brief, so a fit that just made its deadline is not thrown away.
	firing, err := training.CheckFiring(context.WithoutCancel(ctx), fitted.Predict, sweeps)
	warnings := firing.Warnings()
	if err != nil {
		warnings = []string{fmt.Sprint("the model could not be run on its training data: ", err)}
	} else if firing.Share() == 0 && !firing.Diverged {
		fitErr = errors.Join(fitErr, ErrSilent)
	}
	fitted.Warnings = slices.Concat(warnings, file.Warnings)
	return fitted, fitErr
}

func checkSweeps(m model.Method, sweeps []recording.Circuit) error {
	for _, sweep := range sweeps {
		if len(sweep) == 0 || len(sweep) > 1 && !m.Circuits {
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
		known := strings.Join(Names(), ", ")
		return nil, fmt.Errorf("%s: its method, %q, is not one of %s; upgrade neurofit", path, file.Method, known)
	}
	return open(m, file)
}

// open is m.Open, with what is the same for all methods added: the choice, and the range of the training current.
func open(m model.Method, file model.File) (*Model, error) {
	opened, err := m.Open(file)
	if err != nil {
		return nil, err
	}
	opened.Cells = max(opened.Cells, 1)
	opened.Facts = append(choiceFacts(file), opened.Facts...)
	if file.Seen != nil {
		opened.Trained = file.Seen
	}
	opened.Predict = withRangeWarnings(opened.Predict, opened.Trained)
	return &Model{File: file, Opened: opened}, nil
}

// withRangeWarnings makes a prediction say where its current leaves the training data's.
func withRangeWarnings(predict model.Predictor, trained []model.Seen) model.Predictor {
	return func(
		ctx context.Context, histories [][]float64, drives []recording.Stimulus, withCurrents bool,
	) (model.Prediction, error) {
		result, err := predict(ctx, histories, drives, withCurrents)
		if err != nil {
			return result, err
		}
		for cell := range min(len(drives), len(trained)) {
			if warning := trained[cell].Warning(drives[cell]); warning != "" {
				result.Warnings = append(result.Warnings, warning)
			}
		}
		return result, nil
	}
}

// Cautions returns what whoever uses the model should be told: its fit's warnings, and if its range is not known.
func (m *Model) Cautions() []string {
	if m.Trained != nil {
		return m.Warnings
	}
	const unknownRange = "its file does not record the range of the training current, " +
		"so a current beyond that range goes unnoticed; fit it again to have that checked"
	return append(slices.Clone(m.Warnings), unknownRange)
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
