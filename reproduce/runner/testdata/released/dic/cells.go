// The code cells of the released dic.ipynb. Never edit them.
package released

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"neurofit/lib/device"
	"neurofit/lib/dic"
	"neurofit/lib/dic/chart"
	"neurofit/lib/dic/compensation"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
	"neurofit/lib/dic/spike2pop"
	"neurofit/lib/dic/training"
	"neurofit/lib/figure"
	"neurofit/lib/neuron/population"
	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/spike"
	"neurofit/reproduce/dic/report"
	"neurofit/reproduce/ledger"
	nb "neurofit/reproduce/notebook"
	"neurofit/reproduce/recordings"
)

const out = nb.Output("dic")

func exhibit(file string, e ledger.Exhibit) {
	out.Figure(file, e.Figure)
	out.Claims(e.Claims...)
}

func finding(file string, f ledger.Exhibit) {
	out.Table(file, f.Table)
	out.Claims(f.Claims...)
}

// tonic returns the conductances of a spiking stomatogastric (STG) neuron, in
// mS/cm²: Na, Kd, CaT, CaS, KCa, A, H, leak.
func tonic() []float64 { return []float64{6866, 100, 5, 14, 160, 367, 0.334, 0.0105} }

// regular returns a train of n spikes at a rate in Hz.
func regular(n int, rate float64) (train recording.SpikeTrain) {
	for i := range n {
		train.Times = append(train.Times, 1000*float64(i)/rate)
	}
	return train
}

func cell4() {
	stg := family.STG()
	analysis := nb.Must(compensation.Analyze(stg.Model, stg.Threshold))
	caS, h := stg.Model.Index("CaS"), stg.Model.Index("H")

	g, target := tonic(), family.Target{Slow: -8, UltraSlow: 10}
	for solves := range 4 {
		S, now := analysis.Sensitivity(g), analysis.DIC(g)
		fmt.Printf("after %d solves: g_CaS %5.2f, g_H %.3f give g_s %7.3f, g_u %6.3f\n", solves, g[caS], g[h], now.Slow, now.UltraSlow)

		// S·Δg = target − now, for the two channels, by Cramer's rule.
		slow, ultra := target.Slow-now.Slow, target.UltraSlow-now.UltraSlow
		determinant := S[caS].Slow*S[h].UltraSlow - S[h].Slow*S[caS].UltraSlow
		g[caS] += (slow*S[h].UltraSlow - ultra*S[h].Slow) / determinant
		g[h] += (ultra*S[caS].Slow - slow*S[caS].UltraSlow) / determinant
	}

	protocol := population.Protocol{Transient: 3000, Duration: 3800, TraceStep: 0.1}
	f := figure.New(1, 2)
	for i, response := range nb.Must(population.Simulate(nb.Context(), stg.Model, [][]float64{tonic(), g}, protocol)) {
		f.Panel(0, i).Title([]string{"before", "after"}[i]).Labels("time (ms)", "voltage (mV)").
			Trace(0, response.TraceStep, response.Voltage, figure.Style{Color: figure.Vermilion})
	}
	nb.Show(f)
}

func cell6() {
	out.Figure("fig01.svg", report.Pipeline())
	exhibit("fig02.svg", nb.Must(report.Maps(nb.Context(), nb.Scale())))
}

func cell8() {
	exhibit("fig06.svg", nb.Must(report.Sampling(nb.Context(), nb.Scale())))
}

func cell10() {
	ctx, stg := nb.Context(), family.STG()
	rows, heldOut := dataset.Split(nb.Must(dataset.Generate(ctx, stg, dataset.Settings{Targets: 400, Seed: 7})), 0.2)

	toy := training.Compact()
	toy.Architecture = training.Architecture{Window: 16, Lags: 2, Width: 8, Blocks: 1, Heads: 1, PoolHeads: 2, Latent: 8, Couplings: 2, FlowWidth: 8}
	toy.Draws, toy.Batch, toy.Warmup, toy.Rate, toy.Device = 3200, 16, 10, 0.01, device.CPU

	fmt.Printf("%-34s %.2f nats\n", "knowing nothing", math.Log(800))
	for _, m := range []*dic.Model{nb.Must(training.Train(ctx, stg, rows, toy)), nb.Must(dic.Pretrained("stg"))} {
		size := fmt.Sprintf("%d parameters, %d neurons", m.Provenance().Parameters, m.Provenance().Neurons)
		fmt.Printf("%-34s %.2f nats\n", size, nb.Must(training.Validate(m, heldOut)))
	}
}

func cell12() {
	finding("table1.csv", nb.Must(report.Table1(nb.Context(), nb.Scale())))
	out.Table("heads.csv", nb.Must(report.Heads(nb.Context(), nb.Scale())))
}

func cell14() {
	exhibit("fig03.svg", nb.Must(report.Populations(nb.Context(), nb.Scale())))
}

func cell16() {
	exhibit("fig04.svg", nb.Must(report.Replicas(nb.Context(), nb.Scale())))
}

func cell18() {
	exhibit("fig05.svg", nb.Must(report.Transfer(nb.Context(), nb.Scale())))
}

