package report

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/figure"
	"neurofit/lib/rmm"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	paper "neurofit/reproduce/rmm"
)

// The paper's window and slices, in mV and rad/ms. Figures go on to shownTo,
// where the simulated cells have a further bifurcation.
const (
	lowest, highest, shownTo = -60, -35, -30
	slow, fast, fastest      = 0.005, 2, 20
)

// grid returns so many evenly spaced values.
func grid(count int, from, to float64) []float64 {
	return floats.Span(make([]float64, count), from, to)
}

func voltages() []float64    { return grid(51, lowest, highest) }
func frequencies() []float64 { return floats.LogSpan(make([]float64, 40), slow, fastest) }

// roots returns those of Eq. 30 at the voltages that figures show.
func roots(m rmm.Membrane) []rmm.Bifurcation { return m.Bifurcations(lowest, shownTo) }

func kindOf(b rmm.Bifurcation) string {
	if b.Fold() {
		return "fold"
	}
	return "Neimark–Sacker"
}

func conductances(m rmm.Membrane, voltages []float64, omega float64) []float64 {
	return each.Of(voltages, func(v float64) float64 { return real(m.Admittance(v, omega)) })
}

func conductanceMap(m rmm.Membrane, voltages []float64) (rows [][]float64) {
	for _, omega := range frequencies() {
		rows = append(rows, conductances(m, voltages, omega))
	}
	return rows
}

type namedMembrane struct {
	name string
	rmm.Membrane
	style figure.Style
}

// membranes returns the typical prior model's, and the true one if there is one.
func (r Results) membranes(cell int) []namedMembrane {
	learned := r.typical(paper.WithPrior()).Model.Membrane(cell)
	style := figure.Style{Color: figure.Vermilion, Width: 1.1}
	all := []namedMembrane{{name: "learned", Membrane: learned, style: style}}
	if r.Study.Source.Simulated() {
		truth := paper.TrueMembrane(cell)
		all = append(all, namedMembrane{name: "true", Membrane: truth, style: figure.Style{Width: 1.1}})
	}
	return all
}

// Fig6 maps G(v, ω) with the roots of Eq. 30, and below that slices it at two frequencies.
func (r Results) Fig6() *figure.Figure { return r.fig6(conductanceProtocol) }

func (r Results) fig6(s ConductanceSettings) *figure.Figure {
	maps := len(r.membranes(0))
	v := grid(91, lowest, shownTo)
	f := figure.New(maps+2, 2)
	f.Title = "Frequency-dependent conductance of the model with the prior: " + r.label()
	f.RowHeight, f.NoLetters = 2, true
	for cell := range 2 {
		for row, m := range r.membranes(cell) {
			p := f.Panel(row, cell).Title(fmt.Sprintf("Cell %d, %s", cell+1, m.name))
			drawMap(p, m.Membrane, v)
		}
		for k, omega := range []float64{s.Slow, s.Fast} {
			p := f.Panel(maps+k, cell).Title(fmt.Sprintf("Cell %d at ω = %g rad/ms", cell+1, omega))
			r.drawSlice(p, cell, v, omega)
		}
	}
	return f
}

func drawMap(p *figure.Panel, m rmm.Membrane, v []float64) {
	colours := figure.ColorScale{Label: "G (µS)", Low: -0.6, High: 0.6, Diverging: true}
	p.LogY().Labels("v (mV)", "ω (rad/ms)")
	p.Heatmap(v, frequencies(), conductanceMap(m, v), colours)
	for _, b := range roots(m) {
		style := figure.Style{Label: kindOf(b), Marker: figure.Ring, Size: 3}
		if b.Fold() {
			style.Marker = figure.Triangle
		}
		omega := max(b.Frequency, 1.15*slow) // Folds, at ω = 0, sit on the lower edge.
		p.Points([]float64{b.Voltage}, []float64{omega}, style)
	}
}

func (r Results) drawSlice(p *figure.Panel, cell int, v []float64, omega float64) {
	p.Labels("v (mV)", "G (µS)")
	p.YRange(-2, 2).HLine(0, figure.Style{Color: figure.Grey, Width: 0.4})
	seedStyle := figure.Style{Label: "each seed", Color: figure.Orange, Dashed: true}
	for _, fit := range r.of(paper.WithPrior()) {
		p.Line(v, conductances(fit.Model.Membrane(cell), v, omega), seedStyle)
	}
	for _, m := range r.membranes(cell) {
		m.style.Label = m.name
		p.Line(v, conductances(m.Membrane, v, omega), m.style)
	}
}

// Bifurcations lists the roots that Fig6 marks.
func (r Results) Bifurcations() ledger.Table {
	t := ledger.Table{Columns: []string{"cell", "membrane", "kind", "v (mV)", "ω (rad/ms)", "current (nA)"}}
	for cell := range 2 {
		for _, m := range r.membranes(cell) {
			name := m.name + " (" + r.label() + ")"
			for _, b := range roots(m.Membrane) {
				t.Add(fmt.Sprint(cell+1), name, kindOf(b),
					ledger.Number(b.Voltage), ledger.Number(b.Frequency), ledger.Number(b.Current))
			}
		}
	}
	return t
}
