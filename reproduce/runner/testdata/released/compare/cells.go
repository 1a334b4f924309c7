// The code cells of the released compare.ipynb. Never edit them.
package released

import (
	"fmt"
	"math"

	"neurofit/lib/baseline"
	"neurofit/lib/figure"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/score"
	"neurofit/lib/spike"
	"neurofit/lib/stimulus"
	"neurofit/reproduce/compare/report"
	nb "neurofit/reproduce/notebook"
)

const out = nb.Output("compare")

const missing = "the real recordings are not at hand; see docs/reproducing.md"

func outcomes(only ...string) []report.Outcome {
	return nb.Must(report.Outcomes(nb.Context(), nb.Scale(), only...))
}

// coincidence is Γ for two sorted lists of spike times, all in ms.
func coincidence(truth, forecast []float64, window, duration float64) float64 {
	matches := 0.0
	for i, j := 0, 0; i < len(truth) && j < len(forecast); {
		switch gap := forecast[j] - truth[i]; {
		case math.Abs(gap) <= window:
			matches, i, j = matches+1, i+1, j+1 // Each spike is matched once.
		case gap > 0:
			i++
		default:
			j++
		}
	}
	nTrue, nForecast := float64(len(truth)), float64(len(forecast))
	chance := 2 * window * nForecast / duration
	return (matches - chance*nTrue) / (0.5 * (nTrue + nForecast) * (1 - chance))
}

func cell4() {
	drive := nb.Must(stimulus.Lorenz{Amplitude: 1.5}.Stimulus(600, 0.02))
	cell := nb.Must(neuron.Simulate(nb.Context(), neuron.NaKL{}, drive, neuron.Options{})).Recording()
	train, test := cell.Window(0, 300), cell.Window(300, 600)

	passive, _, err := baseline.FitPassive(nb.Context(), []recording.Recording{train})
	nb.Check(err)
	forecast := nb.Must(passive.Forecast(nb.Context(), test.Voltage[:1], test.Stimulus()))

	f := figure.Forecast(test, forecast)
	f.Title = "A passive model of a simulated neuron"
	nb.Show(f)
	spikes := func(v []float64) []float64 { return spike.Crossings(v, test.Step, 0) }
	fmt.Printf("correlation %.2f, coincidence %.2f\n",
		score.Correlation(test.Voltage, forecast), coincidence(spikes(test.Voltage), spikes(forecast), 4, test.Duration()))
}

func cell6() {
	if all := outcomes(); len(all) > 0 {
		out.Figure("fig01.svg", report.Summary(all))
		out.Table("table1.csv", report.Table(all))
		for _, cell := range all {
			fmt.Printf("%s: %s\n", cell.Name, cell.Verdict)
		}
	} else {
		out.Skip(missing, "fig01.svg", "table1.csv")
	}
}

func cell8() {
	if cell, ok := report.Find(outcomes("hvc-a"), "hvc-a"); ok {
		out.Figure("fig02.svg", cell.ForecastFigure())
		out.Figure("fig03.svg", cell.RasterFigure())
	} else {
		out.Skip(missing, "fig02.svg", "fig03.svg")
	}
}

func cell10() {
	if cell, ok := report.Find(outcomes("hvc-a"), "hvc-a"); ok {
		out.Figure("fig04.svg", cell.CurrentFigure())
	} else {
		out.Skip(missing, "fig04.svg")
	}
}

func cell12() {
	out.Claims(report.Claims(outcomes())...)
}

func cell14() {
	var gamma float64
	// BEGIN SOLUTION
	chance := 2 * 2 * 50 / 3000.0
	gamma = -chance / (1 - chance)
	// END SOLUTION

	var truth, late []float64
	for i := range 50 {
		truth, late = append(truth, 60*float64(i)), append(late, 60*float64(i)+3)
	}
	nb.Answer(gamma, score.Coincidence(truth, late, 2, 3000), 1e-3, "Put M = 0, and both counts equal, into the formula.")
}

func cell16() {
	var difference float64
	// BEGIN SOLUTION
	gamma := func(matches, forecast float64) float64 {
		chance := 2 * 4 * forecast / 3000
		return (matches - chance*50) / (0.5 * (50 + forecast) * (1 - chance))
	}
	difference = gamma(50, 100) - gamma(25, 25)
	// END SOLUTION

	var truth, doubled []float64
	for i := range 50 {
		truth, doubled = append(truth, 60*float64(i)), append(doubled, 60*float64(i), 60*float64(i)+30)
	}
	want := score.Coincidence(truth, doubled, 4, 3000) - score.Coincidence(truth, truth[:25], 4, 3000)
	nb.Answer(difference, want, 1e-3, "The chance term f grows with the forecast's own spike count.")
}

func cell18() {
	var spikes float64
	// BEGIN SOLUTION
	spikes = 0.7 * 0.3 / (0.05 * 0.05)
	// END SOLUTION
	nb.Answer(math.Sqrt(0.21/spikes), 0.05, 5e-4, "That is the standard error at your count: the variance of a fraction of n trials is p(1 − p)/n.")
}
