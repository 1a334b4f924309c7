package rmm

import (
	"context"
	"fmt"
	"slices"

	"neurofit/lib/device"
	"neurofit/lib/rmm"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// Plan lists the sweeps on the simulated circuit for a cluster. choose is
// accel.Choose; passing it in keeps GoMLX out of this package.
func Plan(choose func(device.Kind) (rmm.Backend, error)) []store.Task {
	trained, scored := training{choose}, fits
	scored.Jobs = plannedJobs
	return []store.Task{{Experiment: trained, GPU: true}, {Experiment: scored, After: []store.Task{{Experiment: trained}}}}
}

func plannedJobs(s scale.Scale) []Job {
	chosen, _ := device.ChooseForCluster("") // Submitting reports its error.
	return simulatedStudy(s, chosen.Kind).Jobs()
}

// training is the trainings with a team, on its device's back end, as each of the cluster's jobs.
type training struct {
	choose func(device.Kind) (rmm.Backend, error)
}

func (training) ID() string { return trainings.Name }

func (training) Missing(s scale.Scale) (indices []int, err error) {
	jobs := plannedJobs(s)
	missing, err := untrained(jobs)
	for index, t := range newTeams(jobs) {
		if slices.ContainsFunc(t.jobs, func(j Job) bool { return slices.ContainsFunc(missing, j.equal) }) {
			indices = append(indices, index)
		}
	}
	return indices, err
}

func (t training) RunJob(ctx context.Context, s scale.Scale, index int) error {
	teams := newTeams(plannedJobs(s))
	if index < 0 || index >= len(teams) {
		return fmt.Errorf("experiment %s has no job %d at %s scale", t.ID(), index, s)
	}
	backend, err := t.choose("")
	if err != nil {
		return err
	}
	return trainMissing(ctx, backend, teams[index].jobs)
}
