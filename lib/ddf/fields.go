package ddf

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"neurofit/lib/progress"
)

// FieldSettings fixes the regression of FitStates and FitCalcium.
type FieldSettings struct {
	Basis    Basis   // An empty Radial means Gaussian.
	Centres  int     // 0 means 500.
	Ridge    float64 // β.
	Seed     uint64
	Workers  int           `json:"-"` // 0 means all cores.
	Progress progress.Func `json:"-"`
}

// fitFields solves one ridge regression per target, on shared centres. Each
// example has so many inputs, and only the first target depends on them.
func fitFields(
	ctx context.Context, examples []example, inputs int, s FieldSettings,
) (fields []Field, inputWeights []float64, err error) {
	s.Basis.Radial = cmp.Or(s.Basis.Radial, Gaussian)
	if len(examples) < leastSteps {
		return nil, nil, fmt.Errorf("there are only %d steps to fit, and %d are needed", len(examples), leastSteps)
	}
	count := s.Basis.centres(s.Centres)
	dimension := len(examples[0].state)
	if err := errors.Join(s.Basis.check(count, dimension), checkRidge(s.Ridge)); err != nil {
		return nil, nil, err
	}
	problem, err := newRegression(ctx, examples, count, 1, newRandom(s.Seed))
	if err != nil {
		return nil, nil, err
	}
	equations, err := problem.equations(ctx, s.Workers, s.Basis, s.Progress)
	if err != nil {
		return nil, nil, err
	}

	// The equations' columns are the basis functions, the inputs and the targets, in that order.
	terms := s.Basis.terms(len(problem.centres), dimension)
	unknowns := terms + inputs
	firstTarget := unknowns
	if err := equations.factor(ctx, s.Workers, evenRidge(unknowns, s.Ridge)); err != nil {
		return nil, nil, err
	}
	fieldOf := func(weights []float64) Field {
		return Field{Basis: s.Basis, Centres: problem.centres, Weights: weights[:terms:terms]}
	}
	first := equations.solve(unknowns, firstTarget)
	fields = []Field{fieldOf(first)}
	for target := firstTarget + 1; target < equations.gram.Cols; target++ {
		weights := equations.solve(terms, target)
		fields = append(fields, fieldOf(weights))
	}
	return fields, first[terms:], nil
}
