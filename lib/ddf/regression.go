package ddf

import (
	"context"
	"math/rand/v2"

	"neurofit/lib/progress"
)

// regression is a set of examples with k-means centres, both in an order that
// keeps neighbours together.
type regression struct {
	examples []example
	centres  [][]float64
}

// newRegression takes over examples, and reorders them. The centres are placed
// on one state in every stride.
func newRegression(
	ctx context.Context, examples []example, centres, stride int, random *rand.Rand,
) (regression, error) {
	sortExamples(examples)
	var states [][]float64
	for i := 0; i < len(examples); i += stride {
		states = append(states, examples[i].state)
	}
	placed, err := kMeans(ctx, states, centres, random)
	sortCentres(placed)
	return regression{examples: examples, centres: placed}, err
}

func sortExamples(examples []example) {
	sortByLocality(examples, func(e example) []float64 { return e.state }, groupSize)
}

func sortCentres(centres [][]float64) {
	const centresPerRegister = 8 // So many Gaussians are computed, or skipped, at once.
	sortByLocality(centres, func(centre []float64) []float64 { return centre }, centresPerRegister)
}

// equations sums the normal equations of the examples, for a basis on the centres.
func (r regression) equations(
	ctx context.Context, workers int, basis Basis, report progress.Func,
) (*normalEquations, error) {
	dimension := len(r.examples[0].state)
	return accumulate(ctx, workers, newFeatures(basis, r.centres, dimension), r.examples, report)
}
