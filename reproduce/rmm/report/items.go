package report

import (
	"neurofit/reproduce/catalog"
	paper "neurofit/reproduce/rmm"
	"neurofit/reproduce/store"
)

// Items are the figures and tables that the notebook makes of the authors' recordings, if
// those are under NEUROFIT_RECORDINGS, and otherwise of the simulated circuit.
var Items = ItemsOf()

// ItemsOf returns those of a reader's own trials, each a file with the voltages and the
// currents of two cells. With no files it returns Items.
func ItemsOf(files ...string) catalog.Items {
	t := trials(files)
	items := catalog.Items{
		{
			File: "fig01.svg", Label: "Fig. 1",
			InPaper: "The crab preparation (A), its circuit (B), and the model of one neuron (C).",
			Caption: "The circuit and the model, above a stretch of the currents and voltages. " +
				"We have no preparation to draw.",
			Make: t.fig1,
		},
		{
			File: "fig02.svg", Label: "Fig. 2",
			InPaper: "Teacher forcing's loss and score by epoch, for five numbers of batches, " +
				"in order and shuffled (A); the best score of each (B); and the best model's forecast (C).",
			Caption: "The same, as means over seeds and segments. " +
				"B gives scores on test segments, and C a typical seed.",
			Make:   t.drawn(forcingProtocol, Results.Fig2),
			Tuning: tune(t, forcingProtocol, Results.fig2),
			Judge:  t.judge(Results.ForcingClaims),
		},
		{
			File: "fig03.svg", Label: "Fig. 3",
			InPaper: "Shots as training goes on (A); multiple shooting's loss and score by epoch, for four lengths " +
				"of shot (B); and the best score of each, with the best model's forecast (C).",
			Caption: "The same, as means over seeds and segments. " +
				"The shots in A run from measured starts on test data.",
			Make:   t.drawn(shootingProtocol, Results.Fig3),
			Tuning: tune(t, shootingProtocol, Results.fig3),
			Judge:  t.judge(Results.ShootingClaims),
			Timed:  []string{"rmm-ms-time"},
		},
		{
			File: "noise.svg", Label: "Sec. 2.2.2",
			Caption: "As the recording's noise grows: the scores of multiple shooting (s = 30) and teacher forcing " +
				"(K = 50, shuffled), their difference, and the capacitance that each fits. The true one is 1 nF.",
			Make:   t.noise,
			Tuning: tune(t, noiseProtocol, infallible(Results.noiseFigure)),
		},
		{
			File: "fig04.svg", Label: "Fig. 4",
			InPaper: "Generalised teacher forcing's loss and score by epoch, for five gains (A); the best score " +
				"of each (B); a free run (C); and the observer (D).",
			Caption: "The same, as means over seeds and segments. C and D show a typical seed.",
			Make:    t.drawn(gainProtocol, Results.Fig4),
			Tuning:  tune(t, gainProtocol, Results.fig4),
			Judge:   t.judgeByRuns(Results.ObserverClaims),
		},
		{
			File: "fig05.svg", Label: "Fig. 5",
			InPaper: "Forecasts of the voltages and synaptic currents after teacher forcing (left), " +
				"multiple shooting (middle), and teacher forcing with the conductance prior (right).",
			Caption: "The same in the first four rows, for a typical seed of each. The last two are ours: " +
				"the currents that the models infer from the measured voltages.",
			Make:   t.drawn(currentProtocol, Results.Fig5),
			Tuning: tune(t, currentProtocol, Results.fig5),
			Judge:  t.judgeByRuns(Results.SynapseClaims),
		},
		{
			File: "currents.csv", Label: "Fig. 5",
			Caption: "The synaptic currents' errors of shape, amplitude and level, beside the fitted capacitance. " +
				"The correlation r and the errors are those of the worse synapse.",
			Make: t.currents,
		},
		{
			File: "fig06.svg", Label: "Fig. 6",
			InPaper: "Each learned cell's conductance by voltage and frequency, with cell 2's candidate bifurcations.",
			Caption: "The same in the first row, but with negative conductances in blue. " +
				"Below it stand the true maps, where they are known, and slices at two frequencies.",
			Make:   t.fig6,
			Tuning: tune(t, conductanceProtocol, infallible(Results.fig6)),
		},
		{
			File: "bifurcations.csv", Label: "Fig. 6",
			Caption: "The candidate bifurcations that Fig. 6 marks. Those of cell 2 below −45 mV are shown.",
			Make:    t.bifurcations,
		},
		{
			File: "table1.csv", Label: "Table 1",
			InPaper: "The parameters of the dynamic clamp.",
			Caption: "Those that our simulated circuit uses.",
			Make:    table1,
		},
		{
			File: "scores.csv", Label: "Figs 2 to 5",
			Caption: "The scores of the chosen snapshots, and what they are worth.",
			Make:    t.scores,
		},
		{
			File: "scales.csv", Label: "Figs 2 to 4",
			Caption: "The sweeps of this run beside the stored ones at the paper's full size, and where they disagree.",
			Make:    t.scales,
		},
	}
	for k, item := range items {
		if item.File == "table1.csv" {
			continue
		}
		items[k].Make = t.labelled(item.Make)
		if len(files) == 0 && item.File != "fig01.svg" { // A cluster does not know a reader's own files.
			items[k].Needs = []store.Task{paper.Sweeps}
		}
	}
	return items
}
