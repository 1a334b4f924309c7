package ddf

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"neurofit/lib/recording"
)

// FitOnCentres fits the paper's form on centres that were placed elsewhere, such as by another program.
// A centre's first coordinate is the present voltage. Nothing is searched for, so p must give all four settings.
func FitOnCentres(ctx context.Context, sweeps []recording.Recording, centres [][]float64, p Plain) (*Model, error) {
	p.Basis.Radial = cmp.Or(p.Basis.Radial, Gaussian)
	space := newSpace(p)
	if space.size() > 1 {
		return nil, errors.New("a fit on given centres needs a dimension, a delay, a shape and a ridge")
	}
	if err := errors.Join(recording.CheckTraining(sweeps), space.check(len(centres))); err != nil {
		return nil, err
	}
	terms := p.Basis.terms(len(centres), p.Dimension)
	unweighted := Field{Basis: p.Basis, Centres: centres, Weights: make([]float64, terms)}
	if err := unweighted.check(p.Dimension); err != nil {
		return nil, err
	}
	f := plainFitter{Settings: Settings{Step: sweeps[0].Step}}
	f.sweeps, _ = resampled(sweeps, f.Step)
	data := whole(f.sweeps, p.embedding().reach())
	if data.steps() < leastSteps {
		return nil, tooShort(data.steps(), f.Step)
	}
	problem := regression{examples: data.examples(p.embedding(), f.Step), centres: slices.Clone(centres)}
	sortExamples(problem.examples)
	sortCentres(problem.centres)
	equations, err := problem.equations(ctx, f.Workers, p.Basis, nil)
	if err != nil {
		return nil, err
	}
	return f.solve(ctx, f.Workers, problem, equations, p)
}
