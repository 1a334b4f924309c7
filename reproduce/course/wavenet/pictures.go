package wavenet

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"neurofit/lib/figure"
)

// The pictures in this file introduce the ideas, and need nothing of the student's.

const simulated = "Simulated FitzHugh–Nagumo neuron"

func grid(from, to float64, points int) []float64 {
	return floats.Span(make([]float64, points), from, to)
}

// curve draws y = f(x) between two values of x.
func curve(panel *figure.Panel, from, to float64, f func(float64) float64, style figure.Style) {
	x := grid(from, to, 401)
	y := make([]float64, len(x))
	for i := range x {
		y[i] = f(x[i])
	}
	panel.Line(x, y, style)
}

// Puzzle shows the training run, and how the best linear rule forecasts the test.
func Puzzle() *figure.Figure {
	training, test := Training(Strongest, 1), Test(2)
	f := figure.New(3, 2)
	f.Title, f.RowHeight, f.ColumnWeights, f.RowWeights = simulated, 1.7, []float64{2, 1}, []float64{0.7, 1, 1.2}
	const shown = 1000 // Samples.
	f.Panel(0, 0).Title("The first second of the data").Labels("", "current").
		Trace(0, Step, Column(training.Drive[:shown], 0), figure.Style{})
	f.Panel(1, 0).Labels("time (ms)", "state").
		Trace(0, Step, Column(training.States[:shown], 0), figure.Style{Label: "voltage v"}).
		Trace(0, Step, Column(training.States[:shown], 1), figure.Style{Label: "recovery w", Color: figure.Blue})
	f.Span(0, 1, 2, 1).Title("All 3000 states").Labels("v", "w").
		Points(Column(training.States, 0), Column(training.States, 1), figure.Style{Size: 0.6})
	drawForecast(f.Span(2, 0, 1, 2), test, Forecast{"A new current, forecast by a linear rule", Linear(training, test)})
	return f
}

// BumpPicture shows a box, and what three running averages make of it.
func BumpPicture() *figure.Figure {
	// smoothed is the recurrence of Cox and de Boor for a B-spline.
	var smoothed func(times, u float64) float64
	smoothed = func(times, u float64) float64 {
		switch {
		case times > 0:
			return (u*smoothed(times-1, u) + (times+1-u)*smoothed(times-1, u-1)) / times
		case 0 <= u && u < 1:
			return 1
		}
		return 0
	}
	f := figure.New(1, 4)
	f.RowHeight = 1.8
	for times, title := range []string{"a box", "averaged once", "twice", "three times: φ"} {
		panel := f.Panel(0, times).Title(title).Labels("u", "").YRange(0, 1.05).XTicks(0, 1, 2, 3, 4)
		shape := func(u float64) float64 { return smoothed(float64(times), u) }
		curve(panel, -0.5, 4.5, shape, figure.Style{Color: figure.Blue, Width: 1.4})
	}
	return f
}

// WaveletPicture shows five narrow bumps that add up to φ, and with alternating signs to ψ.
func WaveletPicture() *figure.Figure {
	f := figure.New(1, 2)
	f.RowHeight = 2.4
	same := f.Panel(0, 0).Title("All signs alike").Labels("u", "value").YRange(-0.4, 0.7)
	alternating := f.Panel(0, 1).Title("Signs that alternate").Labels("u", "value").YRange(-0.4, 0.7)
	part := figure.Style{Label: "narrow bumps", Color: figure.Grey, Dashed: true}
	for n, binomial := range []float64{1, 4, 6, 4, 1} {
		narrow := func(u float64) float64 { return binomial / 8 * bump(2*u-float64(n)) }
		curve(same, 0, 4, narrow, part)
		curve(alternating, 0, 4, func(u float64) float64 { return math.Pow(-1, float64(n)) * narrow(u) }, part)
	}
	curve(same, 0, 4, bump, figure.Style{Label: "their sum, φ", Color: figure.Blue, Width: 1.6})
	curve(alternating, 0, 4, wavelet, figure.Style{Label: "their sum, ψ", Color: figure.Vermilion, Width: 1.6})
	return f
}

