package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"neurofit/lib/neuron"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/neuron/population"
	"neurofit/lib/recording"
	"neurofit/lib/stimulus"
)

func init() {
	for _, s := range []struct {
		name, about string
		gain        float64
	}{
		{"rvlm", "brainstem neuron with five currents, under irregular steps", 1},
		{"ca1", "hippocampal neuron with nine currents, under weaker irregular steps", 0.2},
		{"errm1", "rvlm with the sodium gates m²h for m³h", 1},
		{"errm2", "rvlm with the sodium gates mh for m³h", 1},
		{"errm3", "rvlm with an added A current", 1},
		{"errm4", "errm1 with an added A current", 1},
	} {
		run := func(ctx context.Context, drive recording.Stimulus) (recording.Circuit, []recording.Series, error) {
			d, err := compartment.Named(s.name)
			if err != nil {
				return nil, nil, err
			}
			return integrateDescribed(d)(ctx, drive)
		}
		drive := irregularSteps(s.gain, recording.Nanoampere)
		addSimulation(simulation{name: s.name, about: s.about, duration: 1000, step: 0.02, drive: drive, run: run})
	}
}

func irregularSteps(gain float64, unit recording.CurrentUnit) func(duration, step float64, seed uint64) (recording.Stimulus, error) {
	const stepsPerSeed = 1009       // Ten seconds' worth, so that seeds share no stretch.
	const distinctSeeds = 1_000_003 // Keeps the first step's index exact.
	return func(duration, step float64, seed uint64) (recording.Stimulus, error) {
		drive, err := stimulus.IrregularSteps{First: int(seed%distinctSeeds) * stepsPerSeed, Scale: gain}.Stimulus(duration, step)
		drive.Unit = unit
		return drive, err
	}
}

// runDescribed simulates a description, or a population of it. builtIn is the simulation of that name, if there is one.
func (f simulateFlags) runDescribed(cmd *cobra.Command, nameOrPath string, builtIn simulation) error {
	d, err := compartment.Load(nameOrPath)
	if err = cmp.Or(err, checkNoInput(f.output, nameOrPath)); err != nil {
		return err
	}
	s := builtIn
	if s.drive == nil {
		const leakOfRVLM = 0.465 * 0.29 // µS. Steps in proportion to the leak move any cell about as far.
		leak := 0.0
		for _, channel := range d.Channels {
			if len(channel.Gates) == 0 {
				leak += channel.Conductance.Value * d.Area.Or(1)
			}
		}
		drive := irregularSteps(leak/leakOfRVLM, d.CurrentUnit())
		s = simulation{name: nameOrPath, duration: 1000, step: 0.02, drive: drive, run: integrateDescribed(d)}
	}
	if f.population != "" {
		f.kind = spikeTableOf(d)
		s.runAll = func(drive recording.Stimulus) error { return f.runPopulation(cmd, d, drive) }
	}
	return f.run(cmd, s)
}

// integrateDescribed takes Runge-Kutta steps, unless the model is too stiff for them.
func integrateDescribed(d compartment.Description) runFunc {
	const longestStep = 0.005 // ms; short enough for the result to serve as exact data.
	return func(ctx context.Context, drive recording.Stimulus) (recording.Circuit, []recording.Series, error) {
		cell, err := compartment.New(d)
		if err != nil {
			return nil, nil, err
		}
		fastestRate := 0.0 // Of the voltage, per ms.
		for _, channel := range d.Channels {
			fastestRate += channel.Conductance.Value / d.Capacitance.Or(1)
		}
		if fastestRate*longestStep < 2.5 { // The rule is stable to 2.8.
			if cells, states, err := integrate(cell, neuron.RK4, longestStep)(ctx, drive); err == nil {
				return cells, states, nil
			}
		}
		if err := checkUnit(d, drive); err != nil {
			return nil, nil, err
		}
		run := neuron.Trajectory{Stimulus: drive, Names: cell.States(), States: make([][]float64, len(cell.States()))}
		err = population.NeuronRun{Description: d, LongestStep: 0.02}.Visit(ctx, drive, func(_ int, state []float64) {
			for k, value := range state {
				run.States[k] = append(run.States[k], value)
			}
		})
		return recording.Circuit{run.Recording()}, otherStates(run), err
	}
}

// integrateStiff is the run of a single cell by the rule of package population, in steps of at most maxStep ms.
func integrateStiff(d compartment.Description, maxStep float64) runFunc {
	return func(ctx context.Context, drive recording.Stimulus) (recording.Circuit, []recording.Series, error) {
		p, err := protocolFor(d, drive, maxStep, 1)
		cell, cellErr := compartment.New(d)
		if err := cmp.Or(err, cellErr); err != nil {
			return nil, nil, err
		}
		p.Accurate, p.TraceStep, p.States = true, drive.Step, true
		responses, err := population.SimulateDescribed(ctx, d, nil, make([][]float64, 1), p)
		if err != nil {
			return nil, nil, err
		}
		states := append([][]float64{responses[0].Voltage}, responses[0].States...)
		run := neuron.Trajectory{Stimulus: drive, Names: cell.States(), States: states}
		return recording.Circuit{run.Recording()}, otherStates(run), nil
	}
}

// protocolFor injects one current into each of so many neurons.
func protocolFor(d compartment.Description, drive recording.Stimulus, maxStep float64, neurons int) (population.Protocol, error) {
	return population.Protocol{
		Duration: float64(len(drive.Current)-1) * drive.Step, Step: drive.Step / math.Ceil(drive.Step/maxStep-1e-6),
		Currents: slices.Repeat([][]float64{drive.Current}, neurons), CurrentStep: drive.Step,
	}, checkUnit(d, drive)
}

func checkUnit(d compartment.Description, drive recording.Stimulus) error {
	if drive.Unit != d.CurrentUnit() {
		return fmt.Errorf("the stimulus is in %s but the model takes %s", drive.Unit.Symbol(), d.CurrentUnit().Symbol())
	}
	return nil
}
