package rpda

import (
	"context"
	"slices"

	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// Plan lists the experiments for a cluster.
func Plan() []store.Task {
	fits, recorded := Fits, RealFits
	fits.Jobs, recorded.Jobs = simulatedJobs, func(s scale.Scale) []Job {
		shown, judged, err := Stretches(context.Background(), s)
		if err != nil { // The notebook reports it.
			return nil
		}
		return slices.Concat(each.Of(append(judged[1:], shown), Stretch.Jobs)...)
	}
	return []store.Task{
		{Experiment: fits},
		{Experiment: recorded},
		{Experiment: Twins},
		{Experiment: Sweeps, After: []store.Task{{Experiment: fits}}},
	}
}

// simulatedJobs lists every fit that needs no other. Some appear twice.
func simulatedJobs(s scale.Scale) []Job {
	return slices.Concat(slices.Concat(
		PaperNoBarrier.StartsUnder(s), Baseline.StartsUnder(s), Default.StartsUnder(s), WideWindowsUnder(s),
		[][]Job{LongWindows(s), ConstantCurrent(s)},
		each.Of(Ablations, func(a Ablation) []Job { return a.Jobs(s) }), each.Of(sweeps(s), Sweep.jobs))...)
}
