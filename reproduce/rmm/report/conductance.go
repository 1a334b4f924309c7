package report

import (
	"fmt"
	"math"
	"slices"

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

func voltages() []float64    { return floats.Span(make([]float64, 51), lowest, highest) }
func frequencies() []float64 { return floats.LogSpan(make([]float64, 40), slow, fastest) }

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
	all := []namedMembrane{{"learned", r.Typical(paper.WithPrior()).Model.Membrane(cell), figure.Style{Color: figure.Vermilion, Width: 1.1}}}
	if r.Study.Source.Simulated() {
		all = append(all, namedMembrane{"true", paper.TrueMembrane(cell), figure.Style{Width: 1.1}})
	}
	return all
}

// Fig6 maps G(v, ω) with the roots of Eq. 30. Folds, at ω = 0, sit on the lower edge.
func (r Results) Fig6() *figure.Figure {
	maps, v := len(r.membranes(0)), floats.Span(make([]float64, 91), lowest, shownTo)
	f := figure.New(maps+2, 2)
	f.Title, f.RowHeight = "Frequency-dependent conductance of the model with the prior: "+r.origin(), 2
	for cell := range 2 {
		for row, m := range r.membranes(cell) {
			p := f.Panel(row, cell).Title(fmt.Sprintf("Cell %d, %s", cell+1, m.name)).LogY().Labels("v (mV)", "ω (rad/ms)")
			p.Heatmap(v, frequencies(), conductanceMap(m.Membrane, v), figure.ColorScale{Label: "G (µS)", Low: -0.6, High: 0.6, Diverging: true})
			for _, b := range m.Bifurcations(lowest, shownTo) {
				style := figure.Style{Label: "Neimark–Sacker", Marker: figure.Ring, Size: 3}
				if b.Fold() {
					style = figure.Style{Label: "fold", Marker: figure.Triangle, Size: 3}
				}
				p.Points([]float64{b.Voltage}, []float64{max(b.Frequency, 1.15*slow)}, style)
			}
		}
		for k, omega := range []float64{slow, fast} {
			p := f.Panel(maps+k, cell).Title(fmt.Sprintf("Cell %d at ω = %g rad/ms", cell+1, omega)).Labels("v (mV)", "G (µS)")
			p.YRange(-2, 2).HLine(0, figure.Style{Color: figure.Grey, Width: 0.4})
			for _, fit := range r.Of(paper.WithPrior()) {
				p.Line(v, conductances(fit.Model.Membrane(cell), v, omega), figure.Style{Label: "each seed", Color: figure.Orange, Dashed: true})
			}
			for _, m := range r.membranes(cell) {
				m.style.Label = m.name
				p.Line(v, conductances(m.Membrane, v, omega), m.style)
			}
		}
	}
	return f
}

// Bifurcations lists the roots that Fig6 marks.
func (r Results) Bifurcations() ledger.Table {
	t := ledger.Table{Columns: []string{"cell", "membrane", "kind", "v (mV)", "ω (rad/ms)", "current (nA)"}}
	for cell := range 2 {
		for _, m := range r.membranes(cell) {
			for _, b := range m.Bifurcations(lowest, shownTo) {
				kind := map[bool]string{true: "fold", false: "Neimark–Sacker"}[b.Fold()]
				t.Add(fmt.Sprint(cell+1), m.name+" ("+r.origin()+")", kind, ledger.Number(b.Voltage), ledger.Number(b.Frequency), ledger.Number(b.Current))
			}
		}
	}
	return t
}

// onsetError is the distance, in mV, from the true cell's lowest root to the
// lowest of some roots. Without any it is the width of the window.
func onsetError(roots []rmm.Bifurcation, cell int) float64 {
	if len(roots) == 0 {
		return shownTo - lowest
	}
	return math.Abs(roots[0].Voltage - paper.TrueMembrane(cell).Bifurcations(lowest, shownTo)[0].Voltage)
}

