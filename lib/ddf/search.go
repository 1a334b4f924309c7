package ddf

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"neurofit/lib/internal/numeric/evolve"
	"neurofit/lib/internal/numeric/pool"
)

// ErrAllDiverged is wrapped by the error of a search that found no stable model.
var ErrAllDiverged = errors.New("every setting that was tried diverged, " +
	"on held-out data or on its own training data; fix fewer of them, or use the guarded form")

// searcher rates settings by their free-run error on held-out data (appendix A.5).
type searcher struct {
	plainFitter
	training, heldOut stretches
}

// outcome is a setting with its held-out score, which is nil for a failure.
type outcome struct {
	plain Plain
	score *Score
}

func (o outcome) rmse() float64 {
	if o.score == nil {
		return math.Inf(1)
	}
	return o.score.RMSE
}

func (o outcome) trial() Trial {
	return Trial{Embedding: o.plain.embedding(), Shape: o.plain.Basis.Shape, Ridge: o.plain.Ridge, HeldOut: o.score}
}

func byError(a, b outcome) int { return cmp.Compare(a.rmse(), b.rmse()) }

// search returns the best model in s. A setting can win on the held-out quarter
// and still be unstable once it is fitted to everything. So the leading trials
// are all refitted, and the one that runs best through the whole data is kept.
func (f plainFitter) search(ctx context.Context, s space, report *Report) (best *Model, err error) {
	const (
		mostFinalists = 8
		refitBudget   = 200_000 // Steps; a long recording affords fewer finalists.
	)
	outcomes, err := f.explore(ctx, s)
	if err != nil {
		return nil, err
	}
	for _, o := range outcomes {
		report.Trials = append(report.Trials, o.trial())
	}
	slices.SortStableFunc(outcomes, byError)
	distinct := slices.CompactFunc(outcomes, func(a, b outcome) bool { return a.plain == b.plain })
	steps := whole(f.sweeps, 0).steps()
	finalists := min(1+refitBudget/steps, mostFinalists)
	placed := &placement{}
	for _, o := range distinct {
		if o.score == nil || finalists == 0 {
			break
		}
		m, training, err := f.fitAll(ctx, o.plain, placed)
		if err != nil && !errors.Is(err, errUnsolvable) {
			return nil, err
		}
		if training == nil {
			continue // It could not be solved or ran away, so the next takes its place.
		}
		finalists--
		if best == nil || training.Cost < report.Training.Cost {
			best = m
			report.HeldOut, report.Training = o.score, training
		}
	}
	if best == nil {
		return nil, ErrAllDiverged
	}
	return best, nil
}

// explore rates points of s on data that their regressions do not see.
func (f plainFitter) explore(ctx context.Context, s space) ([]outcome, error) {
	const budget, longestStretch = 50_000, 12_500 // Steps.
	// All trials are rated on the same samples, so the lead-in must suit the longest embedding.
	dimension := cmp.Or(s.base.Dimension, mostDimensions)
	delay := cmp.Or(s.base.Delay, longestDelay)
	reach := (dimension - 1) * delay
	steps := whole(f.sweeps, reach).steps()
	if steps < leastSteps {
		return nil, tooShort(steps, f.Step)
	}
	r := searcher{plainFitter: f}
	length := min(steps/4+1, longestStretch)
	data := cut(f.sweeps, reach, length, reach).within(budget)
	r.training, r.heldOut = data.split()
	if s.base.Evolve {
		return r.evolution(ctx, s)
	}
	return r.coarseThenFine(ctx, s)
}

func (r searcher) coarseThenFine(ctx context.Context, s space) ([]outcome, error) {
	coarse, err := r.grid(ctx, s, "searching the coarse grid")
	if err != nil {
		return nil, err
	}
	leader := slices.MinFunc(coarse, byError)
	fine, err := r.grid(ctx, s.around(leader.plain), "searching the fine grid")
	return append(coarse, fine...), err
}

// grid rates every point of s. Each embedding is a job for one worker.
func (r searcher) grid(ctx context.Context, s space, stage string) ([]outcome, error) {
	found := make([][]outcome, len(s.dimensions)*len(s.delays))
	finished := counter(r.Progress, stage, len(found))
	err := pool.Each(ctx, r.Workers, len(found), func(ctx context.Context, i int) (err error) {
		defer finished()
		own := s
		own.dimensions = []int{s.dimensions[i/len(s.delays)]}
		own.delays = []int{s.delays[i%len(s.delays)]}
		found[i], err = r.try(ctx, own)
		return err
	})
	return slices.Concat(found...), err
}

// try rates every shape and ridge of s at its first embedding. They share the
// centres, and the ridges of one shape share the normal equations.
func (r searcher) try(ctx context.Context, s space) ([]outcome, error) {
	const statesPerCentre = 20 // Enough to rank settings; the finalists' centres see every state.
	statesWanted := statesPerCentre * max(r.Centres, 1)
	stride := max(r.training.steps()/statesWanted, 1)
	examples := r.training.examples(s.first().embedding(), r.Step)
	problem, err := newRegression(ctx, examples, r.Centres, stride, newRandom(r.Seed))
	if err != nil {
		return nil, err
	}
	var outcomes []outcome
	for _, shape := range s.shapes {
		p := s.at(s.dimensions[0], s.delays[0], shape, 0)
		equations, err := problem.equations(ctx, 1, p.Basis, nil)
		if err != nil {
			return nil, err
		}
		for _, ridge := range s.ridges {
			p.Ridge = ridge
			o := outcome{plain: p} // It stays without a score if its ridge is too small to solve with.
			m, unsolvable := r.solve(ctx, 1, problem, equations, p)
			if unsolvable == nil {
				o.score, err = r.scoreUnlessDiverged(ctx, r.heldOut, m)
				if err != nil {
					return nil, err
				}
			}
			outcomes = append(outcomes, o)
		}
	}
	return outcomes, ctx.Err()
}

// evolution searches by differential evolution (appendix A.5.1).
func (r searcher) evolution(ctx context.Context, s space) ([]outcome, error) {
	const members, generations = 17, 10 // 187 trials, as many as the two grids have.
	var lock sync.Mutex
	var tried, generation []outcome
	var problem evolve.Problem
	problem.Lower, problem.Upper = s.bounds()
	problem.Cost = func(ctx context.Context, x []float64) (float64, error) {
		outcomes, err := r.try(ctx, s.point(x))
		if err != nil {
			return 0, err
		}
		lock.Lock()
		defer lock.Unlock()
		generation = append(generation, outcomes[0])
		return outcomes[0].rmse(), nil
	}
	finished := counter(r.Progress, "evolving settings", generations+1)
	_, err := evolve.Minimize(ctx, problem, evolve.Settings{
		Members:     members,
		Generations: generations,
		Seed:        r.Seed,
		Workers:     r.Workers,
		Observe: func(int, float64) {
			slices.SortFunc(generation, bySettings) // Workers finish in any order.
			tried = append(tried, generation...)
			generation = nil
			finished()
		},
	})
	return tried, err
}

func bySettings(a, b outcome) int {
	p, q := a.plain, b.plain
	return cmp.Or(
		cmp.Compare(p.Dimension, q.Dimension),
		cmp.Compare(p.Delay, q.Delay),
		cmp.Compare(p.Basis.Shape, q.Basis.Shape),
		cmp.Compare(p.Ridge, q.Ridge),
	)
}
