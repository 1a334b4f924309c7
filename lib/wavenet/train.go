package wavenet

import (
	"context"
	"errors"
	"slices"

	"neurofit/lib/recording"
)

// dataset holds training sweeps at a model's step.
type dataset struct {
	sweeps           []recording.Recording
	voltage, current Range
	threshold        float64 // For spikes, mV.
}

func newDataset(sweeps []recording.Recording, step, threshold float64) *dataset {
	d := &dataset{voltage: emptyRange, current: emptyRange, threshold: threshold}
	for _, r := range sweeps {
		r = r.Resample(step)
		d.sweeps = append(d.sweeps, r)
		for i := range r.Len() {
			d.voltage.include(r.Voltage[i])
			d.current.include(r.Current[i])
		}
	}
	return d
}

var errTooShort = errors.New("the recording is too short for the model's step and lags; " +
	"give a longer one, or shorten those")

// selection says whether a fit uses the step that starts at a sample of a sweep.
type selection func(sample int) bool

func everySample(int) bool { return true }

// train fits a recipe to the steps that start at the used samples of each sweep.
func (d *dataset) train(ctx context.Context, recipe Recipe, s Settings, used selection) (*Model, Solution, error) {
	if d.voltage.single() {
		return nil, Solution{}, errTooShort
	}
	stored := storedModel{Recipe: recipe, Unit: d.sweeps[0].Unit, Voltage: d.voltage, Current: d.current}
	if !s.Plain {
		stored.Membrane = fitMembrane(d.sweeps, used, d.threshold)
	}
	trainer, err := NewTrainer(d.design(recipe, s))
	if err != nil {
		return nil, Solution{}, err
	}
	for _, r := range d.sweeps {
		if err := stored.addRows(ctx, trainer, r, used); err != nil {
			return nil, Solution{}, err
		}
	}
	if trainer.rows == 0 {
		return nil, Solution{}, errTooShort
	}
	network, solution, err := trainer.Solve(ctx, recipe.Regulariser, s.Workers)
	stored.Network = network
	return &Model{stored}, solution, err
}

// design returns the network for a recipe, spread over the data's ranges.
func (d *dataset) design(recipe Recipe, s Settings) Design {
	ranges := slices.Repeat([]Range{recipe.Focus.stretchRange(d.voltage)}, 1+len(recipe.Lags))
	ranges = append(ranges, d.averageRanges(recipe)...)
	if !recipe.Additive {
		ranges = append(ranges, d.current)
	}
	for i, r := range ranges {
		// The margin spares the extreme samples a layer of cells of their own.
		ranges[i] = r.padded(1e-6)
	}
	return Design{Frame: recipe.Frame, Ranges: ranges, Outputs: 1, MemoryLimit: s.MemoryLimit}
}

// addRows gives the trainer the used steps of one sweep.
func (s *storedModel) addRows(ctx context.Context, trainer *Trainer, r recording.Recording, used selection) error {
	memory := s.Recipe.newMemory(r.Voltage[0])
	reach := memory.reach()
	avoidsJumps := s.Membrane == nil && isStepwise(r.Current)
	lastJump := 0
	for i := range r.Len() - 1 {
		if i%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		inputs := memory.next(r.Voltage[:i+1], r.Current[i])
		if avoidsJumps && i > 0 && r.Current[i] != r.Current[i-1] {
			lastJump = i
		}
		// Lags that reach back over a jump of the current misreport the hidden
		// states, and a plain network that learns from them tends to diverge.
		if i-lastJump < reach || !used(i) {
			continue
		}
		target := [1]float64{r.Voltage[i+1]}
		if s.Membrane != nil {
			target[0] -= s.Membrane.advance(r.Voltage[i], r.Current[i], r.Current[i+1])
		}
		if err := trainer.Add(inputs, target[:]); err != nil {
			return err
		}
	}
	return nil
}

// isStepwise reports whether a current changes at under 1% of its samples.
func isStepwise(current []float64) bool {
	changes := 0
	for i := 1; i < len(current); i++ {
		if current[i] != current[i-1] {
			changes++
		}
	}
	return 100*changes < len(current)
}
