package report

import (
	"context"
	"fmt"

	"neurofit/lib/figure"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// pair returns a diagram of two cells, the first of which gets the current.
func pair(title string) (*figure.Figure, *figure.Panel) {
	f := figure.New(1, 1)
	f.Title, f.Width, f.RowHeight = title, 5.5, 1.5
	f.NoLetters = true
	return f, f.Panel(0, 0).Diagram(11, 3).
		Arrow(0.3, 1.5, 2.4, 1.5, figure.Style{}).Text(1.3, 2, "stimulus", figure.Style{}).
		Circle(3.5, 1.5, 1, "cell 1", figure.Style{Color: figure.Blue}).
		Circle(9.5, 1.5, 1, "cell 2", figure.Style{Color: figure.Green})
}

// GapJunctionDiagram draws the circuit of section 9.1.
func GapJunctionDiagram() *figure.Figure {
	f, p := pair("A gap junction")
	p.Arrow(4.6, 1.8, 8.4, 1.8, figure.Style{}).Text(6.5, 2.3, "g (V1 − V2)", figure.Style{}).
		Arrow(8.4, 1.2, 4.6, 1.2, figure.Style{}).Text(6.5, 0.7, "g (V2 − V1)", figure.Style{})
	return f
}

// SynapseDiagram draws the circuit of section 9.2.
func SynapseDiagram() *figure.Figure {
	f, p := pair("A synapse")
	p.Arrow(4.6, 1.5, 8.4, 1.5, figure.Style{}).Text(6.5, 2, "g A(V1) (E − V2)", figure.Style{})
	return f
}

var (
	gapJunctionClaim = claim("gap-junction", "Sec. 9.1",
		"Maps that were fitted in isolation, under the full current and half of it, can replace two neurons "+
			"at a gap junction.",
		"close agreement, unscored").Because(ledger.UnprintedSetting)
	oneAmplitudeClaim = claim("gap-junction-one-amplitude", "Sec. 9.1",
		"Maps that were fitted under the full current alone can replace two neurons at a gap junction.",
		"the training current is not given").As(ledger.Target).Because(ledger.UnprintedSetting)
	synapseClaim = claim("synapse", "Sec. 9.2",
		"Maps that were fitted in isolation can replace two neurons at a synapse.",
		"close agreement, unscored").On(ledger.PaperData).Because(ledger.UnprintedSetting)
)

// GapJunction reports two cells that are joined electrically.
func GapJunction(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	passive, err := passiveControls(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	exhibit, plain, err := circuit(ctx, experiment.GapJunctionJobs(s))
	if err != nil {
		return ledger.Exhibit{}, err
	}
	narrow, err := experiment.Circuits.Each(ctx, experiment.OneAmplitudeJobs(s))
	if err != nil {
		return ledger.Exhibit{}, err
	}
	exhibit.Claims = []ledger.Row{
		gapJunctionClaim.Judge(inTime(plain, passive.gapJunction())...),
		oneAmplitudeClaim.Judge(inTime(narrow, passive.gapJunction())...),
	}
	return exhibit, nil
}

func tunedGapJunction(ctx context.Context, s scale.Scale, c Circuit) (ledger.Exhibit, error) {
	cells := append(c.cell().inFirst(experiment.HalvedJobs(s), junctionProtocol.cell()), experiment.GuardedJob(s))
	exhibit, _, err := circuit(ctx, experiment.Pairs(cells, experiment.JunctionOf(c.Conductance)))
	return exhibit, err
}

// Synapse reports one cell that drives another through a synapse.
func Synapse(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	passive, err := passiveControls(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	exhibit, plain, err := circuit(ctx, experiment.SynapseJobs(s))
	if err != nil {
		return ledger.Exhibit{}, err
	}
	exhibit.Claims = []ledger.Row{synapseClaim.Judge(inTime(plain, passive.synapse())...)}
	return exhibit, nil
}

func tunedSynapse(ctx context.Context, s scale.Scale, c Circuit) (ledger.Exhibit, error) {
	cells := append(c.cell().inFirst(experiment.SynapseCells(s), synapseProtocol.cell()), experiment.GuardedJob(s))
	exhibit, _, err := circuit(ctx, experiment.Pairs(cells, experiment.SynapseOf(c.Conductance)))
	return exhibit, err
}

// cellsInCircuit is the size of both circuits. The first cell gets the stimulus, and drives the second.
const cellsInCircuit = 2

// circuit shows the paper's form above the default, which is the last job. It also returns the runs of the former.
func circuit(ctx context.Context, jobs []experiment.CircuitJob) (ledger.Exhibit, []experiment.CircuitForecast, error) {
	results, err := experiment.Circuits.Each(ctx, jobs)
	if err != nil {
		return ledger.Exhibit{}, nil, err
	}
	plain, guarded := results[:len(results)-1], results[len(results)-1:]
	connection := "gap junction"
	if len(jobs[0].Wiring.Synapses) > 0 {
		connection = "synapse"
	}

	f := figure.New(2*cellsInCircuit, 1)
	f.Title = fmt.Sprintf("Two NaKL neurons at a %s, and two maps in their place (A, B: %s; C, D: another stimulus)",
		connection, medianOf(len(plain)))
	f.RowHeight = 1.6
	board := newScoreboard(coincidence, "form", "cell")
	start := jobs[0].Cell.Test.From
	show := func(firstRow int, form string, runs []experiment.CircuitForecast, style figure.Style) {
		middle := cellOf(runs, 1).typical() // By the driven cell, which is the harder to forecast.
		for cell, truth := range runs[middle].Truth {
			own := cellOf(runs, cell)
			panel := overlay(f.Panel(firstRow+cell, 0), start, truth, own[middle].Voltage, style)
			panel.Labels("", fmt.Sprintf("cell %d (mV)", cell+1))
			board.add(own, form, fmt.Sprint(cell+1))
		}
	}
	show(0, "paper's", plain, plainStyle)
	show(cellsInCircuit, "default", guarded, guardedStyle)
	f.Panel(3, 0).Labels(timeLabel, "cell 2 (mV)")
	return board.under(f), plain, nil
}

// inTime returns the checks on a circuit, which are of spike times alone. A driven cell's voltage
// is mostly spikes, so its correlation falls below 0.8 when they are all a mere 0.7 ms late.
func inTime(runs []experiment.CircuitForecast, passive circuitScores) []ledger.Check {
	return each.Upto(cellsInCircuit, func(cell int) ledger.Check {
		m := coincidence
		m.name = fmt.Sprintf("cell %d's %s", cell+1, m.name)
		return cellOf(runs, cell).reaches(m, passive.cell(cell))
	})
}

// cellOf returns the forecasts of one cell of a circuit.
func cellOf(runs []experiment.CircuitForecast, cell int) repeats {
	return each.Of(runs, func(r experiment.CircuitForecast) experiment.Forecast {
		if len(r.Scores) == 0 {
			return experiment.Forecast{Diverged: true}
		}
		return experiment.Forecast{Voltage: r.Forecast[cell], Score: r.Scores[cell]}
	})
}
