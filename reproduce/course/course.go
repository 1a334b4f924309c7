// Package course holds what the cells of every lesson call. Each lesson in notebooks/lessons has a package
// below this one, with its exercises, its data and its pictures. Package check marks the exercises.
//
// Unlike the papers' notebooks, a lesson stores no result and records no claim.
package course

import (
	"neurofit/lib/figure"
	"neurofit/reproduce/internal/cell"
)

// Forecaster is a fitted neuron, whatever the method. It continues a history of the voltage, in mV,
// to the length of current. Both begin at the same sample, and the result begins with the history.
type Forecaster func(history, current []float64) []float64

// Must returns value, or ends the cell with err.
func Must[T any](value T, err error) T {
	cell.Check(err)
	return value
}

// Show displays a figure below the cell.
func Show(f *figure.Figure) { cell.Show(f) }
