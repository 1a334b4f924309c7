package report

import (
	"neurofit/reproduce/catalog"
	"neurofit/reproduce/rpda"
	"neurofit/reproduce/store"
)

// The costly experiments.
var (
	fits     = store.Task{Experiment: rpda.Fits}
	currents = store.Task{Experiment: rpda.Sweeps, After: []store.Task{fits}}
	realFits = store.Task{Experiment: rpda.RealFits}
	twins    = store.Task{Experiment: rpda.Twins}
)

// Items are the figures and tables that the notebook makes.
var Items = catalog.Items{
	{
		File:    "fig01.svg",
		Label:   "Fig. 1",
		Caption: "The algorithm, a piecewise voltage, and a search that recovers from false starts.",
		Needs:   []store.Task{fits},
		Make:    catalog.Figure(algorithm),
	},
	{
		File:    "fig02.svg",
		Label:   "Fig. 2",
		Caption: "The RVLM neuron under our sparse steps and the assimilation windows.",
		Make:    catalog.Figure(protocol),
	},
	{
		File:    "table1.csv",
		Label:   "Table I",
		Caption: "Parameters from different starts and different windows.",
		Needs:   []store.Task{fits},
		Make:    catalog.Table(tabulateStartsAndWindows),
		Judge:   catalog.ClaimsOf(Table1),
	},
	{
		File:    "ablations.csv",
		Label:   "Sec. III A",
		Caption: "Convergence with parts of the method taken away.",
		Needs:   []store.Task{fits},
		Make:    catalog.Table(tabulateAblations),
		Judge:   catalog.ClaimsOf(Ablations),
	},
	{
		File:    "table2.csv",
		Label:   "Table II",
		Caption: "Parameters of the right model and of two wrong ones, with the temperature factors φ.",
		Needs:   []store.Task{currents},
		Make:    catalog.Table(parametersWarmed),
		Judge:   catalog.ClaimsOf(Table2),
	},
	{
		File:    "table2-printed.csv",
		Label:   "Table II without φ",
		Caption: "The same with Eq. A3 as printed, on fewer windows.",
		Needs:   []store.Task{currents},
		Make:    catalog.Table(parametersAsPrinted),
	},
	{
		File:    "table2-shares.svg",
		Label:   "Table II's deviations",
		Caption: "The paper's deviations are shares of the search range, though headed as shares of the mean.",
		Make:    sharesInTable2,
	},
	{
		File:    "fig03.svg",
		Label:   "Fig. 3",
		Caption: "Covariances of those parameters and their eigenvalues.",
		Needs:   []store.Task{currents},
		Make:    catalog.Figure(drawCovariances),
		Judge:   catalog.ClaimsOf(Fig3),
	},
	{
		File:    "fig04.svg",
		Label:   "Fig. 4",
		Caption: "Currents of one spike as reconstructed by right, wrong and overspecified models.",
		Needs:   []store.Task{currents},
		Make:    catalog.Figure(Fig4),
	},
	{
		File:    "table3.csv",
		Label:   "Table III",
		Caption: "Charges carried by those currents, with φ and with Eq. A3 as printed.",
		Needs:   []store.Task{currents},
		Make:    catalog.Table(tabulateCharges),
		Judge:   catalog.ClaimsOf(Table3),
	},
	{
		File:    "minima.csv",
		Label:   "Tables II and III (extended)",
		Caption: "Where the fits ended: the better minimum, a worse one, or nowhere.",
		Needs:   []store.Task{currents},
		Make:    catalog.Table(SecondLook),
	},
	{
		File:    "fig05.svg",
		Label:   "Fig. 5",
		Caption: "The CA1 model fitted to a substitute: a zebra finch HVC neuron.",
		Needs:   []store.Task{realFits, currents},
		Make:    catalog.Figure(drawRealCell),
	},
	{
		File:    "table4.csv",
		Label:   "Table IV",
		Caption: "Charges per spike of that substitute.",
		Needs:   []store.Task{realFits, currents},
		Make:    realCharges,
		Judge:   catalog.ClaimsOf(RealCell),
	},
	{
		File:    "twins.csv",
		Label:   "Beyond the paper",
		Caption: "Default fits to cells with other parameters under other stimuli.",
		Needs:   []store.Task{twins},
		Make:    catalog.Table(Twins),
	},
}
