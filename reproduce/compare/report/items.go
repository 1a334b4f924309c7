package report

import (
	"neurofit/lib/compare"
	"neurofit/reproduce/catalog"
	experiments "neurofit/reproduce/compare"
	"neurofit/reproduce/store"
)

var fits = []store.Task{experiments.Fits}

// Items are the figures and tables that the notebook makes.
var Items = catalog.Items{
	{
		File:  "fig01.svg",
		Label: "Summary",
		Caption: "Spike timing of every method's default fit on real cells, one point per seed. " +
			"This comparison is ours, not a paper's.",
		Needs: fits,
		Make:  richCells.figure(Summary),
	},
	{
		File:    "table1.csv",
		Label:   "Scores",
		Caption: "All scores on the test stretches: the median over seeds, with the range.",
		Needs:   fits,
		Make:    richCells.table(Table, Claims),
		Timed:   []string{"fit (s)"},
	},
	{
		File:    "fig02.svg",
		Label:   "Forecasts",
		Caption: "HVC cell A, fitted on one epoch and forecast on another (recorded by Meliza et al. 2014).",
		Needs:   fits,
		Make:    detailedCell.detail(compare.Result.ForecastFigure),
	},
	{
		File:    "fig03.svg",
		Label:   "Spikes",
		Caption: "The spikes of HVC cell A and of every fitted model.",
		Needs:   fits,
		Make:    detailedCell.detail(compare.Result.RasterFigure),
	},
	{
		File:    "fig04.svg",
		Label:   "Currents",
		Caption: "The ionic currents of RPDA's model of HVC cell A.",
		Needs:   fits,
		Make:    detailedCell.detail(compare.Result.CurrentFigure),
	},
	{
		File:    "fig05.svg",
		Label:   "Noise",
		Caption: "Spike timing on four raphe cells under noise, with one seed (recorded for Harkin et al. 2023).",
		Needs:   fits,
		Make:    noiseCells.figure(Summary),
	},
	{
		File:    "table2.csv",
		Label:   "Noise scores",
		Caption: "All scores on the raphe cells' ten test repeats.",
		Needs:   fits,
		Make:    noiseCells.table(Table, noiseClaims),
		Timed:   []string{"fit (s)"},
	},
	{
		File:    "fig06.svg",
		Label:   "Steps",
		Caption: "Count error on the held-out sweeps of step families, with one seed, beside interpolation.",
		Needs:   fits,
		Make:    stepCells.figure(StepSummary),
	},
	{
		File:    "table3.csv",
		Label:   "Step scores",
		Caption: "Count error, and the median error of each feature, on the step families.",
		Needs:   fits,
		Make:    stepCells.table(StepTable, StepClaims),
	},
	{
		File:  "fig07.svg",
		Label: "Features",
		Caption: "The f–I curve and other features of an adapting cell (recorded by Scott W Harden), " +
			"and of the best three models.",
		Needs: fits,
		Make:  adaptingCell.detail(compare.Result.StepFigure),
	},
}
