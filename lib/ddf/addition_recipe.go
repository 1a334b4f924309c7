package ddf

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"neurofit/lib/internal/numeric/vec"
)

// recipe is one way to set up a guarded model.
type recipe struct {
	memories []float64 // ms.
	width    float64   // Of the Gaussians, 1/√R, mV.
	// A step counts less when the voltage nearby moves faster than calm, in
	// mV/ms, so that the large errors within spikes do not swamp the small
	// ones that decide their timing.
	calm    float64
	ridge   float64 // Of the refinement, per step of data.
	outlier float64 // mV; in the refinement, errors well beyond it count only logarithmically.
	// The nudge's rate grows by stiffness times the squared slope of the data,
	// so that a spike that noise mistimed does not spoil what follows it.
	stiffness float64
	// clean suits data without noise or an electrode's artefact. There the passive
	// fit gives the true weight of the current, and holding it stops the field
	// from learning the stimulus as if it were the cell.
	clean bool
}

// recipes run from smooth, weakly penalised fields, which suit clean data, to
// narrow ones with long memories, which suit noisy cells that adapt.
var recipes = []recipe{
	{memories: []float64{0.3, 1, 3, 8}, width: 120, calm: 20, ridge: 1e-15, outlier: 5, clean: true},
	{memories: []float64{0.3, 1, 2.5, 5}, width: 70, calm: 20, ridge: 1e-13, outlier: 5, clean: true},
	{memories: []float64{0.6, 2, 8, 30}, width: 40, calm: 40, ridge: 1e-8, outlier: 5, stiffness: 1e-3},
	{memories: []float64{0.6, 2, 8, 30}, width: 25, calm: 40, ridge: 1e-8, outlier: 5, stiffness: 1e-3},
	{memories: []float64{0.6, 2, 8, 30}, width: 25, calm: 1000, ridge: 1e-8, outlier: 15, stiffness: 1e-3},
	{memories: []float64{0.4, 3, 20}, width: 18, calm: 200, ridge: 1e-8, outlier: 15, stiffness: 1e-3},
}

// begin fits a guarded model to single steps of data, and returns it with a
// refiner for it.
func (r recipe) begin(ctx context.Context, m Model, data stretches, centres int, random *rand.Rand) (*Model, *refiner, error) {
	const firstRidge, firstDamping, mostCandidates = 1e-7, 0.1, 15_000
	guard := *m.Guard
	m.Guard, m.Embedding = &guard, Embedding{Memories: r.memories}
	m.Field.Basis = Basis{Radial: Gaussian, Shape: 1 / (r.width * r.width)}
	examples := data.examples(m.Embedding, m.Step)
	states := statesOf(examples)
	guard.cover(states)
	var candidates [][]float64
	for i := 0; i < len(states); i += 1 + len(states)/mostCandidates {
		candidates = append(candidates, states[i])
	}
	var err error
	if m.Field.Centres, err = seedCentres(ctx, candidates, centres, random); err != nil {
		return nil, nil, err
	}
	mass := r.weigh(examples, m.Step)
	for _, e := range examples { // The field learns what the passive membrane leaves.
		e.linear[1] -= guard.Offset - guard.Leak*e.state[0] + m.CurrentWeight*e.linear[0]
	}
	equations, err := accumulate(ctx, 1, newFeatures(m.Field.Basis, m.Field.Centres, m.Embedding.Dimension()), examples, nil)
	if err != nil {
		return nil, nil, err
	}
	terms := len(m.Field.Centres)
	metric := equations.gram
	metric.Data = slices.Clone(metric.Data)
	for i := range terms + 1 {
		vec.Row(metric, i)[i] += firstRidge * mass
	}
	// The current keeps its passive weight, which single steps would erase.
	if err := equations.factor(ctx, 1, evenRidge(terms, firstRidge*mass)); err != nil {
		return nil, nil, err
	}
	m.Field.Weights = equations.solve(terms, terms+1)
	return &m, &refiner{recipe: r, data: data, metric: metric, penalty: r.ridge * mass, damping: firstDamping}, nil
}

// weigh sets each example's weight from the fastest change within 0.2 ms of
// it, and returns the sum of the squared weights.
func (r recipe) weigh(examples []example, step float64) (mass float64) {
	span := max(1, int(math.Round(0.2/step)))
	for n := range examples {
		fastest := 0.0
		for _, near := range examples[max(n-span, 0):min(n+span+1, len(examples))] {
			fastest = max(fastest, math.Abs(near.linear[1]))
		}
		examples[n].weight = 1 / math.Hypot(1, fastest/step/r.calm)
		mass += examples[n].weight * examples[n].weight
	}
	return mass
}
