package fused

import (
	"math"

	"neurofit/lib/rmm/internal/core"
	"neurofit/lib/rmm/internal/lanes"
)

// shooter is the part of a worker that only shots need.
type shooter struct {
	stages, adjoints [][]core.Affine // By filter.
	injected, misses [][]lanes.Row   // By cell and step. A miss is simulated minus measured voltage, normalised.
	byState          frame           // The gradient by the state at the step being undone.
	byInput          frame           // The gradient by a network's inputs.
	pulls            frame           // The gradient by the end of the shots.
}

func newShooter(layout *core.Layout) shooter {
	s := shooter{
		injected: make([][]lanes.Row, layout.Cells()),
		misses:   make([][]lanes.Row, layout.Cells()),
		byState:  lanes.Rows(layout.Width),
		byInput:  lanes.Rows(layout.Width),
		pulls:    lanes.Rows(layout.Width),
	}
	for _, filter := range layout.Filters {
		stages := layout.Affine(filter)
		s.stages = append(s.stages, stages)
		s.adjoints = append(s.adjoints, lanes.Adjoint(stages))
	}
	return s
}

// shoot returns the loss of a piece's shots (Eqs. 7 and 8) and adds its gradient to sums.
// It runs lanes.N shots forwards, keeping each frame, and then goes back through the frames.
func (w *worker) shoot(batch *core.Batch, p *piece) (loss float64) {
	shots := batch.Shots
	w.reserveTape(shots.Steps + 1)
	clear(p.pull)
	for first := p.from; first < p.to; first += lanes.N {
		rows := batch.Rows[first:min(first+lanes.N, p.to)]
		w.gather(w.frame(0), batch.Table, rows)
		w.gatherSignals(shots, rows)
		for t := range shots.Steps {
			loss += float64(batch.Scale) * w.advance(t, shots, len(rows))
		}
		loss += w.gaps(batch, first, len(rows))
		copy(w.byState, w.pulls)
		for t := shots.Steps - 1; t >= 0; t-- {
			w.retreat(t, shots.Gain, batch.Scale)
			if t%group == 0 {
				w.addWeightGradients(t, min(group, shots.Steps-t))
			}
		}
		if shots.StartGradient != nil {
			w.scatter(shots.StartGradient[first*w.layout.Width:], len(rows), p.pull)
		}
	}
	return loss
}

// gatherSignals reads the current into injected and the measured voltage into misses.
func (w *worker) gatherSignals(shots *core.Shots, rows []int32) {
	var starts [lanes.N]int
	for k := range starts {
		starts[k] = int(shots.Times[rows[min(k, len(rows)-1)]])
	}
	steps := (shots.Steps + 7) &^ 7 // Rounded up to a multiple of 8, as Gather needs.
	for cell := range w.injected {
		if len(w.injected[cell]) != steps {
			w.injected[cell], w.misses[cell] = lanes.Rows(steps), lanes.Rows(steps)
		}
		lanes.Gather(w.injected[cell], shots.Current[cell], &starts)
		lanes.Gather(w.misses[cell], shots.Voltage[cell], &starts)
	}
}

// advance takes step t in the used lanes and returns its sum of squared errors, in mV².
func (w *worker) advance(t int, shots *core.Shots, used int) (squares float64) {
	f, next := w.frame(t), w.frame(t+1)
	for cell, block := range w.layout.Blocks {
		q, miss := &f[block+core.Voltage], &w.misses[cell][t]
		lanes.Combine(miss, 1, q, -1, miss, 0) // miss = q − measured.
		clear(miss[used:])
		lanes.Combine(q, 1, q, -shots.Gain, miss, 0) // q −= γ·miss (Eq. 8d).
		sum := sumOfSquares(miss)
		half := w.layout.VoltageRange(cell).Half()
		if shots.Robustness > 0 {
			sum = soften(miss[:used], shots.Robustness*float32(half*half))
		}
		squares += half * half * float64(sum)
		f[block+core.Current] = w.injected[cell][t]
	}
	w.forward(f)
	w.integrate(next, f)
	return squares
}

