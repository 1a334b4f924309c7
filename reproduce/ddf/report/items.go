package report

import "neurofit/reproduce/catalog"

// Items are the figures and tables that the notebook makes.
var Items = catalog.Items{
	{
		File: "nakl-data.svg", Label: "Sec. 4.4",
		Caption: "The Lorenz current and the NaKL neuron's voltage.",
	},
	{
		File: "nakl-states.svg", Label: "Sec. 4.4",
		Caption: "The forecast of V, m, h and n when all four are observed.",
	},
	{
		File: "embedding.svg", Label: "Sec. 5",
		Caption: "Mutual information and false nearest neighbours of the NaKL voltage.",
	},
	{
		File: "nakl-voltage.svg", Label: "Sec. 6.1",
		Caption: "The forecast of 500 ms from 125 ms of voltage alone.",
	},
	{
		File: "timing.csv", Label: "Sec. 6.1.1",
		Caption: "Times to integrate, train and forecast, beside the paper's.",
		Timed:   []string{"ours, CPU (s)", "ddf-faster-than-nakl"},
	},
	{
		File: "fig03.svg", Label: "Fig. 3",
		Caption: "A forecast within one epoch of an HVC neuron (a substitute recording).",
	},
	{
		File: "fig05.svg", Label: "Fig. 5",
		Caption: "The training epoch of an HVC neuron (a substitute recording).",
	},
	{
		File: "fig06.svg", Label: "Fig. 6",
		Caption: "Another epoch of that neuron with its forecast (a substitute recording).",
	},
	{
		File: "hvc.csv", Label: "Secs. 6.3 and 6.4",
		Caption: "Scores on two HVC neurons, for the paper's form and for neurofit's default.",
	},
	{
		File: "calcium.svg", Label: "Sec. 7",
		Caption: "The forecast of a simulated calcium level.",
	},
	{
		File: "fig09.svg", Label: "Fig. 9",
		Caption: "Two neurons joined by a gap junction.",
	},
	{
		File: "gap-junction.svg", Label: "Sec. 9.1",
		Caption: "NaKL and DDF neurons joined by a gap junction.",
	},
	{
		File: "synapse-circuit.svg", Label: "Sec. 9.2",
		Caption: "One neuron driving another through a synapse.",
	},
	{
		File: "synapse.svg", Label: "Sec. 9.2",
		Caption: "NaKL and DDF neurons joined by a synapse.",
	},
	{
		File: "bases.csv", Label: "Sec. 3",
		Caption: "Gaussian, multiquadric and polynomial bases compared.",
	},
	{
		File: "centres.svg", Label: "App. A.3",
		Caption: "Forecast error against the number of centres, with and without noise.",
		Timed:   []string{"ddf-fewer-centres-faster"},
	},
	{
		File: "search.svg", Label: "App. A.5",
		Caption: "Grid search and differential evolution.",
	},
	{
		File: "receptors.svg", Label: "App. B.2",
		Caption: "The opening and closing of AMPA and GABA receptors.",
	},
	{
		File: "stimuli.csv", Label: "App. C",
		Caption: "Forecasts after training under a weak or a fast current.",
	},
	{
		File: "default.csv", Label: "The default fit",
		Caption: "Forecasts of the NaKL neuron by neurofit's default, which is not the paper's form, under random Lorenz stimuli.",
	},
}
