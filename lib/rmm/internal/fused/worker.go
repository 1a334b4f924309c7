package fused

import (
	"neurofit/lib/rmm/internal/core"
	"neurofit/lib/rmm/internal/lanes"
)

// group is how many frames' weight gradients are summed in registers at once.
const group = 4

// A frame is the circuit at one instant in every lane: first a row of the
// table, then each network's layers, then each cell's net current. Gradients
// by the layers lie at the same places in a second frame.
type frame = []lanes.Row

// network is a core.Network with its place in a frame.
type network struct {
	core.Network
	block  int   // Its cell's first column.
	copied bool  // Its inputs are not side by side in the table, so they are copied.
	inputs []int // First row of each layer's input, which is the constant 1.
	output int
}

type worker struct {
	layout    *core.Layout
	networks  []network
	currents  int // Row of the first cell's net current.
	frameSize int

	weights  []float32
	tape     []lanes.Row // Frames.
	deltas   []lanes.Row // A group of gradient frames.
	slopes   []lanes.Row // By cell: dv/dt going forwards, the gradient by it going backwards.
	sums     []lanes.Sum // The gradient by the weights.
	spare    lanes.Row
	table    []float32
	upcoming []int32 // Rows of the table that the next frame will gather.
	shooter
}

func newWorker(layout *core.Layout) *worker {
	w := &worker{
		layout:    layout,
		frameSize: layout.Width,
		slopes:    lanes.Rows(layout.Cells()),
		sums:      make([]lanes.Sum, layout.Weights),
	}
	reserve := func(rows int) int {
		w.frameSize += rows
		return w.frameSize - rows
	}
	for _, n := range layout.Networks {
		placed := network{Network: n, block: layout.Blocks[n.Cell]}
		placed.copied = n.Source != placed.block+core.States
		for k, layer := range n.Layers {
			if k == 0 && !placed.copied {
				placed.inputs = append(placed.inputs, placed.block+core.One)
			} else {
				placed.inputs = append(placed.inputs, reserve(layer.In))
			}
		}
		placed.output = reserve(1)
		w.networks = append(w.networks, placed)
	}
	w.currents = reserve(layout.Cells())
	w.frameSize |= 1 // An odd stride spreads the frames over the cache's sets.
	w.deltas = lanes.Rows(group * w.frameSize)
	w.shooter = newShooter(layout)
	return w
}

// reserveTape makes room for the given number of frames, with their constants set.
func (w *worker) reserveTape(frames int) {
	if len(w.tape) >= frames*w.frameSize {
		return
	}
	w.tape = lanes.Rows(frames * w.frameSize)
	for t := range frames {
		for _, n := range w.networks {
			for _, row := range n.inputs {
				for k := range lanes.N {
					w.frame(t)[row][k] = 1
				}
			}
		}
	}
}

func (w *worker) frame(t int) frame { return w.tape[t*w.frameSize:][:w.frameSize] }
func (w *worker) delta(t int) frame { return w.deltas[t%group*w.frameSize:][:w.frameSize] }

func (w *worker) run(p *piece, weights []float32, batch *core.Batch) {
	w.weights = weights
	if batch.Shots == nil {
		p.loss = w.force(batch, batch.Rows[p.from:p.to])
	} else {
		p.loss = w.shoot(batch, p)
	}
	for i := range w.sums {
		p.gradient[i] = lanes.Total(&w.sums[i])
	}
	clear(w.sums)
}

// gather fills the first rows of a frame from the table. Lanes beyond the
// given rows repeat the last, and must be left out of the loss.
func (w *worker) gather(f frame, table []float32, rows []int32) {
	var starts [lanes.N]int
	for k := range starts {
		starts[k] = int(rows[min(k, len(rows)-1)]) * w.layout.Width
	}
	lanes.Gather(f[:w.layout.Width], table, &starts)
}

// force returns the teacher-forcing loss of some rows (Eq. 6) and adds its gradient to sums.
func (w *worker) force(batch *core.Batch, rows []int32) (loss float64) {
	w.reserveTape(group)
	for t := 0; len(rows) > 0; t = (t + 1) % group {
		f, used := w.frame(t), min(len(rows), lanes.N)
		w.gather(f, batch.Table, rows[:used])
		rows = rows[used:]
		w.table, w.upcoming = batch.Table, rows[:min(len(rows), lanes.N)]
		w.forward(f)
		for cell, block := range w.layout.Blocks {
			miss := &w.slopes[cell]
			lanes.Combine(miss, 1, miss, -1, &f[block+core.Slope], 0) // The model's dv/dt minus the measured one.
			clear(miss[used:])
			loss += float64(batch.Scale * sumOfSquares(miss))
			lanes.Scale(miss, 2*batch.Scale, miss, 0) // Now the gradient by dv/dt, which backward expects.
		}
		w.backward(f, w.delta(t), nil)
		if t == group-1 || len(rows) == 0 {
			w.addWeightGradients(0, t+1)
		}
	}
	return loss
}

func sumOfSquares(x *lanes.Row) float32 {
	var sum lanes.Sum
	lanes.AddDot(&sum, x, x)
	return lanes.Total(&sum)
}

// prefetch requests a few of the upcoming rows. All at once would stall the processor.
func (w *worker) prefetch() {
	const few = 2
	for range min(few, len(w.upcoming)) {
		lanes.Prefetch(w.table[int(w.upcoming[0])*w.layout.Width:][:w.layout.Width])
		w.upcoming = w.upcoming[1:]
	}
}
