package training

import (
	"errors"
	"fmt"
	"math"

	"neurofit/lib/device"
	"neurofit/lib/dic/internal/network"
	"neurofit/lib/progress"
)

// Architecture gives the network's sizes: Window (most intervals read at once),
// Lags and Harmonics (features of a token), DeepInput, the encoder's Width,
// Blocks, Heads and PoolHeads, Latent, and the flow's Couplings and FlowWidth.
type Architecture = network.Architecture

// Views gives the shares of training draws in which a neuron is shown as its
// clean train, as its noisy train, and as that train augmented.
type Views struct{ Clean, Noisy, Augmented float64 }

// Settings tunes training. Start from Compact or Paper.
type Settings struct {
	Architecture Architecture // Ignored by Transfer, which keeps that of its base.
	Dropout      float64
	Views        Views

	// The loss is the flow's negative log likelihood, plus these multiples of
	// the descriptors' error and of the class-balanced cross-entropy.
	DescriptorWeight, ClassWeight float64
	SquaredError                  bool // For descriptors; otherwise their absolute error.

	Draws, Batch int // Trains shown in all, and in each step.

	// AdamW's rate climbs to Rate over Warmup steps. Then, Cycles times over,
	// it falls along a cosine to Floor times Rate and restarts.
	Rate, Floor    float64
	Warmup, Cycles int
	Beta1, Beta2   float64
	WeightDecay    float64
	ClipNorm       float64 // Largest norm of a step's gradient.

	Rank int // Of Transfer's adapters.
	Seed uint64

	Device device.Kind `json:"-"` // Empty means NEUROFIT_DEVICE, and failing that device.Auto.
	// Folder, if set, keeps checkpoints, from which a run with the same
	// settings and data goes on.
	Folder   string        `json:"-"`
	Command  string        `json:"-"` // Recorded in the network's provenance.
	Progress progress.Func `json:"-"`
}

// Compact returns settings that train a small network in minutes on one core.
func Compact() Settings {
	return Settings{
		Architecture: Architecture{
			Window: 64, Lags: 12, Harmonics: 3, DeepInput: true,
			Width: 32, Blocks: 2, Heads: 2, PoolHeads: 4, Latent: 32, Couplings: 6, FlowWidth: 32,
		},
		Views:            Views{Clean: 0.5, Noisy: 0.3, Augmented: 0.2},
		DescriptorWeight: 4,
		ClassWeight:      2,
		Draws:            640_000,
		Batch:            32,
		Rate:             3e-3,
		Floor:            0.002,
		Warmup:           200,
		Cycles:           1,
		Beta1:            0.9,
		Beta2:            0.98,
		WeightDecay:      0.01,
		ClipNorm:         5,
		Rank:             6,
		Seed:             1,
	}
}

// Paper returns the network and recipe of Brandoit et al.: 200 epochs over a
// million noisy trains. It takes hundreds of hours on one core.
func Paper() Settings {
	return Settings{
		Architecture: Architecture{
			Window: 249, Lags: 1,
			Width: 64, Blocks: 4, Heads: 8, PoolHeads: 1, Latent: 16, Couplings: 6, FlowWidth: 64,
		},
		Dropout:          0.034,
		Views:            Views{Augmented: 1},
		DescriptorWeight: 1,
		ClassWeight:      1,
		SquaredError:     true,
		Draws:            200_000_000,
		Batch:            32,
		Rate:             2.1e-5,
		Floor:            0.1,
		Cycles:           20,
		Beta1:            0.9,
		Beta2:            0.98,
		WeightDecay:      1e-4,
		ClipNorm:         5,
		Rank:             32,
		Seed:             1,
	}
}

func (s Settings) check() error {
	within := func(x, low, high float64) bool { return x >= low && x < high }
	switch v := s.Views; {
	case s.Batch < 1 || s.Draws < s.Batch || s.Cycles < 1 || s.Warmup < 0:
		return fmt.Errorf("training needs at least one batch and one cycle, "+
			"not %d draws in batches of %d over %d cycles; start from Compact or Paper", s.Draws, s.Batch, s.Cycles)
	case !(min(v.Clean, v.Noisy, v.Augmented) >= 0 && math.Abs(v.Clean+v.Noisy+v.Augmented-1) < 1e-6):
		return fmt.Errorf("the shares of the views must add up to 1: %+v", v)
	case !(s.Rate > 0 && s.ClipNorm > 0 && min(s.Floor, s.WeightDecay, s.DescriptorWeight, s.ClassWeight) >= 0):
		return errors.New("the rate and the clipping norm must be positive, and no weight negative")
	case !within(s.Dropout, 0, 1) || !within(s.Beta1, 0, 1) || !within(s.Beta2, 0, 1):
		return errors.New("dropout and AdamW's betas must be at least 0 and below 1")
	}
	return s.Architecture.Check()
}

func (s Settings) steps() int { return s.Draws / s.Batch }

// period returns the number of steps in one cosine cycle.
func (s Settings) period() int { return max((s.steps()-s.Warmup+s.Cycles-1)/s.Cycles, 1) }
