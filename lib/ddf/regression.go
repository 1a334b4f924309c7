package ddf

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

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

// regression is a set of examples with k-means centres, both in an order that
// keeps neighbours together.
type regression struct {
	examples []example
	centres  [][]float64
}

// newRegression takes over examples, and reorders them. The centres are placed
// on one state in every stride.
func newRegression(ctx context.Context, examples []example, centres, stride int, random *rand.Rand) (regression, error) {
	const centresPerRegister = 8
	sortByLocality(examples, func(e example) []float64 { return e.state }, groupSize)
	var states [][]float64
	for i := 0; i < len(examples); i += stride {
		states = append(states, examples[i].state)
	}
	placed, err := kMeans(ctx, states, centres, random)
	sortByLocality(placed, func(centre []float64) []float64 { return centre }, centresPerRegister)
	return regression{examples, placed}, err
}

func (r regression) equations(ctx context.Context, workers int, basis Basis, report progress.Func) (*normalEquations, error) {
	return accumulate(ctx, workers, newFeatures(basis, r.centres, len(r.examples[0].state)), r.examples, report)
}

// fitFields solves one ridge regression per target, on shared centres. Only
// the first target depends on the inputs.
func fitFields(ctx context.Context, examples []example, inputs int, s FieldSettings) (fields []Field, inputWeights []float64, err error) {
	s.Basis.Radial = cmp.Or(s.Basis.Radial, Gaussian)
	if len(examples) < leastSteps {
		return nil, nil, fmt.Errorf("there are only %d steps to fit, and %d are needed", len(examples), leastSteps)
	}
	count, dimension := s.Basis.centres(s.Centres), len(examples[0].state)
	if err := errors.Join(s.Basis.check(count, dimension), checkRidge(s.Ridge)); err != nil {
		return nil, nil, err
	}
	problem, err := newRegression(ctx, examples, count, 1, Settings{Seed: s.Seed}.random())
	if err != nil {
		return nil, nil, err
	}
	equations, err := problem.equations(ctx, s.Workers, s.Basis, s.Progress)
	if err != nil {
		return nil, nil, err
	}
	terms := s.Basis.terms(len(problem.centres), dimension)
	if err := equations.factor(ctx, s.Workers, evenRidge(terms+inputs, s.Ridge)); err != nil {
		return nil, nil, err
	}
	first := equations.solve(terms+inputs, terms+inputs)
	fields = []Field{{s.Basis, problem.centres, first[:terms:terms]}}
	for target := terms + inputs + 1; target < equations.gram.Cols; target++ {
		fields = append(fields, Field{s.Basis, problem.centres, equations.solve(terms, target)})
	}
	return fields, first[terms:], nil
}
