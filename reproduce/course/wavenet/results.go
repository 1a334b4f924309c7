package wavenet

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"neurofit/lib/figure"
	"neurofit/lib/score"
)

// The pictures in this file draw what the student's functions have made.

// drawable replaces infinite values by NaN, which breaks a line.
func drawable(values []float64) []float64 {
	kept := slices.Clone(values)
	for i, value := range kept {
		if math.IsInf(value, 0) {
			kept[i] = math.NaN()
		}
	}
	return kept
}

// SodiumFits draws the curve of Sodium, and its fits. sigmas[i] holds the weights for i levels of wavelets.
func SodiumFits(copies int, sigmas []*mat.Dense) *figure.Figure {
	x, y := Sodium()
	voltage, truth := grid(sodiumFrom, sodiumTo, len(x)), Column(y, 0)
	f := figure.New(1, len(sigmas))
	f.RowHeight = 2.4
	for levels, sigma := range sigmas {
		fit := make([]float64, len(x))
		for m := range x {
			fit[m] = floats.Dot(row(Frame{copies, levels}, x[m]), mat.Col(nil, 0, sigma))
		}
		title := fmt.Sprintf("levels %d: RMSE %.1f", levels, score.RMSE(truth, fit))
		f.Panel(0, levels).Title(title).Labels("voltage (mV)", "sodium current (µA/cm²)").YRange(-85, 15).
			Line(voltage, truth, figure.Style{Label: "true", Width: 1.6}).
			Line(voltage, drawable(fit), figure.Style{Label: "fit", Color: figure.Vermilion, Width: 1.2})
	}
	return f
}

// Forecast is a forecast of v through a whole Run.
type Forecast struct {
	Name    string
	Voltage []float64
}

// Forecasts draws the current of a test, and below it each forecast over the true v.
func Forecasts(test Run, forecasts ...Forecast) *figure.Figure {
	f := figure.New(1+len(forecasts), 1)
	f.Title, f.RowHeight = simulated, 1.35
	f.RowWeights = append([]float64{0.6}, slices.Repeat([]float64{1}, len(forecasts))...)
	f.Panel(0, 0).Labels("", "current").YTicks(0.02, 0.06).Trace(0, Step, Column(test.Drive, 0), figure.Style{})
	for i, forecast := range forecasts {
		drawForecast(f.Panel(1+i, 0), test, forecast)
	}
	return f
}

func drawForecast(panel *figure.Panel, test Run, forecast Forecast) {
	verdict := "diverged"
	switch percent := test.Error(forecast.Voltage); {
	case percent < 0.01:
		verdict = "error below 0.01%"
	case percent < 10:
		verdict = fmt.Sprintf("error %.2g%%", percent)
	case percent < 1e4:
		verdict = fmt.Sprintf("error %.0f%%", percent)
	}
	style := figure.Style{Label: "forecast", Color: figure.Vermilion, Width: 1}
	panel.Title(forecast.Name+": "+verdict).Labels("time (ms)", "v").YRange(-0.7, 1.4).YTicks(0, 1).
		Trace(0, Step, Column(test.States, 0), figure.Style{Label: "true", Width: 1.6}).
		Trace(0, Step, drawable(forecast.Voltage), style)
}

// Portrait is a learned map of (v, w, I), whose nullclines are to be drawn at one current.
type Portrait struct {
	Name     string
	Next     Map
	Training Run
	Current  float64
}

// Nullclines draws, for each portrait, where the true and the learned map leave v unchanged, and where w.
func Nullclines(portraits ...Portrait) *figure.Figure {
	const columns = 2
	f := figure.New((len(portraits)+columns-1)/columns, columns)
	f.Title, f.RowHeight = simulated, 2.8
	v, w := grid(-0.6, 1.3, 90), grid(-0.3, 0.1, 70)
	for i, p := range portraits {
		panel := f.Panel(i/columns, i%columns).Title(fmt.Sprintf("%s, at I = %g", p.Name, p.Current)).
			Labels("v", "w").XRange(v[0], v[len(v)-1]).YRange(w[0], w[len(w)-1])
		visited := figure.Style{Label: "data", Color: figure.Fade(figure.Grey, 0.4), Size: 0.7}
		panel.Points(Column(p.Training.States, 0), Column(p.Training.States, 1), visited)
		truth := figure.Style{Label: "true"}
		curve(panel, v[0], v[len(v)-1], func(v float64) float64 { return v*(v-1)*(v-cell().A) - p.Current }, truth)
		curve(panel, v[0], v[len(v)-1], func(v float64) float64 { return -v / cell().Gamma }, truth)
		for state, style := range []figure.Style{
			{Label: "learned, v", Color: figure.Vermilion, Size: 1},
			{Label: "learned, w", Color: figure.Blue, Size: 1},
		} {
			x, y := zeros(v, w, func(v, w float64) float64 {
				at := []float64{v, w, p.Current}
				return p.Next(at)[state] - at[state]
			})
			panel.Points(x, y, style)
		}
	}
	return f
}

// zeros returns the points on the lines of a grid at which f changes sign, by linear interpolation.
func zeros(xs, ys []float64, f func(x, y float64) float64) (x, y []float64) {
	values := make([][]float64, len(xs))
	between := func(i, j, k, l int) {
		if a, b := values[i][j], values[k][l]; a*b < 0 && !math.IsInf(a-b, 0) {
			share := a / (a - b)
			x, y = append(x, xs[i]+share*(xs[k]-xs[i])), append(y, ys[j]+share*(ys[l]-ys[j]))
		}
	}
	for i := range xs {
		for j := range ys {
			values[i] = append(values[i], f(xs[i], ys[j]))
			between(i, j, max(i-1, 0), j)
			between(i, j, i, max(j-1, 0))
		}
	}
	return x, y
}
