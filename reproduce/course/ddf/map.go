// Package ddf holds the exercises, the simulated cell and the pictures of lesson 2, on data-driven forecasting.
package ddf

import (
	"math"

	"neurofit/lib/recording"
	"neurofit/lib/score"
	"neurofit/reproduce/course"
)

// Map is a fitted neuron: the rule that takes V(n) to V(n+1).
type Map struct {
	Dimension, Delay int         // D, and τ in samples.
	Shape            float64     // R, mV⁻².
	Centres          [][]float64 // mV.
	Weights          []float64   // One for each centre, in mV, and last that of the current, h/C.
}

// Plan is what fit must be told. It counts in the samples of one recording.
type Plan struct {
	Centres          int     // How many Gaussians there are.
	Dimension, Delay int     // D, and τ in samples.
	Shape, Ridge     float64 // R in mV⁻², and β.
}

// Settings is what learn must be told. Unlike a Plan, it means the same at any sampling step.
// No field has a default. The lesson's values are 60, 2, 0.5, 0.003 and 10.
type Settings struct {
	Centres   int     // How many Gaussians there are. The time of a fit is about proportional to it.
	Dimension int     // D: how many voltages a state holds. A forecast needs a history longer than (D − 1)τ.
	Delay     float64 // τ: the time between those voltages, ms.
	Shape     float64 // R, mV⁻²: a Gaussian falls to 1/e at 1/√R mV from its centre.
	Ridge     float64 // β: the penalty on large weights, for a recording with a sample every 0.1 ms.
}

// Plan returns the settings for a recording with a sample every step ms. The delay is at least one sample.
// Finer sampling adds terms to the squared error, so the ridge grows to keep its share of the cost.
func (s Settings) Plan(step float64) Plan {
	return Plan{
		Centres:   s.Centres,
		Dimension: s.Dimension,
		Delay:     max(1, int(math.Round(s.Delay/step))),
		Shape:     s.Shape,
		Ridge:     s.Ridge * (Step / step),
	}
}

// SquaredDistance returns |a − b|², for two states of one length.
func SquaredDistance(a, b []float64) float64 {
	sum := 0.0
	for k, x := range a {
		sum += (x - b[k]) * (x - b[k])
	}
	return sum
}

// OneStepError returns the root mean square error, in mV, of forecasts that look one sample ahead.
// Each starts afresh from the last History samples of the cell's own voltage.
func OneStepError(forecaster course.Forecaster, cell recording.Recording) float64 {
	var forecasts []float64
	for n := History; n < cell.Len(); n++ {
		forecast := forecaster(cell.Voltage[n-History:n:n], cell.Current[n-History:n+1])
		forecasts = append(forecasts, forecast[History])
	}
	return score.RMSE(cell.Voltage[History:], forecasts)
}
