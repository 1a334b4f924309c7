// The code cells of the released ddf.ipynb. Never edit them.
package released

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"

	"neurofit/lib/ddf"
	"neurofit/lib/figure"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/score"
	"neurofit/lib/spike"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/ddf/report"
	"neurofit/reproduce/ledger"
	nb "neurofit/reproduce/notebook"
	"neurofit/reproduce/recordings"

	"gonum.org/v1/gonum/mat"
)

const out = nb.Output("ddf")

// nakl returns a second of the simulated neuron, sampled every 0.02 ms.
func nakl() recording.Recording {
	return nb.Must(experiment.NaKL(0, 0, 1000).Load(nb.Context()))
}

// publish writes an exhibit's figure, shows its scores and records its claims.
func publish(file string, r ledger.Exhibit) {
	out.Figure(file, r.Figure)
	if len(r.Table.Rows) > 0 {
		nb.ShowTable(r.Table)
	}
	out.Claims(r.Claims...)
}

const tau, sharpness, ridge = 25, 0.003, 100 // τ in samples, R in mV⁻², β.

func state(v []float64, n int) [3]float64 { return [3]float64{v[n], v[n-tau], v[n-2*tau]} }

func squaredDistance(a, b [3]float64) float64 {
	x, y, z := a[0]-b[0], a[1]-b[1], a[2]-b[2]
	return x*x + y*y + z*z
}

// row returns one row of Φ: the Gaussians, then the mean current over the step.
func row(centres [][3]float64, v, current []float64, n int) *mat.VecDense {
	values := make([]float64, 0, len(centres)+1)
	for _, c := range centres {
		values = append(values, math.Exp(-sharpness*squaredDistance(state(v, n), c)))
	}
	return mat.NewVecDense(len(centres)+1, append(values, (current[n]+current[n+1])/2))
}

func cell4() {
	cell := nakl()
	v, half := cell.Voltage, cell.Samples(500)

	var centres [][3]float64 // Any training state more than 14 mV from all centres becomes one.
	for n := 2 * tau; n < half; n++ {
		if !slices.ContainsFunc(centres, func(c [3]float64) bool { return squaredDistance(state(v, n), c) < 14*14 }) {
			centres = append(centres, state(v, n))
		}
	}

	size := len(centres) + 1
	gram, target := mat.NewSymDense(size, nil), mat.NewVecDense(size, nil)
	for n := 2 * tau; n < half; n++ {
		phi := row(centres, v, cell.Current, n)
		gram.SymRankOne(gram, 1, phi)
		target.AddScaledVec(target, v[n+1]-v[n], phi)
	}
	for q := range size {
		gram.SetSym(q, q, gram.At(q, q)+ridge)
	}
	var weights mat.VecDense
	nb.Check(weights.SolveVec(gram, target))

	forecast := slices.Clone(v[:half+1])
	for n := half; n+1 < len(v); n++ {
		forecast = append(forecast, forecast[n]+mat.Dot(&weights, row(centres, forecast, cell.Current, n)))
	}
	nb.Show(figure.Forecast(cell.Window(500, 1000), forecast[half:]))
	s := score.Summarize(v[half:], forecast[half:], cell.Step, 0)
	fmt.Printf("%d centres: r = %.2f, Γ = %.2f, %d spikes for %d\n", len(centres), s.Correlation, s.Coincidence2, s.ForecastSpikes, s.TrueSpikes)
}

func cell6() {
	out.Figure("nakl-data.svg", nb.Must(report.NaKLData(nb.Context())))
	publish("nakl-states.svg", nb.Must(report.States(nb.Context(), nb.Scale())))
}

func cell8() {
	publish("embedding.svg", nb.Must(report.Embedding(nb.Context())))
	publish("nakl-voltage.svg", nb.Must(report.VoltageOnly(nb.Context(), nb.Scale())))
}

func cell10() {
	timing := nb.Must(report.Timing(nb.Context(), nb.Scale()))
	out.Table("timing.csv", timing.Table)
	out.Claims(timing.Claims...)
}

func cell12() {
	hvc, err := report.RealCells(nb.Context(), nb.Scale())
	if errors.Is(err, recordings.ErrUnavailable) {
		out.Skip("the HVC recordings are not available", report.HVCFiles...)
		out.Claims(report.SkippedHVC("the HVC recordings are not available")...)
		return
	}
	nb.Check(err)
	out.Figure("fig03.svg", hvc.Within)
	out.Figure("fig05.svg", hvc.Training)
	out.Figure("fig06.svg", hvc.Across)
	out.Table("hvc.csv", hvc.Table)
	out.Claims(hvc.Claims...)
}

func cell14() {
	publish("calcium.svg", nb.Must(report.Calcium(nb.Context(), nb.Scale())))
}

