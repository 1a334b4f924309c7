// Package accel trains recurrent mechanistic models through GoMLX: on an NVIDIA
// GPU, or with the same graphs on XLA's CPU plugin. It is apart from package
// rmm so that only programs which ask for it link GoMLX.
//
// Data, weights and Adam's state stay on the device, and one call takes an
// epoch's steps for every fit of rmm.FitAll that has the same shapes.
//
// The graphs are tested on the CPU plugin. docs/gpu.md says what has never been run.
package accel

import (
	"neurofit/lib/device"
	"neurofit/lib/internal/engine/mlx"
	"neurofit/lib/rmm"
	"neurofit/lib/rmm/internal/core"
	"neurofit/lib/rmm/internal/fused"
)

// Choose returns the value of rmm.Settings.Backend for a kind of device (see device.Choose). For the CPU that is
// the fused code, which is several times faster there than any back end of GoMLX. Where device.Auto finds a GPU,
// the choice stays open until a fit has timed both.
func Choose(kind device.Kind) (rmm.Backend, error) {
	chosen, err := device.Choose(kind)
	if err != nil {
		return nil, err
	}
	if chosen.Kind == device.CUDA && !chosen.Untried {
		if _, err := mlx.Open(chosen); err != nil { // So that it fails before any other work.
			return nil, err
		}
	}
	return on(chosen), nil
}

func on(d device.Device) rmm.Backend {
	switch {
	case d.Untried:
		return contender{card: d}
	case d.UsesXLA():
		return backend{device: d}
	}
	return fused.Backend{Note: d.Note}
}

// backend is a core.Device. Its engines are the CPU's, and training does not use them.
type backend struct {
	fused.Backend
	device device.Device
}

func (b backend) String() string { return b.device.String() }

func (b backend) NewTeam(learners []*core.Learner, steps, rows int) (core.Team, error) {
	t, err := b.open(learners, steps, rows)
	if err != nil {
		return nil, err
	}
	return t, nil
}

// open first checks the device against the CPU.
func (b backend) open(learners []*core.Learner, steps, rows int) (*team, error) {
	client, err := mlx.Open(b.device)
	if err != nil {
		return nil, err
	}
	if err := trust(client, b.device, learners[0].Shots != nil); err != nil {
		return nil, err
	}
	card := b.device.Kind == device.CUDA
	t, err := newTeam(client, card, learners, rows, pieceRows(card, learners[0]))
	if err != nil {
		return nil, err
	}
	if card { // Only a card says when it is full.
		if err := t.rehearse(steps); err != nil {
			t.Close()
			return nil, err
		}
	}
	return t, nil
}

// pieceRows returns how many rows keep their activations in a CPU's cache. A GPU takes a whole batch.
func pieceRows(card bool, l *core.Learner) int {
	switch {
	case card:
		return 0
	case l.Shots != nil:
		return max(2048/l.Shots.Steps, leastPiece)
	}
	return 512
}
