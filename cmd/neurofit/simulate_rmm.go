package main

import (
	"context"
	"math"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/stimulus"
)

func init() {
	addSimulation(simulation{
		name:     "half-centre",
		about:    "two cells that burst in turn, under noise; --stimulus drives the first",
		duration: 30_000,
		step:     0.1,
		drive: func(duration, step float64, seed uint64) (recording.Stimulus, error) {
			return halfCentreNoise(-2, seed).Stimulus(duration, step)
		},
		run: runHalfCentre,
	})
}

// halfCentreNoise is a current around a mean, in nA.
func halfCentreNoise(mean float64, seed uint64) stimulus.OrnsteinUhlenbeck {
	return stimulus.OrnsteinUhlenbeck{Mean: mean, Rate: 0.04, Noise: 0.1, Seed: seed}
}

// runHalfCentre seeds the second cell's noise from the first's current, so that it varies with --seed.
func runHalfCentre(ctx context.Context, first recording.Stimulus) (recording.Circuit, []recording.Series, error) {
	last := len(first.Current) - 1
	rounded := float32(first.Current[last]) // So that the seed does not hang on the last digits.
	seed := math.Float64bits(float64(rounded))
	duration := float64(last) * first.Step
	second, err := halfCentreNoise(-1.25, seed).Stimulus(duration, first.Step)
	if err != nil {
		return nil, nil, err
	}
	cells, synaptic, err := neuron.NewHalfCentre().Simulate(ctx, [2]recording.Stimulus{first, second})
	return cells, []recording.Series{
		{Name: "synapse_2_to_1", Unit: "nA", Values: synaptic[0]},
		{Name: "synapse_1_to_2", Unit: "nA", Values: synaptic[1]},
	}, err
}
