package fused

import (
	"neurofit/lib/rmm/internal/core"
	"neurofit/lib/rmm/internal/lanes"
)

// drive returns a and b such that v − reference = a·q + b for a normalised voltage q.
func (w *worker) drive(cell int, reference float64) (a, b float32) {
	r := w.layout.VoltageRange(cell)
	return float32(r.Half()), float32(r.Mid() - reference)
}

// forward fills in a frame whose table row is set, and stores dv/dt in slopes.
func (w *worker) forward(f frame) {
	for cell, block := range w.layout.Blocks {
		own := w.weights[cell*core.CellWeights:]
		a, b := w.drive(cell, w.layout.LeakCentre)
		lanes.Combine(&f[w.currents+cell], 1, &f[block+core.Current], -own[core.Leak]*a, &f[block+core.Voltage], -own[core.Leak]*b-own[core.Offset])
	}
	for i := range w.networks {
		n := &w.networks[i]
		w.evaluate(n, f)
		lanes.AddProduct(&f[w.currents+n.Cell], -1, &f[n.output], w.factor(n, f))
	}
	for cell := range w.slopes {
		lanes.Scale(&w.slopes[cell], w.weights[cell*core.CellWeights+core.Elastance], &f[w.currents+cell], 0)
	}
}

// above returns v − reference, in mV. It holds until the next call.
func (w *worker) above(f frame, cell int, reference float64) *lanes.Row {
	a, b := w.drive(cell, reference)
	lanes.Scale(&w.spare, a, &f[w.layout.Blocks[cell]+core.Voltage], b)
	return &w.spare
}

// factor returns what turns a network's output into a current.
func (w *worker) factor(n *network, f frame) *lanes.Row {
	if n.Prior {
		return w.above(f, n.Cell, n.Reversal)
	}
	return &f[n.block+core.One]
}

// result returns the first row of what a layer computes.
func (n *network) result(layer int) int {
	if layer == len(n.Layers)-1 {
		return n.output
	}
	return n.inputs[layer+1] + 1
}

func (w *worker) evaluate(n *network, f frame) {
	if n.copied {
		f[n.inputs[0]+1] = f[n.block+core.Voltage]
		copy(f[n.inputs[0]+2:], f[n.Source:][:n.States()])
	}
	for k, layer := range n.Layers {
		w.prefetch()
		product := lanes.ProductTanh
		if k == len(n.Layers)-1 {
			product = lanes.Product
		}
		product(f[n.result(k):][:layer.Out], lanes.Matrix{Weights: layer.Of(w.weights), OutStride: layer.In, InStride: 1}, f[n.inputs[k]:][:layer.In])
	}
}

// backward carries the gradient in slopes back through forward, leaving that by
// each layer in d. It adds the gradient by the table row to byState, unless that is nil.
func (w *worker) backward(f, d, byState frame) {
	for cell, block := range w.layout.Blocks {
		own, sums := w.weights[cell*core.CellWeights:], w.sums[cell*core.CellWeights:]
		bySlope, byOutward := &w.slopes[cell], &d[w.currents+cell]
		lanes.Scale(byOutward, -own[core.Elastance], bySlope, 0)
		lanes.AddDot(&sums[core.Elastance], bySlope, &f[w.currents+cell])
		lanes.AddDot(&sums[core.Leak], byOutward, w.above(f, cell, w.layout.LeakCentre))
		lanes.AddDot(&sums[core.Offset], byOutward, &f[block+core.One])
		if byState != nil {
			a, _ := w.drive(cell, 0)
			byVoltage := &byState[block+core.Voltage]
			lanes.Combine(byVoltage, 1, byVoltage, own[core.Leak]*a, byOutward, 0)
		}
	}
	for i := range w.networks {
		w.differentiate(&w.networks[i], f, d, byState)
	}
}

func (w *worker) differentiate(n *network, f, d, byState frame) {
	byOutward, voltage := &d[w.currents+n.Cell], n.block+core.Voltage
	d[n.output] = lanes.Row{}
	lanes.AddProduct(&d[n.output], 1, byOutward, w.factor(n, f))
	if n.Prior && byState != nil {
		a, _ := w.drive(n.Cell, 0)
		lanes.AddProduct(&byState[voltage], a, byOutward, &f[n.output])
	}
	for k := len(n.Layers) - 1; k > 0 || k == 0 && byState != nil; k-- {
		layer, first := n.Layers[k], n.inputs[k]+1
		byInput, byResult := d[first:][:layer.In-1], d[n.result(k):][:layer.Out]
		transposed := lanes.Matrix{Weights: layer.Of(w.weights)[1:], OutStride: 1, InStride: layer.In}
		if k > 0 {
			lanes.ProductThroughTanh(byInput, transposed, byResult, f[first:])
			continue
		}
		byInput = w.byInput[:len(byInput)]
		lanes.Product(byInput, transposed, byResult)
		lanes.Add(byState[voltage:][:1], byInput)
		lanes.Add(byState[n.Source:][:n.States()], byInput[1:])
	}
}

// addWeightGradients sums over count frames from first, a multiple of group.
func (w *worker) addWeightGradients(first, count int) {
	for i := range w.networks {
		n := &w.networks[i]
		for k, layer := range n.Layers {
			lanes.AddOuter(w.sums[layer.First:],
				lanes.Strided{Rows: w.deltas[n.result(k):], Size: layer.Out, Stride: w.frameSize},
				lanes.Strided{Rows: w.tape[first*w.frameSize+n.inputs[k]:], Size: layer.In, Stride: w.frameSize}, count)
		}
	}
}
