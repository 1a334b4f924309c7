package fused

// The forward and the backward pass through one instant of the circuit. In every lane, forward computes
//
//	dv/dt = (u − leak − Σ networks) / C,   leak = Leak·(v − LeakCentre) + Offset
//
// which is the current balance of Eq. 2. A name such as byVoltage means the gradient of the loss by the voltage.

import (
	"neurofit/lib/rmm/internal/core"
	"neurofit/lib/rmm/internal/lanes"
)

// millivolts returns the scale and shift that undo the normalisation of a
// cell's voltage: v − reference = scale·q + shift, in mV.
func (w *worker) millivolts(cell int, reference float64) (scale, shift float32) {
	r := w.layout.VoltageRange(cell)
	return float32(r.Half()), float32(r.Mid() - reference)
}

// own returns a cell's own weights, such as that at core.Leak.
func (w *worker) own(cell int) []float32 { return w.weights[cell*core.CellWeights:] }

// forward fills in a frame whose table row is set, and stores dv/dt in slopes.
func (w *worker) forward(f frame) {
	// net = u − leak. In terms of the normalised voltage q, leak = Leak·(scale·q + shift) + Offset.
	for cell, block := range w.layout.Blocks {
		own := w.own(cell)
		scale, shift := w.millivolts(cell, w.layout.LeakCentre)
		perQ := -own[core.Leak] * scale
		constant := -own[core.Leak]*shift - own[core.Offset]
		net, u, q := &f[w.currents+cell], &f[block+core.Current], &f[block+core.Voltage]
		lanes.Combine(net, 1, u, perQ, q, constant)
	}
	// net −= each network's current.
	for i := range w.networks {
		n := &w.networks[i]
		w.evaluate(n, f)
		lanes.AddProduct(&f[w.currents+n.Cell], -1, &f[n.output], w.factor(n, f))
	}
	// dv/dt = net/C.
	for cell := range w.slopes {
		elastance := w.weights[cell*core.CellWeights+core.Elastance]
		lanes.Scale(&w.slopes[cell], elastance, &f[w.currents+cell], 0)
	}
}

// above returns v − reference, in mV. It holds until the next call.
func (w *worker) above(f frame, cell int, reference float64) *lanes.Row {
	scale, shift := w.millivolts(cell, reference)
	q := &f[w.layout.Blocks[cell]+core.Voltage]
	lanes.Scale(&w.spare, scale, q, shift)
	return &w.spare
}

// factor returns what turns a network's output into a current: the driving force of a conductance, or else 1.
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

// evaluate computes a network's layers (Eq. 17), and keeps each in the frame for the backward pass.
func (w *worker) evaluate(n *network, f frame) {
	if n.copied {
		f[n.inputs[0]+1] = f[n.block+core.Voltage]
		copy(f[n.inputs[0]+2:], f[n.Source:][:n.States()])
	}
	for k, layer := range n.Layers {
		w.prefetch()
		weights := lanes.Matrix{Weights: layer.Of(w.weights), OutStride: layer.In, InStride: 1}
		input, result := f[n.inputs[k]:][:layer.In], f[n.result(k):][:layer.Out]
		if k == len(n.Layers)-1 {
			lanes.Product(result, weights, input)
		} else {
			lanes.ProductTanh(result, weights, input)
		}
	}
}

// backward carries the gradient in slopes back through forward, leaving that by
// each layer in d. It adds the gradient by the table row to byState, unless that is nil.
func (w *worker) backward(f, d, byState frame) {
	for cell, block := range w.layout.Blocks {
		own, byOwn := w.own(cell), w.sums[cell*core.CellWeights:]
		bySlope, byOutward := &w.slopes[cell], &d[w.currents+cell]

		// dv/dt = Elastance·(u − outward).
		lanes.Scale(byOutward, -own[core.Elastance], bySlope, 0)
		lanes.AddDot(&byOwn[core.Elastance], bySlope, &f[w.currents+cell])

		// outward = Leak·(v − LeakCentre) + Offset + networks.
		lanes.AddDot(&byOwn[core.Leak], byOutward, w.above(f, cell, w.layout.LeakCentre))
		lanes.AddDot(&byOwn[core.Offset], byOutward, &f[block+core.One])
		if byState != nil {
			scale, _ := w.millivolts(cell, 0)
			byVoltage := &byState[block+core.Voltage]
			lanes.Combine(byVoltage, 1, byVoltage, own[core.Leak]*scale, byOutward, 0)
		}
	}
	for i := range w.networks {
		w.differentiate(&w.networks[i], f, d, byState)
	}
}

// differentiate is backward for one network: backpropagation from its output to its inputs.
func (w *worker) differentiate(n *network, f, d, byState frame) {
	byOutward, voltage := &d[w.currents+n.Cell], n.block+core.Voltage
	d[n.output] = lanes.Row{}
	lanes.AddProduct(&d[n.output], 1, byOutward, w.factor(n, f))
	if n.Prior && byState != nil { // The driving force depends on the voltage too.
		scale, _ := w.millivolts(n.Cell, 0)
		lanes.AddProduct(&byState[voltage], scale, byOutward, &f[n.output])
	}
	for k := len(n.Layers) - 1; k > 0; k-- {
		layer, first := n.Layers[k], n.inputs[k]+1
		byInput, byResult := d[first:][:layer.In-1], d[n.result(k):][:layer.Out]
		lanes.ProductThroughTanh(byInput, w.transposed(layer), byResult, f[first:])
	}
	if byState == nil { // Under teacher forcing the inputs are data.
		return
	}
	layer := n.Layers[0]
	byInput, byResult := w.byInput[:layer.In-1], d[n.result(0):][:layer.Out]
	lanes.Product(byInput, w.transposed(layer), byResult)
	lanes.Add(byState[voltage:][:1], byInput)
	lanes.Add(byState[n.Source:][:n.States()], byInput[1:])
}

// transposed returns Wᵀ of a layer, without the biases.
func (w *worker) transposed(layer core.Layer) lanes.Matrix {
	return lanes.Matrix{Weights: layer.Of(w.weights)[1:], OutStride: 1, InStride: layer.In}
}

// addWeightGradients sums byResult·inputᵀ of every layer, over count frames from first, a multiple of group.
func (w *worker) addWeightGradients(first, count int) {
	for i := range w.networks {
		n := &w.networks[i]
		for k, layer := range n.Layers {
			byResults := lanes.Strided{Rows: w.deltas[n.result(k):], Size: layer.Out, Stride: w.frameSize}
			inputs := lanes.Strided{Rows: w.tape[first*w.frameSize+n.inputs[k]:], Size: layer.In, Stride: w.frameSize}
			lanes.AddOuter(w.sums[layer.First:], byResults, inputs, count)
		}
	}
}
