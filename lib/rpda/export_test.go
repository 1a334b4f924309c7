package rpda

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
)

// EngineCost returns the cost that Fit minimises, at the values of d and from the state x0.
func EngineCost(d compartment.Description, data recording.Recording, x0 []float64, block int) float64 {
	s := search{problem: newProblem(d, []recording.Recording{data}, Settings{})}
	x := s.start(slices.Concat(d.Values(), x0))
	residuals := s.problem.misfit(x, block)
	return floats.Dot(residuals, residuals) / 2
}
