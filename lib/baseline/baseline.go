// Package baseline fits the two simple models that a method should beat: a
// passive membrane, and a generalised integrate-and-fire (GIF) neuron.
//
// Both work at 10 kHz, or at the recording's rate if that is lower, and keep
// their voltage within 30 mV of the range that they were trained on.
package baseline

import (
	"context"
	"errors"
	"math"
	"slices"

	"neurofit/lib/model"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
)

const (
	finestStep  = 0.1 // ms.
	rangeMargin = 30  // mV.
	minQuiet    = 100 // Samples between spikes that a fit needs.
)

// Report says how a fit went. Its scores are on the training data, and so flatter.
type Report struct {
	RMSE        float64  `json:"rmse"`        // Of a free run, mV; for the passive model, between spikes only.
	Coincidence float64  `json:"coincidence"` // Γ at ±4 ms; 0 for the passive model.
	Spikes      int      `json:"spikes"`      // In the training data.
	Warnings    []string `json:"warnings,omitempty"`
}

// Domain is what a model shares with its training data.
type Domain struct {
	Step      float64 // ms.
	Unit      recording.CurrentUnit
	Low, High float64 // Limits of the voltage, mV.
}

func (d Domain) check() error {
	knownUnit := d.Unit == recording.Nanoampere || d.Unit == recording.MicroamperePerCm2
	if !(d.Step >= finestStep*0.99 && d.Low < d.High && knownUnit) {
		return errors.New("its step, unit or voltage range is invalid")
	}
	return nil
}

func (d Domain) clamp(v float64) float64 {
	if v < d.Low {
		return d.Low
	}
	if v > d.High {
		return d.High
	}
	return v
}

// runner continues a history, and returns a voltage for each sample of the current. All are at a model's step.
type runner func(history, current []float64) []float64

// forecast runs a model at its own step, and returns its voltage at the drive's.
func (d Domain) forecast(
	ctx context.Context, history []float64, drive recording.Stimulus, run runner,
) ([]float64, error) {
	if err := errors.Join(ctx.Err(), model.CheckDrive(history, drive, d.Unit)); err != nil {
		return nil, err
	}
	known := recording.Recording{Step: drive.Step, Voltage: history}.Resample(d.Step)
	driven := recording.Recording{Step: drive.Step, Current: drive.Current}.Resample(d.Step)
	voltage := run(known.Voltage, driven.Current)
	voltage = recording.Resample(voltage, d.Step, drive.Step, len(drive.Current))
	copy(voltage, history)
	if i := slices.IndexFunc(voltage, neuron.Diverged); i >= 0 {
		return nil, &neuron.DivergedError{Time: float64(i) * drive.Step, Voltage: voltage[i]}
	}
	return voltage, nil
}

// decay returns what one step leaves of a quantity with time constant tau.
func (d Domain) decay(tau float64) float64 { return math.Exp(-d.Step / tau) }
