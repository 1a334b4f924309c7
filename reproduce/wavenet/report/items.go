package report

import (
	"neurofit/reproduce/catalog"
	"neurofit/reproduce/store"
	paper "neurofit/reproduce/wavenet"
)

// networks is the one costly experiment. The free runs and the bifurcation diagrams are too brief for a cluster.
var networks = []store.Task{{Experiment: paper.Networks}}

// Items are the figures and tables that the notebook makes, in the paper's order.
var Items = catalog.Items{
	{
		File:  "fig01.svg",
		Label: "Fig. 1",
		InPaper: "The network with one input (a), with every state (b, Paradigm I) and with voltages only (c, " +
			"Paradigm II).",
		Caption: "The same three networks. Circles are wavelons, and dashed lines the linear terms.",
		Make:    catalog.Diagram(Structure),
	},
	{
		File:    "fig02.svg",
		Label:   "Fig. 2",
		InPaper: "The quadratic spline (a), its wavelet (b), and three displaced copies of each (c, d).",
		Caption: "The same functions, drawn by the code that our networks use.",
		Make:    catalog.Diagram(Functions),
	},
	{
		File:    "fig03.svg",
		Label:   "Fig. 3",
		InPaper: "A stretch of the current that trains the Morris–Lecar network.",
		Caption: "The start of that current.",
		Data:    "The range and the order of levels of the authors' code.",
		Make:    currentPlot(TrainingCurrent),
		Tuning:  tuneCurrent(stepProtocol(), StepSettings.draw),
	},
	{
		File:    "table1.csv",
		Label:   "Table 1",
		InPaper: "The stepwise test current of each model.",
		Caption: "The values that our stepwise tests use.",
		Data:    "The paper's.",
		Make:    settingsTable(1),
	},
	{
		File:    "fig04.svg",
		Label:   "Fig. 4",
		InPaper: "One draw of the oscillatory current (eq. 19) that tests the Morris–Lecar network.",
		Caption: "The whole 5 s of that current.",
		Data:    "Eq. 19 as the authors' code has it, at their seed.",
		Make:    currentPlot(OscillatoryCurrent),
		Tuning:  tuneCurrent(oscillationProtocol(), OscillationSettings.draw),
	},
	{
		File:    "table2.csv",
		Label:   "Table 2",
		InPaper: "The time constant τ, amplitude ν and noise σ of each model's oscillatory current.",
		Caption: "The values that our oscillatory tests use, with the period.",
		Data:    "The paper's, but for the period, which is that of the authors' code.",
		Make:    settingsTable(2),
	},
	{
		File:    "fig05.svg",
		Label:   "Fig. 5",
		InPaper: "1 − r² (a) and the cosine similarity (b) against the number of wavelons, for the frames that work.",
		Caption: "The same, by the number and kind of splines. Panel b has one less the cosine, so lower is better " +
			"in both.",
		Data:   "The simulated FitzHugh–Nagumo neuron under the oscillatory current, at the authors' seed.",
		Needs:  networks,
		Make:   catalog.Figure(framesFigure),
		Judge:  judgeFrames,
		Tuning: tune(frameProtocol(), drawFrames),
	},
	{
		File:    "frames.csv",
		Label:   "Sec. 3.1",
		Caption: "All twelve frames of the study, with the failures that Fig. 5 leaves out.",
		Data:    "The simulated FitzHugh–Nagumo neuron under the oscillatory current, at the authors' seed.",
		Needs:   networks,
		Make:    catalog.Table(framesTable),
	},
	{
		File:    "table3.csv",
		Label:   "Table 3",
		InPaper: "The frame that was chosen for each model.",
		Caption: "The frames of our networks in Paradigm I, with their sizes and those of their training data.",
		Data:    "The paper's frames, and the training of the authors' code.",
		Make:    settingsTable(3),
	},
	freeRun(paper.ParadigmI, paper.MorrisLecar, paper.Stepwise, catalog.Item{
		File:    "fig06.svg",
		Label:   "Fig. 6",
		InPaper: "The Morris–Lecar network under steps. The zoom shows its one extra spike.",
		Caption: "A free run of that network in Paradigm I (a), its largest error there (b), the cross-correlation " +
			"(c) and the interspike intervals (d).",
	}),
	freeRun(paper.ParadigmI, paper.MorrisLecar, paper.Oscillatory, catalog.Item{
		File:    "fig07.svg",
		Label:   "Fig. 7",
		InPaper: "The Morris–Lecar network under the oscillation. The zoom shows that even the tips of spikes match.",
		Caption: "A free run of that network in Paradigm I (a), its largest error there (b), the cross-correlation " +
			"(c) and the interspike intervals (d).",
	}),
	freeRun(paper.ParadigmI, paper.FitzHughNagumo, paper.Stepwise, catalog.Item{
		File:    "fig08.svg",
		Label:   "Fig. 8",
		InPaper: "The FitzHugh–Nagumo network under steps. The zoom shows a small error at a peak.",
		Caption: "A free run of that network in Paradigm I (a), its largest error there (b), the cross-correlation " +
			"(c) and the interspike intervals (d).",
	}),
	freeRun(paper.ParadigmI, paper.FitzHughNagumo, paper.Oscillatory, catalog.Item{
		File:    "fig09.svg",
		Label:   "Fig. 9",
		InPaper: "The FitzHugh–Nagumo network under the oscillation. The zoom shows its largest error.",
		Caption: "A free run of that network in Paradigm I (a), its largest error there (b), the cross-correlation " +
			"(c) and the interspike intervals (d).",
	}),
	freeRun(paper.ParadigmI, paper.FitzHughRinzel, paper.Stepwise, catalog.Item{
		File:    "fig10.svg",
		Label:   "Fig. 10",
		InPaper: "The FitzHugh–Nagumo–Rinzel network under steps. The zoom shows its worst errors.",
		Caption: "A free run of that network in Paradigm I (a), its largest error there (b), the cross-correlation " +
			"(c) and the interspike intervals (d).",
	}),
	freeRun(paper.ParadigmI, paper.FitzHughRinzel, paper.Oscillatory, catalog.Item{
		File:  "fig11.svg",
		Label: "Fig. 11",
		InPaper: "The FitzHugh–Nagumo–Rinzel network under the oscillation. The zoom shows its largest error, " +
			"which is slight.",
		Caption: "A free run of that network in Paradigm I (a), its largest error there (b), the cross-correlation " +
			"(c) and the interspike intervals (d).",
	}),
	freeRun(paper.ParadigmI, paper.Wang, paper.Stepwise, catalog.Item{
		File:    "fig12.svg",
		Label:   "Fig. 12",
		InPaper: "The Wang network under steps. The zoom shows a spike that is about 1 ms late.",
		Caption: "A free run of that network in Paradigm I (a), its largest error there (b), the cross-correlation " +
			"(c) and the interspike intervals (d).",
	}),
	freeRun(paper.ParadigmI, paper.Wang, paper.Oscillatory, catalog.Item{
		File:  "fig13.svg",
		Label: "Fig. 13",
		InPaper: "The Wang network under the oscillation. The zoom shows the delay that builds up. Below it the " +
			"caption names the gates h and n, but the text the correlation and the intervals.",
		Caption: "A free run of that network in Paradigm I (a), its largest error there (b), the cross-correlation " +
			"(c), the interspike intervals (d), and both gates (e, f).",
	}),
	freeRun(paper.ParadigmII, paper.MorrisLecar, paper.Stepwise, catalog.Item{
		File:    "fig14.svg",
		Label:   "Fig. 14",
		InPaper: "The Morris–Lecar network on voltages alone, under steps. The zoom shows its one extra spike.",
		Caption: "A free run of that network in Paradigm II (a), its largest error there (b), the " +
			"cross-correlation (c) and the interspike intervals (d).",
	}),
	freeRun(paper.ParadigmII, paper.MorrisLecar, paper.Oscillatory, catalog.Item{
		File:    "fig15.svg",
		Label:   "Fig. 15",
		InPaper: "The Morris–Lecar network on voltages alone, under the oscillation. The zoom shows a slight delay.",
		Caption: "A free run of that network in Paradigm II (a), its largest error there (b), the " +
			"cross-correlation (c) and the interspike intervals (d).",
	}),
	freeRun(paper.ParadigmII, paper.FitzHughNagumo, paper.Stepwise, catalog.Item{
		File:    "fig16.svg",
		Label:   "Fig. 16",
		InPaper: "The FitzHugh–Nagumo network on voltages alone, under steps. The zoom shows a small delay.",
		Caption: "A free run of that network in Paradigm II (a), its largest error there (b), the " +
			"cross-correlation (c) and the interspike intervals (d).",
	}),
	freeRun(paper.ParadigmII, paper.FitzHughNagumo, paper.Oscillatory, catalog.Item{
		File:    "fig17.svg",
		Label:   "Fig. 17",
		InPaper: "The FitzHugh–Nagumo network on voltages alone, under the oscillation. The zoom shows typical errors.",
		Caption: "A free run of that network in Paradigm II (a), its largest error there (b), the " +
			"cross-correlation (c) and the interspike intervals (d).",
	}),
	{
		File:    "variants.csv",
		Label:   "Sec. 3.3.3",
		Caption: "The error of each candidate network for Figs. 18 and 19, in validation and in the two tests.",
		Data:    "The simulated FitzHugh–Nagumo–Rinzel neuron. Validation uses seeds that no test does.",
		Needs:   networks,
		Make:    variantsTable,
		Judge:   judgeAsCoded,
	},
	bestVariantsRun(paper.Stepwise, catalog.Item{
		File:  "fig18.svg",
		Label: "Fig. 18",
		InPaper: "The FitzHugh–Nagumo–Rinzel network on voltages alone, under steps. The zoom shows errors of " +
			"phase and height.",
		Caption: "A free run in Paradigm II, with a normalised target and μ chosen on validation (a), its largest " +
			"error there (b), the cross-correlation (c) and the interspike intervals (d).",
	}),
	bestVariantsRun(paper.Oscillatory, catalog.Item{
		File:  "fig19.svg",
		Label: "Fig. 19",
		InPaper: "The FitzHugh–Nagumo–Rinzel network on voltages alone, under the oscillation. The zoom shows " +
			"where large errors begin.",
		Caption: "A free run in Paradigm II, with a normalised target and μ chosen on validation (a), its largest " +
			"error there (b), the cross-correlation (c) and the interspike intervals (d).",
	}),
	{
		File:    "table4.csv",
		Label:   "Table 4",
		InPaper: "1 − r² and the cosine similarity of every state in Paradigm I, from one test each.",
		Caption: "The printed scores beside ours at the authors' seeds, and our median and range over other seeds.",
		Data:    "The networks and tests of Figs. 6 to 13.",
		Needs:   networks,
		Make:    scoreTable(Table4),
	},
	{
		File:  "noise.csv",
		Label: "Sec. 3.2.2",
		Caption: "The error in the stepwise test, with and without the network, and under each kind of parameter " +
			"noise.",
		Data:  "The networks of Table 4, at the authors' seeds.",
		Needs: networks,
		Make:  NoiseControl,
	},
	{
		File:    "table5.csv",
		Label:   "Table 5",
		InPaper: "1 − r² and the cosine similarity of the voltage in Paradigm II, from one test each.",
		Caption: "The printed scores beside ours at the authors' seeds, and our median and range over other seeds.",
		Data:    "The networks and tests of Figs. 14 to 19, whose training we rebuilt from the text.",
		Needs:   networks,
		Make:    scoreTable(Table5),
	},
	{
		File:  "seeds.svg",
		Label: "Tables 4 and 5",
		Caption: "The error of the voltage at each test seed, beside the printed one, in Paradigm I (A) and " +
			"Paradigm II (B).",
		Data:  "The tests of both tables, with the current and the noise drawn afresh.",
		Needs: networks,
		Make:  seedsFigure,
	},
	diagramOf(paper.MorrisLecar, catalog.Item{
		File:  "fig20.svg",
		Label: "Fig. 20",
		InPaper: "The largest voltage of the Morris–Lecar model's equilibria and cycles (a), and its frequency " +
			"(b), against the current.",
		Caption: "The same. The square marks the fold at which firing starts.",
	}),
	diagramOf(paper.FitzHughNagumo, catalog.Item{
		File:  "fig21.svg",
		Label: "Fig. 21",
		InPaper: "The largest voltage of the FitzHugh–Nagumo model's equilibria and cycles (a), and its frequency " +
			"(b), against the current.",
		Caption: "The same. Triangles mark the Hopf points, between which it oscillates.",
	}),
	diagramOf(paper.FitzHughRinzel, catalog.Item{
		File:  "fig22.svg",
		Label: "Fig. 22",
		InPaper: "The largest voltage of the FitzHugh–Nagumo–Rinzel model's equilibria and cycles (a), and its " +
			"frequency (b), against the current. Below are its Hopf curves in the plane of the current and α, " +
			"whole (c) and where both are positive (d).",
		Caption: "The same. The paper prints no α for a and b, so we use the 0.02 of the authors' code.",
	}),
	diagramOf(paper.Wang, catalog.Item{
		File:  "fig23.svg",
		Label: "Fig. 23",
		InPaper: "The largest voltage of the Wang model's equilibria and cycles (a), and its frequency (b), " +
			"against the current.",
		Caption: "The same, with the rates of the authors' code. Firing starts at the fold and ends at the Hopf point.",
	}),
}
