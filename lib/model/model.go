// Package model says what every fitted voltage model can do, and reads and
// writes model files.
//
// A [Method] fits recordings and returns a [File]. It also opens a File as an [Opened] model, which forecasts.
// Users reach both through package method; this package is for those who write a method.
package model

import (
	"context"
	"fmt"

	"neurofit/lib/recording"
)

// Forecaster predicts a cell's voltage from its injected current.
type Forecaster interface {
	// Forecast returns one voltage, in mV, per sample of drive. history holds
	// the measured voltage at the first samples of drive and is returned
	// unchanged; the rest is a free run. A model that works at another time
	// step resamples by itself. A run that diverges returns a *neuron.DivergedError.
	Forecast(ctx context.Context, history []float64, drive recording.Stimulus) ([]float64, error)
}

// CheckDrive reports why a model fitted to currents in unit cannot forecast
// from history and drive.
func CheckDrive(history []float64, drive recording.Stimulus, unit recording.CurrentUnit) error {
	current := recording.Recording{Name: "stimulus", Step: drive.Step, Current: drive.Current, Unit: drive.Unit}
	if err := current.Check(); err != nil {
		return err
	}
	voltage := recording.Recording{Name: "history", Step: drive.Step, Voltage: history}
	if err := voltage.Check(); err != nil {
		return err
	}
	if drive.Unit != unit {
		return fmt.Errorf("the current is in %s but the model was fitted to %s; give a current of the same kind",
			drive.Unit.Symbol(), unit.Symbol())
	}
	if len(history) > len(drive.Current) {
		return fmt.Errorf("the history has %d samples but the current only %d; shorten the history",
			len(history), len(drive.Current))
	}
	return nil
}
