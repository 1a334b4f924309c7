package report

import (
	"context"
	"fmt"

	"neurofit/reproduce/catalog"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/rpda"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// The costly experiments.
var (
	fits     = store.Task{Experiment: rpda.Fits}
	currents = store.Task{Experiment: rpda.Sweeps, After: []store.Task{fits}}
	realFits = store.Task{Experiment: rpda.RealFits}
	twins    = store.Task{Experiment: rpda.Twins}
)

// The data that several items share.
const simulated = "The simulated RVLM neuron, with φ, under the first of our stimuli. "

var (
	narrowData = simulated + fmt.Sprintf("The standard scale fits %d of the paper's %d ω windows",
		rpda.Table2Settings.Windows, rpda.NarrowWindowCount)
	variantData = narrowData + fmt.Sprintf(", and %d for ErrM3, ErrM4 and the noisy data.",
		rpda.Fig4Settings.OtherWindows)
	printedData = "The simulated RVLM neuron, without φ. " +
		fmt.Sprintf("The standard scale fits only %d of the paper's %d ω windows.",
			rpda.Variants[rvlm].Shown(scale.Standard, rpda.AsPrinted).Windows, rpda.NarrowWindowCount)
	realData = "A substitute: a zebra finch HVC neuron (Meliza et al. 2014). " +
		fmt.Sprintf("The standard scale fits %d windows, where the paper has %d.",
			rpda.Fig5Settings.Windows, rpda.RealWindowCount)
)

// under returns the Make that follows the protocol's settings.
func under[S catalog.Settings](
	settings S, draw func(context.Context, scale.Scale, S) (ledger.Exhibit, error),
) catalog.Maker {
	return func(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) { return draw(ctx, s, settings) }
}

// Items are the figures and tables that the notebook makes, in its order.
var Items = catalog.Items{
	{
		File:  "fig01.svg",
		Label: "Fig. 1",
		InPaper: "(a) The algorithm, (b) a voltage that is re-injected every M points, " +
			"and (c) a search that succeeds after two false starts.",
		Caption: "(a) The algorithm. (b) Re-injection into a model with a wrong gNa, so that the jumps show. " +
			"(c) Of our searches for Table I, the success whose number of false starts is nearest to two.",
		Data:   "The simulated RVLM neuron, with φ.",
		Needs:  []store.Task{fits},
		Make:   catalog.Figure(algorithm),
		Judge:  judgeRestarts,
		Tuning: catalog.Tune(rpda.Fig1Settings, algorithmWith),
	},
	{
		File:  "fig02.svg",
		Label: "Fig. 2",
		InPaper: "The model's voltage under steps of current, with the windows w1 to w11 of Table I " +
			"and, at the top, ω1 to ω41 of Table II. An asterisk marks a spike that all ω windows hold.",
		Caption: "The voltage under our own steps. Each window is a bar, and a triangle marks the starred spike.",
		Data:    "The simulated RVLM neuron, with φ, under the first of our stimuli.",
		Make:    catalog.Figure(protocol),
		Tuning:  catalog.Tune(rpda.Fig2Settings, protocolWith),
	},
	{
		File:    "table1.csv",
		Label:   "Table I",
		InPaper: "The mean, error and SD of each of the 40 parameters, over 28 starts and over 11 windows.",
		Caption: "Our errors and SDs beside the paper's, over the fits that converged. Parameters bear its number k.",
		Data:    simulated + "The standard scale has all the paper's starts and windows.",
		Needs:   []store.Task{fits},
		Make:    under(rpda.Table1Settings, tabulateStartsAndWindows),
		Judge:   judgeTable1,
		Tuning:  catalog.Tune(rpda.Table1Settings, tabulateStartsAndWindows),
	},
	{
		File:    "ablations.csv",
		Label:   "Sec. III A 1",
		Caption: "How often the search finds the true parameters with parts of the method taken away.",
		Data:    "The simulated RVLM neuron, from one random start under each of a few stimuli.",
		Needs:   []store.Task{fits},
		Make:    tabulateAblations,
		Judge:   judgeAblations,
	},
	{
		File:    "identifiability.csv",
		Label:   "Secs. III A 2 and 3",
		Caption: "Fits to long windows under steps, and to steady firing under a constant current.",
		Data:    "The simulated RVLM neuron, in windows of 400 to 1000 ms under steps, and of 200 ms otherwise.",
		Needs:   []store.Task{fits},
		Make:    Identifiability,
	},
	{
		File:    "table2.csv",
		Label:   "Table II",
		InPaper: "The mean and SD of each parameter over 41 windows, for the right model and for ErrM1 and ErrM2.",
		Caption: "Our means and SDs beside the paper's, from each window's best fit.",
		Data:    narrowData + ".",
		Needs:   []store.Task{currents},
		Make:    under(rpda.Table2Settings, parametersWith),
		Judge:   judgeTable2,
		Tuning:  catalog.Tune(rpda.Table2Settings, parametersWith),
	},
	{
		File:    "table2-printed.csv",
		Label:   "Table II without φ",
		Caption: "Table II again, with Eq. A3 as it is printed.",
		Data:    printedData,
		Needs:   []store.Task{currents},
		Make:    parametersAsPrinted,
	},
	{
		File:  "table2-shares.svg",
		Label: "Table II's deviations",
		Caption: "Each dot is a parameter. The SDs of Table II follow the search range (left), " +
			"and those of Table I's starts do not (right).",
		Data: "The paper's printed numbers, and pyDSI's ranges. No fit of ours enters.",
		Make: sharesInTable2,
	},
	{
		File:  "fig03.svg",
		Label: "Fig. 3",
		InPaper: "(a) The eigenvalues of the parameters' covariance, " +
			"and its maps for (b) RVLM, (c) ErrM1 and (d) ErrM2.",
		Caption: "(a) The eigenvalues, one fewer than there are fits, since the rest must be zero. " +
			"(b) to (d) The maps, ruled by channel. On the scale of (c) and (d), " +
			"that of the right model would be blank, so it has its own.",
		Data:   narrowData + ".",
		Needs:  []store.Task{currents},
		Make:   under(rpda.Table2Settings, drawCovariances),
		Judge:  judgeCovariances,
		Tuning: catalog.Tune(rpda.Table2Settings, drawCovariances),
	},
	{
		File:  "fig04.svg",
		Label: "Fig. 4",
		InPaper: "The least and greatest currents of the starred spike over 41 windows, against the true ones, " +
			"for (a) RVLM, (b) to (e) ErrM1 to ErrM4, and (f) noisy data.",
		Caption: "The range of the Na, K and A currents for each model. Outward currents are positive.",
		Data:    variantData,
		Needs:   []store.Task{currents},
		Make:    catalog.Figure(Fig4),
		Judge:   judgeReadings(repeats.wrongWaveforms, repeats.rightWaveforms),
		Tuning:  catalog.Tune(rpda.Fig4Settings, drawCurrents),
	},
	{
		File:    "table3.csv",
		Label:   "Table III",
		InPaper: "The mean and SD of the Na, K and HCN charges of the starred spike, for the six cases of Fig. 4.",
		Caption: "The charges from 95 to 200 ms beside the paper's, each relative to the right model's. " +
			"The file also has them in nC/cm², over the spike alone, and without φ.",
		Data:   variantData,
		Needs:  []store.Task{currents},
		Make:   chargesOfBothForms,
		Judge:  judgeReadings(repeats.wrongCharges, repeats.chargesAgainstParameters),
		Tuning: catalog.Tune(rpda.Fig4Settings, chargesWith),
	},
	{
		File:    "minima.csv",
		Label:   "Tables II and III",
		Caption: "The minima in which each model's fits ended, with their residuals and the errors of their charges.",
		Data:    variantData,
		Needs:   []store.Task{currents},
		Make:    minima,
	},
	{
		File:  "fig05.svg",
		Label: "Fig. 5",
		InPaper: "(a) A rat CA1 neuron's voltage and current, with a model's prediction, (b) the least and greatest " +
			"currents of the starred spike over 71 windows, and (c) the eigenvalues of the covariance.",
		Caption: "The CA1 model on another cell. (a) The fit whose forecast has the median score. " +
			"(b) The range of the currents. (c) The eigenvalues, beside ErrM2's from Fig. 3a.",
		Data:   realData,
		Needs:  []store.Task{realFits, currents},
		Make:   under(rpda.Fig5Settings, drawRealCell),
		Tuning: catalog.Tune(rpda.Fig5Settings, drawRealCell),
	},
	{
		File:    "table4.csv",
		Label:   "Table IV",
		InPaper: "The mean and SD of the Na and K charges of that spike.",
		Caption: "The charges of our starred spike beside the paper's. The cells differ, so compare only the SDs.",
		Data:    realData,
		Needs:   []store.Task{realFits, currents},
		Make:    under(rpda.Fig5Settings, realCharges),
		Judge:   judgeRealCell,
		Tuning:  catalog.Tune(rpda.Fig5Settings, realCharges),
	},
	{
		File:    "twins.csv",
		Label:   "beyond the paper",
		Caption: "Fits with the library's default settings, by kind of stimulus.",
		Data:    "Simulated cells whose 40 parameters each lie within 15% of Table I.",
		Needs:   []store.Task{twins},
		Make:    catalog.Table(Twins),
	},
}
