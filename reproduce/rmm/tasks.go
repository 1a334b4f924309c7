package rmm

import (
	"context"
	"fmt"
	"slices"

	"neurofit/lib/device"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// Sweeps is every fit of NewStudy, as a cluster's task. The models
// train first, on the device if the context comes from WithBackends, and are then scored on the CPU.
var Sweeps = store.Task{
	Experiment: store.Experiment[Job, Fit]{Name: fits.Name, Jobs: plannedJobs, Run: fits.Run},
	After:      []store.Task{{Experiment: teamTrainings{}, GPU: true}},
}

// plannedJobs lists the fits for the device that a cluster's nodes will use.
func plannedJobs(s scale.Scale) []Job {
	chosen, _ := device.ChooseForCluster("") // Submitting reports its error.
	study, err := findStudy(s, chosen.Kind, nil)
	if err != nil {
		return nil // The notebook, which the cluster runs last, says what is wrong with the recordings.
	}
	return study.Jobs()
}

// teamTrainings is the experiment trainings, with a whole team as each of the cluster's jobs.
type teamTrainings struct{}

func (teamTrainings) ID() string { return trainings.Name }

func (teamTrainings) Missing(s scale.Scale) (indices []int, err error) {
	jobs := plannedJobs(s)
	missing, err := untrained(jobs)
	isMissing := func(j Job) bool { return slices.ContainsFunc(missing, j.equal) }
	for index, t := range newTeams(jobs) {
		if slices.ContainsFunc(t.jobs, isMissing) {
			indices = append(indices, index)
		}
	}
	return indices, err
}

func (t teamTrainings) RunJob(ctx context.Context, s scale.Scale, index int) error {
	teams := newTeams(plannedJobs(s))
	if index < 0 || index >= len(teams) {
		return fmt.Errorf("experiment %s has no job %d at %s scale", t.ID(), index, s)
	}
	return trainInTeams(ctx, teams[index].jobs)
}