// CoverPicture shows the functions of one input, for three copies and two levels.
func CoverPicture() *figure.Figure {
	frame := Frame{Copies: 3, Levels: 2}
	f := figure.New(1, 3)
	first := 0
	for column, title := range []string{"3 bumps", "level 0: 3 wavelets", "level 1: 6 wavelets"} {
		panel := f.Panel(0, column).Title(title).Labels("scaled input x", "").XTicks(0, 0.5, 1)
		panel.Shade(0, 1, figure.Style{Color: figure.Grey})
		shifts := 1 << max(column-1, 0)
		for i := range frame.Copies * shifts {
			k, n := i/shifts, i%shifts
			style := figure.Style{Color: figure.Color(k), Dashed: n == 1, Width: 1.2}
			if n == 0 {
				style.Label = fmt.Sprint("k = ", k)
			}
			curve(panel, -0.5, 1.5, func(x float64) float64 { return cover(frame, x)[first+i] }, style)
		}
		first += frame.Copies * shifts
	}
	return f
}

// ProductPicture shows three products of a function of one input and a function of another.
func ProductPicture() *figure.Figure {
	frame, x := Frame{Copies: 3, Levels: 1}, grid(0, 1, 61)
	const middleBump, middleWavelet = 1, 4 // Their places in cover.
	f := figure.New(1, 3)
	for column, product := range []struct {
		title         string
		first, second int
	}{
		{"bump × bump", middleBump, middleBump},
		{"wavelet × bump", middleWavelet, middleBump},
		{"wavelet × wavelet", middleWavelet, middleWavelet},
	} {
		z := make([][]float64, len(x))
		for i := range x {
			for j := range x {
				z[i] = append(z[i], cover(frame, x[j])[product.first]*cover(frame, x[i])[product.second])
			}
		}
		f.Panel(0, column).Title(product.title).Labels("first input", "second input").XTicks(0, 0.5, 1).
			YTicks(0, 0.5, 1).Heatmap(x, x, z, figure.ColorScale{Diverging: true})
	}
	return f
}

// SumPicture shows that G grows with the data, and that GᵀG does not.
func SumPicture() *figure.Figure {
	f := figure.New(1, 1)
	f.RowHeight = 2.2
	blue, red := figure.Style{Color: figure.Blue}, figure.Style{Color: figure.Vermilion}
	f.Panel(0, 0).Diagram(20, 6).
		Node(1.8, 3.3, 2, 5.2, "G", blue).Node(1.8, 4.6, 2, 0.45, "", red).Text(1.8, 0.3, "M × J", figure.Style{}).
		Arrow(3, 4.6, 5, 4.6, red).Text(4, 5.2, "one row, g", red).
		Node(5.6, 3.8, 0.45, 2, "", red).Text(6.3, 3.8, "×", figure.Style{}).Node(7.8, 3.8, 2, 0.45, "", red).
		Text(9.5, 3.8, "=", figure.Style{}).Node(11.2, 3.8, 2, 2, "its share", red).
		Text(11.2, 2.3, "J × J", figure.Style{}).
		Arrow(12.6, 3.8, 16.2, 3.8, figure.Style{}).Text(14.4, 4.4, "add, and forget g", figure.Style{}).
		Node(17.6, 3.8, 2, 2, "the sum", blue).Text(17.6, 2.3, "J × J", figure.Style{})
	return f
}

