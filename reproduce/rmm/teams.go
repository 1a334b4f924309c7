package rmm

import (
	"context"
	"slices"
	"sync"

	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
)

// team is jobs that train side by side, when the first of them is asked for.
type team struct {
	jobs    []Job
	once    sync.Once
	results []Training
	err     error
}

type teamsKey struct{}

func (t *team) result(ctx context.Context, k int) (Training, error) {
	t.once.Do(func() { t.results, t.err = train(ctx, t.jobs) })
	if t.err != nil {
		return Training{}, t.err
	}
	return t.results[k], nil
}

// newTeams leaves each job alone on a CPU. On another device it joins
// those that differ only in seed, gain and shuffling.
func newTeams(jobs []Job) (teams []*team) {
	shape := func(j Job) Job {
		j.Repeat, j.Gain, j.Ordered = 0, 0, false
		return j
	}
	for _, job := range jobs {
		k := slices.IndexFunc(teams, func(t *team) bool { return shape(t.jobs[0]).equal(shape(job)) })
		if k < 0 || !job.onDevice() {
			k = len(teams)
			teams = append(teams, new(team))
		}
		teams[k].jobs = append(teams[k].jobs, job)
	}
	return teams
}

// untrained returns the jobs that have no stored training.
func untrained(jobs []Job) ([]Job, error) {
	listed := trainings
	listed.Jobs = func(scale.Scale) []Job { return jobs }
	missing, err := listed.Missing("")
	return each.Of(missing, func(i int) Job { return jobs[i] }), err
}

// trainInTeams stores the training of each job, a whole team before the next.
func trainInTeams(ctx context.Context, jobs []Job) error {
	missing, err := untrained(jobs)
	if err != nil {
		return err
	}
	ctx = context.WithValue(ctx, teamsKey{}, newTeams(missing))
	var byTeam []Job
	for _, t := range newTeams(jobs) {
		byTeam = append(byTeam, t.jobs...)
	}
	experiment := trainings
	experiment.Serial = slices.ContainsFunc(jobs, Job.onDevice)
	_, err = experiment.Each(ctx, byTeam)
	return err
}
