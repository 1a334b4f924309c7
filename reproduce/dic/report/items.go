package report

import (
	"neurofit/reproduce/catalog"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/store"
)

// The costly experiments. The two trainings have jobs only at the paper scale.
var (
	trainSTGTask = store.Task{Experiment: dic.PaperSTG, GPU: true}
	trainDATask  = store.Task{Experiment: dic.PaperDA, After: []store.Task{trainSTGTask}, GPU: true}
	mapsTask     = store.Task{Experiment: dic.Maps}
	testSetsTask = store.Task{Experiment: dic.TestSets}

	trainingTasks = []store.Task{trainSTGTask, trainDATask}
	testingTasks  = []store.Task{trainSTGTask, trainDATask, testSetsTask}

	readingsTask   = store.Task{Experiment: dic.Readings, After: testingTasks}
	roundTripsTask = store.Task{Experiment: dic.RoundTrips, After: testingTasks}
	replicasTask   = store.Task{Experiment: dic.Replicas, After: trainingTasks}
)

// Items are the figures and tables that the notebook makes.
var Items = catalog.Items{
	{
		File:    "fig01.svg",
		Label:   "Fig. 1",
		Caption: "The pipeline: a learned posterior over two DICs, then compensation.",
		Make:    catalog.Diagram(Pipeline),
	},
	{
		File:  "fig02.svg",
		Label: "Fig. 2",
		Caption: "Burst descriptors (A) and spiking rate (B) over the plane of DICs, " +
			"and the appendix's entropy of classes (C).",
		Needs: []store.Task{mapsTask},
		Make:  Maps,
	},
	{
		File:    "fig06.svg",
		Label:   "Fig. 6",
		Caption: "The box of targets (A), and the shares of the classes with and without noise (B).",
		Needs:   []store.Task{testSetsTask},
		Make:    Sampling,
	},
	{
		File:    "table1.csv",
		Label:   "Table 1",
		Caption: "Mean absolute errors of the descriptor head on clean trains of fresh STG neurons.",
		Needs:   []store.Task{readingsTask},
		Make:    Table1,
	},
	{
		File:    "heads.csv",
		Label:   "Table 1 (extended)",
		Caption: "Both families and both recipes, on clean and noisy trains.",
		Needs:   []store.Task{readingsTask},
		Make:    catalog.Table(Heads),
	},
	{
		File:    "fig03.svg",
		Label:   "Fig. 3",
		Caption: "Traces (A) and conductances (B) of populations made from a spiking and a bursting train.",
		Needs:   []store.Task{trainSTGTask},
		Make:    Populations,
		Timed:   []string{"dic-speed"},
	},
	{
		File:    "fig04.svg",
		Label:   "Fig. 4",
		Caption: "Posteriors at four targets (dots), and the descriptors of input and output populations.",
		Needs:   []store.Task{replicasTask, testSetsTask},
		Make:    Replicas,
	},
	{
		File:    "fig05.svg",
		Label:   "Fig. 5",
		Caption: "Transfer to the DA model: the test of Fig. 4 (A), traces (B) and conductances (C).",
		Needs:   []store.Task{trainDATask, replicasTask, testSetsTask},
		Make:    Transfer,
	},
	{
		File:    "replicas.csv",
		Label:   "Figs 4 and 5A (by target)",
		Caption: "How far the outputs are from the inputs at each target, with the networks of the paper's recipe.",
		Needs:   []store.Task{replicasTask},
		Make:    catalog.Table(agreementByTarget),
	},
	{
		File:    "round-trips.csv",
		Label:   "Figs 4 and 5A (extended)",
		Caption: "The end-to-end test over each family's whole box.",
		Needs:   []store.Task{roundTripsTask},
		Make:    RoundTrips,
	},
	{
		File:    "calibration.svg",
		Label:   "Appendix",
		Caption: "Expected coverage, TARP and rank histograms.",
		Needs:   []store.Task{readingsTask},
		Make:    Calibration,
	},
	{
		File:    "iteration.svg",
		Label:   "Appendix",
		Caption: "Residuals, and the spread of firing at random targets, under linear and iterative compensation.",
		Make:    Iteration,
	},
	{
		File:    "thresholds.svg",
		Label:   "Appendix",
		Caption: "Thresholds and DICs of neurons with freely drawn conductances.",
		Make:    Thresholds,
	},
	{
		File:    "real.svg",
		Label:   "Beyond the paper",
		Caption: "Populations made from a crab's LP neuron and from a Purkinje cell.",
		Needs:   trainingTasks,
		Make:    realTraces,
	},
	{
		File:    "real.csv",
		Label:   "Beyond the paper",
		Caption: "How those populations fire beside the real trains, and the warnings that each train drew.",
		Needs:   trainingTasks,
		Make:    RealCells,
	},
}