// PenaltyPicture shows fits to noisy points with a gap, under three penalties.
func PenaltyPicture() *figure.Figure {
	frame := Frame{Copies: 5, Levels: 2}
	var x, y [][]float64
	for i, at := range slices.Concat(grid(0.05, 0.35, 14), grid(0.65, 0.95, 14)) {
		x = append(x, []float64{at})
		y = append(y, []float64{math.Sin(math.Pi*at) + 0.05*math.Sin(float64(7*i*i))}) // The last term is the noise.
	}
	gram, target := accumulate(frame, x, y)
	f := figure.New(1, 3)
	for column, gamma := range []float64{1e-9, 1e-2, 3} {
		sigma := mat.Col(nil, 0, weights(gram, target, gamma))
		panel := f.Panel(0, column).Title(fmt.Sprintf("γ = %g", gamma)).Labels("x", "y").YRange(-0.5, 2)
		fit := func(at float64) float64 { return floats.Dot(cover(frame, at), sigma) }
		curve(panel, 0, 1, fit, figure.Style{Color: figure.Vermilion, Width: 1.2})
		panel.Points(Column(x, 0), Column(y, 0), figure.Style{Size: 1.4})
	}
	return f
}

// FreeRunPicture shows how a step makes the next state, with all states known and with lags.
func FreeRunPicture() *figure.Figure {
	f := figure.New(1, 2)
	plain, blue, red := figure.Style{}, figure.Style{Color: figure.Blue}, figure.Style{Color: figure.Vermilion}
	for column, names := range [][]string{
		{"Two outputs replace both states", "v now", "w now", "v next", "w next"},
		{"One output pushes the oldest out", "v now", "v before", "v next", "v now"},
	} {
		panel := f.Panel(0, column).Title(names[0]).Diagram(10, 6).
			Node(1.2, 4.3, 2, 1, names[1], blue).Node(1.2, 3, 2, 1, names[2], blue).Node(1.2, 1, 2, 1, "drive", plain).
			Node(5, 3, 1.6, 1.6, "f", plain).
			Arrow(2.3, 4.2, 4.1, 3.4, plain).Arrow(2.3, 3, 4.1, 3, plain).Arrow(2.3, 1.1, 4.1, 2.6, plain).
			Node(8.8, 4.3, 2, 1, names[3], red).Arrow(5.9, 3.4, 7.7, 4.2, red).
			Text(1.2, 5.4, "state", plain).Text(8.8, 5.4, "next state", plain)
		if column == 0 {
			panel.Node(8.8, 3, 2, 1, names[4], red).Arrow(5.9, 3, 7.7, 3, red)
		} else {
			panel.Node(8.8, 3, 2, 1, names[4], blue).Arrow(6, 4.5, 7.7, 3.1, blue).
				Line([]float64{2.3, 6}, []float64{4.5, 4.5}, blue)
		}
	}
	return f
}

// LagPicture shows steady firing in the true states, and in the voltage and its last change.
func LagPicture() *figure.Figure {
	const current, settled, shown = 0.06, 300, 100 // The last two are samples.
	states := freeRun(trueMap, []float64{0, 0}, slices.Repeat([][]float64{{current}}, settled+shown))[settled:]
	v, w := Column(states, 0), Column(states, 1)
	change := floats.SubTo(make([]float64, shown-1), v[1:], v[:shown-1])
	f := figure.New(1, 3)
	f.Title, f.RowHeight = simulated+", at I = 0.06", 2.3
	mark := func(panel *figure.Panel, x, y []float64) {
		panel.Line(x, y, figure.Style{})
		for m := 1; m < len(x); m++ {
			const level = 0.4 // The dots stand where v crosses it.
			before, now := v[m], v[m+1]
			if share := (level - before) / (now - before); 0 <= share && share < 1 {
				style := figure.Style{Color: figure.Blue, Size: 3.5}
				if now > before {
					style.Color = figure.Vermilion
				}
				between := func(z []float64) []float64 { return []float64{z[m-1] + share*(z[m]-z[m-1])} }
				panel.Points(between(x), between(y), style)
			}
		}
	}
	mark(f.Panel(0, 0).Title("What we record").Labels("time (ms)", "v"), grid(Step, (shown-1)*Step, shown-1), v[1:])
	mark(f.Panel(0, 1).Title("The true states").Labels("v", "w"), v[1:], w[1:])
	mark(f.Panel(0, 2).Title("From two voltages").Labels("v", "v minus the v before"), v[1:], change)
	return f
}
