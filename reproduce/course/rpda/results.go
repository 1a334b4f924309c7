package rpda

// The pictures of a student's results.

import (
	"fmt"
	"image/color"
	"math"
	"sync"

	"neurofit/lib/figure"
)

// onMap can be seen on any colour of a landscape.
var onMap = figure.Style{Color: color.White, Width: 1.3}

// landscape draws the misfit on a square grid over gNa and gK, with gL at its true value, and marks the truth.
func landscape(panel *figure.Panel, data Recording, M, side int) *figure.Panel {
	sodium, potassium := span(side, Low[0], High[0]), span(side, Low[1], High[1])
	misfits := make([][]float64, side)
	var rows sync.WaitGroup
	for i, gK := range potassium {
		rows.Go(func() {
			for _, gNa := range sodium {
				misfits[i] = append(misfits[i], RMS(residualsOf(data, M)([]float64{gNa, gK, Truth[2]})))
			}
		})
	}
	rows.Wait()
	return panel.Heatmap(sodium, potassium, misfits, figure.ColorScale{Label: misfitLabel}).
		Labels(sodiumLabel, "gK (mS/cm²)").XRange(Low[0], High[0]).YRange(Low[1], High[1]).
		Points(Truth[:1], Truth[1:2], figure.Style{Label: "truth", Color: figure.Orange, Marker: figure.Ring, Size: 5})
}

func drawPath(panel *figure.Panel, path [][]float64, style figure.Style) {
	var sodium, potassium []float64
	for _, p := range path {
		sodium, potassium = append(sodium, p[0]), append(potassium, p[1])
	}
	style.Width, style.Marker, style.Size = 1.2, figure.Dot, 1.8
	panel.Line(sodium, potassium, style)
}

// PathPicture shows the misfit over gNa and gK as the blocks grow. paths holds the search at each block size M,
// and plain is a search that ran free from the start.
func PathPicture(data Recording, paths map[int][][]float64, plain [][]float64) *figure.Figure {
	const side = 23 // Of the grid, which costs side² runs for each panel.
	f := figure.New(2, 2)
	f.Title, f.RowHeight = "The misfit as M grows, and the searches (simulated cell, gL known)", 2.8
	for i, M := range []int{2, 32, 512, len(data.Voltage)} {
		panel := landscape(f.Panel(i/2, i%2).Title(blockName(M, data)), data, M, side)
		for block, path := range paths {
			if min(block, len(data.Voltage)) == M {
				drawPath(panel, path, figure.Style{Label: "RPDA", Color: figure.SkyBlue})
			}
		}
	}
	drawPath(f.Panel(1, 1), plain, figure.Style{Label: "plain fit", Color: figure.Vermilion})
	return f
}

// IsFound reports whether every conductance in p is within 2% of the cell's.
func IsFound(p []float64) bool {
	for k, truth := range Truth {
		if !(math.Abs(p[k]/truth-1) <= 0.02) { // Negated so that NaN fails.
			return false
		}
	}
	return true
}

// EndsPicture joins each start to the end of its search, and counts the searches that found the cell.
func EndsPicture(method string, starts, ends [][]float64) *figure.Figure {
	f := figure.New(1, 1)
	panel := f.Panel(0, 0).Labels(sodiumLabel, "gK (mS/cm²)").XRange(10, 250).YRange(0, 62)
	found := 0
	for i, end := range ends {
		style := figure.Style{Label: "ended elsewhere", Color: figure.Vermilion, Size: 3}
		if IsFound(end) {
			style.Label, style.Color = "found the cell", figure.Blue
			found++
		}
		start, faint := starts[i], figure.Style{Color: figure.Fade(style.Color, 0.4)}
		panel.Line([]float64{start[0], end[0]}, []float64{start[1], end[1]}, faint).
			Points(start[:1], start[1:2], figure.Style{Label: "start", Color: figure.Grey, Marker: figure.Ring}).
			Points(end[:1], end[1:2], style)
	}
	f.Title = fmt.Sprintf("%s: %d of %d starts found the simulated cell", method, found, len(ends))
	f.Width, f.RowHeight = 5.5, 3
	return f
}

// ForecastPicture lays the free runs of a first guess and of a fit over a recording.
func ForecastPicture(data Recording, guess, fitted []float64) *figure.Figure {
	f := figure.New(3, 1)
	f.Title, f.RowHeight, f.RowWeights = "The simulated cell under a new current", 1.6, []float64{1, 2, 2}
	f.Panel(0, 0).Trace(0, Dt, data.Current, figure.Style{}).Labels("", "I (µA/cm²)")
	for i, p := range [][]float64{guess, fitted} {
		voltage, _ := NaKL.Run(p, data.Current)
		misfit := RMS(moved(voltage, -1, data.Voltage))
		label := fmt.Sprintf("%s: misfit %.1f mV RMS", []string{"first guess", "your fit"}[i], misfit)
		f.Panel(i+1, 0).Trace(0, Dt, data.Voltage, measured).Trace(0, Dt, voltage, modelled(label)).
			Labels([]string{"", timeLabel}[i], voltageLabel).YRange(-100, 60)
	}
	return f
}

// SodiumPicture sets a fitted model's voltage, and its sodium current from 10 to 15 ms, beside the cell's.
func SodiumPicture(data Recording, model Model, p []float64) *figure.Figure {
	voltage, sodium := model.Run(p, data.Current)
	_, truth := NaKL.Run(Truth, data.Current)
	f := figure.New(1, 2)
	f.Title, f.RowHeight, f.ColumnWeights = "The fitted model and the simulated cell", 2.4, []float64{2, 1}
	f.Panel(0, 0).Labels(timeLabel, voltageLabel).YRange(-100, 60).
		Trace(0, Dt, data.Voltage, measured).Trace(0, Dt, voltage, modelled("model"))
	f.Panel(0, 1).Labels(timeLabel, "sodium current (µA/cm²)").XRange(10, 15).
		Trace(0, Dt, truth, figure.Style{Label: "cell", Width: 1.2}).Trace(0, Dt, sodium, modelled("model"))
	return f
}
