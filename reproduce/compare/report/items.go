package report

import (
	"neurofit/lib/compare"
	"neurofit/reproduce/catalog"
	experiments "neurofit/reproduce/compare"
	"neurofit/reproduce/store"
)

var fits = []store.Task{experiments.Fits}

// Items are the figures and tables that the notebook makes, in its order. None is a paper's.
var Items = catalog.Items{
	{
		File:  "fig01.svg",
		Label: "spike timing",
		Caption: "The coincidence of each method's default fit, with a panel for each cell and a point for each " +
			"seed. A dashed line is that of the cell with its own repeats.",
		Data: "Zebra finch HVC cells (Meliza et al. 2014) and cortical cells (Rauch et al. 2003; Pozzorini et " +
			"al. 2015), under fluctuating currents.",
		Needs: fits,
		Make:  richCells.figure(Summary),
	},
	{
		File:  "table1.csv",
		Label: "all scores",
		Caption: "The scores of each method on each test, as the median over seeds. The notebook shows the " +
			"coincidence at ±4 ms, with the number of spikes in brackets.",
		Data: "Zebra finch HVC cells (Meliza et al. 2014) and cortical cells (Rauch et al. 2003; Pozzorini et " +
			"al. 2015), under fluctuating currents.",
		Needs: fits,
		Make:  richCells.table(Table, timingBrief, Claims),
		Timed: []string{"fit (s)"},
	},
	{
		File:  "fig02.svg",
		Label: "forecasts",
		Caption: "The current, and below it each method's forecast over the cell's voltage. The close-up on the " +
			"right is of the shaded stretch.",
		Data:  "HVC cell A (Meliza et al. 2014), fitted on one epoch and tested on another.",
		Needs: fits,
		Make:  detailedCell.detail(compare.Result.ForecastFigure),
	},
	{
		File:    "fig03.svg",
		Label:   "spike trains",
		Caption: "The spikes of the cell (top) and of every fitted model, with a row for each seed.",
		Data:    "HVC cell A (Meliza et al. 2014), fitted on one epoch and tested on another.",
		Needs:   fits,
		Make:    detailedCell.detail(compare.Result.RasterFigure),
	},
	{
		File:    "fig04.svg",
		Label:   "ionic currents",
		Caption: "The current through each channel of RPDA's model during its forecast. Inward currents are negative.",
		Data:    "HVC cell A (Meliza et al. 2014), fitted on one epoch and tested on another.",
		Needs:   fits,
		Make:    detailedCell.detail(compare.Result.CurrentFigure),
	},
	{
		File:  "fig05.svg",
		Label: "spike timing under noise",
		Caption: "The coincidence of each method's default fit, with a panel for each cell. The dashed line is " +
			"that of the cell with its own repeats.",
		Data: "Cells of the dorsal raphe (Harkin et al. 2023), fitted on 60 s of noise and tested on ten " +
			"repeats of another 10 s.",
		Needs: fits,
		Make:  noiseCells.figure(Summary),
	},
	{
		File:  "table2.csv",
		Label: "scores under noise",
		Caption: "The scores of each method over the ten repeats. The notebook shows the coincidence at ±4 ms, " +
			"with the number of spikes in brackets.",
		Data: "Cells of the dorsal raphe (Harkin et al. 2023), fitted on 60 s of noise and tested on ten " +
			"repeats of another 10 s.",
		Needs: fits,
		Make:  noiseCells.table(Table, timingBrief, noiseClaims),
		Timed: []string{"fit (s)"},
	},
	{
		File:  "fig06.svg",
		Label: "spike counts under steps",
		Caption: "The count error of each method on each cell, on a logarithmic axis. Points below the black line " +
			"beat interpolation.",
		Data: "Families of steps from Scott W Harden, Harkin et al. 2023 and Reva et al. 2023, fitted on the " +
			"even sweeps and tested on the odd ones.",
		Needs: fits,
		Make:  stepCells.figure(StepSummary),
	},
	{
		File:  "table3.csv",
		Label: "errors under steps",
		Caption: "The count error of each method, and its median error in each feature of the firing. The notebook " +
			"shows the count errors.",
		Data: "Families of steps from Scott W Harden, Harkin et al. 2023 and Reva et al. 2023, fitted on the " +
			"even sweeps and tested on the odd ones.",
		Needs: fits,
		Make:  stepCells.table(StepTable, countBrief, StepClaims),
	},
	{
		File:  "fig07.svg",
		Label: "features of the firing",
		Caption: "The f–I curve and other features against the step's current, for the cell and for the models " +
			"with the least count error.",
		Data:  "The adapting cell 18713001, recorded by Scott W Harden.",
		Needs: fits,
		Make:  adaptingCell.detail(compare.Result.StepFigure),
	},
}
