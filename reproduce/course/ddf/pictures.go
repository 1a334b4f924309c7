package ddf

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"neurofit/lib/ddf"
	"neurofit/lib/figure"
	"neurofit/lib/spike"
	"neurofit/reproduce/course"
)

// This file has the pictures that introduce an idea. Those of a student's results are in results.go.

const (
	timeLabel    = "time (ms)"
	voltageLabel = "voltage (mV)"
	changeLabel  = "next change (mV)"

	shownDelay = 5 // τ in the pictures, samples.
)

var (
	dataDots   = figure.Style{Color: figure.Fade(figure.Black, 0.3), Size: 0.9}
	centreDots = figure.Style{Label: "centres", Color: figure.Vermilion, Size: 2.6}
)

// Puzzle draws a recording, and a new current whose answer is missing.
func Puzzle() *figure.Figure {
	f := figure.New(2, 2)
	f.Title, f.NoLetters, f.RowHeight = "A simulated neuron", true, 1.6
	known, asked := Training(), Validation()
	for column, current := range [][]float64{known.Current, asked.Current} {
		f.Panel(0, column).Title([]string{"What we recorded", "A new current"}[column]).
			Trace(0, Step, current, figure.Style{Color: figure.Blue}).YRange(-60, 60).Labels("", "current (µA/cm²)")
		f.Panel(1, column).XRange(0, duration).YRange(-150, 60).Labels(timeLabel, voltageLabel)
	}
	f.Panel(1, 0).Trace(0, Step, known.Voltage, figure.Style{})
	f.Panel(1, 1).Trace(0, Step, asked.Voltage[:History], figure.Style{}).
		Text(duration/2, -45, "What does the cell do now?", figure.Style{Color: figure.Vermilion})
	return f
}

// oneSpike returns the training voltage from 2 ms before a spike to 5 ms after it.
func oneSpike() (voltage, current []float64) {
	cell := Training()
	time := spike.Crossings(cell.Voltage, Step, 0)[3]
	around := cell.Window(time-2, time+5)
	return around.Voltage, around.Current
}

// SameVoltage draws two moments of a spike that have one voltage, and different futures.
func SameVoltage() *figure.Figure {
	f := figure.New(1, 2)
	f.Title, f.RowHeight = "The simulated neuron", 2.7
	voltage, _ := oneSpike()
	rising := slices.IndexFunc(voltage, func(v float64) bool { return v > -30 })
	peak := floats.MaxIdx(voltage)
	falling := peak + floats.NearestIdx(voltage[peak:], voltage[rising])
	left := f.Panel(0, 0).Labels(timeLabel, voltageLabel).Trace(0, Step, voltage, figure.Style{}).
		HLine(voltage[rising], figure.Style{Color: figure.Grey, Dashed: true})
	all := Training().Voltage
	changes := floats.SubTo(make([]float64, len(all)-1), all[1:], all[:len(all)-1])
	right := f.Panel(0, 1).Labels(voltageLabel, changeLabel).Points(all[:len(changes)], changes, dataDots)
	for i, n := range []int{rising, falling} {
		now := figure.Style{Label: []string{"rising", "falling"}[i], Color: figure.Color(i), Size: 3.5}
		before := figure.Style{Color: now.Color, Marker: figure.Ring, Size: 3.5}
		left.Points([]float64{float64(n) * Step}, voltage[n:n+1], now)
		left.Points([]float64{float64(n-shownDelay) * Step}, []float64{voltage[n-shownDelay]}, before)
		right.Points(voltage[n:n+1], []float64{voltage[n+1] - voltage[n]}, now)
	}
	return f
}

