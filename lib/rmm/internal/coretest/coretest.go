// Package coretest makes random problems to test engines and devices, and
// evaluates their losses straight from the equations, in double precision.
package coretest

import (
	"math"
	"math/rand/v2"
	"slices"

	"neurofit/lib/rmm/internal/core"
)

// Problem is a two-cell circuit, with one synapse of each kind, and a batch.
type Problem struct {
	Layout  *core.Layout
	Weights []float32
	Batch   *core.Batch
}

// New returns a problem of so many rows: teacher forcing if steps is 0, or else
// shots, of which every third is not linked to the next.
func New(seed uint64, rows, steps int, gain float32) Problem {
	random := rand.New(rand.NewPCG(seed, 0))
	draw := func(n int, size float32) []float32 {
		values := make([]float32, n)
		for i := range values {
			values[i] = size * (2*random.Float32() - 1)
		}
		return values
	}
	ranges := []core.Range{{-70, -20}, {-150, -30}, {-400, -200}, {-1200, -700}}
	layout := core.NewLayout(core.Shape{
		Step: 0.1, TimeConstants: []float64{0.2, 2, 20}, SynapticStates: 2, Hidden: []int{6, 5}, SynapticHidden: []int{3}, Members: 1,
		Synapses: []core.Synapse{{From: 1, To: 0}, {From: 0, To: 1, Prior: true, Reversal: -80}}, LeakCentre: -50, Ranges: [][]core.Range{ranges, ranges},
	})
	batch := &core.Batch{Table: draw(rows*layout.Width, 1), Scale: 1 / float32(rows*max(steps, 1))}
	var times []int32
	for row := range rows {
		batch.Rows, times = append(batch.Rows, int32(row)), append(times, int32(row*steps+row/3))
		for _, block := range layout.Blocks {
			batch.Table[row*layout.Width+block+core.One] = 1
		}
	}
	if n := rows*(steps+1) + core.Slack; steps > 0 {
		batch.Shots = &core.Shots{
			Steps: steps, Gain: gain, Times: times, Voltage: [][]float32{draw(n, 1), draw(n, 1)}, Current: [][]float32{draw(n, 1), draw(n, 1)},
			Gap: make([]float32, layout.Width), StartGradient: make([]float32, len(batch.Table)),
		}
		for _, column := range StateColumns(layout) {
			batch.Shots.Gap[column] = 50 * random.Float32() / float32(rows)
		}
	}
	return Problem{layout, draw(layout.Weights, 0.5), batch}
}

// Robust returns the problem with a robust loss.
func (p Problem) Robust() Problem {
	p.Batch.Shots.Robustness = 0.5
	return p
}

// StateColumns lists the columns of voltages and filter states.
func StateColumns(l *core.Layout) (columns []int) {
	for _, block := range l.Blocks {
		columns = append(columns, block+core.Voltage)
	}
	for _, f := range l.Filters {
		for k := range f.Bank {
			columns = append(columns, f.Column+k)
		}
	}
	return columns
}

// Loss evaluates Eq. 6, 7 or 8, without the regulariser.
func (p Problem) Loss() (loss float64) {
	for k, r := range p.Batch.Rows {
		row := p.row(r)
		if p.Batch.Shots != nil {
			loss += p.shoot(k, row)
			continue
		}
		for cell, block := range p.Layout.Blocks {
			loss += float64(p.Batch.Scale) * math.Pow(p.slope(row, cell)-row[block+core.Slope], 2)
		}
	}
	return loss
}

func (p Problem) row(r int32) (row []float64) {
	for _, value := range p.Batch.Table[int(r)*p.Layout.Width:][:p.Layout.Width] {
		row = append(row, float64(value))
	}
	return row
}

func raw(r core.Range, normalised float64) float64 { return r.Mid() + r.Half()*normalised }

func (p Problem) voltage(row []float64, cell int) float64 {
	return raw(p.Layout.VoltageRange(cell), row[p.Layout.Blocks[cell]+core.Voltage])
}

func (p Problem) slope(row []float64, cell int) float64 {
	own, block, v := p.Weights[cell*core.CellWeights:], p.Layout.Blocks[cell], p.voltage(row, cell)
	current := row[block+core.Current] - float64(own[core.Leak])*(v-p.Layout.LeakCentre) - float64(own[core.Offset])
	for _, n := range p.Layout.Networks {
		if n.Cell != cell {
			continue
		}
		x, sum := append([]float64{1, row[block+core.Voltage]}, row[n.Source:][:n.States()]...), 0.0
		for _, layer := range n.Layers {
			y := []float64{1}
			for weights := range slices.Chunk(layer.Of(p.Weights), layer.In) {
				sum = 0
				for i, w := range weights {
					sum += float64(w) * x[i]
				}
				y = append(y, math.Tanh(sum))
			}
			x = y
		}
		if n.Prior {
			sum *= v - n.Reversal
		}
		current -= sum
	}
	return float64(own[core.Elastance]) * current
}

func (p Problem) shoot(k int, row []float64) (loss float64) {
	l, s := p.Layout, p.Batch.Shots
	for t := range s.Steps {
		t += int(s.Times[p.Batch.Rows[k]])
		for cell, block := range l.Blocks {
			miss := row[block+core.Voltage] - float64(s.Voltage[cell][t])
			square := math.Pow(miss*l.VoltageRange(cell).Half(), 2)
			loss += float64(p.Batch.Scale) * 2 * square / (1 + math.Sqrt(1+float64(s.Robustness)*square))
			row[block+core.Voltage] -= float64(s.Gain) * miss
			row[block+core.Current] = float64(s.Current[cell][t])
		}
		row = p.step(row)
	}
	if p.Batch.Linked(k) {
		for column, next := range p.row(p.Batch.Rows[k+1]) {
			gap := row[column] - next
			loss += float64(s.Gap[column]) * gap * gap
		}
	}
	return loss
}

// step works in the paper's own units, so it also checks core.Layout.Affine.
func (p Problem) step(row []float64) []float64 {
	l, next := p.Layout, slices.Clone(row)
	for cell, block := range l.Blocks {
		next[block+core.Voltage] = l.VoltageRange(cell).Normalise(p.voltage(row, cell) + l.Step*p.slope(row, cell))
	}
	for _, f := range l.Filters {
		x := make([]float64, len(f.Bank))
		for k, r := range f.Ranges {
			x[k] = raw(r, row[f.Column+k])
		}
		f.Bank.Advance(x, p.voltage(row, f.Cell))
		for k, r := range f.Ranges {
			next[f.Column+k] = r.Normalise(x[k])
		}
	}
	return next
}

// Gap returns ‖got − want‖/‖want‖.
func Gap(got, want []float32) float64 {
	var difference, size float64
	for i, w := range want {
		difference, size = difference+math.Pow(float64(got[i]-w), 2), size+float64(w)*float64(w)
	}
	return math.Sqrt(difference / size)
}

// StartGradient returns the meaningful columns of the batch's StartGradient.
func (p Problem) StartGradient() []float32 { return States(p.Layout, p.Batch.Shots.StartGradient) }

// States returns the StateColumns of a table.
func States(l *core.Layout, table []float32) (values []float32) {
	for row := range slices.Chunk(table, l.Width) {
		for _, column := range StateColumns(l) {
			values = append(values, row[column])
		}
	}
	return values
}
