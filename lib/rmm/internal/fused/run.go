package fused

import (
	"neurofit/lib/rmm/internal/core"
	"neurofit/lib/rmm/internal/lanes"
)

// Runner steps one model through lanes.N runs at once.
type Runner struct {
	w *worker
	// By cell: the inputs of the next Step, in the current's unit and mV.
	Current, Measured []lanes.Row
	// Its results: by cell, the voltage before any correction, and by synapse, the inward current.
	Voltage, Synaptic []lanes.Row
}

// NewRunner starts each lane from a row of a table. Spare lanes repeat the last.
func NewRunner(layout *core.Layout, weights, table []float32) *Runner {
	w, cells := newWorker(layout), layout.Cells()
	w.weights = weights
	w.reserveTape(1)
	rows := make([]int32, len(table)/layout.Width)
	for k := range rows {
		rows[k] = int32(k)
	}
	w.gather(w.frame(0), table, rows)
	return &Runner{
		w:        w,
		Current:  lanes.Rows(cells),
		Measured: lanes.Rows(cells),
		Voltage:  lanes.Rows(cells),
		Synaptic: make([]lanes.Row, len(layout.Synapses)),
	}
}

// Follow takes one step along the measured voltage, and so moves only the filters.
func (r *Runner) Follow() {
	r.correct(1)
	r.w.advanceFilters(r.w.frame(0), r.w.frame(0))
}

// Step moves the voltage the fraction gain towards the measured one, and then takes a step of the model.
func (r *Runner) Step(gain float32) {
	w, f := r.w, r.w.frame(0)
	for cell, block := range w.layout.Blocks {
		r.Voltage[cell] = *w.above(f, cell, 0)
		f[block+core.Current] = r.Current[cell]
	}
	if gain > 0 {
		r.correct(gain)
	}
	w.forward(f)
	clear(r.Synaptic)
	for i := range w.networks {
		if n := &w.networks[i]; n.Synapse >= 0 {
			lanes.AddProduct(&r.Synaptic[n.Synapse], -1, &f[n.output], w.factor(n, f))
		}
	}
	w.integrate(f, f)
}

// correct is Eq. 8d for the normalised voltage: q = (1 − γ)·q + γ·(measured − mid)/half.
func (r *Runner) correct(gain float32) {
	for cell, block := range r.w.layout.Blocks {
		q := &r.w.frame(0)[block+core.Voltage]
		half, mid := r.w.millivolts(cell, 0)
		lanes.Combine(q, 1-gain, q, gain/half, &r.Measured[cell], -gain*mid/half)
	}
}
