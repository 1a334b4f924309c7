package rmm

import "neurofit/lib/rmm/internal/core"

// Flat is a model of one cell as plain numbers, for a program that steps it elsewhere:
//
//	v⁺ = v + δ·(u − Leak·v − Offset − Σ networks)/Capacitance
type Flat struct {
	Step, Capacitance, Leak, Offset float64

	// Stage k of the filter bank moves as x⁺ = Pole·x + In·e, and hands on e = Out·x + Through·e. The first takes v.
	Pole, In, Out, Through []float64
	// A network reads (value − Mid)/Half of the voltage, and then of each filter.
	Mid, Half []float64

	Members int       // Networks, which share their sizes.
	Sizes   []int     // Of the input and of each layer. All layers but the last end in tanh.
	Weights []float64 // By member, layer and unit: the bias, and then a weight for each input.

	Guard *guard // Nil in the paper's plain form.
	// The guard averages the voltage over PlateauTime (ms), and pulls it down by PlateauPull (per ms).
	PlateauTime, PlateauPull float64

	// Precise is the model with its networks in double precision, as that program will run them. A spike magnifies
	// the rounding of single precision, so only this one can be followed for long.
	Precise *Model
}

// Flat returns the numbers of a model of one cell. It reports false for a circuit.
func (m *Model) Flat() (Flat, bool) {
	if m.Cells() != 1 {
		return Flat{}, false
	}
	f := Flat{
		Step:        m.Step(),
		Capacitance: 1 / m.own(0, core.Elastance),
		Leak:        m.own(0, core.Leak),
		Offset:      m.leak(0, 0),
		Members:     m.layout.Members,
		Sizes:       []int{len(m.layout.Ranges[0])},
		PlateauTime: plateauTime,
		PlateauPull: plateauPull,
	}
	f.Precise = new(*m)
	f.Precise.precise = true
	for _, stage := range m.layout.Filters[0].Bank {
		f.Pole, f.In = append(f.Pole, stage.Pole), append(f.In, stage.In)
		f.Out, f.Through = append(f.Out, stage.Out), append(f.Through, stage.Through)
	}
	for _, r := range m.layout.Ranges[0] {
		f.Mid, f.Half = append(f.Mid, r.Mid()), append(f.Half, r.Half())
	}
	for _, layer := range m.layout.Networks[0].Layers {
		f.Sizes = append(f.Sizes, layer.Out)
	}
	for _, weight := range m.weights[core.CellWeights:] {
		f.Weights = append(f.Weights, float64(weight))
	}
	if m.guards != nil {
		f.Guard = new(m.guards[0])
	}
	return f, true
}

// evaluatePrecisely is evaluate for one cell, in double precision.
func (r *runner) evaluatePrecisely() {
	inputs := append([]float64{r.voltage[0]}, r.filters[0]...)
	for k, span := range r.layout.Ranges[0] {
		inputs[k] = span.Normalise(inputs[k])
	}
	r.outward[0] = r.model.leak(0, r.voltage[0])
	for _, n := range r.layout.Networks {
		current, _ := perceptron(n.Layers, r.model.weights, inputs)
		r.outward[0] += current
	}
}
