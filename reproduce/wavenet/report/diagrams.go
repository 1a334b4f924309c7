package report

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strings"

	"neurofit/lib/bifurcation"
	"neurofit/lib/figure"
	"neurofit/reproduce/catalog"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	paper "neurofit/reproduce/wavenet"
)

// DiagramSettings are what a reader may change about Figs. 20 to 23.
type DiagramSettings struct {
	Currents int // At which a cycle is sought.
	// Relative changes of the two parameters that get noise in the stepwise test:
	// gK and gL, or a and γ in the FitzHugh–Nagumo models.
	ChangeOfGK, ChangeOfGL float64
}

var diagramProtocol = DiagramSettings{Currents: 50}

// Check names a value that cannot be used. Larger changes can leave a cell with no bifurcation.
func (d DiagramSettings) Check() error {
	return cmp.Or(
		within("Currents", d.Currents, 2, 500),
		within("ChangeOfGK", d.ChangeOfGK, -0.05, 0.05),
		within("ChangeOfGL", d.ChangeOfGL, -0.05, 0.05),
	)
}

func (d DiagramSettings) job(c paper.Cell, s scale.Scale) paper.DiagramJob {
	reduced := scale.Pick(s, 12, d.Currents, d.Currents)
	return paper.DiagramJob{
		Cell:     c,
		Currents: ifChanged(d.Currents, diagramProtocol.Currents, reduced),
		Changes:  paper.Changes{d.ChangeOfGK, d.ChangeOfGL},
	}
}

// diagramOf completes the item of a cell's Diagram, which has the claims of its own currents.
func diagramOf(c paper.Cell, item catalog.Item) catalog.Item {
	item.Data = "The equations of Appendix A."
	item.Make = catalog.Figure(func(ctx context.Context, s scale.Scale) (*figure.Figure, error) {
		return Diagram(ctx, c, s)
	})
	item.Tuning = tune(diagramProtocol,
		func(ctx context.Context, s scale.Scale, d DiagramSettings) (*figure.Figure, error) {
			return drawDiagram(ctx, d.job(c, s))
		})
	item.Judge = func(ctx context.Context, s scale.Scale) ([]ledger.Row, error) {
		rows, err := Bifurcations(ctx, s)
		return each.Where(rows, func(r ledger.Row) bool { return strings.HasPrefix(r.Item, item.Label) }), err
	}
	return item
}

// Diagram draws one of Figs. 20 to 23: a cell's equilibria and stable cycles.
func Diagram(ctx context.Context, c paper.Cell, s scale.Scale) (*figure.Figure, error) {
	return drawDiagram(ctx, diagramProtocol.job(c, s))
}

func drawDiagram(ctx context.Context, job paper.DiagramJob) (*figure.Figure, error) {
	d, err := paper.Diagrams.One(ctx, job)
	if err != nil {
		return nil, err
	}
	c := job.Cell
	withPlanes := c == paper.FitzHughRinzel // Fig. 22.
	rows := 1
	if withPlanes {
		rows = 2
	}
	current := "current (no unit)"
	if c.HasUnits() {
		current = "current (µA/cm²)"
	}
	f := lettered(rows, 2)
	f.Title = c.Protocol().Title + " under a constant current"
	f.RowHeight = 2.7
	voltage := f.Panel(0, 0).Labels(current, "largest "+voltageLabel(c)).XRange(d.From, d.To)
	drawEquilibria(voltage, d)

	x := each.Of(d.Cycles, func(c bifurcation.Cycle) float64 { return c.Current })
	peaks := each.Of(d.Cycles, func(c bifurcation.Cycle) float64 { return c.Max })
	style := figure.Style{Label: "stable cycle", Color: figure.Vermilion, Marker: figure.Dot, Size: 1.4}
	voltage.Points(x, peaks, style)
	frequency := f.Panel(0, 1).Labels(current, "frequency (Hz)").XRange(d.From, d.To)
	frequency.Line(x, each.Of(d.Cycles, bifurcation.Cycle.Frequency), style)
	if withPlanes {
		err = drawHopfPlanes(ctx, f, job.Changes)
	}
	return f, err
}