// Clusters draws k-means at work on three made-up clouds of points.
func Clusters() *figure.Figure {
	random := rand.New(rand.NewPCG(1, 1))
	var points [][]float64
	for _, cloud := range [][]float64{{2, 2}, {7, 3}, {5, 8}} {
		for range 40 {
			x, y := cloud[0]+0.8*random.NormFloat64(), cloud[1]+0.8*random.NormFloat64()
			points = append(points, []float64{x, y})
		}
	}
	f := figure.New(1, 3)
	f.Title, f.NoLetters, f.RowHeight = "Made-up points, coloured by their nearest centre", true, 2.4
	for column, rounds := range []int{0, 1, 5} {
		centres := ddf.PaperKMeans(points, [][]float64{{0.5, 1}, {3, 0.5}, {1.5, 4}}, rounds)
		p := f.Panel(0, column).Title([]string{"At the start", "After one round", "After five"}[column]).
			XRange(-1, 10).YRange(-1, 11).Labels("first element", "second element")
		for _, point := range points {
			colour := figure.Color(floats.MinIdx(distances(point, centres)))
			p.Points(point[:1], point[1:], figure.Style{Color: colour, Size: 1.4})
		}
		p.Points(element(centres, 0), element(centres, 1), figure.Style{Marker: figure.Square, Size: 3.5})
	}
	return f
}

// sumOfGaussians returns the curve that weights give, for states of one voltage and no current.
func sumOfGaussians(voltages []float64, centres [][]float64, shape float64, weights []float64) []float64 {
	sums := make([]float64, len(voltages))
	for i := range voltages {
		sums[i] = floats.Dot(weights, ddf.PaperRow(voltages[i:i+1], centres, shape, 0))
	}
	return sums
}

// Bumps draws Gaussians along one axis, and a weighted sum of them.
func Bumps() *figure.Figure {
	const shape = 0.003
	centres, weights := [][]float64{{-80}, {-50}, {-20}, {10}}, []float64{1.5, -2, 4, -2.5, 0}
	voltages := floats.Span(make([]float64, 200), -130, 60)
	f := figure.New(1, 2)
	f.RowHeight = 2.4
	left := f.Panel(0, 0).Title("Four Gaussians").Labels("state (mV)", "ψ")
	right := f.Panel(0, 1).Title("Weighted, and summed (black)").Labels("state (mV)", "f (mV)")
	for q := range centres {
		alone := func(weight float64) []float64 {
			return sumOfGaussians(voltages, centres[q:q+1], shape, []float64{weight, 0})
		}
		left.Line(voltages, alone(1), figure.Style{Color: figure.Color(q), Width: 1.2})
		right.Line(voltages, alone(weights[q]), figure.Style{Color: figure.Color(q), Dashed: true})
	}
	right.Line(voltages, sumOfGaussians(voltages, centres, shape, weights), figure.Style{Width: 1.8})
	return f
}

// Overfitting draws one set of noisy points, fitted with three ridges.
func Overfitting() *figure.Figure {
	const shape, count = 0.003, 14
	random := rand.New(rand.NewPCG(2, 1))
	var centres [][]float64
	for _, v := range floats.Span(make([]float64, count), -90, 30) {
		centres = append(centres, []float64{v})
	}
	states, changes := floats.Span(make([]float64, count), -80, 20), make([]float64, count)
	phi := mat.NewDense(count, count+1, nil)
	for i, v := range states {
		changes[i] = 2*math.Sin((v+50)/18) + 0.5*random.NormFloat64()
		phi.SetRow(i, ddf.PaperRow([]float64{v}, centres, shape, 0))
	}
	f := figure.New(1, 3)
	f.Title, f.NoLetters, f.RowHeight = "Made-up points, fitted with 14 Gaussians", true, 2.4
	voltages := floats.Span(make([]float64, 300), -95, 35)
	for column, ridge := range []float64{1e-9, 0.1, 30} {
		weights := course.Must(ddf.PaperRidge(phi, mat.NewVecDense(count, changes), ridge))
		curve := sumOfGaussians(voltages, centres, shape, weights)
		f.Panel(0, column).Title([]string{"Almost no penalty", "A little", "A lot"}[column]).
			Line(voltages, curve, figure.Style{Color: figure.Vermilion, Width: 1.2}).
			Points(states, changes, figure.Style{}).YRange(-5, 5).Labels("state (mV)", changeLabel)
	}
	return f
}

