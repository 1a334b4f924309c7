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
	memories []float64 // The time constants of the fading averages, ms.
	width    float64   // Of the Gaussians, 1/√R, mV.
	// A step counts less when the voltage nearby moves faster than calm, in
	// mV/ms, so that the large errors within spikes do not swamp the small
	// ones that decide their timing.
	calm    float64
	ridge   float64 // Of the refinement, per step of data.
	outlier float64 // mV; in the refinement, errors well beyond it count only logarithmically.
	// The nudge's rate grows by stiffness, in ms/mV², times the squared slope of the data,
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
func (r recipe) begin(
	ctx context.Context, m Model, data stretches, centres int, random *rand.Rand,
) (*Model, *refiner, error) {
	const (
		firstRidge   = 1e-7 // Of the fit to single steps, per step of data.
		firstDamping = 0.1
	)
	guard := *m.Guard // Each recipe has a range of its own.
	m.Guard = &guard
	m.Embedding = Embedding{Memories: r.memories}
	m.Field.Basis = Basis{Radial: Gaussian, Shape: 1 / (r.width * r.width)}
	examples := data.examples(m.Embedding, m.Step)
	states := statesOf(examples)
	guard.cover(states)
	var err error
	m.Field.Centres, err = seedCentres(ctx, thinned(states), centres, random)
	if err != nil {
		return nil, nil, err
	}

	mass := r.weigh(examples, m.Step)
	for _, e := range examples { // The field learns what the passive membrane leaves.
		passiveChange := guard.Offset - guard.Leak*e.state[0] + m.CurrentWeight*e.linear[atCurrent]
		e.linear[atChange] -= passiveChange
	}
	basis := newFeatures(m.Field.Basis, m.Field.Centres, m.Embedding.Dimension())
	equations, err := accumulate(ctx, 1, basis, examples, nil)
	if err != nil {
		return nil, nil, err
	}

	// The refiner needs ΦᵀΦ + βI, so copy it before factor overwrites it.
	terms := len(m.Field.Centres)
	metric := equations.gram
	metric.Data = slices.Clone(metric.Data)
	for i := range terms + 1 {
		vec.Row(metric, i)[i] += firstRidge * mass
	}

	// Solve for the field alone. The current keeps its passive weight, which single steps would erase.
	if err := equations.factor(ctx, 1, evenRidge(terms, firstRidge*mass)); err != nil {
		return nil, nil, err
	}
	m.Field.Weights = equations.solve(terms, terms+atChange)
	return &m, &refiner{recipe: r, data: data, metric: metric, penalty: r.ridge * mass, damping: firstDamping}, nil
}

// thinned returns evenly spaced states, few enough to draw centres from quickly.
func thinned(states [][]float64) [][]float64 {
	const most = 15_000
	stride := 1 + len(states)/most
	var kept [][]float64
	for i := 0; i < len(states); i += stride {
		kept = append(kept, states[i])
	}
	return kept
}

// weigh gives each example the weight 1/√(1 + (speed/calm)²), where speed is the fastest
// change of the voltage within 0.2 ms of it. It returns the sum of the squared weights,
// which is how many steps the data are worth.
func (r recipe) weigh(examples []example, step float64) (mass float64) {
	const reach = 0.2 // ms.
	span := max(1, int(math.Round(reach/step)))
	for n := range examples {
		from, to := max(n-span, 0), min(n+span+1, len(examples))
		largest := 0.0
		for _, near := range examples[from:to] {
			largest = max(largest, math.Abs(near.linear[atChange]))
		}
		speed := largest / step // mV/ms.
		weight := 1 / math.Hypot(1, speed/r.calm)
		examples[n].weight = weight
		mass += weight * weight
	}
	return mass
}