// drawEquilibria draws the stable and the unstable ones as two lines, and marks the bifurcations.
func drawEquilibria(p *figure.Panel, d paper.Diagram) {
	shown := func(e paper.Point) bool { return d.From <= e.Current && e.Current <= d.To }
	line := func(stable bool, style figure.Style) {
		var x, y []float64
		for i, e := range d.Equilibria {
			// A point counts if its neighbour does, which takes the line to the edge, and to the other line.
			before, after := d.Equilibria[max(i-1, 0)], d.Equilibria[min(i+1, len(d.Equilibria)-1)]
			inView := shown(before) || shown(after)
			ofThisKind := e.Stable == stable || before.Stable == stable
			if !inView || !ofThisKind {
				e.Voltage = math.NaN() // A gap.
			}
			x = append(x, e.Current)
			y = append(y, e.Voltage)
		}
		p.Line(x, y, style)
	}
	line(true, figure.Style{Label: "stable", Width: 1.1})
	line(false, figure.Style{Label: "unstable", Dashed: true, Width: 1.1})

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
func drawHopfPlanes(ctx context.Context, f *figure.Figure, changes paper.Changes) error {
	whole := paper.HopfJob{From: -0.5, To: 0.5, Values: 101, Changes: changes}
	closeUp := paper.HopfJob{From: 0, To: 0.1, Values: 11, Changes: changes}
	planes, err := paper.HopfPlanes.Each(ctx, []paper.HopfJob{whole, closeUp})
	for column, plane := range planes {
		p := f.Panel(1, column).Labels("current (no unit)", "α")
		for _, curve := range plane.Curves {
			p.Line(curve.Current, curve.Alpha, figure.Style{Label: "Hopf points", Color: figure.Blue, Width: 1.1})
		}
		p.HLine(0.02, figure.Style{Label: "α of the upper panels", Color: figure.Grey, Dashed: true})
	}
	f.Panel(1, 1).XRange(0, 0.11).YRange(0, 0.1)
	return err
}

// Bifurcations judges each current of Appendix A, in all four diagrams.
func Bifurcations(ctx context.Context, s scale.Scale) ([]ledger.Row, error) {
	var rows []ledger.Row
	for _, published := range publishedBifurcations() {
		d, err := paper.Diagrams.One(ctx, diagramProtocol.job(published.cell, s))
		if err != nil {
			return nil, err
		}
		rows = append(rows, published.judge(d))
	}
	return rows, nil
}

// judge holds the diagram to the printed digits, but to no more than five:
// a continuation program's tolerance sets the rest.
func (b publishedBifurcation) judge(d paper.Diagram) ledger.Row {
	const fifthDigit = 1e-5 // As a share of the value.
	want := b.current.value()
	near := ledger.Within(b.current.rounding(), want)
	if b.current.rounding() < fifthDigit*want {
		near = ledger.WithinPercent(100*fifthDigit, want)
	}
	ours, shifted := d.Hopfs, d.ShiftedHopfs
	if b.kind == "fold" {
		ours, shifted = d.Folds, d.ShiftedFolds
	}
	check := ledger.Measured("current", b.currentAmong(ours), near).
		Against("one parameter 1% larger", b.currentAmong(shifted))

	id := fmt.Sprintf("%s-%s%d", b.cell, b.kind, b.number)
	ordinal := "first"
	if b.number == 2 {
		ordinal = "second"
	}
	const form = "The %s model has its %s %s bifurcation at the printed current."
	text := fmt.Sprintf(form, b.cell.Protocol().Title, ordinal, b.kind)
	judged := claim(id, b.figure, text, "current = "+string(b.current)).As(ledger.Printed)
	if b.cell == paper.FitzHughRinzel { // The model's symmetry fixes the sum of its two currents; see docs/findings.md.
		judged = judged.Because(ledger.InPaper)
	}
	return judged.Judge(check)
}

// currentAmong returns the current of the point that has b's number, or NaN if there is none.
func (b publishedBifurcation) currentAmong(points []paper.Point) float64 {
	if b.number < 1 || b.number > len(points) {
		return math.NaN()
	}
	return points[b.number-1].Current
}
