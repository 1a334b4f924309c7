package compare

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"neurofit/lib/internal/numeric/pool"
	"neurofit/lib/method"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
)

// DefaultBudget is the time that Run takes at most, unless told otherwise.
const DefaultBudget = 160 * time.Second

// Settings tunes Run. The zero value tries every method with three seeds.
type Settings struct {
	Methods  []Method      // Nil means all of Methods.
	Seeds    int           // Fits per method; 0 means 3.
	Seed     uint64        // The first seed; the others follow it.
	Budget   time.Duration // Wall time for all fits and their scoring; 0 means DefaultBudget.
	Workers  int           // Fits that run at once; 0 means one per core.
	Progress progress.Func
}

// fittingShare of the budget is for the fits. The rest is for scoring the last of them.
const fittingShare = 0.9

// likeliestFirst orders the methods, so that a short budget goes to those that matter: the favourite for
// such data, the baselines that it must beat, the other suited methods, and then the rest.
func likeliestFirst(methods []Method, train []recording.Recording) []Method {
	suited := method.Suited(train)
	rank := func(m Method) int {
		switch place := slices.Index(suited, m.Name); {
		case place == 0:
			return 0
		case m.Baseline:
			return 1
		case place > 0:
			return 1 + place
		}
		return 1 + len(suited)
	}
	byRank := func(a, b Method) int { return cmp.Compare(rank(a), rank(b)) }
	return slices.SortedStableFunc(slices.Values(methods), byRank)
}

// job is one fit: a method with the seed that lies round after the first.
type job struct {
	Method
	round int
}

// schedule gives every method its first seed before any gets a second.
func schedule(methods []Method, seeds int) (jobs []job) {
	for round := range seeds {
		for _, m := range methods {
			if round == 0 || !m.Seedless {
				jobs = append(jobs, job{m, round})
			}
		}
	}
	return jobs
}

// Run tries every method once, the likely winners first, then with further seeds while the budget lasts.
// So how many seeds a method gets depends on the machine, but no score does.
func Run(ctx context.Context, p Problem, s Settings) (Result, error) {
	began := time.Now()
	if s.Methods == nil {
		s.Methods = Methods()
	}
	study := newStudy(p)
	jobs := schedule(likeliestFirst(s.Methods, p.Train), cmp.Or(s.Seeds, 3))

	budget := cmp.Or(s.Budget, DefaultBudget)
	deadline := began.Add(time.Duration(fittingShare * float64(budget)))
	fitting, endFitting := context.WithDeadline(ctx, deadline)
	defer endFitting()
	scoring, endScoring := context.WithDeadline(ctx, began.Add(budget))
	defer endScoring()

	trials := make([]Trial, len(jobs))
	var (
		mu      sync.Mutex
		longest = map[string]float64{} // The seconds of each method's slowest fit so far.
		done    int
	)
	s.Progress.Report(progress.Step{Stage: "fitting", Total: len(jobs)})
	err := pool.Each(ctx, s.Workers, len(jobs), func(_ context.Context, i int) error {
		job := jobs[i]
		mu.Lock()
		hopeless := job.round > 0 && longest[job.Name] >= time.Until(deadline).Seconds()
		mu.Unlock()
		if !hopeless {
			trials[i] = study.try(fitting, scoring, job.Method, s.Seed+uint64(job.round))
		}
		if job.round > 0 && trials[i].Error == outOfTime {
			trials[i] = Trial{} // A further seed that time cut short is no failure of the method.
		}
		mu.Lock()
		defer mu.Unlock()
		longest[job.Name] = max(longest[job.Name], trials[i].Seconds)
		done++
		s.Progress.Report(progress.Step{Stage: "fitting", Done: done, Total: len(jobs), Note: "last " + job.Name})
		return nil
	})
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return Result{}, err
	}
	tried := where(trials, func(t Trial) bool { return t.Method != "" })
	return summarize(study, s.Methods, tried), nil
}