// meanConductance is that of G over 10 mV of the paper's window, in µS.
func meanConductance(from, omega float64) func(rmm.Membrane, int) float64 {
	return func(m rmm.Membrane, _ int) float64 {
		return mean(conductances(m, floats.Span(make([]float64, 21), from, from+10), omega))
	}
}

// ConductanceClaims judges Fig. 6 over the seeds of the prior model.
func (r Results) ConductanceClaims() []ledger.Row {
	type measure = func(m rmm.Membrane, cell int) float64
	over := func(cell int, value measure) []float64 {
		return each.AtOnce(r.Of(paper.WithPrior()), func(f Fit) float64 { return value(f.Model.Membrane(cell), cell) })
	}
	// The controls are measures of the simulated cell.
	both := func(name string, criterion ledger.Criterion, value measure, control string, controlValue measure) []ledger.Check {
		return each.Upto(2, func(cell int) ledger.Check {
			return ledger.Estimated(fmt.Sprintf("%s, cell %d", name, cell+1), interval.Mean(over(cell, value)), criterion).
				Against(control, controlValue(paper.TrueMembrane(cell), cell))
		})
	}
	const resting = "the simulated cell, from −60 to −50 mV"
	atForty := func(m rmm.Membrane, _ int) float64 { return real(m.Admittance(-40, slow)) }
	onset := func(m rmm.Membrane, cell int) float64 { return onsetError(m.Bifurcations(lowest, shownTo), cell) }
	lastRoot := func(m rmm.Membrane, cell int) float64 {
		roots := m.Bifurcations(lowest, shownTo)
		return onsetError(roots[len(roots)-1:], cell)
	}
	likeness := func(voltages []float64) measure {
		return func(m rmm.Membrane, cell int) float64 {
			truth := conductanceMap(paper.TrueMembrane(cell), floats.Span(make([]float64, len(voltages)), lowest, highest))
			return stat.Correlation(slices.Concat(truth...), slices.Concat(conductanceMap(m, voltages)...), nil)
		}
	}
	backwards := floats.Span(make([]float64, len(voltages())), highest, lowest)
	return []ledger.Row{
		r.claim("slow-conductance", "Fig. 6", "Both cells have a negative conductance at low voltages and low frequency.", "negative").Judge(
			both("G at ω = 0.005 from −60 to −50 mV (µS)", ledger.Below(0), meanConductance(lowest, slow), resting, meanConductance(lowest, slow))...),
		r.claim("fast-conductance", "Fig. 6", "Both cells have a negative conductance at high frequency, where sodium channels open.", "negative").Judge(
			both("G at ω = 2 from −45 to −35 mV (µS)", ledger.Below(0), meanConductance(highest-10, fast), resting, meanConductance(lowest, fast))...),
		r.claim("cell-contrast", "Fig. 6", "Near −40 mV cell 2's conductance is the more negative, by as much as the leak.", "considerably").Judge(
			ledger.Estimated("G of cell 2 minus cell 1 at ω = 0.005 (µS)", interval.Mean(interval.Differences(over(1, atForty), over(0, atForty))), ledger.AtMost(-0.1)).
				Against("the simulated cells, swapped", atForty(paper.TrueMembrane(0), 0)-atForty(paper.TrueMembrane(1), 1))),
		r.againstTruth(r.claim("onset", "Fig. 6", "A root of Eq. 30 lies where the cell starts to fire.", published.Published("bifurcation of cell 2 (mV)")+" mV (crab, cell 2)"),
			within(0, shownTo-lowest, both("lowest root's distance from the true one (mV)", ledger.AtMost(2), onset, "the true cell's highest root", lastRoot)...)...),
		r.againstTruth(r.claim("conductance-map", "Fig. 6", "The learned map resembles the cell's true one.", "none; our target").As(ledger.Target).Because(ledger.Unknown),
			within(-1, 1, both("correlation with the true map", ledger.AtLeast(0.7), likeness(voltages()), "the true map, mirrored", likeness(backwards))...)...),
	}
}
