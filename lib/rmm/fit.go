package rmm

import (
	"context"
	"fmt"
	"slices"

	"neurofit/lib/recording"
)

// Fit fits a model of one cell to its sweeps.
func Fit(ctx context.Context, sweeps []recording.Recording, settings Settings) (*Model, Report, error) {
	circuits := make([]recording.Circuit, len(sweeps))
	for k, sweep := range sweeps {
		circuits[k] = recording.Circuit{sweep}
	}
	return FitCircuit(ctx, circuits, settings)
}

// FitCircuit fits a model of one or more cells that were recorded together.
// If the loss stops being finite, the best snapshot until then is returned
// with a warning; if there is none yet, that is an error.
func FitCircuit(ctx context.Context, sweeps []recording.Circuit, settings Settings) (*Model, Report, error) {
	solutions, err := FitAll(ctx, []Problem{{sweeps, settings}})
	if err != nil {
		return nil, Report{}, err
	}
	return solutions[0].Model, solutions[0].Report, nil
}

// Problem is the arguments of one FitCircuit.
type Problem struct {
	Sweeps   []recording.Circuit
	Settings Settings
}

// Solution is the results of one FitCircuit.
type Solution struct {
	Model  *Model
	Report Report
}

// FitAll is FitCircuit for several problems, with the Workers of the first. On a
// device of package accel, those whose shapes agree train side by side in one
// graph. They may differ in their seeds, data, step sizes, penalties, gains and shuffling.
func FitAll(ctx context.Context, problems []Problem) ([]Solution, error) {
	if len(problems) == 0 {
		return nil, nil
	}
	name := func(k int, err error) error {
		if len(problems) == 1 {
			return err
		}
		return fmt.Errorf("problem %d of %d: %w", k+1, len(problems), err)
	}
	members := make([][]*trainer, len(problems))
	for k, p := range problems {
		f, err := newFitting(ctx, p.Sweeps, p.Settings)
		if err != nil {
			return nil, name(k, err)
		}
		for member := range f.settings.Members {
			members[k] = append(members[k], f.newTrainer(member))
		}
	}
	if err := trainAll(ctx, slices.Concat(members...)); err != nil {
		return nil, err
	}
	solutions := make([]Solution, len(problems))
	for k, trainers := range members {
		var states []memberState
		for _, t := range trainers {
			states = append(states, t.memberState)
		}
		f := trainers[0].fitting
		solution, err := f.conclude(states)
		if err != nil {
			return nil, name(k, err)
		}
		solutions[k], err = f.keepTracking(ctx, problems[k].Sweeps, states, solution)
		if err != nil {
			return nil, name(k, err)
		}
	}
	return solutions, nil
}
