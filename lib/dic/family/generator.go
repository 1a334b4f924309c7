package family

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"neurofit/lib/dic/compensation"
)

// ErrUnreachable means that a target kept needing a negative conductance.
var ErrUnreachable = errors.New("no neuron with positive conductances reaches the target")

// maxDraws bounds the attempts at one neuron.
const maxDraws = 50

// Generator makes neurons of one family. It is safe for concurrent use with
// separate random sources.
type Generator struct {
	family   Family
	analysis *compensation.Analysis
}

// Generator prepares the family's kinetics at its threshold.
func (f Family) Generator() (*Generator, error) {
	analysis, err := compensation.Analyze(f.Model, f.Threshold)
	return &Generator{f, analysis}, err
}

// DIC returns the DICs of a neuron at the family's threshold.
func (g *Generator) DIC(conductances []float64) compensation.DIC { return g.analysis.DIC(conductances) }

// Neuron returns the conductances of one random neuron with the target DICs.
// A draw that needs a negative conductance is made again.
func (g *Generator) Neuron(random *rand.Rand, target Target) ([]float64, error) {
	f := &g.family
	solved := f.Solved(target)
	wanted := compensation.DIC{Slow: target.Slow, UltraSlow: target.UltraSlow}
	for range maxDraws {
		neuron := f.Draw(random)
		if err := g.analysis.Compensate(neuron, f.BaseSolved, f.Base, f.Iterations); err != nil {
			return nil, err
		}
		f.ApplyGuess(neuron, solved, target)
		if err := g.analysis.Compensate(neuron, solved, wanted, f.Iterations); err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(neuron, func(value float64) bool { return !(value >= 0) }) {
			return neuron, nil
		}
	}
	return nil, fmt.Errorf("%w (g_s %.3g, g_u %.3g)", ErrUnreachable, target.Slow, target.UltraSlow)
}

// Population returns n random neurons with the target DICs.
func (f Family) Population(random *rand.Rand, target Target, n int) ([][]float64, error) {
	generator, err := f.Generator()
	neurons := make([][]float64, max(n, 0))
	for i := 0; i < n && err == nil; i++ {
		neurons[i], err = generator.Neuron(random, target)
	}
	if err != nil {
		return nil, err
	}
	return neurons, nil
}