func cell16() {
	out.Figure("fig09.svg", report.GapJunctionDiagram())
	publish("gap-junction.svg", nb.Must(report.GapJunction(nb.Context(), nb.Scale())))
}

func cell18() {
	out.Figure("synapse-circuit.svg", report.SynapseDiagram())
	publish("synapse.svg", nb.Must(report.Synapse(nb.Context(), nb.Scale())))
	publish("receptors.svg", report.Receptors())
}

func cell20() {
	bases := nb.Must(report.Bases(nb.Context(), nb.Scale()))
	out.Table("bases.csv", bases.Table)
	out.Claims(bases.Claims...)
	publish("centres.svg", nb.Must(report.Centres(nb.Context(), nb.Scale())))
}

func cell22() {
	publish("search.svg", nb.Must(report.Search(nb.Context(), nb.Scale())))
}

func cell24() {
	stimuli := nb.Must(report.Stimuli(nb.Context(), nb.Scale()))
	out.Table("stimuli.csv", stimuli.Table)
	out.Claims(stimuli.Claims...)
	nb.Show(nb.Must(report.Runaway(nb.Context(), nb.Scale())))
}

func cell26() {
	out.Table("default.csv", nb.Must(report.FreshStimuli(nb.Context(), nb.Scale())))
}

func samplesNeeded(dimension, delay int) int {
	samples := 0
	// BEGIN SOLUTION
	samples = (dimension-1)*delay + 1
	// END SOLUTION
	return samples
}

func cell28() {
	nb.Answer(float64(samplesNeeded(4, 25)), 76, 0, "The state holds V(n), and reaches back D − 1 delays.")
}

func currentWeight(beta float64) float64 {
	paper := &ddf.Plain{Dimension: 3, Delay: 25, Basis: ddf.Basis{Shape: 0.003}, Ridge: beta}
	m, _, err := ddf.Fit(nb.Context(), []recording.Recording{nakl().Window(0, 500)}, ddf.Settings{Centres: 200, Plain: paper})
	nb.Check(err)
	fmt.Printf("β = %g: estimated capacitance %.1f µF/cm²\n", beta, m.Capacitance())
	return m.CurrentWeight
}

func cell30() {
	factor := 1.0
	// BEGIN SOLUTION
	factor = currentWeight(0.01) / currentWeight(100)
	// END SOLUTION
	nb.Answer(factor, -0.15, 0.2, "Divide currentWeight(0.01) by currentWeight(100).")
}

func cell32() {
	var wiring neuron.Wiring
	// BEGIN SOLUTION
	for i := range 3 {
		wiring.Synapses = append(wiring.Synapses, neuron.Synapse{From: i, To: i + 1, Conductance: 1, Receptor: neuron.AMPA()})
	}
	// END SOLUTION
	fitted := nb.Must(experiment.Simulated.One(nb.Context(), experiment.GuardedJob(nb.Scale())))
	nodes := slices.Repeat([]ddf.Node{{Model: fitted.Model, History: []float64{-65}}}, 4)
	nodes[0].Drive = nakl().Window(500, 800).Stimulus()
	firing := 0.0
	for i, voltage := range nb.Must(ddf.ForecastNetwork(nb.Context(), nodes, wiring)) {
		spikes := len(spike.Crossings(voltage[2500:], experiment.Step, 0)) // After 50 ms to settle.
		fmt.Printf("cell %d: %d spikes\n", i, spikes)
		firing += min(float64(spikes), 1)
	}
	nb.Answer(firing, 4, 0, "Append a neuron.Synapse with From, To, Conductance and Receptor for each link.")
}

func cell34() {
	path := "my-cell.csv"
	cell := nakl().Window(0, 450)
	if _, err := os.Stat(path); err == nil {
		cell = nb.Must(recfile.Load(path, recfile.Options{}))[0]
	} else {
		fmt.Printf("There is no %s, so the simulated neuron stands in.\n", path)
	}
	known := 2 * cell.Len() / 3
	m, fit, err := ddf.Fit(nb.Context(), []recording.Recording{cell.Slice(0, known)}, ddf.Settings{})
	nb.Check(err)
	forecast := nb.Must(m.Forecast(nb.Context(), cell.Voltage[:known], cell.Stimulus()))
	nb.Show(figure.Forecast(cell.Slice(known, cell.Len()), forecast[known:]))
	s := score.Summarize(cell.Voltage[known:], forecast[known:], cell.Step, fit.Threshold)
	fmt.Printf("r = %.2f, Γ at ±4 ms = %.2f, %d spikes for %d\n", s.Correlation, s.Coincidence4, s.ForecastSpikes, s.TrueSpikes)
	for _, warning := range fit.Warnings {
		fmt.Println("warning:", warning)
	}
}
