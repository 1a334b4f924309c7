package report

import (
	"fmt"
	"image/color"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/figure"
	"neurofit/lib/wavenet"
	"neurofit/reproduce/internal/each"
)

// Structure draws Fig. 1: the network with one input, and in both paradigms.
func Structure() *figure.Figure {
	f := lettered(1, 3)
	f.Title = "The structure of a wavenet"
	f.RowHeight = 2.9
	drawNetwork(f.Panel(0, 0).Title("One input"), []string{"x"}, []string{"f(x)"}, 1)
	drawNetwork(f.Panel(0, 1).Title("Paradigm I"), []string{"v(k)", "w(k)", "I(k)"}, []string{"v(k+1)", "w(k+1)"}, 2)
	drawNetwork(f.Panel(0, 2).Title("Paradigm II"), []string{"v(k)", "…", "v(k−q)", "I(k)"}, []string{"v(k+1)"}, 3)
	return f
}

// drawNetwork joins inputs to outputs through wavelons, and the first states
// inputs also through the linear terms.
func drawNetwork(p *figure.Panel, inputs, outputs []string, states int) {
	const (
		width, height       = 10.0, 12.0
		left, middle, right = 1.2, 5.0, 8.7 // The centres of the three layers.
		half                = 1.1           // Of the width of an input's or output's box.
	)
	level := func(i, n int) float64 { return 5.5 + 2*(float64(n-1)/2-float64(i)) } // The height of box i of n.
	p.Diagram(width, height)
	// join draws the lines through the middle layer at height y, from the first inputs to every output.
	join := func(y float64, from int, style figure.Style) {
		for i := range from {
			p.Line([]float64{left + half, middle - 0.7}, []float64{level(i, len(inputs)), y}, style)
		}
		for i := range outputs {
			p.Line([]float64{middle + 0.7, right - half}, []float64{y, level(i, len(outputs))}, style)
		}
	}
	for j, name := range []string{"g1", "g2", "g3", "…", "gJ"} {
		y := 8.8 - 1.9*float64(j)
		if name == "…" {
			p.Text(middle, y, name, figure.Style{})
			continue
		}
		join(y, len(inputs), figure.Style{Color: figure.Grey, Width: 0.5})
		p.Circle(middle, y, 0.7, name, figure.Style{Color: figure.Blue})
	}
	linear := figure.Style{Color: figure.Vermilion, Dashed: true}
	join(10.7, states, linear)
	p.Line([]float64{middle - 0.7, middle + 0.7}, []float64{10.7, 10.7}, linear)
	p.Text(middle, 11.4, "linear terms", linear)
	for i, name := range inputs {
		p.Node(left, level(i, len(inputs)), 2*half, 1.2, name, figure.Style{})
	}
	for i, name := range outputs {
		p.Node(right, level(i, len(outputs)), 2*half, 1.2, name, figure.Style{Color: figure.Green})
	}
}

// Functions draws Fig. 2: the quadratic spline, its wavelet, and their displaced copies.
func Functions() *figure.Figure {
	frame := wavenet.Frame{Spline: wavenet.Quadratic, Displaced: 3}
	f := lettered(2, 2)
	f.Title = "The quadratic spline and its wavelet"
	f.RowHeight = 1.8
	drawFunction(f.Panel(0, 0).Labels("x", "scaling function"), f.Panel(1, 0), "φ", frame.Scaling)
	drawFunction(f.Panel(0, 1).Labels("x", "wavelet"), f.Panel(1, 1), "ψ", frame.Wavelet)
	return f
}

// drawFunction draws a function on [0, 1] in one panel, and its three displaced copies in another.
func drawFunction(alone, copies *figure.Panel, symbol string, at func(k int, x float64) float64) {
	x := floats.Span(make([]float64, 241), 0, 1)
	copies.Labels("x", "displaced copies")
	for k, colour := range []color.Color{figure.Blue, figure.Green, figure.Vermilion} {
		y := each.Of(x, func(x float64) float64 { return at(k, x) })
		copies.Line(x, y, figure.Style{Label: fmt.Sprint(symbol, k), Color: colour, Width: 1.2})
		if k == 1 { // The middle copy is not displaced.
			alone.Line(x, y, figure.Style{Width: 1.2})
		}
	}
}