// Regression draws the rows of Φ, and y, that one spike gives.
func Regression() *figure.Figure {
	const shape, count = 0.003, 10
	voltage, current := oneSpike()
	states := statesOf(voltage, 2, shownDelay)
	centres := ddf.PaperKMeans(states, Spread(states, count), Rounds)
	var times, changes []float64
	var rows [][]float64
	for i, state := range states {
		n := shownDelay + i
		times, changes = append(times, float64(n)*Step), append(changes, voltage[n+1]-voltage[n])
		rows = append(rows, ddf.PaperRow(state, centres, shape, mean(current, n))[:count])
	}
	f := figure.New(1, 3)
	f.Title, f.NoLetters, f.RowHeight = "One simulated spike, as a regression", true, 3
	f.ColumnWeights = []float64{1, 2, 1}
	f.Panel(0, 0).Title("The recording").Line(element(states, 0), times, figure.Style{}).Labels(voltageLabel, timeLabel)
	f.Panel(0, 1).Title("The Gaussians in Φ").Labels("centre q", "").XRange(-0.5, count-0.5).
		Heatmap(floats.Span(make([]float64, count), 0, count-1), times, rows, figure.ColorScale{Label: "ψ", High: 1})
	f.Panel(0, 2).Title("The target y").Line(changes, times, figure.Style{}).Labels(changeLabel, "")
	for column := range 3 {
		f.Panel(0, column).YRange(times[0], times[len(times)-1])
	}
	return f
}

// Loop draws how a free run feeds on its own output.
func Loop() *figure.Figure {
	f := figure.New(1, 1)
	f.RowHeight = 1.9
	p := f.Panel(0, 0).Diagram(100, 32)
	for i, text := range []string{"voltage up to n", "state", "row", "voltage at n + 1"} {
		x := 11 + 26*float64(i)
		p.Node(x, 16, 19, 7, text, figure.Style{Color: figure.Grey})
		if i > 0 {
			p.Arrow(x-16.5, 16, x-9.5, 16, figure.Style{})
		}
	}
	back := figure.Style{Color: figure.Vermilion, Width: 1.2}
	p.Node(63, 28, 19, 6, "current", figure.Style{Color: figure.Blue}).Arrow(63, 25, 63, 19.5, figure.Style{})
	p.Line([]float64{89, 89, 11}, []float64{12.5, 6, 6}, back).Arrow(11, 6, 11, 12.5, back)
	p.Text(50, 2.5, "the forecast becomes the past of the next step", back)
	return f
}

// Windows draws two made-up spike trains, and which of their spikes coincide.
func Windows() *figure.Figure {
	const precision = 2 // ms.
	truth, forecast := []float64{10, 30, 52, 70, 88}, []float64{11, 35, 50.7, 53.2, 78, 87}
	f := figure.New(1, 1)
	f.Title, f.RowHeight = fmt.Sprintf("Made-up spikes, with a window of ±%d ms around each true one", precision), 1.6
	p := f.Panel(0, 0).Labels(timeLabel, "").YCategories("forecast", "truth").XRange(0, 100).YRange(-0.6, 1.6)
	for _, time := range truth {
		p.Shade(time-precision, time+precision, figure.Style{Color: figure.Grey})
	}
	p.Raster(truth, 1, figure.Style{Width: 1.5}).Raster(forecast, 0, figure.Style{Color: figure.Vermilion, Width: 1.5})
	return f
}

// Circuit draws two cells and the gap junction between them.
func Circuit() *figure.Figure {
	f := figure.New(1, 1)
	f.RowHeight = 1.5
	p := f.Panel(0, 0).Diagram(100, 20)
	injected, cell := figure.Style{Color: figure.Blue}, figure.Style{Color: figure.Grey}
	through := figure.Style{Color: figure.Vermilion, Width: 1.2}
	p.Circle(30, 10, 7, "cell 1", cell).Arrow(8, 10, 23, 10, injected).Text(14, 13, "its own current", injected)
	p.Circle(70, 10, 7, "cell 2", cell).Arrow(92, 10, 77, 10, injected).Text(86, 13, "its own current", injected)
	p.Arrow(62, 12, 38, 12, through).Text(50, 15, "g₁ (V₂ − V₁)", through)
	p.Arrow(38, 8, 62, 8, through).Text(50, 5, "g₂ (V₁ − V₂)", through)
	return f
}
