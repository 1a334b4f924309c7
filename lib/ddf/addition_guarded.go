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
	guardedCentres = 120 // If no number is given.
	finalists      = 2   // So many recipes are refined on all the data.
	reserves       = 2   // Finished only if the finalists lose the cell; see training.Tracking.

	// How much of a long recording is used, in steps of the map.
	searchBudget = 16_000
	finalBudget  = 50_000
)

// The horizons of the refinement: the time constants of its nudge, ms. See addition_refine.go.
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
	passive       Model   // The membrane to which every recipe adds its field.
	currentSpread float64 // The current's standard deviation.
	threshold     float64 // At which spikes are counted, mV.
}

// fitGuarded fits every recipe to three quarters of the data, and continues
// the few that forecast best on all of it.
func fitGuarded(ctx context.Context, sweeps []recording.Recording, s Settings) (*Model, Report, error) {
	if s.Step == 0 {
		s.Step = chooseStep(sweeps)
	}
	s.Centres = cmp.Or(s.Centres, guardedCentres)
	f := guardedFitter{Settings: s, threshold: training.Threshold(sweeps)}
	data, err := f.cut(sweeps)
	if err != nil {
		return nil, Report{}, err
	}
	seen, heldOut := data.within(searchBudget).split()
	f.passive, f.currentSpread = passiveModel(seen, s.Step, f.threshold)
	f.passive.Unit = sweeps[0].Unit

	contenders, err := f.search(ctx, seen, heldOut)
	if err != nil {
		return nil, Report{}, err
	}
	report := Report{Threshold: f.threshold}
	for i, c := range contenders {
		report.Trials = append(report.Trials, Trial{
			Embedding: c.model.Embedding,
			Shape:     c.model.Field.Basis.Shape,
			Ridge:     recipes[i].ridge,
			HeldOut:   &c.heldOut,
		})
	}
	winner, lost, err := f.final(ctx, contenders, sweeps, data.within(finalBudget))
	if err != nil {
		return nil, Report{}, err
	}
	report.HeldOut, report.Training = &winner.heldOut, &winner.training
	report.Warnings = lost
	return winner.model, report, nil
}

// final finishes the leading contenders on data, and returns the best that keeps track of the
// cell through all of sweeps, with the warnings of training.FirstThatTracks.
func (f guardedFitter) final(
	ctx context.Context, contenders []contender, sweeps []recording.Recording, data stretches,
) (*contender, []string, error) {
	slices.SortStableFunc(contenders, byCost)
	finished := counter(f.Progress, "refining", finalists)
	err := pool.Each(ctx, f.Workers, finalists, func(ctx context.Context, i int) error {
		defer finished()
		return f.finish(ctx, &contenders[i], data)
	})
	if err != nil {
		return nil, nil, err
	}
	slices.SortStableFunc(contenders[:finalists], byCost)
	finishedModel := func(rank int) (m *Model, err error) {
		if rank >= finalists { // A reserve is finished only when it is called on.
			err = f.finish(ctx, &contenders[rank], data)
		}
		return contenders[rank].model, err
	}
	_, rank, lost, err := training.FirstThatTracks(ctx, sweeps, finalists+reserves, finishedModel)
	return &contenders[rank], lost, err
}

// search returns a contender for each recipe.
func (f guardedFitter) search(ctx context.Context, seen, heldOut stretches) ([]contender, error) {
	contenders := make([]contender, len(recipes))
	finished := counter(f.Progress, "searching settings", len(recipes))
	err := pool.Each(ctx, f.Workers, len(recipes), func(ctx context.Context, i int) (err error) {
		defer finished()
		contenders[i], err = f.try(ctx, recipes[i], seen, heldOut)
		return err
	})
	return contenders, err
}

