package report

import (
	"context"

	"neurofit/lib/figure"
	"neurofit/lib/neuron"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	paper "neurofit/reproduce/rmm"
)

// Fig1 draws the circuit, the model of one cell, and the start of the data.
func Fig1(ctx context.Context, study paper.Study) (*figure.Figure, error) {
	test, err := study.FirstSegment(ctx)
	if err != nil {
		return nil, err
	}
	f := figure.New(3, 2)
	f.Title = "The half-centre oscillator and its model: " + dataLabel(study.Source)
	f.RowHeight, f.NoLetters = 1.9, true
	f.RowWeights = []float64{1.7, 0.8, 1}
	f.ColumnWeights = []float64{1, 1.3}
	drawCircuit(f.Panel(0, 0).Title("Circuit").Letter("B"))
	drawModel(f.Panel(0, 1).Title("Model of cell 1").Letter("C"))
	current := f.Span(1, 0, 1, 2).Title("What the model learns from").Labels("", "u (nA)")
	voltage := f.Span(2, 0, 1, 2).Labels("time (s)", "v (mV)")
	for cell, r := range test.Cells {
		r = r.Slice(0, min(r.Samples(paper.Shown), r.Len()))
		style := figure.Style{Color: figure.Color(cell), Width: 0.5}
		voltage.Trace(0, r.Step/1000, r.Voltage, style)
		style.Label = []string{"cell 1", "cell 2"}[cell]
		current.Trace(0, r.Step/1000, r.Current, style)
	}
	return f, nil
}

func drawCircuit(p *figure.Panel) {
	clamp, plain := figure.Style{Color: figure.Green}, figure.Style{}
	synapse := figure.Style{Color: figure.Green, Marker: figure.Dot, Width: 1.2, Size: 3}
	p.Diagram(10, 8)
	for cell, x := range []float64{2, 8} {
		name := []string{"1", "2"}[cell]
		p.Circle(x, 4, 1.3, "cell "+name, figure.Style{Color: figure.Grey})
		p.Text(x, 7.5, "noise u"+name, plain).Arrow(x, 7, x, 5.4, plain)
		p.Node(x, 0.9, 3.2, 1, "h-current", clamp).Arrow(x, 1.4, x, 2.6, clamp)
	}
	p.Arrow(3.3, 4.5, 6.6, 4.5, synapse).Arrow(6.7, 3.5, 3.4, 3.5, synapse)
	p.Text(5, 5.2, "inhibition", clamp).Text(5, 2.3, "green: added by", clamp).Text(5, 1.8, "dynamic clamp", clamp)
}

func drawModel(p *figure.Panel) {
	fixed, learned, plain := figure.Style{Color: figure.Grey}, figure.Style{Color: figure.Blue}, figure.Style{}
	p.Diagram(13, 8)
	paths := []struct{ input, filters, current string }{
		{"v2", "24 filters", "synaptic\nnetwork"},
		{"v1", "32 filters", "intrinsic\nnetwork"},
		{"v1", "", "leak"},
	}
	for k, path := range paths {
		y := 2 + 2.3*float64(k)
		p.Text(0.4, y, path.input, plain)
		p.Node(6.7, y, 2.6, 1.4, path.current, learned)
		p.Arrow(8, y, 9.4, 4.3+0.2*(y-4.3), plain)
		if path.filters == "" {
			p.Arrow(0.9, y, 5.4, y, plain)
			continue
		}
		p.Arrow(0.9, y, 1.7, y, plain).Node(3.1, y, 2.8, 1.1, path.filters, fixed).Arrow(4.5, y, 5.4, y, plain)
	}
	p.Node(11.1, 4.3, 3.4, 1.7, "C dv1/dt =\nu1 − currents", learned)
	p.Text(11.1, 7.2, "u1", plain).Arrow(11.1, 6.7, 11.1, 5.2, plain)
	p.Arrow(11.1, 3.4, 11.1, 2.2, plain).Text(11.1, 1.7, "next v1", plain)
	p.Text(6.5, 0.5, "blue: learned; grey: fixed; both networks also read v1", plain)
}

// Table1 lists the clamp that the simulated circuit uses.
func Table1() ledger.Table {
	const nanosiemens = 1000 // In a µS.
	t := ledger.Table{Columns: []string{
		"cell",
		"g_syn (nS)", "E_syn (mV)", "v_syn (mV)",
		"g_h (nS)", "E_h (mV)", "v_h (mV)", "tau (ms)",
	}}
	for cell, c := range neuron.NewHalfCentre() {
		values := []float64{
			float64(cell + 1),
			nanosiemens * c.SynMax, neuron.ClampSynReversal, c.SynHalf,
			nanosiemens * c.HMax, neuron.ClampHReversal, neuron.ClampHHalf, c.HTau,
		}
		t.Add(each.Of(values, ledger.Number)...)
	}
	return t
}
