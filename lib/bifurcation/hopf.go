package bifurcation

import (
	"context"
	"fmt"
	"math"

	"neurofit/lib/neuron"
)

// HopfPoint is a Hopf bifurcation at one value of a second parameter.
type HopfPoint struct {
	Parameter float64
	Equilibrium
}

// HopfCurves traces the Hopf points of a family of models through the plane of
// the current and a second parameter. It follows the equilibria at each of the
// given parameter values, and joins the points that are nearest in voltage.
// A curve that turns back in the parameter comes out as two that end together.
func HopfCurves(
	ctx context.Context, family func(parameter float64) neuron.Model, parameters []float64, over Voltages,
) ([][]HopfPoint, error) {
	var curves [][]HopfPoint
	var open []int // The curves that reached the previous parameter value.
	for _, parameter := range parameters {
		branch, err := Follow(ctx, family(parameter), over)
		if err != nil {
			return nil, fmt.Errorf("at parameter %g: %w", parameter, err)
		}
		ends := make([]Equilibrium, len(open))
		for i, curve := range open {
			ends[i] = curves[curve][len(curves[curve])-1].Equilibrium
		}
		var reached []int
		for i, hopf := range branch.Hopfs {
			curve := len(curves)
			// A point continues a curve if each is the other's nearest.
			if end := nearest(ends, hopf); end >= 0 && nearest(branch.Hopfs, ends[end]) == i {
				curve = open[end]
			} else {
				curves = append(curves, nil)
			}
			curves[curve] = append(curves[curve], HopfPoint{Parameter: parameter, Equilibrium: hopf})
			reached = append(reached, curve)
		}
		open = reached
	}
	return curves, nil
}

// nearest returns the index of the candidate closest in voltage, or −1.
func nearest(candidates []Equilibrium, to Equilibrium) int {
	best, distance := -1, math.Inf(1)
	for i, c := range candidates {
		if d := math.Abs(c.State[0] - to.State[0]); d < distance {
			best, distance = i, d
		}
	}
	return best
}
