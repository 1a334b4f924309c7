package report

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	published "neurofit/data/rmm"
	"neurofit/lib/figure"
	"neurofit/lib/neuron"
	"neurofit/lib/rmm"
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
	f.Title, f.RowWeights, f.RowHeight = "The half-centre oscillator and its model: "+Results{Study: study}.origin(), []float64{1.7, 0.8, 1}, 1.9
	f.ColumnWeights = []float64{1, 1.3}
	drawCircuit(f.Panel(0, 0).Title("Circuit"))
	drawModel(f.Panel(0, 1).Title("Model of cell 1"))
	current, voltage := f.Span(1, 0, 1, 2).Labels("", "u (nA)"), f.Span(2, 0, 1, 2).Labels("time (s)", "v (mV)")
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
	for k, row := range [][3]string{{"v2", "24 filters", "synaptic\nnetwork"}, {"v1", "32 filters", "intrinsic\nnetwork"}, {"v1", "", "leak"}} {
		y := 2 + 2.3*float64(k)
		p.Text(0.4, y, row[0], plain).Node(6.7, y, 2.6, 1.4, row[2], learned).Arrow(8, y, 9.4, 4.3+0.2*(y-4.3), plain)
		if row[1] == "" {
			p.Arrow(0.9, y, 5.4, y, plain)
			continue
		}
		p.Arrow(0.9, y, 1.7, y, plain).Node(3.1, y, 2.8, 1.1, row[1], fixed).Arrow(4.5, y, 5.4, y, plain)
	}
	p.Node(11.1, 4.3, 3.4, 1.7, "C dv1/dt =\nu1 − currents", learned)
	p.Text(11.1, 7.2, "u1", plain).Arrow(11.1, 6.7, 11.1, 5.2, plain).Arrow(11.1, 3.4, 11.1, 2.2, plain).Text(11.1, 1.7, "next v1", plain)
	p.Text(6.5, 0.5, "blue: learned; grey: fixed; both networks also read v1", plain)
}

// Table1 lists the clamp that the simulated circuit uses.
func Table1() ledger.Table {
	t := ledger.Table{Columns: []string{"cell", "g_syn (nS)", "E_syn (mV)", "v_syn (mV)", "g_h (nS)", "E_h (mV)", "v_h (mV)", "tau (ms)"}}
	for cell, c := range neuron.NewHalfCentre() {
		var row []string
		for _, value := range []float64{
			float64(cell + 1), 1000 * c.SynMax, neuron.ClampSynReversal, c.SynHalf, 1000 * c.HMax, neuron.ClampHReversal, neuron.ClampHHalf, c.HTau,
		} {
			row = append(row, ledger.Number(value))
		}
		t.Add(row...)
	}
	return t
}

// overlap returns the largest departure of some responses from being orthonormal.
func overlap(responses [][]float64) (largest float64) {
	for i, a := range responses {
		largest = max(largest, math.Abs(floats.Dot(a, a)-1))
		for _, b := range responses[:i] {
			largest = max(largest, math.Abs(floats.Dot(a, b)))
		}
	}
	return largest
}

// StructureClaims checks what the paper says of the filters and the admittance. These hold for any weights.
func (r Results) StructureClaims() []ledger.Row {
	m := r.Best(paper.WithPrior()).Model
	taus, impulse := m.TimeConstants(), make([]float64, 300_000) // Twenty times the longest time constant.
	impulse[1] = 1
	unchained := each.Of(taus[:2], func(tau float64) []float64 { return rmm.Filter([]float64{tau}, m.Step(), impulse)[0] })
	membrane := m.Membrane(0)
	gap := func(omega float64) float64 {
		return slices.Max(each.Of(voltages(), func(v float64) float64 {
			return math.Abs(real(membrane.Admittance(v, omega)) - (membrane.Current(v+1e-4)-membrane.Current(v-1e-4))/2e-4)
		}))
	}
	synaptic := slices.IndexFunc(taus, func(tau float64) bool { return tau >= 100 }) // The ultraslow ones are left out.
	exact := func(id, item, text, printed string) ledger.Claim {
		return ledger.Claim{ID: "rmm-" + id, Item: item, Text: text, Paper: printed, Data: ledger.PaperData, Kind: ledger.Printed}
	}
	return []ledger.Row{
		exact("orthogonal", "Eq. 18", "The filters' impulse responses are orthonormal.", "orthogonal").Judge(
			ledger.Measured("largest error of an inner product", overlap(rmm.Filter(taus, m.Step(), impulse)), ledger.AtMost(1e-6)).
				Against("two of them, not chained", overlap(unchained))),
		exact("contraction", "Eq. 21", "The filters contract.", "all |λ| < 1").Judge(
			ledger.Measured("1 − largest |λ|", 1-m.Contraction(), ledger.Above(0)).Against("the slowest pole with τ negated", 1-1/m.Contraction())),
		// The paper's own lists, and its code, give 2 × (32 + 24).
		exact("states", "Sec. 3.1", "The listed time constants give the stated number of internal states.", published.Published("internal states")).Because(ledger.InPaper).
			Judge(ledger.Measured("states", float64(m.Cells()*len(taus)+len(m.Synapses())*synaptic), ledger.Within(0, 96))),
		exact("steady-conductance", "Eqs 13, 29", "At zero frequency the admittance is the slope of the steady IV curve.", "Y(v, 0) = G∞(v)").On(r.claim("", "", "", "").Data).Judge(
			ledger.Measured("largest difference (µS)", gap(0), ledger.AtMost(1e-4)).Against("the admittance at ω = 2", gap(fast))),
	}
}