// cut resamples the sweeps and divides them into at least 16 stretches.
func (f guardedFitter) cut(sweeps []recording.Recording) (stretches, error) {
	const (
		pieces   = 16
		longest  = 250 // ms in a stretch.
		leadIn   = 150 // ms before it, in which the fading averages settle.
		settling = 15  // ms left out at the start of a sweep, which has no known past.
	)
	sweeps, steps := resampled(sweeps, f.Step)
	stepsIn := func(duration float64) int { return int(duration / f.Step) }
	skip := min(stepsIn(settling), steps/len(sweeps)/20) // At most a twentieth of the mean sweep.
	length := min(steps/pieces, stepsIn(longest))
	length = max(length, leastSteps/4)
	data := cut(sweeps, skip, length, stepsIn(leadIn))
	if data.steps() < leastSteps {
		return nil, tooShort(data.steps(), f.Step)
	}
	return data, nil
}

// try follows one recipe on the data that it may see, and scores the result on the rest.
func (f guardedFitter) try(ctx context.Context, r recipe, seen, heldOut stretches) (c contender, err error) {
	c.model, c.refiner, err = r.begin(ctx, f.passive, seen, f.Centres, newRandom(f.Seed))
	if err != nil {
		return c, err
	}
	c.model, err = c.refiner.refine(ctx, c.model, searchHorizons...)
	if err != nil {
		return c, err
	}
	c.model, c.training, err = f.calibrate(ctx, c.model, seen)
	if err != nil {
		return c, err
	}
	c.heldOut, err = heldOut.score(ctx, c.model, f.threshold)
	return c, err
}

// finish continues the refinement on all of data, and keeps the stage at which
// the free run over data was best.
func (f guardedFitter) finish(ctx context.Context, c *contender, data stretches) (err error) {
	m := c.model.clone()
	examples := data.examples(m.Embedding, m.Step)
	m.Guard.cover(statesOf(examples))
	c.model, c.training, err = f.calibrate(ctx, m, data)
	if err != nil {
		return err
	}
	c.refiner.data = data
	for _, horizon := range finalHorizons {
		m, err = c.refiner.refine(ctx, m, horizon)
		if err != nil {
			return err
		}
		calibrated, result, err := f.calibrate(ctx, m, data)
		if err != nil {
			return err
		}
		if result.Cost < c.training.Cost {
			c.model, c.training = calibrated, result
		}
	}
	return nil
}

// biases are the steady currents that calibrate tries, in standard deviations of the training current.
var biases = []float64{0, -0.02, 0.02, -0.05, 0.05, -0.1, 0.1, -0.17, 0.17, -0.25, 0.25, -0.4, 0.4}

// calibrate returns m with the bias current that gives the best free run over
// data. Least squares alone leaves a noisy cell firing too much or too little.
func (f guardedFitter) calibrate(ctx context.Context, m *Model, data stretches) (*Model, Score, error) {
	var best *Model
	var bestScore Score
	for _, bias := range biases {
		trial := m.clone()
		trial.Guard.Offset += bias * f.currentSpread * m.CurrentWeight
		result, err := data.score(ctx, trial, f.threshold)
		if err != nil {
			return nil, Score{}, err
		}
		if best == nil || result.Cost < bestScore.Cost {
			best, bestScore = trial, result
		}
	}
	return best, bestScore, nil
}

// chooseStep returns a whole multiple of the data's step, near 0.2 ms if it
// can. It is shorter if that would blunt the spikes or leave few samples.
func chooseStep(sweeps []recording.Recording) float64 {
	const (
		enoughSteps  = 4000
		mostBlunting = 4 // mV by which the highest peak may fall.
	)
	peak := func(sweeps []recording.Recording) float64 {
		_, highest := extremes(sweeps, func(r recording.Recording) []float64 { return r.Voltage })
		return highest
	}
	var step float64
	for _, wanted := range []float64{0.2, 0.1, 0.05} {
		multiple := max(1, math.Round(wanted/sweeps[0].Step))
		step = sweeps[0].Step * multiple
		coarse, steps := resampled(sweeps, step)
		if steps >= enoughSteps && peak(sweeps)-peak(coarse) <= mostBlunting {
			break
		}
	}
	return step
}
