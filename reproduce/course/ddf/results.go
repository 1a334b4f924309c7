package ddf

import (
	"math"

	"neurofit/lib/figure"
	"neurofit/lib/recording"
)

// element returns element k of every state, or NaN for one that lacks it.
func element(states [][]float64, k int) []float64 {
	values := make([]float64, len(states))
	for i, state := range states {
		values[i] = math.NaN()
		if k < len(state) {
			values[i] = state[k]
		}
	}
	return values
}

// Portrait draws the first two elements of states, and of centres if there are any.
func Portrait(states, centres [][]float64) *figure.Figure {
	f := figure.New(1, 1)
	f.Title, f.Width, f.RowHeight = "The states of the simulated neuron", 4.6, 4
	p := f.Panel(0, 0).Labels("V(n) (mV)", "V(n − τ) (mV)").Points(element(states, 0), element(states, 1), dataDots)
	if len(centres) > 0 {
		p.Points(element(centres, 0), element(centres, 1), centreDots)
	}
	return f
}

// Forecast draws a forecast over the simulated cell.
func Forecast(title string, cell recording.Recording, forecast []float64) *figure.Figure {
	f := figure.Forecast(cell, forecast)
	f.Title, f.NoLetters = title+" (simulated data)", true
	return f
}

// Scores holds how the maps from one recording did, with an element for each ridge.
type Scores struct {
	OneStep, FreeRun []float64 // Root mean square errors, mV.
	Gamma            []float64 // Of the free run.
	CurrentShare     []float64 // The current's weight, over its true value h/C.
}

// OverRidge draws the scores of maps from several recordings, each in a colour of its own.
func OverRidge(ridges []float64, scores []Scores) *figure.Figure {
	f := figure.New(2, 2)
	f.Title, f.RowHeight = "Maps of the simulated neuron, from several recordings", 2.3
	oneStep := f.Panel(0, 0).Title("One step").Labels("β", "RMSE (mV)").LogX().YRange(0, math.NaN())
	freeRun := f.Panel(0, 1).Title("Free run").Labels("β", "RMSE (mV)").LogX().YRange(0, math.NaN())
	gamma := f.Panel(1, 0).Title("The free run's spikes").Labels("β", "Γ").LogX().YRange(-0.2, 1)
	weight := f.Panel(1, 1).Title("The current's weight").Labels("β", "share of the true h/C").LogX().
		HLine(1, figure.Style{Color: figure.Grey, Dashed: true}).YRange(math.NaN(), 1.1)
	for i, s := range scores {
		style := figure.Style{Color: figure.Color(i), Marker: figure.Dot}
		oneStep.Line(ridges, s.OneStep, style)
		freeRun.Line(ridges, s.FreeRun, style)
		gamma.Line(ridges, s.Gamma, style)
		weight.Line(ridges, s.CurrentShare, style)
	}
	return f
}

// PairForecast draws the forecasts of two coupled cells.
func PairForecast(pair recording.Circuit, forecasts [2][]float64) *figure.Figure {
	f := figure.New(2, 1)
	f.Title, f.NoLetters, f.RowHeight = "Two simulated neurons with a gap junction", true, 1.8
	for i, cell := range pair {
		f.Panel(i, 0).Labels([]string{"", timeLabel}[i], []string{"cell 1 (mV)", "cell 2 (mV)"}[i]).
			Trace(0, Step, cell.Voltage, figure.Style{Label: "data"}).
			Forecast(cell, forecasts[i], figure.Style{Label: "forecast", Color: figure.Vermilion})
	}
	return f
}
