package ddf

import "neurofit/reproduce/store"

// Plan lists the experiments for a cluster.
func Plan() []store.Task {
	return []store.Task{
		{Experiment: Simulated},
		{Experiment: Recorded},
		{Experiment: States},
		{Experiment: Calcium, After: []store.Task{{Experiment: Simulated}}},
		{Experiment: Centres, After: []store.Task{{Experiment: Simulated}}},
		{Experiment: Circuits, After: []store.Task{{Experiment: Simulated}}},
		{Experiment: Timing},
	}
}
