// The code cells of the released wavenet.ipynb. Never edit them.
package released

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"neurofit/lib/bifurcation"
	"neurofit/lib/figure"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/score"
	"neurofit/lib/spike"
	"neurofit/lib/stimulus"
	"neurofit/lib/wavenet"
	nb "neurofit/reproduce/notebook"
	"neurofit/reproduce/recordings"
	"neurofit/reproduce/scale"
	paper "neurofit/reproduce/wavenet"
	"neurofit/reproduce/wavenet/report"

	"gonum.org/v1/gonum/mat"
)

const out = nb.Output("wavenet")

// tests draws a network's stepwise and oscillatory tests, as figures first and first+1.
func tests(first int, training paper.Training) {
	for i, input := range paper.Inputs {
		out.Figure(fmt.Sprintf("fig%02d.svg", first+i), nb.Must(report.Prediction(nb.Context(), training, input, nb.Scale())))
	}
}

func cell4() {
	out.Figure("fig01.svg", report.Structure())
	out.Figure("fig02.svg", report.Functions())
}

// row returns the wavelons at x: the linear term, the bumps and, with a level, the wavelets.
func row(frame wavenet.Frame, x float64) []float64 {
	g := []float64{x}
	for k := range frame.Displaced {
		g = append(g, frame.Scaling(k, x))
		if frame.Levels > 0 {
			g = append(g, frame.Wavelet(k, x))
		}
	}
	return g
}

// leastSquares solves eq. 5 and returns the fitted values.
func leastSquares(frame wavenet.Frame, x, y []float64) []float64 {
	const gamma = 1e-10
	g := mat.NewDense(len(x), len(row(frame, 0)), nil)
	for m := range x {
		g.SetRow(m, row(frame, x[m]))
	}
	var gram mat.Dense
	var target, weights, fitted mat.VecDense
	gram.Mul(g.T(), g)
	for j := range gram.RawMatrix().Rows {
		gram.Set(j, j, gram.At(j, j)+gamma)
	}
	target.MulVec(g.T(), mat.NewVecDense(len(y), y))
	nb.Check(weights.SolveVec(&gram, &target))
	fitted.MulVec(g, &weights)
	return fitted.RawVector().Data
}

func cell6() {
	branch := nb.Must(bifurcation.Follow(nb.Context(), neuron.NewMorrisLecar(), bifurcation.Voltages{From: -70, To: 10, Points: 81}))
	var voltage, x, current []float64
	for _, e := range branch.Equilibria {
		voltage, x, current = append(voltage, e.State[0]), append(x, (e.State[0]+70)/80), append(current, e.Current)
	}
	f := figure.New(1, 1)
	panel := f.Panel(0, 0).Labels("voltage (mV)", "steady current (µA/cm²)").Points(voltage, current, figure.Style{Label: "Morris–Lecar", Size: 1.5})
	for levels, style := range []figure.Style{{Label: "bumps", Color: figure.Blue, Dashed: true}, {Label: "bumps and wavelets", Color: figure.Vermilion}} {
		fitted := leastSquares(wavenet.Frame{Spline: wavenet.Cubic, Displaced: 5, Levels: levels}, x, current)
		panel.Line(voltage, fitted, style)
		fmt.Printf("%s: RMSE %.2f µA/cm²\n", style.Label, score.RMSE(current, fitted))
	}
	nb.Show(f)
}

func cell8() {
	for i, cell := range paper.Cells {
		out.Figure(fmt.Sprintf("fig%d.svg", 20+i), nb.Must(report.Diagram(nb.Context(), cell, nb.Scale())))
	}
	out.Claims(nb.Must(report.Bifurcations(nb.Context(), nb.Scale()))...)
}

func cell10() {
	out.Figure("fig03.svg", nb.Must(report.TrainingCurrent()))
	out.Figure("fig04.svg", nb.Must(report.OscillatoryCurrent()))
	for i, table := range report.Settings() {
		out.Table(fmt.Sprintf("table%d.csv", i+1), table)
	}
}

func cell12() {
	frames := nb.Must(report.CompareFrames(nb.Context(), nb.Scale()))
	out.Figure("fig05.svg", frames.Figure())
	out.Table("frames.csv", frames.Table())
	out.Claims(frames.Claims()...)
}

func cell14() {
	tests(6, paper.ParadigmI(paper.MorrisLecar, nb.Scale()))
	tests(8, paper.ParadigmI(paper.FitzHughNagumo, nb.Scale()))
}

func cell16() {
	tests(10, paper.ParadigmI(paper.FitzHughRinzel, nb.Scale()))
	tests(12, paper.ParadigmI(paper.Wang, nb.Scale()))
}

func cell18() {
	table := nb.Must(report.Table4(nb.Context(), nb.Scale()))
	out.Table("table4.csv", table.Table())
	out.Claims(table.Claims()...)
}

func cell20() {
	found := nb.Must(report.NoiseControl(nb.Context(), nb.Scale()))
	out.Table("noise.csv", found.Table)
	out.Claims(found.Claims...)
}

