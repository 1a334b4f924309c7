package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	published "neurofit/data/rmm"
	"neurofit/lib/figure"
	"neurofit/lib/rmm"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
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
func (r Results) Fig6() *figure.Figure {
	maps := len(r.membranes(0))
	v := grid(91, lowest, shownTo)
	f := figure.New(maps+2, 2)
	f.Title = "Frequency-dependent conductance of the model with the prior: " + dataLabel(r.Study.Source)
	f.RowHeight = 2
	for cell := range 2 {
		for row, m := range r.membranes(cell) {
			p := f.Panel(row, cell).Title(fmt.Sprintf("Cell %d, %s", cell+1, m.name))
			drawMap(p, m.Membrane, v)
		}
		for k, omega := range []float64{slow, fast} {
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
			name := m.name + " (" + dataLabel(r.Study.Source) + ")"
			for _, b := range roots(m.Membrane) {
				t.Add(fmt.Sprint(cell+1), name, kindOf(b),
					ledger.Number(b.Voltage), ledger.Number(b.Frequency), ledger.Number(b.Current))
			}
		}
	}
	return t
}

// ConductanceClaims judges Fig. 6 over the seeds of the prior model.
func (r Results) ConductanceClaims() []ledger.Row {
	return append(r.judgeNegativeConductances(), r.judgeCellContrast(), r.judgeOnset(), r.judgeMap())
}

// A measure is a number about a cell's membrane.
type measure = func(m rmm.Membrane, cell int) float64

// bySeed returns a measure of one cell in each model with the prior.
func (r Results) bySeed(cell int, value measure) []float64 {
	return each.AtOnce(r.of(paper.WithPrior()), func(f Fit) float64 { return value(f.Model.Membrane(cell), cell) })
}

// cellCheck is a check that holds for each cell. Its control is a measure of the simulated cell.
type cellCheck struct {
	name         string
	value        measure
	criterion    ledger.Criterion
	control      string
	controlValue measure
}

func (r Results) inBothCells(c cellCheck) []ledger.Check {
	return each.Upto(2, func(cell int) ledger.Check {
		name := fmt.Sprintf("%s, cell %d", c.name, cell+1)
		check := ledger.Estimated(name, interval.Mean(r.bySeed(cell, c.value)), c.criterion)
		return check.Against(c.control, c.controlValue(paper.TrueMembrane(cell), cell))
	})
}

// meanConductance is that of G over 10 mV of the paper's window, in µS.
func meanConductance(from, omega float64) measure {
	return func(m rmm.Membrane, _ int) float64 { return mean(conductances(m, grid(21, from, from+10), omega)) }
}

func (r Results) judgeNegativeConductances() []ledger.Row {
	negative := func(name string, from, omega float64) []ledger.Check {
		return r.inBothCells(cellCheck{
			name:         name,
			value:        meanConductance(from, omega),
			criterion:    ledger.Below(0),
			control:      "the simulated cell, from −60 to −50 mV",
			controlValue: meanConductance(lowest, omega),
		})
	}
	whenSlow := r.claim("slow-conductance", "Fig. 6",
		"Both cells have a negative conductance at low voltages and low frequency.", "negative")
	whenFast := r.claim("fast-conductance", "Fig. 6",
		"Both cells have a negative conductance at high frequency, where sodium channels open.", "negative")
	return []ledger.Row{
		whenSlow.Judge(negative("G at ω = 0.005 from −60 to −50 mV (µS)", lowest, slow)...),
		whenFast.Judge(negative("G at ω = 2 from −45 to −35 mV (µS)", highest-10, fast)...),
	}
}

func (r Results) judgeCellContrast() ledger.Row {
	atForty := func(m rmm.Membrane, _ int) float64 { return real(m.Admittance(-40, slow)) }
	contrasts := interval.Differences(r.bySeed(1, atForty), r.bySeed(0, atForty))
	swapped := atForty(paper.TrueMembrane(0), 0) - atForty(paper.TrueMembrane(1), 1)
	claim := r.claim("cell-contrast", "Fig. 6",
		"Near −40 mV cell 2's conductance is the more negative, by as much as the leak.", "considerably")
	const name = "G of cell 2 minus cell 1 at ω = 0.005 (µS)"
	check := ledger.Estimated(name, interval.Mean(contrasts), ledger.AtMost(-0.1))
	return claim.Judge(check.Against("the simulated cells, swapped", swapped))
}

// onsetError is the distance, in mV, from the true cell's lowest root to the
// lowest of some roots. Without any it is the width of the window.
func onsetError(found []rmm.Bifurcation, cell int) float64 {
	if len(found) == 0 {
		return shownTo - lowest
	}
	truth := roots(paper.TrueMembrane(cell))
	return math.Abs(found[0].Voltage - truth[0].Voltage)
}

func (r Results) judgeOnset() ledger.Row {
	onset := published.Published("bifurcation of cell 2 (mV)")
	claim := r.claim("onset", "Fig. 6",
		"A root of Eq. 30 lies where the cell starts to fire.", onset+" mV (crab, cell 2)")
	if r.Study.Source.Authors {
		voltage, _ := strconv.ParseFloat(onset, 64) // A test reads it.
		return claim.Judge(r.rootOfCell2Near(voltage))
	}
	checks := r.inBothCells(cellCheck{
		name:      "lowest root's distance from the true one (mV)",
		value:     func(m rmm.Membrane, cell int) float64 { return onsetError(roots(m), cell) },
		criterion: ledger.AtMost(2),
		control:   "the true cell's highest root",
		controlValue: func(m rmm.Membrane, cell int) float64 {
			found := roots(m)
			return onsetError(found[len(found)-1:], cell)
		},
	})
	return r.againstTrueMembrane(claim, within(0, shownTo-lowest, checks...)...)
}

// rootOfCell2Near checks that the learned cell 2 has a root within 2 mV of a voltage.
func (r Results) rootOfCell2Near(voltage float64) ledger.Check {
	const cell, window = 1, shownTo - lowest // Without a root, the distance is the window's width in mV.
	distance := func(m rmm.Membrane, _ int) float64 {
		nearest := float64(window)
		for _, b := range roots(m) {
			nearest = min(nearest, math.Abs(b.Voltage-voltage))
		}
		return nearest
	}
	name := fmt.Sprintf("distance of cell 2's nearest root from %g mV", voltage)
	check := ledger.Estimated(name, interval.Mean(r.bySeed(cell, distance)).Within(0, window), ledger.AtMost(2))
	return check.Against("the simulated cell", distance(paper.TrueMembrane(cell), cell))
}

func (r Results) judgeMap() ledger.Row {
	// likeness correlates a membrane's map at some voltages with the true map over the paper's window.
	likeness := func(at []float64) measure {
		return func(m rmm.Membrane, cell int) float64 {
			truth := conductanceMap(paper.TrueMembrane(cell), voltages())
			found := conductanceMap(m, at)
			return stat.Correlation(slices.Concat(truth...), slices.Concat(found...), nil)
		}
	}
	backwards := grid(len(voltages()), highest, lowest)
	checks := r.inBothCells(cellCheck{
		name:         "correlation with the true map",
		value:        likeness(voltages()),
		criterion:    ledger.AtLeast(0.7),
		control:      "the true map, mirrored",
		controlValue: likeness(backwards),
	})
	claim := r.target("conductance-map", "Fig. 6", "The learned map resembles the cell's true one.")
	return r.againstTrueMembrane(claim, within(-1, 1, checks...)...)
}