func cell20() {
	finding("round-trips.csv", nb.Must(report.RoundTrips(nb.Context(), nb.Scale())))
}

func cell22() {
	exhibit("calibration.svg", nb.Must(report.Calibration(nb.Context(), nb.Scale())))
}

func cell24() {
	exhibit("iteration.svg", nb.Must(report.Iteration(nb.Context(), nb.Scale())))
	exhibit("thresholds.svg", nb.Must(report.Thresholds(nb.Context(), nb.Scale())))
}

func cell26() {
	found, err := report.RealCells(nb.Context(), nb.Scale())
	if errors.Is(err, recordings.ErrUnavailable) {
		out.Skip(err.Error(), "real.svg", "real.csv")
		return
	}
	nb.Check(err)
	out.Figure("real.svg", found.Figure)
	out.Table("real.csv", found.Table)
}

func cell28() {
	stg := family.STG()
	analysis := nb.Must(compensation.Analyze(stg.Model, stg.Threshold))
	g, slow := tonic(), 0.0
	// BEGIN SOLUTION
	for i, column := range analysis.Sensitivity(g) {
		fmt.Printf("%-4s %+6.2f\n", stg.Model.Channels[i].Name, column.Slow*g[i])
		slow += column.Slow * g[i]
	}
	// END SOLUTION
	nb.Answer(slow, analysis.DIC(g).Slow, 1e-6, "range over analysis.Sensitivity(g), and multiply each column's Slow by its conductance")
}

func cell30() {
	posterior := nb.Must(nb.Must(dic.Pretrained("stg")).Infer(regular(42, 14).Times))
	samples := posterior.Sample(rand.New(rand.NewPCG(1, 0)), 10_000)
	probability := 0.0
	// BEGIN SOLUTION
	for _, sample := range samples {
		if sample.Slow > 10 {
			probability += 1 / float64(len(samples))
		}
	}
	// END SOLUTION
	const cell = 0.2
	integral := 0.0
	for slow := 10 + cell/2; slow < 20; slow += cell {
		for ultra := cell / 2; ultra < 20; ultra += cell {
			integral += cell * cell * posterior.Density([]family.Target{{Slow: slow, UltraSlow: ultra}})[0]
		}
	}
	fmt.Println("from", len(samples), "samples:")
	nb.Answer(probability, integral, 0.03, "count the samples whose Slow is above 10, and divide by their number")
}

func cell32() {
	model := nb.Must(dic.Pretrained("stg"))
	neurons := nb.Must(model.Populate(nb.Context(), regular(42, 14), dic.Settings{Size: 200}))
	responses, comparison, err := neurons.Simulate(nb.Context(), model.Family().Protocol())
	nb.Check(err)

	fits := func(firing spike.Firing) bool {
		// BEGIN SOLUTION
		if math.Abs(firing.Values[spike.SpikingRate]/14-1) > 0.02 { // A burster's is 0.
			return false
		}
		// END SOLUTION
		return true
	}

	var kept []population.Response
	var sodium []float64
	for i, response := range responses {
		if fits(spike.Describe(response.Spikes)) {
			kept, sodium = append(kept, response), append(sodium, neurons.Conductances[i][0])
		}
	}
	before, after := comparison.Rows[0], dic.Compare(spike.Describe(regular(42, 14).Times), kept).Rows[0]
	fmt.Printf("nine in ten fired at %.1f to %.1f Hz; of the %d kept, at %.1f to %.1f Hz\n", before.Low, before.High, len(kept), after.Low, after.High)
	fmt.Printf("their g_Na still runs from %.0f to %.0f mS/cm²\n", slices.Min(sodium), slices.Max(sodium))
	nb.Answer(after.High-after.Low, 0.5, 0.1, "return false when firing.Values[spike.SpikingRate] is more than 0.28 Hz from 14")
}

func cell34() {
	path, timeUnit, modelName := "", "ms", "stg"

	train := regular(60, 10)
	if path != "" {
		train = nb.Must(spike2pop.Load(path, recfile.SpikeOptions{TimeUnit: timeUnit, Warn: func(w string) { fmt.Println("warning:", w) }}))[0]
	}
	model := nb.Must(dic.Pretrained(modelName))
	neurons := nb.Must(model.Populate(nb.Context(), train, dic.Settings{Size: 200}))
	for _, warning := range neurons.Posterior.Warnings {
		fmt.Println("warning: the train is", warning)
	}
	_, comparison, err := neurons.Simulate(nb.Context(), model.Family().Protocol())
	nb.Check(err)
	fmt.Println(comparison.Summary())
	nb.ShowTable(ledger.Table{Columns: comparison.Table()[0], Rows: comparison.Table()[1:]})

	f := figure.New(1, 2)
	chart.Density(f.Panel(0, 0), model.Family(), neurons.Posterior.Sample(rand.New(rand.NewPCG(1, 0)), 20_000))
	nb.Check(chart.Traces(nb.Context(), f.Panel(0, 1), neurons, 3, chart.Span(model.Family())))
	nb.Show(f)
}
