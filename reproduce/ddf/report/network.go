package report

import (
	"context"
	"fmt"
	"strings"

	"neurofit/lib/figure"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// pair returns a diagram of two cells, the first of which gets the current.
func pair() (*figure.Figure, *figure.Panel) {
	f := figure.New(1, 1)
	f.Width, f.RowHeight, f.NoLetters = 5.5, 1.5, true
	return f, f.Panel(0, 0).Diagram(11, 3).
		Arrow(0.3, 1.5, 2.4, 1.5, figure.Style{}).Text(1.3, 2, "stimulus", figure.Style{}).
		Circle(3.5, 1.5, 1, "cell 1", figure.Style{Color: figure.Blue}).Circle(9.5, 1.5, 1, "cell 2", figure.Style{Color: figure.Green})
}

// GapJunctionDiagram draws the circuit of section 9.1.
func GapJunctionDiagram() *figure.Figure {
	f, p := pair()
	p.Arrow(4.6, 1.8, 8.4, 1.8, figure.Style{}).Text(6.5, 2.3, "g (V1 − V2)", figure.Style{}).
		Arrow(8.4, 1.2, 4.6, 1.2, figure.Style{}).Text(6.5, 0.7, "g (V2 − V1)", figure.Style{})
	return f
}

// SynapseDiagram draws the circuit of section 9.2.
func SynapseDiagram() *figure.Figure {
	f, p := pair()
	p.Arrow(4.6, 1.5, 8.4, 1.5, figure.Style{}).Text(6.5, 2, "g A(V1) (E − V2)", figure.Style{})
	return f
}

// GapJunction reports two cells that are joined electrically.
func GapJunction(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	return circuit(ctx, experiment.GapJunctionJobs(s), "gap junction", "Sec. 9.1", ledger.Rebuilt)
}

// Synapse reports one cell that drives another through a synapse.
func Synapse(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	return circuit(ctx, experiment.SynapseJobs(s), "synapse", "Sec. 9.2", ledger.PaperData)
}

// circuit shows the paper's form, which the claim judges, above the default. It
// judges spike times alone. A driven cell's voltage is mostly spikes, so its
// correlation falls below 0.8 when they are all a mere 0.7 ms late.
func circuit(ctx context.Context, jobs []experiment.CircuitJob, connection, item string, data ledger.Data) (ledger.Exhibit, error) {
	results, err := experiment.Circuits.Each(ctx, jobs)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	last := len(results) - 1
	f, table := figure.New(4, 1), repeatTable("form", "cell")
	f.Title = fmt.Sprintf("Two simulated NaKL neurons and their DDF replacements, joined by a %s: "+
		"the median of %d stimuli (A, B), and the lesson's (C, D)", connection, last)
	f.RowHeight = 1.6
	var checks []ledger.Check
	for form, runs := range [][]experiment.CircuitForecast{results[:last], results[last:]} {
		shown := cellOf(runs, 1).typical()
		for cell, truth := range runs[shown].Truth {
			own := cellOf(runs, cell)
			overlay(f.Panel(2*form+cell, 0), jobs[0].Cell.Test.From, truth, own[shown].Voltage, []figure.Style{plainStyle, guardedStyle}[form]).
				Labels([]string{"", timeLabel}[form*cell], fmt.Sprintf("cell %d (mV)", cell+1))
			own.addTo(&table, []string{"paper's", "default"}[form], fmt.Sprint(cell+1))
			if form == 0 {
				timed := coincidence
				timed.name = fmt.Sprintf("cell %d, %s", cell+1, timed.name)
				checks = append(checks, own.reaches(timed))
			}
		}
	}
	text := "DDF neurons fitted in isolation can replace NaKL neurons that are joined by a " + connection + "."
	judged := claim(strings.ReplaceAll(connection, " ", "-"), item, text, "close agreement, unscored").On(data).Because(ledger.UnprintedSetting)
	return ledger.Exhibit{Figure: f, Table: table, Claims: []ledger.Row{judged.Judge(checks...)}}, nil
}

// cellOf returns the forecasts of one cell of a circuit.
func cellOf(runs []experiment.CircuitForecast, cell int) repeats {
	return each.Of(runs, func(r experiment.CircuitForecast) experiment.Forecast {
		if len(r.Scores) == 0 {
			return experiment.Forecast{Diverged: true}
		}
		return experiment.Forecast{Voltage: r.Forecast[cell], Score: r.Scores[cell], Reversed: r.Reversed[cell]}
	})
}
