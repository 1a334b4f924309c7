// Package fused differentiates the training losses on a CPU, by a hand-derived
// backward pass over 32 samples or shots at a time. The networks are so small
// that a general framework spends most of its time moving their activations
// through memory; here they stay in cache. With a sample in each vector lane, no
// lane idles however narrow a layer is.
//
// It computes the losses of package rmm's paper.go, and is tested against them there.
package fused

import (
	"context"

	"neurofit/lib/device"
	"neurofit/lib/internal/numeric/pool"
	"neurofit/lib/rmm/internal/core"
	"neurofit/lib/rmm/internal/lanes"
)

// Backend makes fused engines.
type Backend struct {
	Note string // Why a GPU is not used, if there is one.
}

func (b Backend) String() string { return device.Device{Note: b.Note}.String() }

// NewEngine implements core.Backend.
func (Backend) NewEngine(layout *core.Layout, workers int) (core.Engine, error) {
	e := &engine{layout: layout, idle: make(chan *worker, pool.Size(workers))}
	for range cap(e.idle) {
		e.idle <- newWorker(layout)
	}
	return e, nil
}

// pieceSamples is roughly how much of a batch a worker takes at once. Pieces do
// not depend on the number of workers and are added in order, so neither does the result.
const pieceSamples = 4096

type engine struct {
	layout *core.Layout
	idle   chan *worker
	pieces []piece
}

// piece is the loss and gradient of batch.Rows[from:to].
type piece struct {
	from, to int
	loss     float64
	gradient []float32
	pull     []float32 // Gradient by the start that follows the last shot.
}

func (e *engine) Gradient(ctx context.Context, gradient, weights []float32, batch *core.Batch) (float64, error) {
	pieces := e.split(batch)
	work := func(_ context.Context, i int) error {
		w := <-e.idle
		w.run(&pieces[i], weights, batch)
		e.idle <- w
		return nil
	}
	if len(pieces) == 1 || cap(e.idle) == 1 { // Spares small batches the goroutines.
		for i := 0; i < len(pieces) && ctx.Err() == nil; i++ {
			_ = work(ctx, i)
		}
	} else if err := pool.Each(ctx, cap(e.idle), len(pieces), work); err != nil {
		return 0, err
	}
	clear(gradient)
	loss := 0.0
	for _, p := range pieces {
		loss += p.loss
		for i, g := range p.gradient {
			gradient[i] += g
		}
	}
	if batch.Shots != nil && batch.Shots.StartGradient != nil {
		e.addGapGradient(batch, pieces)
	}
	return loss, ctx.Err()
}

func (e *engine) split(batch *core.Batch) []piece {
	size := pieceSamples
	if batch.Shots != nil {
		size = max(pieceSamples/batch.Shots.Steps/lanes.N, 1) * lanes.N
	}
	count := (len(batch.Rows) + size - 1) / size
	for len(e.pieces) < count {
		e.pieces = append(e.pieces, piece{
			gradient: make([]float32, e.layout.Weights),
			pull:     make([]float32, e.layout.Width),
		})
	}
	for i := range count {
		e.pieces[i].from, e.pieces[i].to = i*size, min((i+1)*size, len(batch.Rows))
	}
	return e.pieces[:count]
}

// addGapGradient gives each piece's first start the pull of the piece before.
func (e *engine) addGapGradient(batch *core.Batch, pieces []piece) {
	for _, p := range pieces[:len(pieces)-1] {
		start := batch.Shots.StartGradient[p.to*e.layout.Width:]
		for column, pull := range p.pull {
			start[column] += pull
		}
	}
}

func (e *engine) Close() {}
