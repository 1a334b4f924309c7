package report

import "neurofit/reproduce/catalog"

// Items are the figures and tables that the notebook makes.
var Items = catalog.Items{
	{
		File: "fig01.svg", Label: "Summary",
		Caption: "Spike timing of every method's default fit on real cells, one point per seed. This comparison is ours, not a paper's.",
	},
	{
		File: "table1.csv", Label: "Scores",
		Caption: "All scores on the test stretches: the median over seeds, with the range.",
		Timed:   []string{"fit (s)"},
	},
	{
		File: "fig02.svg", Label: "Forecasts",
		Caption: "HVC cell A, fitted on one epoch and forecast on another (recorded by Meliza et al. 2014).",
	},
	{
		File: "fig03.svg", Label: "Spikes",
		Caption: "The spikes of HVC cell A and of every fitted model.",
	},
	{
		File: "fig04.svg", Label: "Currents",
		Caption: "The ionic currents of RPDA's model of HVC cell A.",
	},
	{
		File: "fig05.svg", Label: "Noise",
		Caption: "Spike timing on four raphe cells under noise, with one seed (recorded for Harkin et al. 2023).",
	},
	{
		File: "table2.csv", Label: "Noise scores",
		Caption: "All scores on the raphe cells' ten test repeats.",
		Timed:   []string{"fit (s)"},
	},
	{
		File: "fig06.svg", Label: "Steps",
		Caption: "Count error on the held-out sweeps of step families, with one seed, beside interpolation.",
	},
	{
		File: "table3.csv", Label: "Step scores",
		Caption: "Count error, and the median error of each feature, on the step families.",
	},
	{
		File: "fig07.svg", Label: "Features",
		Caption: "The f–I curve and other features of an adapting cell (recorded by Scott W Harden), and of the best three models.",
	},
}
