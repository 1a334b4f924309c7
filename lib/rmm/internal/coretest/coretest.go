// Package coretest makes small random problems, on which engines and devices are compared.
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
	layout := twoCells()
	batch := &core.Batch{Table: draw(rows*layout.Width, 1), Scale: 1 / float32(rows*max(steps, 1))}
	var times []int32
	for row := range rows {
		batch.Rows = append(batch.Rows, int32(row))
		times = append(times, int32(row*steps+row/3))
		for _, block := range layout.Blocks {
			batch.Table[row*layout.Width+block+core.One] = 1
		}
	}
	if steps > 0 {
		samples := rows*(steps+1) + core.Slack
		batch.Shots = &core.Shots{
			Steps:         steps,
			Gain:          gain,
			Times:         times,
			Voltage:       [][]float32{draw(samples, 1), draw(samples, 1)},
			Current:       [][]float32{draw(samples, 1), draw(samples, 1)},
			Gap:           make([]float32, layout.Width),
			StartGradient: make([]float32, len(batch.Table)),
		}
		for _, column := range StateColumns(layout) {
			batch.Shots.Gap[column] = 50 * random.Float32() / float32(rows)
		}
	}
	return Problem{Layout: layout, Weights: draw(layout.Weights, 0.5), Batch: batch}
}

func twoCells() *core.Layout {
	ranges := []core.Range{{-70, -20}, {-150, -30}, {-400, -200}, {-1200, -700}}
	return core.NewLayout(core.Shape{
		Step:           0.1,
		TimeConstants:  []float64{0.2, 2, 20},
		SynapticStates: 2,
		Hidden:         []int{6, 5},
		SynapticHidden: []int{3},
		Synapses:       []core.Synapse{{From: 1, To: 0}, {From: 0, To: 1, Prior: true, Reversal: -80}},
		Members:        1,
		LeakCentre:     -50,
		Ranges:         [][]core.Range{ranges, ranges},
	})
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

// Gap returns ‖got − want‖/‖want‖.
func Gap(got, want []float32) float64 {
	var difference, size float64
	for i, w := range want {
		difference += math.Pow(float64(got[i]-w), 2)
		size += float64(w) * float64(w)
	}
	return math.Sqrt(difference / size)
}

// States returns the StateColumns of a table.
func States(l *core.Layout, table []float32) (values []float32) {
	for row := range slices.Chunk(table, l.Width) {
		for _, column := range StateColumns(l) {
			values = append(values, row[column])
		}
	}
	return values
}
