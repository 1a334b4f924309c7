package report

import "neurofit/reproduce/catalog"

// Items are the figures and tables that the notebook makes.
var Items = catalog.Items{
	{
		File: "fig01.svg", Label: "Fig. 1",
		Caption: "The pipeline: a learned posterior over two DICs, then compensation.",
	},
	{
		File: "fig02.svg", Label: "Fig. 2",
		Caption: "Burst descriptors (A) and spiking rate (B) over the plane of DICs, and the appendix's entropy of classes (C).",
	},
	{
		File: "fig06.svg", Label: "Fig. 6",
		Caption: "The box of targets (A), and the shares of the classes with and without noise (B).",
	},
	{
		File: "table1.csv", Label: "Table 1",
		Caption: "Mean absolute errors of the descriptor head on clean trains of fresh STG neurons.",
		Timed:   []string{"dic-speed"},
	},
	{
		File: "heads.csv", Label: "Table 1 (extended)",
		Caption: "Both families and both recipes, on clean and noisy trains.",
	},
	{
		File: "fig03.svg", Label: "Fig. 3",
		Caption: "Traces (A) and conductances (B) of populations made from a spiking and a bursting train.",
	},
	{
		File: "fig04.svg", Label: "Fig. 4",
		Caption: "Posteriors at four targets (dots), and the descriptors of input and output populations.",
	},
	{
		File: "fig05.svg", Label: "Fig. 5",
		Caption: "Transfer to the DA model: the test of Fig. 4 (A), traces (B) and conductances (C).",
	},
	{
		File: "round-trips.csv", Label: "Figs 4 and 5A (extended)",
		Caption: "The end-to-end test over each family's whole box.",
	},
	{
		File: "calibration.svg", Label: "Appendix",
		Caption: "Expected coverage, TARP and rank histograms.",
	},
	{
		File: "iteration.svg", Label: "Appendix",
		Caption: "Residuals, and the spread of firing at random targets, under linear and iterative compensation.",
	},
	{
		File: "thresholds.svg", Label: "Appendix",
		Caption: "Thresholds and DICs of neurons with freely drawn conductances.",
	},
	{
		File: "real.svg", Label: "Beyond the paper",
		Caption: "Populations made from a crab's LP neuron and from a Purkinje cell.",
	},
	{
		File: "real.csv", Label: "Beyond the paper",
		Caption: "How those populations fire beside the real trains, and the warnings that each train drew.",
	},
}
