// Package accel trains recurrent mechanistic models through GoMLX: on an NVIDIA
// GPU, or with the same graphs on XLA's CPU plugin. It is apart from package
// rmm so that only programs which ask for it link GoMLX.
//
// Data, weights and Adam's state stay on the device, and one call takes an
// epoch's steps for every fit of rmm.FitAll that has the same shapes.
//
// The graphs are tested on the CPU plugin. docs/reproducing.md says what has never been run.
package accel

import (
	"neurofit/lib/device"
	"neurofit/lib/internal/engine/mlx"
	"neurofit/lib/rmm"
	"neurofit/lib/rmm/internal/core"
	"neurofit/lib/rmm/internal/fused"
)

// Choose returns the value of rmm.Settings.Backend for a kind of device (see
// device.Choose). For the CPU that is the fused code, which is several times
// faster there than any back end of GoMLX.
func Choose(kind device.Kind) (rmm.Backend, error) {
	chosen, err := device.Choose(kind)
	if err != nil {
		return nil, err
	}
	if !chosen.UsesXLA() {
		return fused.Backend{Note: chosen.Note}, nil
	}
	return backend{device: chosen}, nil
}

// backend is a core.Device. Its engines are the CPU's, and training does not use them.
type backend struct {
	fused.Backend
	device device.Device
}

func (b backend) String() string { return b.device.String() }

// NewTeam first checks the device against the CPU.
func (b backend) NewTeam(learners []*core.Learner, steps, rows int) (core.Team, error) {
	client, err := mlx.Open(b.device)
	if err != nil {
		return nil, err
	}
	if err := trust(client, b.device, learners[0].Shots != nil); err != nil {
		return nil, err
	}
	return newTeam(client, learners, steps, rows, pieceRows(b.device, learners[0]))
}

// pieceRows returns how many rows keep their activations in a CPU's cache. A GPU takes a whole batch.
func pieceRows(d device.Device, l *core.Learner) int {
	switch {
	case d.Kind == device.CUDA:
		return 0
	case l.Shots != nil:
		return 256
	}
	return 512
}
