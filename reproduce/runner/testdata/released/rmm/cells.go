// The code cells of the released rmm.ipynb. Never edit them.
package released

import (
	"fmt"
	"math"

	"neurofit/lib/figure"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/rmm"
	"neurofit/lib/rmm/accel"
	"neurofit/lib/score"
	nb "neurofit/reproduce/notebook"
	paper "neurofit/reproduce/rmm"
	"neurofit/reproduce/rmm/report"
)

const out = nb.Output("rmm")

// files names your own trials of two cells (Section 9). Empty means the simulated circuit.
var files = []string{}

func study() paper.Study      { return nb.Must(paper.NewStudy(nb.Scale(), files...)) }
func results() report.Results { return nb.Must(report.Load(nb.Context(), study())) }

func cell4() {
	out.Figure("fig01.svg", nb.Must(report.Fig1(nb.Context(), study())))
	out.Table("table1.csv", report.Table1())
}

// advance moves the filters x one step on under the voltage v.
func advance(x, timeConstants []float64, v float64) {
	const step = 0.1 // ms
	for k, tau := range timeConstants {
		keep := math.Exp(-step / tau)
		take := math.Sqrt(1 - keep*keep)
		x[k], v = keep*x[k]+take*v, take*x[k]-keep*v
	}
}

func cell6() {
	taus := []float64{0.5, 2, 8}
	x, responses := make([]float64, 3), make([][]float64, 3)
	advance(x, taus, 1) // An impulse, then silence.
	for range 200 {
		for k := range x {
			responses[k] = append(responses[k], x[k])
		}
		advance(x, taus, 0)
	}
	f := figure.New(1, 1)
	p := f.Panel(0, 0).Title("Each filter covers a part of the past that the others do not").Labels("time since the impulse (ms)", "state")
	for k, tau := range taus {
		p.Trace(0, 0.1, responses[k], figure.Style{Label: fmt.Sprintf("τ = %g ms", tau), Color: figure.Ramp(k, 3), Width: 1.3})
	}
	nb.Show(f)
}

func cell8() {
	ctx := nb.Context()
	train, _, err := paper.Trial(ctx, 0, 12_000, 10)
	nb.Check(err)
	test, _, err := paper.Trial(ctx, 0, 8_000, 11)
	nb.Check(err)
	model, _, err := rmm.FitCircuit(ctx, []recording.Circuit{train}, rmm.Settings{
		Training: rmm.TeacherForcing, TimeConstants: []float64{0.3, 1, 3, 10, 30, 100, 300, 1000},
		Epochs: 60, Batches: 200, StepSize: 0.003, Snapshots: 10,
	})
	nb.Check(err)
	run := nb.Must(model.Observe(ctx, test, 3000, 0))
	f := figure.CircuitForecast(test, run.Voltage)
	f.Title = "A first fit (simulated circuit); the free run starts at 3000 ms"
	nb.Show(f)
}

func cell10() {
	backend := nb.Must(accel.Choose(study().Device))
	fmt.Println("training on", backend)
	nb.Must(study().Train(nb.Context(), backend))
	r := results()
	out.Table("scores.csv", r.Scores())
	out.Claims(r.StructureClaims()...)
}

func cell12() {
	r := results()
	out.Figure("fig02.svg", nb.Must(r.Fig2(nb.Context())))
	out.Claims(r.ForcingClaims()...)
}

func cell14() {
	r := results()
	out.Figure("fig03.svg", nb.Must(r.Fig3(nb.Context())))
	out.Claims(r.ShootingClaims()...)
}

func cell16() {
	r := results()
	out.Figure("fig04.svg", nb.Must(r.Fig4(nb.Context())))
	out.Claims(nb.Must(r.ObserverClaims(nb.Context()))...)
}

func cell18() {
	r := results()
	out.Figure("fig05.svg", nb.Must(r.Fig5(nb.Context())))
	out.Claims(nb.Must(r.SynapseClaims(nb.Context()))...)
}

