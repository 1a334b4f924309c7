package rmm

import (
	"context"
	"slices"

	"neurofit/lib/device"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// Sweeps is every fit of NewStudy, as a cluster's task. The models
// train first, on the device if the context comes from WithBackends, and are then scored on the CPU.
var Sweeps = store.Task{
	Experiment: store.Experiment[Job, Fit]{Name: fits.Name, Jobs: plannedJobs, Run: fits.Run},
	After:      []store.Task{{Experiment: teamTrainings{}, GPU: true}},
}

func plannedJobs(s scale.Scale) []Job {
	study, err := NewStudy(s)
	if err != nil {
		return nil // The notebook, which the cluster runs last, says what is wrong with the recordings.
	}
	return study.Jobs()
}

// plannedTeams joins jobs only for a device that is asked for by name.
func plannedTeams(s scale.Scale) [][]Job {
	if kind := device.Asked(""); kind == device.CUDA || kind == device.XLACPU {
		return Teams(plannedJobs(s))
	}
	return slices.Collect(slices.Chunk(plannedJobs(s), 1))
}

// teamTrainings is the experiment trainings, with a whole team as each of the cluster's jobs.
type teamTrainings struct{}

func (teamTrainings) ID() string { return trainings.Name }

func (teamTrainings) Missing(s scale.Scale) (indices []int, err error) {
	missing, err := untrained(plannedJobs(s))
	isMissing := func(j Job) bool { return slices.ContainsFunc(missing, j.equal) }
	for index, team := range plannedTeams(s) {
		if slices.ContainsFunc(team, isMissing) {
			indices = append(indices, index)
		}
	}
	return indices, err
}

func (teamTrainings) RunJobs(ctx context.Context, s scale.Scale, indices []int) error {
	teams := plannedTeams(s)
	return trainAll(ctx, slices.Concat(each.Of(indices, func(index int) []Job { return teams[index] })...))
}
