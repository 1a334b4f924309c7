package report

import (
	"neurofit/reproduce/catalog"
	"neurofit/reproduce/store"
	paper "neurofit/reproduce/wavenet"
)

// networks is the one costly experiment. The free runs and the bifurcation diagrams are too brief for a cluster.
var networks = []store.Task{{Experiment: paper.Networks}}

// Items are the figures and tables that the notebook makes.
var Items = catalog.Items{
	{
		File:    "fig01.svg",
		Label:   "Fig. 1",
		Caption: "The network with one input, with every state (Paradigm I) and with voltages only (Paradigm II).",
		Make:    catalog.Diagram(Structure),
	},
	{
		File:    "fig02.svg",
		Label:   "Fig. 2",
		Caption: "The quadratic spline, its wavelet and their displaced copies.",
		Make:    catalog.Diagram(Functions),
	},
	{
		File:    "fig03.svg",
		Label:   "Fig. 3",
		Caption: "The stepwise current that trains the Morris–Lecar network.",
		Make:    currentPlot(TrainingCurrent),
	},
	{
		File:    "fig04.svg",
		Label:   "Fig. 4",
		Caption: "The oscillatory current that tests it.",
		Make:    currentPlot(OscillatoryCurrent),
	},
	{
		File:    "fig05.svg",
		Label:   "Fig. 5",
		Caption: "Error against size for the frames that work on the FitzHugh–Nagumo model.",
		Needs:   networks,
		Make:    framesFigure,
	},
	{
		File:    "fig06.svg",
		Label:   "Fig. 6",
		Caption: "Morris–Lecar, Paradigm I: a free run in the stepwise test.",
		Needs:   networks,
		Make:    freeRun(paper.ParadigmI, paper.MorrisLecar, paper.Stepwise),
	},
	{
		File:    "fig07.svg",
		Label:   "Fig. 7",
		Caption: "Morris–Lecar, Paradigm I: a free run in the oscillatory test.",
		Needs:   networks,
		Make:    freeRun(paper.ParadigmI, paper.MorrisLecar, paper.Oscillatory),
	},
	{
		File:    "fig08.svg",
		Label:   "Fig. 8",
		Caption: "FitzHugh–Nagumo, Paradigm I: a free run in the stepwise test.",
		Needs:   networks,
		Make:    freeRun(paper.ParadigmI, paper.FitzHughNagumo, paper.Stepwise),
	},
	{
		File:    "fig09.svg",
		Label:   "Fig. 9",
		Caption: "FitzHugh–Nagumo, Paradigm I: a free run in the oscillatory test.",
		Needs:   networks,
		Make:    freeRun(paper.ParadigmI, paper.FitzHughNagumo, paper.Oscillatory),
	},
	{
		File:    "fig10.svg",
		Label:   "Fig. 10",
		Caption: "FitzHugh–Nagumo–Rinzel, Paradigm I: a free run in the stepwise test.",
		Needs:   networks,
		Make:    freeRun(paper.ParadigmI, paper.FitzHughRinzel, paper.Stepwise),
	},
	{
		File:    "fig11.svg",
		Label:   "Fig. 11",
		Caption: "FitzHugh–Nagumo–Rinzel, Paradigm I: a free run in the oscillatory test.",
		Needs:   networks,
		Make:    freeRun(paper.ParadigmI, paper.FitzHughRinzel, paper.Oscillatory),
	},
	{
		File:    "fig12.svg",
		Label:   "Fig. 12",
		Caption: "Wang, Paradigm I: a free run in the stepwise test.",
		Needs:   networks,
		Make:    freeRun(paper.ParadigmI, paper.Wang, paper.Stepwise),
	},
	{
		File:    "fig13.svg",
		Label:   "Fig. 13",
		Caption: "Wang, Paradigm I: a free run in the oscillatory test.",
		Needs:   networks,
		Make:    freeRun(paper.ParadigmI, paper.Wang, paper.Oscillatory),
	},
	{
		File:    "fig14.svg",
		Label:   "Fig. 14",
		Caption: "Morris–Lecar, Paradigm II: a free run in the stepwise test.",
		Needs:   networks,
		Make:    freeRun(paper.ParadigmII, paper.MorrisLecar, paper.Stepwise),
	},
	{
		File:    "fig15.svg",
		Label:   "Fig. 15",
		Caption: "Morris–Lecar, Paradigm II: a free run in the oscillatory test.",
		Needs:   networks,
		Make:    freeRun(paper.ParadigmII, paper.MorrisLecar, paper.Oscillatory),
	},
	{
		File:    "fig16.svg",
		Label:   "Fig. 16",
		Caption: "FitzHugh–Nagumo, Paradigm II: a free run in the stepwise test.",
		Needs:   networks,
		Make:    freeRun(paper.ParadigmII, paper.FitzHughNagumo, paper.Stepwise),
	},
	{
		File:    "fig17.svg",
		Label:   "Fig. 17",
		Caption: "FitzHugh–Nagumo, Paradigm II: a free run in the oscillatory test.",
		Needs:   networks,
		Make:    freeRun(paper.ParadigmII, paper.FitzHughNagumo, paper.Oscillatory),
	},
	{
		File:  "fig18.svg",
		Label: "Fig. 18",
		Caption: "FitzHugh–Nagumo–Rinzel, Paradigm II: a free run in the stepwise test, " +
			"with a normalised target and μ chosen on validation.",
		Needs: networks,
		Make:  bestVariantsRun(paper.Stepwise),
	},
	{
		File:  "fig19.svg",
		Label: "Fig. 19",
		Caption: "FitzHugh–Nagumo–Rinzel, Paradigm II: a free run in the oscillatory test, " +
			"with a normalised target and μ chosen on validation.",
		Needs: networks,
		Make:  bestVariantsRun(paper.Oscillatory),
	},
	{
		File:    "fig20.svg",
		Label:   "Fig. 20",
		Caption: "Bifurcation diagram of the Morris–Lecar model.",
		Make:    diagramFigure(paper.MorrisLecar),
	},
	{
		File:    "fig21.svg",
		Label:   "Fig. 21",
		Caption: "Bifurcation diagram of the FitzHugh–Nagumo model.",
		Make:    diagramFigure(paper.FitzHughNagumo),
	},
	{
		File:    "fig22.svg",
		Label:   "Fig. 22",
		Caption: "Bifurcation diagram of the FitzHugh–Nagumo–Rinzel model.",
		Make:    diagramFigure(paper.FitzHughRinzel),
	},
	{
		File:    "fig23.svg",
		Label:   "Fig. 23",
		Caption: "Bifurcation diagram of the Wang model.",
		Make:    diagramFigure(paper.Wang),
		Judge:   Bifurcations, // Of Figs. 20 to 23 together.
	},
	{
		File:    "table1.csv",
		Label:   "Table 1",
		Caption: "The stepwise test currents.",
		Make:    settingsTable(1),
	},
	{
		File:    "table2.csv",
		Label:   "Table 2",
		Caption: "The oscillatory test currents.",
		Make:    settingsTable(2),
	},
	{
		File:    "table3.csv",
		Label:   "Table 3",
		Caption: "The frame of each network.",
		Make:    settingsTable(3),
	},
	{
		File:    "table4.csv",
		Label:   "Table 4",
		Caption: "Paradigm I: the published scores, ours, and their spread over other seeds.",
		Needs:   networks,
		Make:    scoreTable(Table4),
	},
	{
		File:    "table5.csv",
		Label:   "Table 5",
		Caption: "Paradigm II: the published scores, ours, and their spread over other seeds.",
		Needs:   networks,
		Make:    scoreTable(Table5),
	},
	{
		File:    "frames.csv",
		Label:   "Added: all frames",
		Caption: "The twelve frames of the study, failures included.",
		Needs:   networks,
		Make:    framesTable,
		Judge:   judgeFrames,
	},
	{
		File:    "seeds.svg",
		Label:   "Added: seeds",
		Caption: "The error of the voltage at each test seed.",
		Needs:   networks,
		Make:    seedsFigure,
	},
	{
		File:    "noise.csv",
		Label:   "Added: noise control",
		Caption: "The stepwise error with and without the network, and under each kind of parameter noise.",
		Needs:   networks,
		Make:    NoiseControl,
	},
	{
		File:    "variants.csv",
		Label:   "Added: three dimensions",
		Caption: "Every candidate for Paradigm II of the FitzHugh–Nagumo–Rinzel model.",
		Needs:   networks,
		Make:    catalog.Table(Variants),
		Judge:   judgeAsCoded,
	},
}
