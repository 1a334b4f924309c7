package compare

import (
	"context"
	"slices"

	"neurofit/lib/compare"
	"neurofit/lib/method"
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

var fits = store.Experiment[job, compare.Trial]{Name: "compare/fits", Run: try}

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

func newJob(p compare.Problem) job {
	j := job{Problem: p, History: p.History, Threshold: p.Threshold, ByCrossing: p.ByCrossing}
	for _, sweep := range p.Train {
		j.Train = append(j.Train, sweep.Hash())
	}
	for _, sweep := range p.Test {
		j.Test = append(j.Test, sweep.Hash())
	}
	return j
}

// seeded returns a job for each method and seed.
func (j job) seeded(g Group) (all []job) {
	for _, m := range g.Methods {
		seeds := g.Seeds
		if slices.Contains(g.Thinned, m.Name) {
			seeds = min(seeds, interval.FewestRepeats)
		}
		for j.Method, j.Repeat = m.Name, 0; j.Repeat < seeds && (j.Repeat == 0 || !m.Seedless); j.Repeat++ {
			all = append(all, j)
		}
	}
	return all
}

// Seeds returns how many fits each method gets per cell.
func Seeds(s scale.Scale) int { return scale.Pick(s, 1, 5, 5) }

// Results is compare.Run for each problem, through the result store and
// without a time budget. methods must be among compare.Methods.
func Results(ctx context.Context, methods []compare.Method, seeds int, problems ...compare.Problem) ([]compare.Result, error) {
	return Group{Methods: methods, Seeds: seeds}.Results(ctx, problems...)
}

// Results is the function Results with the group's methods and seeds.
func (g Group) Results(ctx context.Context, problems ...compare.Problem) ([]compare.Result, error) {
	jobs := slices.Concat(each.AtOnce(problems, func(p compare.Problem) []job { return newJob(p).seeded(g) })...)
	trials, err := fits.Each(ctx, jobs)
	if err != nil {
		return nil, err
	}
	indices := each.Upto(len(problems), func(i int) int { return i })
	return each.AtOnce(indices, func(i int) compare.Result {
		count := len(trials) / len(problems)
		return compare.Summarize(problems[i], g.Methods, trials[i*count:][:count])
	}), nil
}

// Plan lists the fits for a cluster, on the cells whose recordings are at hand.
func Plan() []store.Task {
	planned := fits
	planned.Jobs = func(s scale.Scale) (all []job) {
		for _, group := range slices.Concat([]Group{Original(s), Noise(s)}, Steps(s)) {
			for _, cell := range group.Cells {
				if p, err := cell.Problem(context.Background()); err == nil { // The notebook reports the rest.
					all = append(all, newJob(p).seeded(group)...)
				}
			}
		}
		return all
	}
	return []store.Task{{Experiment: planned}}
}
