package ddf

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"neurofit/lib/internal/numeric/evolve"
	"neurofit/lib/internal/numeric/pool"
	"neurofit/lib/progress"
)

// ErrAllDiverged is wrapped by the error of a search that found no stable model.
var ErrAllDiverged = errors.New("every setting that was tried diverged, on held-out data or on its own training data; fix fewer of them, or use the guarded form")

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

func byError(a, b outcome) int { return cmp.Compare(a.rmse(), b.rmse()) }

// search returns the best model in s. A setting can win on the held-out quarter
// and still be unstable once it is fitted to everything. So the leading trials
// are all refitted, and the one that runs best through the whole data is kept.
func (f plainFitter) search(ctx context.Context, s space, report *Report) (best *Model, err error) {
	const mostFinalists, refitBudget = 8, 200_000 // The latter in steps.
	outcomes, err := f.explore(ctx, s)
	if err != nil {
		return nil, err
	}
	for _, o := range outcomes {
		report.Trials = append(report.Trials, Trial{o.plain.embedding(), o.plain.Basis.Shape, o.plain.Ridge, o.score})
	}
	slices.SortStableFunc(outcomes, byError)
	finalists := min(1+refitBudget/cut(f.sweeps, 0, math.MaxInt32, 0).steps(), mostFinalists)
	placed := &placement{}
	for _, o := range slices.CompactFunc(outcomes, func(a, b outcome) bool { return a.plain == b.plain }) {
		if o.score == nil || finalists == 0 {
			break
		}
		m, training, err := f.fitAll(ctx, o.plain, placed)
		if err != nil && !errors.Is(err, errUnsolvable) {
			return nil, err
		} else if training == nil {
			continue
		}
		if finalists--; best == nil || training.Cost < report.Training.Cost {
			best, report.HeldOut, report.Training = m, o.score, training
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
	reach := (cmp.Or(s.base.Dimension, mostDimensions) - 1) * cmp.Or(s.base.Delay, longestDelay)
	steps := cut(f.sweeps, reach, math.MaxInt32, reach).steps()
	if steps < leastSteps {
		return nil, tooShort(steps, f.Step)
	}
	r := searcher{plainFitter: f}
	r.training, r.heldOut = cut(f.sweeps, reach, min(steps/4+1, longestStretch), reach).within(budget).split()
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
	fine, err := r.grid(ctx, s.around(slices.MinFunc(coarse, byError).plain), "searching the fine grid")
	return append(coarse, fine...), err
}

func (r searcher) grid(ctx context.Context, s space, stage string) ([]outcome, error) {
	found := make([][]outcome, len(s.dimensions)*len(s.delays))
	finished := counter(r.Progress, stage, len(found))
	err := pool.Each(ctx, r.Workers, len(found), func(ctx context.Context, i int) (err error) {
		defer finished()
		slice := s
		slice.dimensions, slice.delays = s.dimensions[i/len(s.delays):][:1], s.delays[i%len(s.delays):][:1]
		found[i], err = r.try(ctx, slice)
		return err
	})
	return slices.Concat(found...), err
}

// try rates every shape and ridge of s at its first embedding. They share the
// centres, and the ridges of one shape share the normal equations.
func (r searcher) try(ctx context.Context, s space) ([]outcome, error) {
	const statesPerCentre = 20 // Enough to rank settings; the finalists' centres see every state.
	stride := max(r.training.steps()/(statesPerCentre*max(r.Centres, 1)), 1)
	problem, err := newRegression(ctx, r.training.examples(s.first().embedding(), r.Step), r.Centres, stride, r.random())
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
		for _, p.Ridge = range s.ridges {
			o := outcome{plain: p}
			if m, unsolvable := r.solve(ctx, 1, problem, equations, p); unsolvable == nil {
				if o.score, err = r.scoreUnlessDiverged(ctx, r.heldOut, m); err != nil {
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
		Members: members, Generations: generations, Seed: r.Seed, Workers: r.Workers,
		Observe: func(int, float64) {
			slices.SortFunc(generation, bySettings) // Workers finish in any order.
			tried, generation = append(tried, generation...), nil
			finished()
		},
	})
	return tried, err
}

func bySettings(a, b outcome) int {
	p, q := a.plain, b.plain
	return cmp.Or(p.Dimension-q.Dimension, p.Delay-q.Delay, cmp.Compare(p.Basis.Shape, q.Basis.Shape), cmp.Compare(p.Ridge, q.Ridge))
}

// counter returns a function that reports one more of total units as finished.
func counter(report progress.Func, stage string, total int) func() {
	var done atomic.Int64
	report.Report(progress.Step{Stage: stage, Total: total})
	return func() { report.Report(progress.Step{Stage: stage, Done: int(done.Add(1)), Total: total}) }
}
