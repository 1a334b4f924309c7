package report

import (
	"context"
	"math"
	"slices"

	"neurofit/lib/figure"
	"neurofit/lib/neuron"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

const (
	receptorStep = 0.01 // ms.
	pulseSteps   = 2000 // The length of the presynaptic pulse.
	shownSteps   = 5000
)

// response is a receptor's open fraction during and after the pulse, with the
// times, in ms, in which it rises and decays by 1 − 1/e.
type response struct {
	open        []float64
	rise, decay float64
}

// respond follows a receptor through a pulse to +30 mV, and then at −70 mV.
func respond(receptor neuron.Receptor) response {
	open := make([]float64, shownSteps)
	for n := range shownSteps - 1 {
		voltage := 30.0
		if n >= pulseSteps {
			voltage = -70
		}
		target, tau := receptor.Kinetics(voltage)
		// The voltage is constant over a step, so this is exact.
		open[n+1] = target + (open[n]-target)*math.Exp(-receptorStep/tau)
	}
	rise := slices.IndexFunc(open, func(a float64) bool { return a >= 1-1/math.E })
	decay := slices.IndexFunc(open[pulseSteps:], func(a float64) bool { return a <= open[pulseSteps]/math.E })
	return response{open: open, rise: receptorStep * float64(rise), decay: receptorStep * float64(decay)}
}

// Receptors reports how the two receptors follow a presynaptic pulse of 20 ms.
func Receptors() ledger.Exhibit {
	ampa, gaba := respond(neuron.AMPA()), respond(neuron.GABA())
	f := figure.New(1, 1)
	f.Title = "Receptors during and after a presynaptic pulse"
	f.RowHeight = 2.5
	f.Panel(0, 0).Labels(timeLabel, "open fraction").
		Shade(0, pulseSteps*receptorStep, figure.Style{Label: "pulse", Color: figure.Grey}).
		Trace(0, receptorStep, ampa.open, figure.Style{Label: "AMPA", Color: figure.Vermilion, Width: 1.2}).
		Trace(0, receptorStep, gaba.open, figure.Style{Label: "GABA", Color: figure.Blue, Width: 1.2})
	return ledger.Exhibit{Figure: f, Claims: judgeReceptors(ampa, gaba)}
}

// receptorsFigure is Receptors as an item, which needs no experiment.
func receptorsFigure(context.Context, scale.Scale) (ledger.Exhibit, error) { return Receptors(), nil }

var receptorsClaim = claim("receptors", "App. B.2",
	"The stated constants give the rise and decay times of AMPA and GABA receptors.",
	"1 and 3 ms; 2 and 8 ms").As(ledger.Printed).On(ledger.PaperData)

func judgeReceptors(ampa, gaba response) []ledger.Row {
	near := func(name string, own, other, printed float64) ledger.Check {
		return ledger.Measured(name+" (ms)", own, ledger.WithinPercent(5, printed)).
			Against("the other receptor's constants", other)
	}
	return []ledger.Row{receptorsClaim.Judge(
		near("AMPA rise", ampa.rise, gaba.rise, 1),
		near("AMPA decay", ampa.decay, gaba.decay, 3),
		near("GABA rise", gaba.rise, ampa.rise, 2),
		near("GABA decay", gaba.decay, ampa.decay, 8),
	)}
}
