package compare

import (
	"context"
	"slices"

	"neurofit/lib/compare"
	"neurofit/lib/method"
	"neurofit/lib/recording"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
	"neurofit/reproduce/store"
)

// job is one fit. Its recordings are identified by their hashes.
type job struct {
	Problem            compare.Problem `json:"-"`
	Train, Test        []string
	History, Threshold float64
	ByCrossing         bool
	Method             string
	Repeat             int
}

var fits = store.Experiment[job, compare.Trial]{Name: "compare/fits", Jobs: allJobs, Run: try}

// Fits is the comparison's one experiment, as a cluster sees it.
var Fits = store.Task{Experiment: fits}

// allJobs lists the fits on every cell whose recordings are at hand. The notebook reports the other cells.
func allJobs(s scale.Scale) (all []job) {
	for _, group := range slices.Concat([]Group{Original(s), Noise(s)}, Steps(s)) {
		for _, cell := range group.Cells {
			if p, err := cell.Problem(context.Background()); err == nil {
				all = append(all, group.jobs(p)...)
			}
		}
	}
	return all
}

func try(ctx context.Context, j job) (compare.Trial, error) {
	m, err := method.ByName(j.Method)
	if err != nil {
		return compare.Trial{}, err
	}
	first := seed.For("compare/fits", 0) % 10_000 // Figures print it.
	trial := j.Problem.Try(ctx, m, first+uint64(j.Repeat))
	if j.Repeat > 0 {
		trial.Forecast, trial.Currents = nil, nil // Only the first seed is drawn.
	}
	return trial, ctx.Err()
}

// jobs returns one for each of the group's methods and seeds, on a problem.
func (g Group) jobs(p compare.Problem) (all []job) {
	j := job{
		Problem:    p,
		Train:      each.Of(p.Train, recording.Recording.Hash),
		Test:       each.Of(p.Test, recording.Recording.Hash),
		History:    p.History,
		Threshold:  p.Threshold,
		ByCrossing: p.ByCrossing,
	}
	for _, m := range g.Methods {
		for repeat := range g.seedsOf(m) {
			j.Method, j.Repeat = m.Name, repeat
			all = append(all, j)
		}
	}
	return all
}

// seedsOf returns how many fits a method gets on each cell.
func (g Group) seedsOf(m compare.Method) int {
	switch {
	case m.Seedless:
		return min(g.Seeds, 1)
	case slices.Contains(g.Thinned, m.Name):
		return min(g.Seeds, interval.FewestRepeats)
	}
	return g.Seeds
}

// Results is compare.Run for each problem, through the result store and
// without a time budget. methods must be among compare.Methods.
func Results(
	ctx context.Context, methods []compare.Method, seeds int, problems ...compare.Problem,
) ([]compare.Result, error) {
	return Group{Methods: methods, Seeds: seeds}.Results(ctx, problems...)
}

// Results is the function Results with the group's methods and seeds.
func (g Group) Results(ctx context.Context, problems ...compare.Problem) ([]compare.Result, error) {
	jobs := slices.Concat(each.AtOnce(problems, g.jobs)...) // Side by side, since hashing takes a while.
	trials, err := fits.Each(ctx, jobs)
	if err != nil {
		return nil, err
	}
	indices := each.Upto(len(problems), func(i int) int { return i })
	return each.AtOnce(indices, func(i int) compare.Result {
		count := len(trials) / len(problems) // Every problem has as many.
		return compare.Summarize(problems[i], g.Methods, trials[i*count:][:count])
	}), nil
}
