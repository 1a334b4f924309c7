// The code cells of the released rpda.ipynb. Never edit them.
package released

import (
	"errors"
	"fmt"
	"math"

	"neurofit/lib/figure"
	"neurofit/lib/neuron"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/rpda"
	"neurofit/lib/score"
	nb "neurofit/reproduce/notebook"
	"neurofit/reproduce/recordings"
	paper "neurofit/reproduce/rpda"
	"neurofit/reproduce/rpda/report"
)

const out = nb.Output("rpda")

// window returns the first 200 ms of the simulated recording: the paper's w1.
func window() recording.Recording { return nb.Must(paper.Clean.Load()).Window(0, 200) }

func cell4() {
	out.Figure("fig02.svg", nb.Must(report.Fig2()))
}

func reinject(cell *compartment.Cell, data recording.Recording, block int) []float64 {
	state, stepper := cell.Initial(), neuron.NewStepper(cell, neuron.RK4)
	voltage := []float64{state[0]}
	for i := 1; i < data.Len(); i++ {
		stepper.Step(state, data.Step, data.Current[i-1], data.Current[i])
		voltage = append(voltage, state[0])
		if i%block == 0 {
			state[0] = data.Voltage[i]
		}
	}
	return voltage
}

// misfit is the RMS error, in mV, of RVLM with another sodium conductance.
func misfit(data recording.Recording, gNa float64, block int) float64 {
	described := nb.Must(compartment.Named("rvlm"))
	described.Channels[1].Conductance = compartment.Fixed(gNa)
	return score.RMSE(data.Voltage, reinject(nb.Must(compartment.New(described)), data, block))
}

func cell6() {
	data, f := window().Window(0, 120), figure.New(1, 2)
	f.Title = "Misfit against one parameter, whose true value is 69 (simulated RVLM)"
	for column, block := range []int{data.Len(), 10} {
		var gNa, rms []float64
		for g := 9.0; g <= 189; g += 4 {
			gNa, rms = append(gNa, g), append(rms, misfit(data, g, block))
		}
		f.Panel(0, column).Title([]string{"running free", "re-injected every 10 samples"}[column]).
			Line(gNa, rms, figure.Style{Marker: figure.Dot, Size: 1.2}).Labels("gNa (mS/cm²)", "misfit (mV RMS)")
	}
	nb.Show(f)
}

func cell8() {
	out.Figure("fig01.svg", nb.Must(report.Fig1(nb.Context(), nb.Scale(), reinject)))
}

func cell10() {
	rvlm := nb.Must(compartment.Named("rvlm"))
	for _, schedule := range []rpda.Schedule{rpda.Paper, rpda.Fast} {
		settings := rpda.Settings{Schedule: schedule, Start: rpda.RandomStart(rvlm, 1)}
		fitted, fit, err := rpda.Fit(nb.Context(), []recording.Recording{window()}, settings)
		nb.Check(err)
		fmt.Print("M =")
		for _, stage := range fit.Stages {
			fmt.Print(" ", stage.Block)
		}
		fmt.Printf("\n  %d iterations took gNa from %.1f to %.3f and left %.1g mV RMS\n",
			fit.Iterations, settings.Start[3], fitted.Estimates()[3].Value, fit.RMSE)
	}
}

func cell12() {
	found := nb.Must(report.Table1(nb.Context(), nb.Scale()))
	out.Table("table1.csv", found.Table)
	out.Claims(found.Claims...)
}

func cell14() {
	found := nb.Must(report.Ablations(nb.Context(), nb.Scale()))
	out.Table("ablations.csv", found.Table)
	out.Claims(found.Claims...)
}

func cell16() {
	found := nb.Must(report.Identifiability(nb.Context(), nb.Scale()))
	nb.ShowTable(found.Table)
	out.Claims(found.Claims...)
}

func cell18() {
	out.Table("twins.csv", nb.Must(report.Twins(nb.Context(), nb.Scale())))
}

func cell20() {
	found := nb.Must(report.Table2(nb.Context(), nb.Scale()))
	out.Table("table2.csv", found.Table)
	out.Claims(found.Claims...)
}

func cell22() {
	found := nb.Must(report.Fig3(nb.Context(), nb.Scale()))
	out.Figure("fig03.svg", found.Figure)
	out.Claims(found.Claims...)
}

func cell24() {
	out.Figure("fig04.svg", nb.Must(report.Fig4(nb.Context(), nb.Scale())))
	found := nb.Must(report.Table3(nb.Context(), nb.Scale()))
	out.Table("table3.csv", found.Table)
	out.Claims(found.Claims...)
}

func cell26() {
	nb.ShowTable(nb.Must(report.SecondLook(nb.Context(), nb.Scale())))
}

func cell28() {
	found, err := report.RealCell(nb.Context(), nb.Scale())
	if errors.Is(err, recordings.ErrUnavailable) {
		out.Skip(err.Error(), "fig05.svg", "table4.csv")
		for _, claim := range report.RealClaims {
			out.Claims(claim.Skip("the HVC recording is not available"))
		}
		return
	}
	nb.Check(err)
	out.Figure("fig05.svg", found.Figure)
	out.Table("table4.csv", found.Table)
	out.Claims(found.Claims...)
}

func cell30() {
	ratio := 0.0
	// BEGIN SOLUTION
	ratio = misfit(window(), 60, 200) / misfit(window(), 60, 2)
	// END SOLUTION
	nb.Answer(ratio, 27.8, 0.5, "Divide the misfit at block 200 by that at block 2.")
}

func cell32() {
	run := nb.Must(nb.Must(paper.TrueModel()).Reconstruct(nb.Context(), window()))
	fmt.Println("the model has", len(run.Currents), "currents")
	excess := 0.0
	// BEGIN SOLUTION
	sodium := nb.Must(paper.Starred.During([]rpda.Reconstruction{run}, "Na"))
	excess = sodium.Charges[0] / 100
	// END SOLUTION
	nb.Answer(excess, 1.96, 0.05, `Pass []rpda.Reconstruction{run} and "Na", and divide the one charge by 100.`)
}

func cell34() {
	data := window()
	doubled := make([]float64, data.Len())
	for i, current := range data.Current {
		doubled[i] = 2 * current
	}
	area := math.NaN()
	// BEGIN SOLUTION
	data.Current = doubled
	fitted, _, err := rpda.Fit(nb.Context(), []recording.Recording{data}, rpda.Settings{})
	nb.Check(err)
	area = fitted.Estimates()[0].Value // Only I/A enters the model, so no fit can notice.
	// END SOLUTION
	nb.Answer(area, 0.58, 0.005, "The current enters the equations only as I/A.")
}

func cell36() {
	path := "" // For example "cell.csv" or "cell.abf".
	sweeps := []recording.Recording{window()}
	if path != "" {
		sweeps = nb.Must(recfile.Load(path, recfile.Options{}))
	}
	fitted, fit, err := rpda.Fit(nb.Context(), sweeps, rpda.Settings{})
	nb.Check(err)
	fmt.Printf("converged: %t, with %.2g mV RMS\n", fit.Converged, fit.RMSE)
	for _, warning := range fit.Warnings {
		fmt.Println("warning:", warning)
	}
	for _, e := range fitted.Estimates()[:5] {
		fmt.Printf("%-4s %8.4g ± %.1g %s\n", e.Name, e.Value, e.Error, e.Unit)
	}
	sweep := sweeps[0]
	nb.Show(figure.Forecast(sweep, nb.Must(fitted.Forecast(nb.Context(), sweep.Voltage[:1], sweep.Stimulus()))))
}
