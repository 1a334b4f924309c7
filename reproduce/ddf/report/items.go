package report

import (
	"neurofit/reproduce/catalog"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/store"
)

// The experiments, as a cluster sees them. Three of them start from maps that were fitted to the NaKL neuron.
var (
	simulatedTask = store.Task{Experiment: experiment.Simulated}
	recordedTask  = store.Task{Experiment: experiment.Recorded}
	statesTask    = store.Task{Experiment: experiment.States}
	passiveTask   = store.Task{Experiment: experiment.Passive}
	exampleTask   = store.Task{Experiment: experiment.Example}
	timingTask    = store.Task{Experiment: experiment.Timing}
	calciumTask   = store.Task{Experiment: experiment.Calcium, After: []store.Task{simulatedTask}}
	centresTask   = store.Task{Experiment: experiment.Centres, After: []store.Task{simulatedTask}}
	circuitsTask  = store.Task{Experiment: experiment.Circuits, After: []store.Task{simulatedTask}}
)

// Items are the figures and tables that the notebook makes.
var Items = catalog.Items{
	{
		File:    "nakl-data.svg",
		Label:   "Sec. 4.4",
		Caption: "The Lorenz current and the NaKL neuron's voltage.",
		Make:    dataFigure,
	},
	{
		File:    "nakl-states.svg",
		Label:   "Sec. 4.4",
		Caption: "The forecast of V, m, h and n when all four are observed.",
		Needs:   []store.Task{statesTask, passiveTask},
		Make:    States,
	},
	{
		File:    "embedding.svg",
		Label:   "Sec. 5",
		Caption: "Mutual information and false nearest neighbours of the NaKL voltage.",
		Needs:   []store.Task{simulatedTask, passiveTask},
		Make:    embeddingAt,
	},
	{
		File:    "nakl-voltage.svg",
		Label:   "Sec. 6.1",
		Caption: "The forecast of 500 ms from 125 ms of voltage alone.",
		Needs:   []store.Task{simulatedTask, statesTask, passiveTask},
		Make:    voltageOnlyFigure,
		Judge:   catalog.ClaimsOf(VoltageOnly),
	},
	{
		File:    "timing.csv",
		Label:   "Sec. 6.1.1",
		Caption: "Times to integrate, train and forecast, beside the paper's.",
		Needs:   []store.Task{timingTask},
		Make:    Timing,
		Timed:   []string{ourTimeColumn, fewerCentresClaim.ID, fasterThanNaKLClaim.ID},
	},
	{
		File:    "fig03.svg",
		Label:   "Fig. 3",
		Caption: "A forecast within one epoch of an HVC neuron (a substitute recording).",
		Needs:   []store.Task{recordedTask},
		Make:    withinFigure,
	},
	{
		File:    "fig05.svg",
		Label:   "Fig. 5",
		Caption: "The training epoch of an HVC neuron (a substitute recording).",
		Make:    catalog.Figure(trainingFigure),
	},
	{
		File:    "fig06.svg",
		Label:   "Fig. 6",
		Caption: "Another epoch of that neuron with its forecast (a substitute recording).",
		Needs:   []store.Task{recordedTask},
		Make:    acrossFigure,
	},
	{
		File:    "hvc.csv",
		Label:   "Secs. 6.3 and 6.4",
		Caption: "Scores on two HVC neurons, for the paper's form, neurofit's default and a passive membrane.",
		Needs:   []store.Task{recordedTask},
		Make:    hvcTable,
	},
	{
		File:    "calcium.svg",
		Label:   "Sec. 7",
		Caption: "The forecast of a simulated calcium level.",
		Needs:   []store.Task{calciumTask, passiveTask},
		Make:    Calcium,
	},
	{
		File:    "fig09.svg",
		Label:   "Fig. 9",
		Caption: "Two neurons joined by a gap junction.",
		Make:    catalog.Diagram(GapJunctionDiagram),
	},
	{
		File:    "gap-junction.svg",
		Label:   "Sec. 9.1",
		Caption: "NaKL and DDF neurons joined by a gap junction.",
		Needs:   []store.Task{circuitsTask, passiveTask},
		Make:    GapJunction,
	},
	{
		File:    "coupling.svg",
		Label:   "Sec. 9.1",
		Caption: "The timing of the DDF neurons' spikes against the gap junction's conductance.",
		Needs:   []store.Task{circuitsTask},
		Make:    couplingFigure,
	},
	{
		File:    "synapse-circuit.svg",
		Label:   "Sec. 9.2",
		Caption: "One neuron driving another through a synapse.",
		Make:    catalog.Diagram(SynapseDiagram),
	},
	{
		File:    "synapse.svg",
		Label:   "Sec. 9.2",
		Caption: "NaKL and DDF neurons joined by a synapse.",
		Needs:   []store.Task{circuitsTask, passiveTask},
		Make:    Synapse,
	},
	{
		File:    "bases.csv",
		Label:   "Sec. 3",
		Caption: "Gaussian, multiquadric and polynomial bases compared.",
		Needs:   []store.Task{simulatedTask, statesTask, passiveTask},
		Make:    basesTable,
		Judge:   catalog.ClaimsOf(Bases),
	},
	{
		File:    "centres.svg",
		Label:   "App. A.3",
		Caption: "Forecast error against the number of centres, with and without noise.",
		Needs:   []store.Task{centresTask, statesTask, passiveTask},
		Make:    centresFigure,
		Judge:   catalog.ClaimsOf(Centres),
	},
	{
		File:    "authors.svg",
		Label:   "App. A.7",
		Caption: "A forecast of the authors' own NaKL trace, on their 5000 centres.",
		Needs:   []store.Task{exampleTask},
		Make:    authorsExample,
	},
	{
		File:    "search.svg",
		Label:   "App. A.5",
		Caption: "Grid search and differential evolution.",
		Needs:   []store.Task{simulatedTask, passiveTask},
		Make:    Search,
	},
	{
		File:    "receptors.svg",
		Label:   "App. B.2",
		Caption: "The opening and closing of AMPA and GABA receptors.",
		Make:    receptorsFigure,
	},
	{
		File:    "stimuli.csv",
		Label:   "App. C",
		Caption: "Forecasts after training under a weak or a fast current.",
		Needs:   []store.Task{simulatedTask, statesTask},
		Make:    stimuliTable,
		Judge:   catalog.ClaimsOf(Stimuli),
	},
	{
		File:  "default.csv",
		Label: "The default fit",
		Caption: "Forecasts of the NaKL neuron by neurofit's default, which is not the paper's form, " +
			"under random Lorenz stimuli.",
		Needs: []store.Task{simulatedTask},
		Make:  catalog.Table(FreshStimuli),
	},
}
