package rmm

import (
	"context"

	"neurofit/lib/device"
	"neurofit/lib/rmm"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// Plan lists the sweeps on the simulated circuit for a cluster. choose is
// accel.Choose; passing it in keeps GoMLX out of this package. Set
// NEUROFIT_DEVICE, or a login node and a compute node may choose differently.
func Plan(choose func(device.Kind) (rmm.Backend, error)) []store.Task {
	trained, scored := trainings, fits
	trained.Jobs = func(s scale.Scale) []Job {
		study, err := NewStudy(s)
		if err != nil { // This node lacks the device, but the jobs' nodes may have it.
			study.Device = device.CUDA
		}
		return study.Jobs()
	}
	scored.Jobs = trained.Jobs
	return []store.Task{{Experiment: training{trained, choose}, GPU: true}, {Experiment: scored, After: []store.Batch{trained}}}
}

// training runs each job on its device's back end.
type training struct {
	store.Experiment[Job, Training]
	choose func(device.Kind) (rmm.Backend, error)
}

func (t training) RunJob(ctx context.Context, s scale.Scale, index int) error {
	backend, err := t.choose("")
	if err != nil {
		return err
	}
	return t.Experiment.RunJob(context.WithValue(ctx, backendKey{}, backend), s, index)
}
