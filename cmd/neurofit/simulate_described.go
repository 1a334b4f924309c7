package main

import (
	"context"
	"fmt"
	"slices"

	"neurofit/lib/neuron"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/neuron/population"
	"neurofit/lib/recording"
	"neurofit/lib/stimulus"
)

// The default stimulus of a description, ms.
const describedDuration, describedStep = 1000, 0.02

func init() {
	for _, s := range []struct {
		name, about string
		gain        float64 // Of the current.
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
		addSimulation(simulation{
			name:     s.name,
			about:    s.about,
			duration: describedDuration,
			step:     describedStep,
			drive:    irregularSteps(s.gain, recording.Nanoampere),
			run:      run,
		})
	}
}

// irregularSteps returns the drive of rvlm, times a gain. Each seed takes another stretch of one endless sequence.
func irregularSteps(gain float64, unit recording.CurrentUnit) driveFunc {
	const stepsPerSeed = 1009       // Ten seconds' worth, so that seeds share no stretch.
	const distinctSeeds = 1_000_003 // Keeps the first step's index exact.
	return func(duration, step float64, seed uint64) (recording.Stimulus, error) {
		first := int(seed%distinctSeeds) * stepsPerSeed
		drive, err := stimulus.IrregularSteps{First: first, Scale: gain}.Stimulus(duration, step)
		drive.Unit = unit
		return drive, err
	}
}

// describedSimulation is that of a user's own description. Its steps are those of rvlm in proportion to the leak,
// so that they move any cell about as far.
func describedSimulation(name string, d compartment.Description) simulation {
	const leakOfRVLM = 0.465 * 0.29 // µS.
	leak := 0.0
	for _, channel := range d.Channels {
		if len(channel.Gates) == 0 {
			leak += channel.Conductance.Value * d.Area.Or(1)
		}
	}
	return simulation{
		name:     name,
		duration: describedDuration,
		step:     describedStep,
		drive:    irregularSteps(leak/leakOfRVLM, d.CurrentUnit()),
		run:      integrateDescribed(d),
	}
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
			rungeKutta := integrate(cell, neuron.RK4, longestStep)
			if cells, states, err := rungeKutta(ctx, drive); err == nil {
				return cells, states, nil
			}
		}
		if err := checkUnit(d, drive); err != nil {
			return nil, nil, err
		}
		names := cell.States()
		run := neuron.Trajectory{Stimulus: drive, Names: names, States: make([][]float64, len(names))}
		stiff := population.NeuronRun{Description: d, LongestStep: 0.02}
		err = stiff.Visit(ctx, drive, func(_ int, state []float64) {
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
		if err := checkUnit(d, drive); err != nil {
			return nil, nil, err
		}
		cell, err := compartment.New(d)
		if err != nil {
			return nil, nil, err
		}
		p := protocolFor(drive, maxStep, 1)
		p.Accurate = true
		p.TraceStep = drive.Step
		p.States = true
		oneUnchanged := [][]float64{nil} // A population of one, in which no quantity varies.
		responses, err := population.SimulateDescribed(ctx, d, nil, oneUnchanged, p)
		if err != nil {
			return nil, nil, err
		}
		states := append([][]float64{responses[0].Voltage}, responses[0].States...)
		run := neuron.Trajectory{Stimulus: drive, Names: cell.States(), States: states}
		return recording.Circuit{run.Recording()}, otherStates(run), nil
	}
}

// protocolFor injects the same current into each of a number of neurons, in steps of at most maxStep ms.
func protocolFor(drive recording.Stimulus, maxStep float64, neurons int) population.Protocol {
	return population.Protocol{
		Duration:    float64(len(drive.Current)-1) * drive.Step,
		Step:        drive.Step / float64(substeps(drive.Step, maxStep)),
		Currents:    slices.Repeat([][]float64{drive.Current}, neurons),
		CurrentStep: drive.Step,
	}
}

func checkUnit(d compartment.Description, drive recording.Stimulus) error {
	if drive.Unit != d.CurrentUnit() {
		return fmt.Errorf("the stimulus is in %s but the model takes %s",
			drive.Unit.Symbol(), d.CurrentUnit().Symbol())
	}
	return nil
}
