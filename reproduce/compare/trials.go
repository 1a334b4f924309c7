package compare

import (
	"context"
	"slices"

	"neurofit/lib/compare"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
	"neurofit/reproduce/store"
)

// job is one fit. Its recordings are identified by their hashes.
type job struct {
	Problem            compare.Problem `json:"-"`
	Train, Test        []string
	History, Threshold float64
	Repeat             int
}

type experiment = store.Experiment[job, compare.Trial]

// One experiment per method, so that a change to one method refits only that.
var (
	passiveTrials = experiment{Name: "compare/passive", Run: func(ctx context.Context, j job) (compare.Trial, error) { return j.try(ctx, compare.Passive()) }}
	gifTrials     = experiment{Name: "compare/gif", Run: func(ctx context.Context, j job) (compare.Trial, error) { return j.try(ctx, compare.GIF()) }}
	ddfTrials     = experiment{Name: "compare/ddf", Run: func(ctx context.Context, j job) (compare.Trial, error) { return j.try(ctx, compare.DDF()) }}
	rmmTrials     = experiment{Name: "compare/rmm", Run: func(ctx context.Context, j job) (compare.Trial, error) { return j.try(ctx, compare.RMM()) }}
	wavenetTrials = experiment{Name: "compare/wavenet", Run: func(ctx context.Context, j job) (compare.Trial, error) { return j.try(ctx, compare.Wavenet()) }}
	rpdaTrials    = experiment{Name: "compare/rpda", Run: func(ctx context.Context, j job) (compare.Trial, error) { return j.try(ctx, compare.RPDA()) }}

	experiments = map[string]experiment{
		"passive": passiveTrials, "gif": gifTrials, "ddf": ddfTrials, "rmm": rmmTrials, "wavenet": wavenetTrials, "rpda": rpdaTrials,
	}
)

func (j job) try(ctx context.Context, method compare.Method) (compare.Trial, error) {
	first := seed.For("compare/fits", 0) % 10_000 // Figures print it.
	trial := j.Problem.Try(ctx, method, first+uint64(j.Repeat))
	if j.Repeat > 0 {
		trial.Forecast, trial.Currents = nil, nil // Only the first seed is drawn.
	}
	return trial, ctx.Err()
}

func newJob(p compare.Problem) job {
	j := job{Problem: p, History: p.History, Threshold: p.Threshold}
	for _, sweep := range p.Train {
		j.Train = append(j.Train, sweep.Hash())
	}
	for _, sweep := range p.Test {
		j.Test = append(j.Test, sweep.Hash())
	}
	return j
}

func (j job) seeded(method compare.Method, seeds int) []job {
	if method.Seedless {
		seeds = 1
	}
	all := slices.Repeat([]job{j}, seeds)
	for i := range all {
		all[i].Repeat = i
	}
	return all
}

// Seeds returns how many fits each method gets per cell.
func Seeds(s scale.Scale) int { return scale.Pick(s, 1, 5, 5) }

// Results is compare.Run for each problem, through the result store and
// without a time budget. methods must be among compare.Methods.
func Results(ctx context.Context, methods []compare.Method, seeds int, problems ...compare.Problem) ([]compare.Result, error) {
	trials, firsts := make([][]compare.Trial, len(problems)), each.Of(problems, newJob)
	for _, method := range methods {
		var all []job
		for _, j := range firsts {
			all = append(all, j.seeded(method, seeds)...)
		}
		done, err := experiments[method.Name].Each(ctx, all)
		if err != nil {
			return nil, err
		}
		for i, trial := range done {
			problem := i / (len(done) / len(problems))
			trials[problem] = append(trials[problem], trial)
		}
	}
	results := make([]compare.Result, len(problems))
	for i, p := range problems {
		results[i] = compare.Summarize(p, methods, trials[i])
	}
	return results, nil
}

// Plan lists the fits for a cluster, on the cells whose recordings are at hand.
func Plan() []store.Task {
	var tasks []store.Task
	for _, method := range compare.Methods() {
		e := experiments[method.Name]
		e.Jobs = func(s scale.Scale) (all []job) {
			for _, cell := range Cells(s) {
				if p, err := cell.Problem(context.Background()); err == nil { // The notebook reports the rest.
					all = append(all, newJob(p).seeded(method, Seeds(s))...)
				}
			}
			return all
		}
		tasks = append(tasks, store.Task{Experiment: e})
	}
	return tasks
}
