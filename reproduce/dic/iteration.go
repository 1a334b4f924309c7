package dic

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/dic/compensation"
	"neurofit/lib/dic/family"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/seed"
	"neurofit/reproduce/store"
)

// IterationCounts are the numbers of iterations that are compared. The first is
// the linear method.
var IterationCounts = []int{0, 1, 2, 3, 5, 10}

// iterated returns STG's family as the authors set it up to study iteration:
// CaS and A are solved, a pair in which calcium matters more than in those of the
// dataset. The linear method builds S with g_CaS at 10 mS/cm².
func iterated(iterations int) family.Family {
	f := family.STG()
	f.Iterations = iterations
	f.Solved = func(family.Target) []string { return []string{"CaS", "A"} }
	f.Slow, f.UltraSlow = family.Range{Low: -15, High: 15}, family.Range{Low: 0.5, High: 15}
	if iterations == 0 {
		f.Guess = func(channel string, _ family.Target) (float64, bool) { return 10, channel == "CaS" }
	}
	return f
}

// Residuals holds the mean distance between the wanted and the reached
// (g_s, g_u), for each of IterationCounts.
type Residuals struct {
	Means   []float64
	Targets int // That counted.
}

// Iteration measures residuals over a number of random targets. As in the
// authors' study, a target counts only if none of its neurons ever needs a
// negative conductance, so all counts are compared on the same neurons.
var Iteration = store.Experiment[Draws, Residuals]{Name: "dic/iteration", Run: runIteration}

// Draws is a number of random targets.
type Draws struct{ Targets, Repeat int }

func runIteration(_ context.Context, job Draws) (Residuals, error) {
	r := Residuals{Means: make([]float64, len(IterationCounts))}
	random := seed.Random("dic/iteration", job.Repeat)
	for range job.Targets {
		residuals, err := residualsAt(iterated(0).DrawTarget(random), random)
		if errors.Is(err, family.ErrUnreachable) {
			continue
		}
		if err != nil {
			return r, err
		}
		floats.Add(r.Means, residuals)
		r.Targets++
	}
	floats.Scale(1/float64(r.Targets), r.Means)
	return r, nil
}

func residualsAt(target family.Target, random *rand.Rand) ([]float64, error) {
	const neurons = 16
	s, err := drawStarts(random, neurons)
	if err != nil {
		return nil, err
	}
	residuals := make([]float64, len(IterationCounts))
	for k, iterations := range IterationCounts {
		compensated, err := s.compensated(target, iterations)
		if err != nil {
			return nil, err
		}
		for _, g := range compensated {
			reached := s.analysis.DIC(g)
			residuals[k] += math.Hypot(reached.Slow-target.Slow, reached.UltraSlow-target.UltraSlow) / neurons
		}
	}
	return residuals, nil
}

// starts are spontaneously active STG neurons, from which compensation sets out.
type starts struct {
	neurons  [][]float64
	analysis *compensation.Analysis
}

func drawStarts(random *rand.Rand, n int) (starts, error) {
	stg := family.STG()
	neurons, err := stg.Population(random, family.Target{Slow: stg.Base.Slow, UltraSlow: stg.Base.UltraSlow}, n)
	analysis, analysisErr := compensation.Analyze(stg.Model, stg.Threshold)
	return starts{neurons: neurons, analysis: analysis}, errors.Join(err, analysisErr)
}

// compensated returns the neurons at a target, or family.ErrUnreachable if one needs a negative conductance.
func (s starts) compensated(target family.Target, iterations int) ([][]float64, error) {
	f := iterated(iterations)
	wanted := compensation.DIC{Slow: target.Slow, UltraSlow: target.UltraSlow}
	neurons := each.Of(s.neurons, slices.Clone)
	for _, g := range neurons {
		f.ApplyGuess(g, f.Solved(target), target)
		if err := s.analysis.Compensate(g, f.Solved(target), wanted, iterations); err != nil {
			return nil, err
		}
		if f.Model.CheckConductances(g) != nil {
			return nil, family.ErrUnreachable
		}
	}
	return neurons, nil
}
