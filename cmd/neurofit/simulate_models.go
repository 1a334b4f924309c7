package main

import (
	"context"
	"math"
	"math/rand/v2"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/stimulus"
)

// simulation is a model that simulate offers. A method's file adds those of its paper with addSimulation.
type simulation struct {
	name, about    string
	duration, step float64   // Defaults, ms.
	drive          driveFunc // Makes the default stimulus.
	run            runFunc
}

// driveFunc returns a stimulus with a duration and a step in ms. Seed 0 gives the paper's.
type driveFunc func(duration, step float64, seed uint64) (recording.Stimulus, error)

// runFunc returns the cells' recordings, and their other state variables.
type runFunc func(context.Context, recording.Stimulus) (recording.Circuit, []recording.Series, error)

var simulations = map[string]simulation{}

func addSimulation(s simulation) { simulations[s.name] = s }

func init() {
	addSimulation(simulation{
		name:     "nakl",
		about:    "sodium, potassium and leak, under a Lorenz current",
		duration: 1000,
		step:     0.02,
		drive:    lorenzDrive,
		run:      integrate(neuron.NaKL{}, neuron.RK4, 0.02),
	})
}

// lorenzDrive is a chaotic current. Any seed but 0 draws its start, from a box around the attractor.
func lorenzDrive(duration, step float64, seed uint64) (recording.Stimulus, error) {
	var lorenz stimulus.Lorenz
	if seed != 0 {
		random := rand.New(rand.NewPCG(seed, 0))
		x := 20*random.Float64() - 10
		y := 20*random.Float64() - 10
		z := 15 + 15*random.Float64()
		lorenz.Start = [3]float64{x, y, z}
	}
	return lorenz.Stimulus(duration, step)
}

// integrate is the run of a single cell, in steps of at most maxStep ms.
func integrate(m neuron.Model, rule neuron.Integrator, maxStep float64) runFunc {
	return func(ctx context.Context, drive recording.Stimulus) (recording.Circuit, []recording.Series, error) {
		options := neuron.Options{Integrator: rule, Substeps: substeps(drive.Step, maxStep)}
		trajectory, err := neuron.Simulate(ctx, m, drive, options)
		if err != nil {
			return nil, nil, err
		}
		return recording.Circuit{trajectory.Recording()}, otherStates(trajectory), nil
	}
}

// substeps returns the fewest equal parts of step that are at most maxStep long, give or take rounding.
func substeps(step, maxStep float64) int { return int(math.Ceil(step/maxStep - 1e-6)) }

// otherStates returns every state variable but the voltage.
func otherStates(run neuron.Trajectory) (states []recording.Series) {
	for k, name := range run.Names[1:] {
		states = append(states, recording.Series{Name: name, Values: run.States[k+1]})
	}
	return states
}
