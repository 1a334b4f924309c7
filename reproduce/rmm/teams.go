package rmm

import (
	"context"
	"slices"
	"sync"

	"neurofit/lib/device"
	"neurofit/lib/rmm"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/internal/journal"
	"neurofit/reproduce/scale"
)

// team is jobs that train side by side, when the first of them is asked for.
type team struct {
	jobs    []Job
	backend rmm.Backend // Nil for the CPU.
	once    sync.Once
	results []Training
	err     error
}

type teamKey struct{}

func (t *team) result(ctx context.Context, k int) (Training, error) {
	t.once.Do(func() { t.results, t.err = train(ctx, t.jobs, t.backend) })
	if t.err != nil {
		return Training{}, t.err
	}
	return t.results[k], nil
}

// Teams groups the jobs that a device trains side by side, since their steps have one shape.
func Teams(jobs []Job) (teams [][]Job) {
	for _, job := range jobs {
		k := slices.IndexFunc(teams, func(team []Job) bool { return team[0].shape().equal(job.shape()) })
		if k < 0 {
			k = len(teams)
			teams = append(teams, nil)
		}
		teams[k] = append(teams[k], job)
	}
	return teams
}

// shape clears all in which the jobs of a team may differ.
func (j Job) shape() Job {
	j.Repeat, j.Gain, j.Ordered, j.Regulariser = 0, 0, false, 0
	// Teacher forcing holds 0.5 GB for the trials of each seed. So those with other noise form a team of their own.
	if j.Training == rmm.TeacherForcing && j.Noise > 0 {
		j.Noise = 1
	} else {
		j.Noise = 0
	}
	return j
}

// untrained returns the jobs that have no stored training.
func untrained(jobs []Job) ([]Job, error) {
	listed := trainings
	listed.Jobs = func(scale.Scale) []Job { return jobs }
	missing, err := listed.Missing("")
	return each.Of(missing, func(i int) Job { return jobs[i] }), err
}

// trainOnDevice stores the training of those jobs that go to the context's device, a whole team before the next.
// It leaves the others to the CPU, on which each has a core.
func trainOnDevice(ctx context.Context, jobs []Job) error {
	missing, err := untrained(jobs)
	if err != nil || len(missing) == 0 {
		return err
	}
	backend, err := backendOf(ctx)
	if err != nil {
		return err
	}
	teams, where, err := place(ctx, missing, backend)
	if err != nil {
		return err
	}
	if len(where) > 0 {
		if err := journal.Say(where.String()); err != nil {
			return err
		}
	}
	inTurn := trainings
	inTurn.Serial = true
	for _, t := range teams {
		if _, err := inTurn.Each(context.WithValue(ctx, teamKey{}, t), t.jobs); err != nil {
			return err
		}
		t.results = nil
	}
	return nil
}

// place returns the teams that go to a device. Where there is no device to speak of, it returns no placement.
func place(ctx context.Context, jobs []Job, backend rmm.Backend) (teams []*team, where placements, err error) {
	if rmm.UsesCPU(backend) {
		if backend != nil && backend.String() != string(device.CPU) {
			where.add(len(jobs), backend.String())
		}
		return nil, where, nil
	}
	for _, alike := range Teams(jobs) {
		p, err := alike[0].problem(ctx, backend)
		if err != nil {
			return nil, nil, err
		}
		placed, err := rmm.Place(ctx, p, len(alike), len(jobs))
		if err != nil {
			return nil, nil, err
		}
		where.add(len(alike), placed.String())
		if !rmm.UsesCPU(placed) {
			teams = append(teams, &team{jobs: alike, backend: placed})
		}
	}
	return teams, where, nil
}