func cell20() {
	r := results()
	out.Figure("fig06.svg", r.Fig6())
	out.Table("bifurcations.csv", r.Bifurcations())
	out.Claims(r.ConductanceClaims()...)
}

func cell22() {
	if !study().Source.Simulated() {
		fmt.Println("This comparison needs the simulated circuit.")
		return
	}
	model, ctx := results().Best(paper.RefinedForcing(false)).Model, nb.Context()
	f := figure.New(3, 1)
	f.Title, f.RowHeight = "Outside the training data (simulated circuit): a current added to cell 1 from 7 s", 1.6
	for row, extra := range []float64{0, 1, 4} {
		trial, _, err := paper.Trial(ctx, 0, 14_000, 12)
		nb.Check(err)
		for t := 70_000; t < trial[0].Len(); t++ {
			trial[0].Current[t] += extra
		}
		truth, _, err := neuron.NewHalfCentre().Simulate(ctx, [2]recording.Stimulus{trial[0].Stimulus(), trial[1].Stimulus()})
		nb.Check(err)
		p := f.Panel(row, 0).Title(fmt.Sprintf("+%g nA", extra)).Labels("time (s)", "cell 1 (mV)")
		p.Trace(6, 1e-4, truth[0].Voltage[60_000:], figure.Style{Label: "truth", Width: 0.5})
		if run, err := model.Observe(ctx, truth, 7000, 0); err != nil {
			fmt.Println(err)
		} else {
			p.Trace(7, 1e-4, run.Voltage[0][70_000:], figure.Style{Label: "model", Color: figure.Vermilion, Width: 0.5})
		}
	}
	nb.Show(f)
}

func cell24() {
	warmUp := 0.0 // ms
	// BEGIN SOLUTION
	warmUp = 1500 * math.Log(100)
	// END SOLUTION
	nb.Answer(warmUp, rmm.WarmUp(rmm.PaperTimeConstants()), 5, "A filter keeps exp(−t/τ) of its state after a time t.")
}

func cell26() {
	v := -40.0 // mV
	// BEGIN SOLUTION
	v += 0.05 * (-44 - v)
	v += 0.1 * (-2 - 3) / 1
	// END SOLUTION
	nb.Answer(v, -40.7, 1e-6, "First v += γ·(measured − v), then v += δ·(u − outward)/C.")
}

func cell28() {
	membrane := paper.TrueMembrane(0)
	v := -60.0 // mV
	// BEGIN SOLUTION
	for v < 0 && real(membrane.Admittance(v, 0)) > 0 {
		v += 0.01
	}
	// END SOLUTION
	nb.Answer(v, paper.TrueMembrane(0).Bifurcations(-44, -40)[0].Voltage, 0.05, "G is real(membrane.Admittance(v, 0)).")
	fmt.Printf("The cell is held there by %.2f nA.\n", membrane.Current(v))
}

func cell30() {
	path := "" // Such as "/data/cell.abf".
	if path == "" {
		fmt.Println("Set path to fit your own recording.")
		return
	}
	var train, test recording.Circuit // The first two thirds of the first sweep, and the rest.
	for _, cell := range nb.Must(recfile.LoadCircuit(path, recfile.Options{}))[0] {
		cut := cell.Len() * 2 / 3
		train, test = append(train, cell.Slice(0, cut)), append(test, cell.Slice(cut, cell.Len()))
	}
	model, fit, err := rmm.FitCircuit(nb.Context(), []recording.Circuit{train}, rmm.Settings{})
	nb.Check(err)
	run := nb.Must(model.Observe(nb.Context(), test, rmm.WarmUp(model.TimeConstants()), 0))
	fmt.Printf("RMS error of cell 1: %.1f mV; warnings: %q\n", score.RMSE(test[0].Voltage, run.Voltage[0]), fit.Warnings)
	nb.Show(figure.CircuitForecast(test, run.Voltage))
}
