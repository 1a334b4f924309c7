package ddf

import (
	"cmp"
	"context"
	"math"
	"slices"

	"neurofit/lib/internal/numeric/pool"
	"neurofit/lib/recording"
	"neurofit/lib/training"
)

const (
	defaultCentres = 120
	finalists      = 2
	reserves       = 2 // Finished only if the finalists lose the cell; see training.Tracking.

	// How much of a long recording is used, in steps of the map.
	searchBudget = 16_000
	finalBudget  = 50_000
)

// The time constants of the nudge, ms.
var (
	searchHorizons = []float64{0.5, 2, 6}
	finalHorizons  = []float64{2, 6, 15}
)

// contender is the model that one recipe has led to so far.
type contender struct {
	model    *Model
	refiner  *refiner
	heldOut  Score
	training Score
}

// cost counts both scores, as a held-out quarter has too few spikes to decide alone.
func (c contender) cost() float64 { return c.heldOut.Cost + c.training.Cost }

func byCost(a, b contender) int { return cmp.Compare(a.cost(), b.cost()) }

// guardedFitter chooses among the recipes.
type guardedFitter struct {
	Settings
	passive           Model
	spread, threshold float64 // The current's standard deviation; the spike threshold.
}

// fitGuarded fits every recipe to three quarters of the data, and continues
// the few that forecast best on all of it.
func fitGuarded(ctx context.Context, sweeps []recording.Recording, s Settings) (*Model, Report, error) {
	if s.Step == 0 {
		s.Step = chooseStep(sweeps)
	}
	s.Centres = cmp.Or(s.Centres, defaultCentres)
	f := guardedFitter{Settings: s, threshold: training.Threshold(sweeps)}
	data, err := f.cut(sweeps)
	if err != nil {
		return nil, Report{}, err
	}
	seen, heldOut := data.within(searchBudget).split()
	f.passive, f.spread = passiveModel(seen, s.Step, f.threshold)
	f.passive.Unit = sweeps[0].Unit

	contenders, err := f.search(ctx, seen, heldOut)
	if err != nil {
		return nil, Report{}, err
	}
	report := Report{Threshold: f.threshold}
	for i, c := range contenders {
		report.Trials = append(report.Trials, Trial{c.model.Embedding, c.model.Field.Basis.Shape, recipes[i].ridge, &c.heldOut})
	}
	slices.SortStableFunc(contenders, byCost)
	finished := counter(s.Progress, "refining", finalists)
	err = pool.Each(ctx, s.Workers, finalists, func(ctx context.Context, i int) error {
		defer finished()
		return f.finish(ctx, &contenders[i], data.within(finalBudget))
	})
	if err != nil {
		return nil, Report{}, err
	}
	slices.SortStableFunc(contenders[:finalists], byCost)
	winner, rank, lost, err := training.FirstThatTracks(ctx, sweeps, finalists+reserves, func(rank int) (*Model, error) {
		if rank < finalists {
			return contenders[rank].model, nil
		}
		err := f.finish(ctx, &contenders[rank], data.within(finalBudget))
		return contenders[rank].model, err
	})
	report.HeldOut, report.Training, report.Warnings = &contenders[rank].heldOut, &contenders[rank].training, lost
	return winner, report, err
}

// search returns a contender for each recipe.
func (f guardedFitter) search(ctx context.Context, seen, heldOut stretches) ([]contender, error) {
	contenders := make([]contender, len(recipes))
	finished := counter(f.Progress, "searching settings", len(recipes))
	return contenders, pool.Each(ctx, f.Workers, len(recipes), func(ctx context.Context, i int) (err error) {
		defer finished()
		contenders[i], err = f.try(ctx, recipes[i], seen, heldOut)
		return err
	})
}

// cut resamples the sweeps and divides them into at least 16 stretches.
func (f guardedFitter) cut(sweeps []recording.Recording) (stretches, error) {
	const pieces = 16
	const longest, lead, settling = 250, 150, 15 // ms. The start of a sweep has no known past.
	sweeps, steps := resampled(sweeps, f.Step)
	skip := min(int(settling/f.Step), steps/len(sweeps)/20)
	data := cut(sweeps, skip, max(min(steps/pieces, int(longest/f.Step)), leastSteps/4), int(lead/f.Step))
	if data.steps() < leastSteps {
		return nil, tooShort(data.steps(), f.Step)
	}
	return data, nil
}

func (f guardedFitter) try(ctx context.Context, r recipe, seen, heldOut stretches) (c contender, err error) {
	if c.model, c.refiner, err = r.begin(ctx, f.passive, seen, f.Centres, f.random()); err != nil {
		return c, err
	}
	if c.model, err = c.refiner.refine(ctx, c.model, searchHorizons...); err != nil {
		return c, err
	}
	if c.model, c.training, err = calibrate(ctx, c.model, seen, f.spread, f.threshold); err != nil {
		return c, err
	}
	c.heldOut, err = heldOut.score(ctx, c.model, f.threshold)
	return c, err
}

// finish continues the refinement on all of data, and keeps the stage at which
// the free run over data was best.
func (f guardedFitter) finish(ctx context.Context, c *contender, data stretches) (err error) {
	m := c.model.clone()
	m.Guard.cover(statesOf(data.examples(m.Embedding, m.Step)))
	if c.model, c.training, err = calibrate(ctx, m, data, f.spread, f.threshold); err != nil {
		return err
	}
	c.refiner.data = data
	for _, horizon := range finalHorizons {
		if m, err = c.refiner.refine(ctx, m, horizon); err != nil {
			return err
		}
		calibrated, result, err := calibrate(ctx, m, data, f.spread, f.threshold)
		if err != nil {
			return err
		}
		if result.Cost < c.training.Cost {
			c.model, c.training = calibrated, result
		}
	}
	return nil
}

// chooseStep returns a whole multiple of the data's step, near 0.2 ms if it
// can. It is shorter if that would blunt the spikes or leave few samples.
func chooseStep(sweeps []recording.Recording) float64 {
	const enoughSteps, mostBlunting = 4000, 4 // The latter in mV.
	peak := func(sweeps []recording.Recording) float64 {
		top := math.Inf(-1)
		for _, sweep := range sweeps {
			top = max(top, slices.Max(sweep.Voltage))
		}
		return top
	}
	var step float64
	for _, wanted := range []float64{0.2, 0.1, 0.05} {
		step = sweeps[0].Step * max(1, math.Round(wanted/sweeps[0].Step))
		if coarse, steps := resampled(sweeps, step); steps >= enoughSteps && peak(sweeps)-peak(coarse) <= mostBlunting {
			break
		}
	}
	return step
}
