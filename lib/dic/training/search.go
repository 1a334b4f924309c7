package training

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
	"neurofit/lib/progress"
)

// Trial is one run of a search.
type Trial struct {
	Settings Settings
	Loss     float64 // By Validate; +Inf if training diverged.
}

// Search trains a network for each of n random variations of base, the first of
// which is base itself, and returns the trials from best to worst. It varies
// the rate, dropout, weight decay, loss weights, width and depth.
func Search(ctx context.Context, f family.Family, rows, heldOut []dataset.Row, base Settings, n int) ([]Trial, error) {
	if err := base.check(); err != nil {
		return nil, err
	}
	random := rand.New(rand.NewPCG(base.Seed, 3))
	var trials []Trial
	for i := range n {
		trial := Trial{Settings: base, Loss: math.Inf(1)}
		if i > 0 {
			trial.Settings = vary(random, base)
		}
		m, err := Train(ctx, f, rows, trial.Settings)
		if err == nil {
			trial.Loss, err = Validate(m, heldOut)
		}
		if err != nil && !errors.Is(err, ErrDiverged) {
			return nil, fmt.Errorf("trial %d: %w", i+1, err)
		}
		trials = append(trials, trial)
		note := fmt.Sprintf("held-out loss %.3f", trial.Loss)
		base.Progress.Report(progress.Step{Stage: "searching settings", Done: i + 1, Total: n, Note: note})
	}
	slices.SortStableFunc(trials, func(a, b Trial) int { return cmp.Compare(a.Loss, b.Loss) })
	return trials, nil
}

func vary(random *rand.Rand, s Settings) Settings {
	within := func(factor float64) float64 { return math.Pow(factor, 2*random.Float64()-1) } // Log-uniform.
	s.Rate *= within(5)
	s.WeightDecay *= within(10)
	s.DescriptorWeight *= within(5)
	s.ClassWeight *= within(5)
	s.Dropout = max(0.2*random.Float64()-0.1, 0) // None in half of the trials.
	a := &s.Architecture
	unit := a.Heads * a.PoolHeads // The width must be a multiple of both.
	units := math.Round(float64(a.Width) * within(2) / float64(unit))
	a.Width = unit * max(int(units), 1)
	a.Blocks = max(a.Blocks+random.IntN(3)-1, 1)
	return s
}