// integrate stores in next, which may be f, the state one step after a forward pass over f.
func (w *worker) integrate(next, f frame) {
	w.advanceFilters(next, f)
	for cell, block := range w.layout.Blocks {
		q, qNext := &f[block+core.Voltage], &next[block+core.Voltage]
		lanes.Combine(qNext, 1, q, w.step(cell), &w.slopes[cell], 0) // v⁺ = v + δ·dv/dt.
	}
}

func (w *worker) advanceFilters(next, f frame) {
	for i, filter := range w.layout.Filters {
		voltage := w.layout.Blocks[filter.Cell] + core.Voltage
		lanes.Advance(next[filter.Column:], f[filter.Column:], w.stages[i], f[voltage])
	}
}

// soften returns the robust loss of some misses, and replaces each by half its derivative.
func soften(misses []float32, robustness float32) (sum float32) {
	for k, miss := range misses {
		root := float32(math.Sqrt(float64(1 + robustness*miss*miss)))
		sum += 2 * miss * miss / (1 + root)
		misses[k] = miss / root
	}
	return sum
}

// step turns a slope in mV/ms into a change of the normalised voltage.
func (w *worker) step(cell int) float32 {
	return float32(w.layout.Step / w.layout.VoltageRange(cell).Half())
}

// retreat turns byState from the gradient by the state after step t into that by the state before it.
func (w *worker) retreat(t int, gain, scale float32) {
	for cell, block := range w.layout.Blocks {
		lanes.Scale(&w.slopes[cell], w.step(cell), &w.byState[block+core.Voltage], 0)
	}
	var byInput [1]lanes.Row
	for i, filter := range w.layout.Filters {
		lanes.Retreat(w.byState[filter.Column:], w.adjoints[i], &byInput[0])
		voltage := w.layout.Blocks[filter.Cell] + core.Voltage
		lanes.Add(w.byState[voltage:][:1], byInput[:])
	}
	w.backward(w.frame(t), w.delta(t), w.byState)
	// The correction passes on 1 − γ of the gradient, and the step's own loss, scale·(half·miss)², adds to it.
	for cell, block := range w.layout.Blocks {
		half := float32(w.layout.VoltageRange(cell).Half())
		byVoltage := &w.byState[block+core.Voltage]
		lanes.Combine(byVoltage, 1-gain, byVoltage, 2*scale*half*half, &w.misses[cell][t], 0)
	}
}

// gaps returns the continuity penalty of the shots in the lanes, and stores its gradient in pulls.
func (w *worker) gaps(batch *core.Batch, first, used int) (penalty float64) {
	if batch.Shots.Gap == nil {
		clear(w.pulls)
		return 0
	}
	var linked lanes.Row
	for k := range used {
		if batch.Linked(first + k) {
			linked[k] = 1
		}
	}
	nextStarts := w.byInput // Free until the backward pass.
	w.gather(nextStarts, batch.Table, batch.Rows[min(first+1, len(batch.Rows)-1):])
	end := w.frame(batch.Shots.Steps)
	var twice lanes.Sum // The penalty is Σ weight·gap², which is half of Σ pull·gap.
	for column, weight := range batch.Shots.Gap {
		pull := &w.pulls[column]
		*pull = lanes.Row{}
		if weight == 0 {
			continue
		}
		gap := &nextStarts[column]
		lanes.Combine(gap, 1, &end[column], -1, gap, 0) // gap = end − next start.
		lanes.AddProduct(pull, 2*weight, gap, &linked)
		lanes.AddDot(&twice, pull, gap)
	}
	return float64(lanes.Total(&twice)) / 2
}

// scatter writes the gradient by each start: through its own shot, and through
// the gap before it. pull carries the latter from one call to the next.
func (w *worker) scatter(dst []float32, used int, pull []float32) {
	for k := range used {
		start := dst[k*w.layout.Width:][:len(pull)]
		for column := range start {
			start[column] = w.byState[column][k] + pull[column]
			pull[column] = -w.pulls[column][k]
		}
	}
}
