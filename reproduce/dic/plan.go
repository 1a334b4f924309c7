package dic

import "neurofit/reproduce/store"

// Plan lists the costly experiments, each after those that it needs.
func Plan() []store.Task {
	networks := []store.Task{{Experiment: PaperSTG, GPU: true}, {Experiment: PaperDA, GPU: true}}
	tests := append(networks, store.Task{Experiment: TestSets})
	return []store.Task{
		{Experiment: PaperSTG, GPU: true},
		{Experiment: PaperDA, After: []store.Task{{Experiment: PaperSTG}}, GPU: true},
		{Experiment: Maps},
		{Experiment: TestSets},
		{Experiment: Readings, After: tests},
		{Experiment: RoundTrips, After: tests},
		{Experiment: Replicas, After: networks},
	}
}
