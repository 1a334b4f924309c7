package report

import "neurofit/reproduce/catalog"

// Items are the figures and tables that the notebook makes.
var Items = catalog.Items{
	{
		File: "fig01.svg", Label: "Fig. 1",
		Caption: "The algorithm, a piecewise voltage, and a search that recovers from false starts.",
	},
	{
		File: "fig02.svg", Label: "Fig. 2",
		Caption: "The RVLM neuron under our steps and the assimilation windows.",
	},
	{
		File: "table1.csv", Label: "Table I",
		Caption: "Parameters from different starts and different windows.",
	},
	{
		File: "ablations.csv", Label: "Sec. III A",
		Caption: "Convergence with parts of the method taken away.",
	},
	{
		File: "table2.csv", Label: "Table II",
		Caption: "Parameters of the right model and of two wrong ones, with Eq. A3 as printed.",
	},
	{
		File: "table2-phi.csv", Label: "Table II with φ",
		Caption: "The same with the temperature factors of the built-in rvlm, on fewer windows.",
	},
	{
		File: "fig03.svg", Label: "Fig. 3",
		Caption: "Covariances of those parameters and their eigenvalues.",
	},
	{
		File: "fig04.svg", Label: "Fig. 4",
		Caption: "Currents of one spike as reconstructed by right, wrong and overspecified models.",
	},
	{
		File: "table3.csv", Label: "Table III",
		Caption: "Charges carried by those currents, with Eq. A3 as printed and with φ.",
	},
	{
		File: "minima.csv", Label: "Tables II and III (extended)",
		Caption: "Where the fits ended: the better minimum, a worse one, or nowhere.",
	},
	{
		File: "fig05.svg", Label: "Fig. 5",
		Caption: "The CA1 model fitted to a substitute: a zebra finch HVC neuron.",
	},
	{
		File: "table4.csv", Label: "Table IV",
		Caption: "Charges per spike of that substitute.",
	},
	{
		File: "twins.csv", Label: "Beyond the paper",
		Caption: "Default fits to cells with other parameters under other stimuli.",
	},
}
