// Package celltest simulates cells for the tests of the methods.
package celltest

import (
	"context"

	"neurofit/lib/neuron"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
)

// Steps returns a model's responses to steps that last from 120 to 420 ms, one sweep of 480 ms for each current.
func Steps(name string, currents ...float64) ([]recording.Recording, error) {
	d, err := compartment.Named(name)
	if err != nil {
		return nil, err
	}
	cell, err := compartment.New(d)
	if err != nil {
		return nil, err
	}
	const step, settling = 0.05, 2000 // ms; samples.
	var sweeps []recording.Recording
	for _, current := range currents {
		drive := recording.Stimulus{Step: step, Unit: d.CurrentUnit(), Current: make([]float64, settling+480/step)}
		for i := settling + 120/step; i < settling+420/step; i++ {
			drive.Current[int(i)] = current
		}
		run, err := neuron.Simulate(context.Background(), cell, drive, neuron.Options{Substeps: 5})
		if err != nil {
			return nil, err
		}
		sweep := run.Recording().Slice(settling, len(drive.Current))
		sweep.Start = 0
		sweeps = append(sweeps, sweep)
	}
	return sweeps, nil
}
