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

// What several items are made from.
const (
	naklData    = "A simulated NaKL neuron under a Lorenz current."
	naklRepeats = "Simulated NaKL neurons; each repeat has its own Lorenz current and centres."
	substituteA = "Cell A, another HVC neuron from the same laboratory (Meliza et al. 2014)."
	pairRepeats = "Simulated pairs of NaKL neurons; each repeat has its own Lorenz current and centres."
	closeUps    = " D and E enlarge the stretch of the second half in which the cell fires most."
	onlyInProse = " Our copy has only the prose about it."
)

// Items are the figures and tables that the notebook makes.
var Items = catalog.Items{
	{
		File:    "nakl-data.svg",
		Label:   "Sec. 4.4",
		Caption: "The injected current (A) and the voltage that it drives (B).",
		Data:    naklData,
		Make:    dataFigure,
	},
	{
		File:    "nakl-states.svg",
		Label:   "Sec. 4.4",
		InPaper: "A forecast of the NaKL neuron when all its states are observed." + onlyInProse,
		Caption: "The voltage V (A) and the gates m, h and n (B to D), each with its forecast.",
		Data:    naklRepeats,
		Needs:   []store.Task{statesTask, passiveTask},
		Make:    States,
		Tuning:  catalog.Tune(statesProtocol, tunedStates),
	},
	{
		File:  "embedding.svg",
		Label: "Sec. 5",
		Caption: "The mutual information between the voltage and its past (A), " +
			"and the share of false neighbours at the delay of its first trough (B).",
		Data:   naklData,
		Needs:  []store.Task{simulatedTask, passiveTask},
		Make:   embeddingAt,
		Tuning: catalog.Tune(guidesProtocol, tunedGuides),
	},
	{
		File:    "nakl-voltage.svg",
		Label:   "Sec. 6.1",
		InPaper: "A forecast of 500 ms, after training on 125 ms of voltage alone." + onlyInProse,
		Caption: "The voltage and its forecast over those 500 ms.",
		Data:    naklRepeats,
		Needs:   []store.Task{simulatedTask, statesTask, passiveTask},
		Make:    voltageOnlyFigure,
		Judge:   voltageOnlyClaims,
		Tuning:  catalog.Tune(voltageProtocol, tunedVoltageOnly),
	},
	{
		File:    "timing.csv",
		Label:   "Sec. 6.1.1",
		InPaper: "Run times in Python, which the text gives.",
		Caption: "Our times on one thread to integrate 2000 ms, to train, and to forecast 2000 ms.",
		Data:    naklData,
		Needs:   []store.Task{timingTask},
		Make:    Timing,
		Timed:   []string{ourTimeColumn, fewerCentresClaim.ID, fasterThanNaKLClaim.ID},
	},
	{
		File:    "fig03.svg",
		Label:   "Fig. 3",
		InPaper: "Current-clamp data of an HVC neuron, on which a map is trained and tested.",
		Caption: "The current after the first 1500 ms of an epoch (A), and the voltage with its forecast by the " +
			"paper's form (B) and by neurofit's default (C)." + closeUps,
		Data:   substituteA,
		Needs:  []store.Task{recordedTask},
		Make:   withinEpoch.figure,
		Judge:  withinEpoch.claims,
		Tuning: catalog.Tune(recordedProtocol, withinEpoch.tuned),
	},
	{
		File:    "fig05.svg",
		Label:   "Fig. 5",
		InPaper: "The current (top) and the voltage (bottom) of an HVC neuron in epoch 25.",
		Caption: "The current (A) and the voltage (B) of our training epoch.",
		Data:    substituteA,
		Make:    catalog.Figure(trainingFigure),
	},
	{
		File:    "fig06.svg",
		Label:   "Fig. 6",
		InPaper: "The current (top) and the voltage (bottom) of that neuron in epoch 26.",
		Caption: "The current of our test epoch (A), and the voltage with its forecast by the paper's form (B) " +
			"and by neurofit's default (C)." + closeUps,
		Data:   substituteA,
		Needs:  []store.Task{recordedTask},
		Make:   acrossEpochs.figure,
		Judge:  acrossEpochs.claims,
		Tuning: catalog.Tune(recordedProtocol, acrossEpochs.tuned),
	},
	{
		File:    "hvc.csv",
		Label:   "Secs. 6.3 and 6.4",
		Caption: "Median scores on two HVC neurons, for the paper's form, neurofit's default and a passive membrane.",
		Data:    "Cells A and B of Meliza et al. (2014).",
		Needs:   []store.Task{recordedTask},
		Make:    hvcTable,
		Judge:   sparseCell.claims,
	},
	{
		File:  "calcium.svg",
		Label: "Sec. 7",
		Caption: "The voltage as forecast from the current (A), and the calcium level, in arbitrary units, " +
			"as forecast from that voltage and from the measured one (B).",
		Data:   "Simulated NaKL neurons with a pool of calcium.",
		Needs:  []store.Task{calciumTask, passiveTask},
		Make:   Calcium,
		Tuning: catalog.Tune(gridProtocol, tunedCalcium),
	},
	{
		File:    "fig09.svg",
		Label:   "Fig. 9",
		InPaper: "A circuit of two neurons that are joined by a gap junction.",
		Caption: "That circuit, with the current that each cell gets from the other.",
		Make:    catalog.Diagram(GapJunctionDiagram),
	},
	{
		File:    "gap-junction.svg",
		Label:   "Sec. 9.1",
		InPaper: "Both voltages of that circuit, with NaKL neurons and with maps in their place." + onlyInProse,
		Caption: "Both voltages at a gap junction, with the paper's form (A, B) and neurofit's default (C, D).",
		Data:    pairRepeats,
		Needs:   []store.Task{circuitsTask, passiveTask},
		Make:    GapJunction,
		Tuning:  catalog.Tune(junctionProtocol, tunedGapJunction),
	},
	{
		File:    "coupling.svg",
		Label:   "Sec. 9.1",
		Caption: "How well the maps time the spikes of cell 1 (A) and cell 2 (B), against the junction's conductance.",
		Data:    pairRepeats,
		Needs:   []store.Task{circuitsTask},
		Make:    couplingFigure,
		Tuning:  catalog.Tune(junctionProtocol, tunedCoupling),
	},
	{
		File:    "synapse-circuit.svg",
		Label:   "Sec. 9.2",
		Caption: "One neuron drives another through a synapse, whose open fraction A follows the first cell's voltage.",
		Make:    catalog.Diagram(SynapseDiagram),
	},
	{
		File:    "synapse.svg",
		Label:   "Sec. 9.2",
		InPaper: "Both voltages at a synapse, with NaKL neurons and with maps in their place." + onlyInProse,
		Caption: "Both voltages at a synapse, with the paper's form (A, B) and neurofit's default (C, D).",
		Data:    pairRepeats,
		Needs:   []store.Task{circuitsTask, passiveTask},
		Make:    Synapse,
		Tuning:  catalog.Tune(synapseProtocol, tunedSynapse),
	},
	{
		File:    "receptors.svg",
		Label:   "App. B.2",
		Caption: "AMPA and GABA receptors open during a presynaptic pulse, and close after it.",
		Data:    "The constants that the paper prints.",
		Make:    receptorsFigure,
	},
	{
		File:    "bases.csv",
		Label:   "Sec. 3",
		Caption: "Median scores of Gaussian, multiquadric and polynomial maps, each after a search of its own.",
		Data:    naklRepeats,
		Needs:   []store.Task{simulatedTask, statesTask, passiveTask},
		Make:    basesTable,
		Judge:   basesClaims,
	},
	{
		File:  "search.svg",
		Label: "App. A.5",
		Caption: "Each trial of a grid search and of differential evolution (A), and the lowest error so far (B). " +
			"The table scores the winners on the next 500 ms.",
		Data:   naklRepeats,
		Needs:  []store.Task{simulatedTask, passiveTask},
		Make:   Search,
		Tuning: catalog.Tune(searchProtocol, tunedSearch),
	},
	{
		File:    "centres.svg",
		Label:   "App. A.3",
		Caption: "The error of a forecast against the number of centres, at three levels of noise.",
		Data:    naklRepeats,
		Needs:   []store.Task{centresTask, statesTask, passiveTask},
		Make:    centresFigure,
		Judge:   centresClaims,
		Tuning:  catalog.Tune(centresProtocol, tunedCentres),
	},
	{
		File:  "authors.svg",
		Label: "App. A.7",
		Caption: "The forecast of a map that is trained as the paper's equations say (A), " +
			"and of one that is trained as in the authors' program (B, which a quick run leaves out).",
		Data:   "The NaKL trace and the centres of the authors' example program.",
		Needs:  []store.Task{exampleTask},
		Make:   authorsExample,
		Tuning: catalog.Tune(authorsProtocol, tunedExample),
	},
	{
		File:    "stimuli.csv",
		Label:   "App. C",
		Caption: "Median scores under the usual current, after training under a weak or a fast one.",
		Data:    naklRepeats,
		Needs:   []store.Task{simulatedTask, statesTask},
		Make:    stimuliTable,
		Judge:   stimuliClaims,
	},
	{
		File:    "runaway.svg",
		Label:   "App. C",
		Caption: "The paper's form and neurofit's default under a step of current stronger than any in training.",
		Data:    "A simulated NaKL neuron; both maps were trained under a Lorenz current.",
		Needs:   []store.Task{simulatedTask},
		Make:    catalog.Figure(Runaway),
		Tuning:  catalog.Tune(pulseProtocol, tunedRunaway),
	},
	{
		File:    "default.csv",
		Label:   "the default fit",
		Caption: "Median scores of neurofit's default, which is fitted to 500 ms and forecasts the next 1000 ms.",
		Data:    "Simulated NaKL neurons under random Lorenz currents.",
		Needs:   []store.Task{simulatedTask},
		Make:    freshTable,
	},
}
