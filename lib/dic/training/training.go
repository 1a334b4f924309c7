// Package training fits the network of package dic with GoMLX: from scratch,
// or by low-rank adaptation (LoRA) of one trained for another family.
//
// It is not lib/training, which prepares a recording for the methods that fit a voltage. This package sees no
// recording: it learns from the simulated neurons of package dataset.
//
// Of DIC's packages, only this one links GoMLX.
// It runs on an NVIDIA GPU, on XLA's CPU plugin,
// or about ten times more slowly in pure Go; see package device.
package training

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/gomlx/gomlx/backends"

	"neurofit/lib/device"
	"neurofit/lib/dic"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
	"neurofit/lib/dic/internal/network"
	"neurofit/lib/internal/engine/mlx"
	"neurofit/lib/internal/numeric/vec"
	"neurofit/lib/progress"
)

// Train fits a new network to the rows that fire, with and without noise.
func Train(ctx context.Context, f family.Family, rows []dataset.Row, s Settings) (*dic.Model, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	weights := network.Initial(s.Architecture.Parameters(), rand.New(rand.NewPCG(s.Seed, 0)))
	return fit(ctx, f, rows, s, weights, 0)
}

// Transfer adapts a trained network to another family. Its weight matrices
// change only by products of rank s.Rank, which the result has added in. The
// sizes are the base's, except that s.Architecture.Window, if set, is used.
func Transfer(
	ctx context.Context, base *dic.Model, f family.Family, rows []dataset.Row, s Settings,
) (*dic.Model, error) {
	start, err := unwrap(base)
	if err != nil {
		return nil, err
	}
	window := cmp.Or(s.Architecture.Window, start.Architecture.Window)
	s.Architecture = start.Architecture
	s.Architecture.Window = window
	if s.Rank < 1 {
		return nil, fmt.Errorf("a transfer needs a positive rank, not %d", s.Rank)
	}
	if err := s.check(); err != nil {
		return nil, err
	}
	return fit(ctx, f, rows, s, start.Weights, s.Rank)
}

// fit trains from the given weights: all of them if rank is 0, and otherwise adapters of that rank.
func fit(
	ctx context.Context, f family.Family, rows []dataset.Row, s Settings, weights map[string]vec.Matrix, rank int,
) (*dic.Model, error) {
	if _, err := family.ByName(f.Model.Name); err != nil {
		return nil, fmt.Errorf("a network file names its family: %w", err)
	}
	examples, err := newExamples(f, rows)
	if err != nil {
		return nil, err
	}
	n := network.New(s.Architecture, newScaling(examples), weights)
	client, chosen, err := openDevice(s.Device, func(d device.Device) (float64, error) {
		timing, err := timeSteps(ctx, d, n, examples, s, rank)
		return timing.whole(s), err
	})
	if err != nil {
		return nil, err
	}
	s.Progress.Report(progress.Step{Stage: "training on " + chosen.String()})
	provenance := dic.Provenance{Command: s.Command, Neurons: len(examples), Device: chosen.Name()}
	if provenance.Trained, err = learn(ctx, client, n, examples, s, rank); err != nil {
		return nil, err
	}
	for _, m := range n.Weights {
		provenance.Parameters += len(m.Data)
	}
	file := n.Pack()
	file.Family = f.Model.Name
	file.Familiar = familiarRanges(examples, s.Architecture.Window)
	if provenance.Settings, err = json.Marshal(s); err != nil {
		return nil, err
	}
	return wrap(file, provenance)
}

// learn trains n, and returns how many values it moved. When the device runs out
// of memory, it goes on from the last checkpoint with pieces of half the size.
func learn(
	ctx context.Context, backend backends.Backend, n *network.Network, examples []example, s Settings, rank int,
) (trained int, err error) {
	for pieces := 1; ; pieces = min(2*pieces, s.Batch) {
		var stopped error
		failure := mlx.Try(func() {
			r := newRun(backend, n, examples, s, rank, pieces)
			defer r.close()
			stopped = r.train(ctx)
			if stopped == nil {
				n.Weights = r.variables.merged()
				trained = r.variables.trained
			}
		})
		err = errors.Join(stopped, failure)
		if !mlx.OutOfMemory(err) || pieces == s.Batch {
			return trained, err
		}
	}
}

// wrap and unwrap pass through the file format, so that a trained network is
// checked and rounded exactly as a saved one.
func wrap(file network.File, provenance dic.Provenance) (m *dic.Model, err error) {
	if file.Provenance, err = json.Marshal(provenance); err != nil {
		return nil, err
	}
	content, err := json.Marshal(file)
	if err != nil {
		return nil, err
	}
	err = json.Unmarshal(content, &m)
	return m, err
}

func unwrap(m *dic.Model) (*network.Network, error) {
	file, err := fileOf(m)
	if err != nil {
		return nil, err
	}
	return file.Unpack()
}

func fileOf(m *dic.Model) (file network.File, err error) {
	content, err := m.MarshalJSON()
	if err == nil {
		err = json.Unmarshal(content, &file)
	}
	return file, err
}
