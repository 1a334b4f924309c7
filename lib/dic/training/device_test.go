package training

import (
	"errors"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/device"
	"neurofit/lib/dic/family"
	"neurofit/lib/dic/internal/network"
	"neurofit/lib/internal/engine/mlx"
	"neurofit/lib/internal/engine/mlx/mlxtest"
)

func TestAStepIsOneCallAndTransfersNothing(t *testing.T) {
	chosen, err := device.Choose(device.XLACPU)
	if err != nil {
		t.Skip(err)
	}
	traffic := func(steps int) mlx.Traffic {
		s := tiny(steps)
		s.Device = device.XLACPU
		client := checked(mlx.Open(chosen))
		return client.Measure(func() { checked(Train(t.Context(), family.STG(), stgRows(), s)) })
	}
	want, got := traffic(10), traffic(110)
	want.Calls += 100
	if got != want {
		t.Errorf("110 steps took %+v, not %+v", got, want)
	}
}

// The gradient of a mean is the same in pieces.
func TestRunningOutOfMemoryHalvesThePiece(t *testing.T) {
	s, examples := tiny(3), checked(newExamples(family.STG(), stgRows()))
	s.Batch, s.Draws = 7, 21
	weights := func(failures int) ([]float64, error) {
		first := network.Initial(s.Architecture.Parameters(), rand.New(rand.NewPCG(1, 0)))
		n := network.New(s.Architecture, newScaling(examples), first)
		cramped := mlxtest.Cramped(checked(mlx.Open(device.Device{})), &failures)
		_, err := learn(t.Context(), cramped, n, examples, s, 0)
		return n.Weights[s.Architecture.Parameters()[0].Name].Data, err
	}
	untrained, err := weights(4) // Pieces of 7, 4, 2 and 1 trains.
	if !mlx.OutOfMemory(err) {
		t.Errorf("a device that never has room gave %v", err)
	}
	whole, halved := checked(weights(0)), checked(weights(1))
	gap, moved := floats.Distance(halved, whole, 2), floats.Distance(untrained, whole, 2)
	if !(gap < 1e-3*moved) {
		t.Errorf("the weights moved by %g, and differ by %g in pieces", moved, gap)
	}
}

func TestAStepThatCannotBeCompiledIsAnError(t *testing.T) {
	s, examples := tiny(3), checked(newExamples(family.STG(), stgRows()))
	first := network.Initial(s.Architecture.Parameters(), rand.New(rand.NewPCG(1, 0)))
	n := network.New(s.Architecture, newScaling(examples), first)
	broken := mlxtest.WithoutCompiler(checked(mlx.Open(device.Device{})))
	if _, err := learn(t.Context(), broken, n, examples, s, 0); !errors.Is(err, mlxtest.ErrNoCompiler) {
		t.Errorf("training gave %v", err)
	}
}

func TestAutoPassesOverACardThatFailsOrLoses(t *testing.T) {
	card := device.Device{Kind: device.CUDA, Plugin: "cuda.so", Untried: true}
	for _, c := range []struct {
		seconds float64 // On the card; the cores take 1000.
		err     error
		taken   bool
	}{{10, nil, true}, {2000, nil, false}, {10, mlxtest.ErrNoCompiler, false}} {
		chosen := faster(card, func(d device.Device) (float64, error) {
			if d.Kind == device.CUDA {
				return c.seconds, c.err
			}
			return 1000, nil
		})
		if (chosen.Kind == device.CUDA) != c.taken || chosen.Note == "" {
			t.Errorf("%+v gave %s", c, chosen)
		}
	}
}
