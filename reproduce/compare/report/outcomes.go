package report

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"neurofit/lib/compare"
	experiments "neurofit/reproduce/compare"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/recordings"
	"neurofit/reproduce/scale"
)

// Outcomes compares the methods on every cell under a rich current whose
// recordings are at hand, or on those of them whose IDs are given.
func Outcomes(ctx context.Context, s scale.Scale, only ...string) ([]Outcome, error) {
	return outcomesOf(ctx, s, experiments.Original(s), only)
}

// NoiseOutcomes compares the methods on the raphe cells that are at hand.
func NoiseOutcomes(ctx context.Context, s scale.Scale) ([]Outcome, error) {
	return outcomesOf(ctx, s, experiments.Noise(s), nil)
}

// StepOutcomes compares the methods on the step families that are at hand, or on those of them whose IDs are given.
func StepOutcomes(ctx context.Context, s scale.Scale, only ...string) (all []Outcome, err error) {
	for _, group := range experiments.Steps(s) {
		outcomes, err := outcomesOf(ctx, s, group, only)
		if err != nil {
			return nil, err
		}
		all = append(all, outcomes...)
	}
	return all, nil
}

// compared keeps the outcomes by scale and cells, so that a program reads
// and scores their recordings once, however many items show them.
var compared = struct {
	sync.Mutex
	outcomes map[string][]Outcome
}{outcomes: map[string][]Outcome{}}

// outcomesOf returns those of a group's cells or, if any IDs are given, of the cells that have them.
func outcomesOf(ctx context.Context, s scale.Scale, group experiments.Group, only []string) ([]Outcome, error) {
	if len(only) > 0 {
		group.Cells = each.Where(group.Cells, func(c experiments.Cell) bool { return slices.Contains(only, c.ID) })
	}
	key := fmt.Sprint(s, each.Of(group.Cells, func(c experiments.Cell) string { return c.ID }))
	compared.Lock()
	defer compared.Unlock()
	if len(compared.outcomes[key]) == 0 {
		outcomes, err := compareCells(ctx, group)
		if err != nil {
			return nil, err
		}
		compared.outcomes[key] = outcomes
	}
	return slices.Clone(compared.outcomes[key]), nil
}

// compareCells leaves out the cells whose recordings are not at hand.
func compareCells(ctx context.Context, group experiments.Group) ([]Outcome, error) {
	type reading struct {
		cell    experiments.Cell
		problem compare.Problem
		err     error
	}
	// Reading is most of the work once the fits are stored.
	readings := each.AtOnce(group.Cells, func(cell experiments.Cell) reading {
		problem, err := cell.Problem(ctx)
		return reading{cell: cell, problem: problem, err: err}
	})
	var outcomes []Outcome
	var problems []compare.Problem
	for _, r := range readings {
		if errors.Is(r.err, recordings.ErrUnavailable) {
			continue
		} else if r.err != nil {
			return nil, r.err
		}
		outcomes = append(outcomes, Outcome{Cell: r.cell})
		problems = append(problems, r.problem)
	}
	results, err := group.Results(ctx, problems...)
	for i, result := range results {
		outcomes[i].Result = result
	}
	return outcomes, err
}
