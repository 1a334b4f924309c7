package report

import (
	"neurofit/reproduce/catalog"
	paper "neurofit/reproduce/rmm"
	"neurofit/reproduce/store"
)

// Items are the figures and tables that the notebook makes.
var Items = catalog.Items{
	{
		File: "fig01.svg", Label: "Fig. 1",
		Caption: "The half-centre oscillator, the model of one of its cells, and the data.",
	},
	{
		File: "table1.csv", Label: "Table 1",
		Caption: "Parameters of the dynamic clamp.",
	},
	{
		File: "fig02.svg", Label: "Fig. 2",
		Caption: "Teacher forcing: the effect of the number of batches and of shuffling, and the middle seed's forecast.",
		Needs:   []store.Task{paper.Sweeps},
	},
	{
		File: "fig03.svg", Label: "Fig. 3",
		Caption: "Multiple shooting: shots early and late in training, the effect of their length, and the middle seed's forecast.",
		Needs:   []store.Task{paper.Sweeps},
		Timed:   []string{"rmm-ms-time"},
	},
	{
		File: "fig04.svg", Label: "Fig. 4",
		Caption: "Generalised teacher forcing: the effect of the gain, a free run, and the observer.",
		Needs:   []store.Task{paper.Sweeps},
	},
	{
		File: "fig05.svg", Label: "Fig. 5",
		Caption: "Predicted voltages and synaptic currents after teacher forcing, multiple shooting, and teacher forcing with the conductance prior.",
		Needs:   []store.Task{paper.Sweeps},
	},
	{
		File: "fig06.svg", Label: "Fig. 6",
		Caption: "Frequency-dependent conductances and candidate bifurcations, learned and true.",
		Needs:   []store.Task{paper.Sweeps},
	},
	{
		File: "scores.csv", Label: "Figs 2 to 5",
		Caption: "Validation and test scores of every setting over its seeds.",
		Needs:   []store.Task{paper.Sweeps},
	},
	{
		File: "scales.csv", Label: "Figs 2 to 4",
		Caption: "The sweeps of this run beside the stored ones at the paper's full size, and where they disagree.",
		Needs:   []store.Task{paper.Sweeps},
	},
	{
		File: "bifurcations.csv", Label: "Fig. 6",
		Caption: "Candidate bifurcations, learned and true.",
		Needs:   []store.Task{paper.Sweeps},
	},
}
