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
	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/spike"
	"neurofit/lib/training"
)

const (
	finestStep  = 0.1 // ms.
	rangeMargin = 30  // mV.
	minQuiet    = 100 // Samples between spikes that a fit needs.
)

// Settings tunes FitGIF.
type Settings struct {
	Seed     uint64        `json:"seed"` // Equal seeds give equal fits at any worker count.
	Workers  int           `json:"-"`    // 0 means all cores.
	Progress progress.Func `json:"-"`
}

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
	if !(d.Step >= finestStep*0.99 && d.Low < d.High) || d.Unit != recording.Nanoampere && d.Unit != recording.MicroamperePerCm2 {
		return errors.New("its step, unit or voltage range is invalid")
	}
	return nil
}

func (d Domain) clamp(v float64) float64 {
	if v < d.Low {
		return d.Low
	} else if v > d.High {
		return d.High
	}
	return v
}

// forecast runs a model at its own step. run gets the history and the current,
// and returns a voltage for each sample of the current.
func (d Domain) forecast(ctx context.Context, history []float64, drive recording.Stimulus, run func(history, current []float64) []float64) ([]float64, error) {
	if err := errors.Join(ctx.Err(), model.CheckDrive(history, drive, d.Unit)); err != nil {
		return nil, err
	}
	known := recording.Recording{Step: drive.Step, Voltage: history}.Resample(d.Step)
	current := recording.Recording{Step: drive.Step, Current: drive.Current}.Resample(d.Step).Current
	voltage := recording.Resample(run(known.Voltage, current), d.Step, drive.Step, len(drive.Current))
	copy(voltage, history)
	if i := slices.IndexFunc(voltage, neuron.Diverged); i >= 0 {
		return nil, &neuron.DivergedError{Time: float64(i) * drive.Step, Voltage: voltage[i]}
	}
	return voltage, nil
}

// trainingSet holds sweeps at the working step, with their spikes.
type trainingSet struct {
	Domain
	sweeps    []recording.Recording
	spikes    [][]float64 // Per sweep, ms after its start.
	count     int         // Of all spikes.
	threshold float64     // At which they were detected, mV.
}

func prepare(sweeps []recording.Recording) (trainingSet, error) {
	if err := recording.CheckTraining(sweeps); err != nil {
		return trainingSet{}, err
	}
	all := training.Voltage(sweeps)
	low, high := slices.Min(all)-rangeMargin, slices.Max(all)+rangeMargin
	set := trainingSet{
		Domain:    Domain{Step: max(sweeps[0].Step, finestStep), Unit: sweeps[0].Unit, Low: low, High: high},
		threshold: training.Threshold(sweeps),
	}
	for _, sweep := range sweeps {
		times := spike.Times(sweep, set.threshold)
		set.sweeps, set.spikes = append(set.sweeps, sweep.Resample(set.Step)), append(set.spikes, times)
		set.count += len(times)
	}
	return set, nil
}

// quiet marks the samples of a sweep that lie outside a window, in ms, around
// every spike.
func (t trainingSet) quiet(sweep int, before, after float64) []bool {
	keep := slices.Repeat([]bool{true}, t.sweeps[sweep].Len())
	for _, at := range t.spikes[sweep] {
		clear(keep[max(int((at-before)/t.Step), 0):min(int(math.Ceil((at+after)/t.Step)), len(keep))])
	}
	return keep
}

// decay returns what one step leaves of a quantity with time constant tau.
func (d Domain) decay(tau float64) float64 { return math.Exp(-d.Step / tau) }
