package ddf

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"neurofit/lib/neuron"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/training"
)

// Plain holds the settings of the paper's form: evenly spaced delays, k-means
// centres, one ridge regression and no guard. Those of Dimension, Delay,
// Basis.Shape and Ridge that are zero are searched for.
type Plain struct {
	Dimension int     `json:"dimension,omitempty"` // D.
	Delay     int     `json:"delay,omitempty"`     // τ, in steps of the map.
	Basis     Basis   `json:"basis"`               // An empty Radial means Gaussian.
	Ridge     float64 `json:"ridge,omitempty"`     // β, not scaled by the number of samples.
	Evolve    bool    `json:"evolve,omitempty"`    // Search by differential evolution instead of on a grid.
}

func (p Plain) embedding() Embedding { return evenDelays(p.Dimension, p.Delay) }

// plainFitter fits the paper's form at one step.
type plainFitter struct {
	Settings
	sweeps    []recording.Recording
	threshold float64 // At which spikes are counted, mV.
	// The range of the training voltage, mV.
	lowest, highest float64
}

// fitPlain fits the paper's form, after a search if any of its settings is left open.
func fitPlain(ctx context.Context, sweeps []recording.Recording, s Settings) (*Model, Report, error) {
	p := *s.Plain
	p.Basis.Radial = cmp.Or(p.Basis.Radial, Gaussian)
	s.Step = cmp.Or(s.Step, sweeps[0].Step)
	s.Centres = p.Basis.centres(s.Centres)
	space := newSpace(p)
	if err := space.check(s.Centres); err != nil {
		return nil, Report{}, err
	}
	f := plainFitter{Settings: s, threshold: training.Threshold(sweeps)}
	f.sweeps, _ = resampled(sweeps, s.Step)
	f.lowest, f.highest = extremes(sweeps, func(r recording.Recording) []float64 { return r.Voltage })
	report := Report{Threshold: f.threshold}
	var m *Model
	var err error
	if space.size() > 1 {
		m, err = f.search(ctx, space, &report)
	} else {
		m, report.Training, err = f.fitAll(ctx, space.first(), &placement{})
	}
	return m, report, err
}

// placement keeps the centres of the last embedding, for the next fit with it.
type placement struct {
	dimension, delay int
	regression
}

// fitAll is the fast form of PaperFit, on all of the data. It also scores
// a free run over the data; the score is nil if that run diverges.
func (f plainFitter) fitAll(ctx context.Context, p Plain, placed *placement) (*Model, *Score, error) {
	data := whole(f.sweeps, p.embedding().reach())
	if data.steps() < leastSteps {
		return nil, nil, tooShort(data.steps(), f.Step)
	}
	if placed.dimension != p.Dimension || placed.delay != p.Delay {
		f.Progress.Report(progress.Step{Stage: "placing centres"})
		examples := data.examples(p.embedding(), f.Step)
		problem, err := newRegression(ctx, examples, f.Centres, 1, newRandom(f.Seed))
		if err != nil {
			return nil, nil, err
		}
		*placed = placement{dimension: p.Dimension, delay: p.Delay, regression: problem}
	}
	equations, err := placed.equations(ctx, f.Workers, p.Basis, f.Progress)
	if err != nil {
		return nil, nil, err
	}
	m, err := f.solve(ctx, f.Workers, placed.regression, equations, p)
	if err != nil {
		return nil, nil, err
	}
	training, err := f.scoreUnlessDiverged(ctx, data, m)
	return m, training, err
}

// solve returns the model that the equations give with the ridge of p.
func (f plainFitter) solve(
	ctx context.Context, workers int, problem regression, equations *normalEquations, p Plain,
) (*Model, error) {
	terms := p.Basis.terms(len(problem.centres), p.Dimension)
	unknowns := terms + 1 // The last is the current's weight.
	ridges := evenRidge(unknowns, p.Ridge)
	if p.Basis.Radial == Multiquadric {
		// These columns are so large that a ridge to suit them would erase the current.
		ridges[terms] = min(p.Ridge, 1e-6)
	}
	if err := equations.factor(ctx, workers, ridges); err != nil {
		return nil, err
	}
	weights := equations.solve(unknowns, terms+atChange)
	return &Model{
		Step:          f.Step,
		Unit:          f.sweeps[0].Unit,
		Embedding:     p.embedding(),
		Field:         Field{Basis: p.Basis, Centres: problem.centres, Weights: weights[:terms:terms]},
		CurrentWeight: weights[terms],
	}, nil
}

// runawayMargin, in mV, is how far a free run may leave the range of the data.
// Beyond it the map has left its centres, and only integrates the current.
const runawayMargin = 100

// scoreUnlessDiverged returns nil, and no error, for a run that diverges or runs away.
func (f plainFitter) scoreUnlessDiverged(ctx context.Context, data stretches, m *Model) (*Score, error) {
	truth, forecast, err := data.run(ctx, m)
	if _, diverged := errors.AsType[*neuron.DivergedError](err); diverged {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	if slices.Min(forecast) < f.lowest-runawayMargin || slices.Max(forecast) > f.highest+runawayMargin {
		return nil, nil
	}
	result := newScore(truth, forecast, m.Step, f.threshold)
	return &result, nil
}
