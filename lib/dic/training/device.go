package training

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"neurofit/lib/device"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
	"neurofit/lib/dic/internal/network"
	"neurofit/lib/internal/engine/mlx"
)

// cardStart is about the seconds in which a small network is compiled for a GPU, at each of its lengths.
const cardStart = 120

// openDevice follows device.Choose, except that the automatic choice takes XLA's CPU plugin for the cores, where it
// is installed. estimate returns the seconds of the work on a device; nil means that they are too few for a GPU.
func openDevice(kind device.Kind, estimate func(device.Device) (float64, error)) (*mlx.Client, device.Device, error) {
	chosen, err := device.Choose(kind)
	if err != nil {
		return nil, chosen, err
	}
	if device.Asked(kind) == device.Auto {
		chosen = faster(chosen, estimate)
	}
	client, err := mlx.Open(chosen)
	return client, chosen, err
}

func faster(found device.Device, estimate func(device.Device) (float64, error)) device.Device {
	cores, missing := device.Choose(device.XLACPU)
	if missing != nil {
		cores = device.Device{Kind: device.CPU}
	}
	if found.Untried && estimate != nil {
		onCores := func() (float64, error) { return estimate(cores) }
		onCard := func() (float64, error) { return estimate(found) }
		if found = found.Race(cardStart, onCores, onCard); found.UsesXLA() {
			return found
		}
	}
	cores.Note = found.Note
	return cores
}

// Timing is how fast a device trains a network.
type Timing struct {
	Intervals       int     // To which the timed batch was padded.
	Compiling, Step float64 // Seconds.
}

// whole returns the seconds of a run, which compiles its step for each padded length.
func (t Timing) whole(s Settings) float64 {
	shorter, _ := slices.BinarySearch(paddedLengths, s.Architecture.Window)
	return float64(shorter+1)*t.Compiling + float64(s.steps())*t.Step
}

// Time takes some steps of Train on its first batch, for about two seconds after compiling, and keeps nothing.
// The settings must name their device.
func Time(ctx context.Context, f family.Family, rows []dataset.Row, s Settings) (Timing, error) {
	if err := s.check(); err != nil {
		return Timing{}, err
	}
	examples, err := newExamples(f, rows)
	if err != nil {
		return Timing{}, err
	}
	chosen, err := device.Choose(s.Device)
	if err != nil {
		return Timing{}, err
	}
	weights := network.Initial(s.Architecture.Parameters(), rand.New(rand.NewPCG(s.Seed, 0)))
	return timeSteps(ctx, chosen, network.New(s.Architecture, newScaling(examples), weights), examples, s, 0)
}

func timeSteps(
	ctx context.Context, d device.Device, n *network.Network, examples []example, s Settings, rank int,
) (timing Timing, err error) {
	client, err := mlx.Open(d)
	if err != nil {
		return timing, err
	}
	s.Folder = ""
	err = mlx.Try(func() {
		r := newRun(client, n, examples, s, rank, 1)
		defer r.close()
		f := r.newFeed()
		defer f.close()
		first := r.nextBlock(1)
		repeat := func(steps int) (seconds float64) {
			began := time.Now()
			r.takeBlock(ctx, f, block{slices.Repeat(first.values, steps), slices.Repeat(first.lengths, steps)})
			f.losses() // Waits for the device.
			return time.Since(began).Seconds()
		}
		timing = Timing{Intervals: first.lengths[0], Compiling: repeat(1)}
		const sampleSeconds = 2
		steps := min(f.steps, 1+int(sampleSeconds/repeat(1)))
		timing.Step = repeat(steps) / float64(steps)
	})
	return timing, cmp.Or(err, ctx.Err())
}
