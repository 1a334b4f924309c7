package report

import (
	"neurofit/reproduce/catalog"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/store"
)

// The costly experiments. The two trainings, and their neurons, have jobs only at the paper scale.
var (
	stgNeuronsTask = store.Task{Experiment: dic.STGNeurons}
	daNeuronsTask  = store.Task{Experiment: dic.DANeurons}
	trainSTGTask   = store.Task{Experiment: dic.PaperSTG, After: []store.Task{stgNeuronsTask}, GPU: true}
	trainDATask    = store.Task{Experiment: dic.PaperDA, After: []store.Task{trainSTGTask, daNeuronsTask}, GPU: true}
	mapsTask       = store.Task{Experiment: dic.Maps}
	testSetsTask   = store.Task{Experiment: dic.TestSets}

	trainingTasks = []store.Task{trainSTGTask, trainDATask}
	testingTasks  = []store.Task{trainSTGTask, trainDATask, testSetsTask}

	readingsTask   = store.Task{Experiment: dic.Readings, After: testingTasks}
	roundTripsTask = store.Task{Experiment: dic.RoundTrips, After: testingTasks}
	replicasTask   = store.Task{Experiment: dic.Replicas, After: trainingTasks}
)

// Items are the figures and tables that the notebook makes. We had only the paper's text, so InPaper says what that
// tells of each.
var Items = namingDevices(catalog.Items{
	{
		File:  "fig01.svg",
		Label: "Fig. 1",
		InPaper: "The pipeline: a network turns spike times into a density over DICs, " +
			"and compensation turns a target from it into a population.",
		Caption: "The same steps, with one train (A), its posterior (B), two conductances of the population (C), " +
			"and the voltage of the neurons with the least, the median and the most CaS (D).",
		Data:   "One simulated STG neuron under noise.",
		Needs:  []store.Task{trainSTGTask},
		Make:   example,
		Tuning: catalog.Tune(exampleProtocol, drawExample),
	},
	{
		File:    "fig02.svg",
		Label:   "Fig. 2",
		InPaper: "The descriptors of bursting (A) and the rate of spiking (B) over the plane of the two DICs.",
		Caption: "The same maps, white where the other class prevails. We add how mixed each population's classes " +
			"are (C), which the paper leaves to its appendix, and a neuron from each numbered point (D).",
		Data:   "A grid of simulated STG populations, without noise.",
		Needs:  []store.Task{mapsTask},
		Make:   Maps,
		Tuning: catalog.Tune(mapProtocol, drawMaps),
	},
	{
		File:    "table1.csv",
		Label:   "Table 1",
		InPaper: "The mean absolute error of each descriptor, beside its standard deviation (sd) in the dataset.",
		Caption: "The paper's numbers beside those of our two STG networks.",
		Data:    "Clean trains of fresh STG neurons from the whole box.",
		Needs:   []store.Task{readingsTask},
		Make:    Table1,
		Tuning:  catalog.Tune(readingProtocol, tabulateErrors),
	},
	{
		File:    "heads.csv",
		Label:   "Table 1",
		Caption: "Each network on each kind of train. Only STG's rows are shown here.",
		Data:    "Fresh STG and DA neurons from the whole box.",
		Needs:   []store.Task{readingsTask},
		Make:    allHeads,
		Tuning:  catalog.Tune(readingProtocol, chosenHeads),
	},
	{
		File:  "fig03.svg",
		Label: "Fig. 3",
		InPaper: "A spiking and a bursting input, each with three generated traces (A), " +
			"and the conductances of 500 generated neurons for each (B).",
		Caption: "The same, for the middle one of our repeats. In B each channel is divided by the median " +
			"that stands under its name.",
		Data:   "Simulated STG neurons under noise, at targets of our choosing.",
		Needs:  []store.Task{trainSTGTask},
		Make:   Populations,
		Tuning: catalog.Tune(populationProtocol, chosenPopulations),
		Timed:  []string{"dic-speed"},
	},
	{
		File:    "fig04.svg",
		Label:   "Fig. 4",
		InPaper: "The densities inferred at four targets, and violins of the inputs' and outputs' descriptors.",
		Caption: "The posteriors of all inputs pooled, with a dot at the true target (A–D), and those violins (E–I), " +
			"for the middle one of our repeats.",
		Data:   "Simulated STG neurons under noise, at targets of our choosing.",
		Needs:  []store.Task{replicasTask, testSetsTask},
		Make:   Replicas,
		Tuning: catalog.Tune(replicaProtocol, chosenReplicas),
	},
	{
		File:  "fig05.svg",
		Label: "Fig. 5",
		InPaper: "The DA model after transfer: the test of Fig. 4 at a pacemaking and a bursting target (A), " +
			"traces (B) and conductances (C).",
		Caption: "The same, drawn as in Figs 3 and 4. A pacemaker counts as spiking.",
		Data:    "Simulated DA neurons under noise, at targets of our choosing.",
		Needs:   []store.Task{trainDATask, replicasTask, testSetsTask},
		Make:    Transfer,
		Tuning:  catalog.Tune(transferProtocol, chosenTransfer),
	},
	{
		File:    "replicas.csv",
		Label:   "Figs 4 and 5A",
		Caption: "How far the new neurons are from the inputs at each target, in the descriptor that is furthest off.",
		Data:    "The populations behind both figures, as medians over the repeats.",
		Needs:   []store.Task{replicasTask},
		Make:    agreementByTarget,
		Tuning:  catalog.Tune(transferProtocol, chosenMisses),
	},
	{
		File:  "round-trips.csv",
		Label: "Figs 4 and 5A",
		Caption: "How far a population's median is from the neuron whose train it was made from, " +
			"as medians over the inputs. The networks follow our recipe unless the row says otherwise.",
		Data:   "Fresh STG and DA neurons from the whole box.",
		Needs:  []store.Task{roundTripsTask},
		Make:   RoundTrips,
		Tuning: catalog.Tune(tripProtocol, tabulateTrips),
	},
	{
		File:    "fig06.svg",
		Label:   "Fig. 6",
		InPaper: "The region from which the dataset's targets are drawn (A), and the shares of the classes in it (B).",
		Caption: "Targets by their neuron's class (A), and the paper's shares beside ours, without and with noise (B).",
		Data:    "Fresh STG neurons, drawn as the training set is.",
		Needs:   []store.Task{testSetsTask},
		Make:    Sampling,
		Tuning:  catalog.Tune(testSetProtocol, drawSampling),
	},
	{
		File:    "architecture.svg",
		Label:   "Appendix, architecture",
		InPaper: "A schematic of the network, which has about 150,000 weights.",
		Caption: "Its stages, in blue where they learn, with their sizes in our STG networks and at the " +
			"paper's size. The flow's sizes are ours in both.",
		Make: catalog.Diagram(Pipeline),
	},
	{
		File:    "calibration.svg",
		Label:   "Appendix, calibration",
		InPaper: "Expected coverage, TARP and rank histograms, as evidence that the posteriors are well calibrated.",
		Caption: "Expected coverage (A, B), TARP (C, D) and ranks (E–H), for STG on the left and DA on the right.",
		Data:    "Fresh neurons from the whole box.",
		Needs:   []store.Task{readingsTask},
		Make:    Calibration,
		Tuning:  catalog.Tune(testSetProtocol, drawCalibration),
	},
	{
		File:    "iteration.svg",
		Label:   "Appendix, iteration",
		InPaper: "How the iterative compensation converges, and that it tightens the descriptors of a population.",
		Caption: "The distance that is left from the target (A), and at each of some targets the standard deviation " +
			"of the descriptors over that under the linear method (B).",
		Data:   "STG neurons at random targets, without noise. The grey curve is saved in the authors' code.",
		Make:   Iteration,
		Tuning: catalog.Tune(iterationProtocol, drawIteration),
	},
	{
		File:    "thresholds.svg",
		Label:   "Methods",
		Caption: "Each neuron's own threshold (A, C), and its DICs at the fixed one (B, D).",
		Data:    "Neurons whose conductances are drawn freely from the authors' ranges, with no compensation.",
		Make:    Thresholds,
		Tuning:  catalog.Tune(freeProtocol, drawThresholds),
	},
	{
		File:    "real.svg",
		Label:   "Discussion",
		Caption: "Two seconds of each real train, above three of the neurons that each model makes from it.",
		Data:    "A crab's LP neuron (Marder lab), and a Purkinje cell (Delescluse and Pouzat).",
		Needs:   trainingTasks,
		Make:    realTraces,
		Tuning:  catalog.Tune(realProtocol, drawReal),
	},
	{
		File:    "real.csv",
		Label:   "Discussion",
		Caption: "How those populations fire beside the real trains. The file also has the warnings that each drew.",
		Data:    "The same trains.",
		Needs:   trainingTasks,
		Make:    RealCells,
		Tuning:  catalog.Tune(realProtocol, tabulateReal),
	},
})
