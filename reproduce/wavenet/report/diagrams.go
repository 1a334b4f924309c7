package report

import (
	"context"
	"fmt"
	"math"
	"strconv"

	data "neurofit/data/wavenet"
	"neurofit/lib/figure"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	paper "neurofit/reproduce/wavenet"
)

func diagram(ctx context.Context, c paper.Cell, s scale.Scale) (paper.Diagram, error) {
	return paper.Diagrams.One(ctx, paper.DiagramJob{Cell: c, Currents: scale.Pick(s, 12, 50, 50)})
}

// Diagram draws one of Figs. 20 to 23: a cell's equilibria and stable cycles.
func Diagram(ctx context.Context, c paper.Cell, s scale.Scale) (*figure.Figure, error) {
	d, err := diagram(ctx, c, s)
	if err != nil {
		return nil, err
	}
	rows, current := 1, "current (no unit)"
	if c == paper.FitzHughRinzel {
		rows = 2
	}
	if c.HasUnits() {
		current = "current (µA/cm²)"
	}
	f := figure.New(rows, 2)
	f.Title, f.RowHeight = c.Protocol().Title+" under a constant current", 2.7
	voltage := f.Panel(0, 0).Labels(current, "largest "+voltageLabel(c)).XRange(d.From, d.To)
	drawEquilibria(voltage, d)
	var x, peak, frequency []float64
	for _, cycle := range d.Cycles {
		x, peak, frequency = append(x, cycle.Current), append(peak, cycle.Max), append(frequency, cycle.Frequency())
	}
	style := figure.Style{Label: "stable cycle", Color: figure.Vermilion, Marker: figure.Dot, Size: 1.4}
	voltage.Points(x, peak, style)
	f.Panel(0, 1).Labels(current, "frequency (Hz)").XRange(d.From, d.To).Line(x, frequency, style)
	if rows == 2 {
		err = drawHopfPlanes(ctx, f)
	}
	return f, err
}

func drawEquilibria(p *figure.Panel, d paper.Diagram) {
	shown := func(e paper.Point) bool { return d.From <= e.Current && e.Current <= d.To }
	for _, stable := range []bool{true, false} {
		var x, y []float64
		for i, e := range d.Equilibria {
			x, y = append(x, e.Current), append(y, e.Voltage)
			// One point more at each end takes the line to the edge.
			before, after := d.Equilibria[max(i-1, 0)], d.Equilibria[min(i+1, len(d.Equilibria)-1)]
			if !shown(before) && !shown(after) || e.Stable != stable && before.Stable != stable {
				y[i] = math.NaN()
			}
		}
		p.Line(x, y, figure.Style{Label: map[bool]string{true: "stable", false: "unstable"}[stable], Dashed: !stable, Width: 1.1})
	}
	mark := func(points []paper.Point, style figure.Style) {
		for _, e := range points {
			if shown(e) {
				p.Points([]float64{e.Current}, []float64{e.Voltage}, style)
			}
		}
	}
	mark(d.Folds, figure.Style{Label: "fold", Color: figure.Green, Marker: figure.Square, Size: 3})
	mark(d.Hopfs, figure.Style{Label: "Hopf", Color: figure.Blue, Marker: figure.Triangle, Size: 3.5})
}

// drawHopfPlanes fills the second row of Fig. 22.
func drawHopfPlanes(ctx context.Context, f *figure.Figure) error {
	planes, err := paper.HopfPlanes.Each(ctx, []paper.HopfJob{{From: -0.5, To: 0.5, Values: 101}, {From: 0, To: 0.1, Values: 11}})
	for column, plane := range planes {
		p := f.Panel(1, column).Labels("current (no unit)", "α")
		for _, curve := range plane.Curves {
			p.Line(curve.Current, curve.Alpha, figure.Style{Label: "Hopf points", Color: figure.Blue, Width: 1.1})
		}
		p.HLine(0.02, figure.Style{Label: "α of A and B", Color: figure.Grey, Dashed: true})
	}
	f.Panel(1, 1).XRange(0, 0.11).YRange(0, 0.1)
	return err
}

// Bifurcations judges each current of Appendix A to its printed digits, but to
// no more than five: a continuation program's tolerance sets the rest.
func Bifurcations(ctx context.Context, s scale.Scale) ([]ledger.Row, error) {
	const fifthDigit = 1e-5 // As a share of the value.
	var rows []ledger.Row
	for _, row := range publishedRows(data.Bifurcations) {
		c, kind, want := paper.Cell(row[1]), row[2], printed(row[4])
		d, err := diagram(ctx, c, s)
		if err != nil {
			return nil, err
		}
		points, shifted := d.Hopfs, d.ShiftedHopfs
		if kind == "fold" {
			points, shifted = d.Folds, d.ShiftedFolds
		}
		current := func(points []paper.Point) float64 {
			if number, _ := strconv.Atoi(row[3]); number >= 1 && number <= len(points) {
				return points[number-1].Current
			}
			return math.NaN()
		}
		near := ledger.Within(want.rounding(), want.value())
		if want.rounding() < fifthDigit*want.value() {
			near = ledger.WithinPercent(100*fifthDigit, want.value())
		}
		text := fmt.Sprintf("The %s model has a %s bifurcation at this current.", c.Protocol().Title, kind)
		judged := claim(fmt.Sprintf("%s-%s%s", c, kind, row[3]), "Fig. "+row[0], text, string(want)).As(ledger.Printed)
		if c == paper.FitzHughRinzel { // The model's symmetry fixes the sum of its two currents; see docs/findings.md.
			judged.Cause = ledger.InPaper
		}
		rows = append(rows, judged.Judge(ledger.Measured("current", current(points), near).Against("one parameter 1% larger", current(shifted))))
	}
	return rows, nil
}
