package ddf

import "neurofit/reproduce/store"

// Plan lists the experiments for a cluster.
func Plan() []store.Task {
	return []store.Task{
		{Experiment: Simulated},
		{Experiment: Recorded},
		{Experiment: States},
		{Experiment: Calcium, After: []store.Batch{Simulated}},
		{Experiment: Centres, After: []store.Batch{Simulated}},
		{Experiment: Circuits, After: []store.Batch{Simulated}},
		{Experiment: Timing},
	}
}