func cell22() {
	tests(14, paper.ParadigmII(paper.MorrisLecar, nb.Scale()))
	tests(16, paper.ParadigmII(paper.FitzHughNagumo, nb.Scale()))
	table := nb.Must(report.Table5(nb.Context(), nb.Scale()))
	out.Table("table5.csv", table.Table())
	out.Claims(table.Claims()...)
}

func cell24() {
	out.Table("variants.csv", nb.Must(report.Variants(nb.Context(), nb.Scale())))
	tests(18, nb.Must(paper.BestVariant(nb.Context(), nb.Scale())))
}

func cell26() {
	out.Figure("seeds.svg", report.Seeds(nb.Must(report.Table4(nb.Context(), nb.Scale())), nb.Must(report.Table5(nb.Context(), nb.Scale()))))
}

func cell28() {
	wavelons := 0.0
	// BEGIN SOLUTION
	wavelons = math.Pow(5+5, 4+1) + 4
	// END SOLUTION
	frame := wavenet.Frame{Spline: wavenet.Cubic, Displaced: 5, Levels: 1}
	_, err := wavenet.NewTrainer(wavenet.Design{Frame: frame, Ranges: slices.Repeat([]wavenet.Range{{Lo: 0, Hi: 1}}, 5), Outputs: 4})
	nb.Answer(wavelons, frame.Wavelons(5), 0, "The current is an input too, but has no linear term.")
	if wavelons == frame.Wavelons(5) {
		fmt.Println(err)
	}
}

func cell30() {
	shifted := neuron.NewMorrisLecar() // Its fields are Leak, Potassium and Calcium.
	// BEGIN SOLUTION
	shifted.Leak *= 1.005
	shifted.Potassium *= 1.005
	// END SOLUTION
	protocol := paper.MorrisLecar.Protocol()
	drive := nb.Must(protocol.TestStimulus(paper.Stepwise, paper.PaperSeed))
	voltage := func(cell neuron.Model) []float64 {
		options := neuron.Options{Integrator: neuron.Euler, Start: protocol.TestStart}
		return nb.Must(neuron.Simulate(nb.Context(), cell, drive, options)).States[0][2000:] // After 100 ms.
	}
	unexplained := 100 * score.Unexplained(voltage(shifted), voltage(neuron.NewMorrisLecar()))
	nb.Answer(unexplained, 6.3, 0.3, "The leak and potassium conductances get noise that is uniform from 0 to 1%.")
}

func cell32() {
	network := nb.Must(paper.Networks.One(nb.Context(), paper.ParadigmI(paper.MorrisLecar, nb.Scale()))).Network
	start := neuron.NewMorrisLecar().Initial()
	drive := nb.Must(stimulus.Stepwise{Levels: []float64{50, 250}, Hold: 200}.Stimulus(0.05))
	fmt.Printf("Start at %v. The current reaches %g µA/cm², and in training %.0f.\n", start, slices.Max(drive.Current), network.Trained()[2].Hi)
	left := 0.0
	// BEGIN SOLUTION
	run := nb.Must(network.FreeRun(nb.Context(), start, drive))
	fmt.Println("The run", run.Left)
	fmt.Printf("It lasted %.4g of 400 ms.\n", 0.05*float64(len(run.Outputs[0])-1))
	left = run.Left.Time
	// END SOLUTION
	nb.Answer(left, 200, 0.01, "FreeRun returns a Run, whose Left field has the time.")
}

func epoch(name string) ([]recording.Recording, error) {
	voltage, voltageErr := recordings.Path(nb.Context(), name+"v.dat")
	current, currentErr := recordings.Path(nb.Context(), name+"i.dat")
	if err := errors.Join(voltageErr, currentErr); err != nil {
		return nil, err
	}
	return recfile.Load(voltage, recfile.Options{CurrentFile: current, Step: 0.02, CurrentUnit: "nA", VoltageUnit: "mV"})
}

func cell34() {
	training, trainingErr := epoch("20120406_1_3_19")
	others, testErr := epoch("20120406_1_3_15")
	if err := errors.Join(trainingErr, testErr); errors.Is(err, recordings.ErrUnavailable) {
		fmt.Println("Skipped: the HVC recordings are not available.")
		return
	} else {
		nb.Check(err)
	}
	fitted, _, err := wavenet.Fit(nb.Context(), training, wavenet.Settings{Seed: 1, Effort: scale.Pick(nb.Scale(), 0.2, 1, 1)})
	nb.Check(err)
	test := others[0].Window(0, 3000)
	history := test.Samples(100)
	forecast, exit, err := fitted.Run(nb.Context(), test.Voltage[:history], test.Stimulus())
	nb.Check(err)
	nb.Show(figure.Forecast(test, forecast))
	s := score.Summarize(test.Voltage[history:], forecast[history:], test.Step, spike.Threshold(test.Voltage))
	fmt.Printf("RMSE %.1f mV; %d spikes for %d; coincidence %.2f at ±4 ms\n", s.RMSE, s.ForecastSpikes, s.TrueSpikes, s.Coincidence4)
	if exit != nil {
		fmt.Println("The forecast", exit)
	}
}
