package ddf

import (
	"context"
	"slices"

	"neurofit/lib/ddf"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/score"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// The two circuits. The paper gives the synapse's values but not the junction's.
var (
	GapJunction = junction(1)
	Synapse     = neuron.Wiring{Synapses: []neuron.Synapse{{
		From:        0,
		To:          1,
		Conductance: 0.5,
		Receptor:    neuron.Receptor{Reversal: 50, Tau: 0.1, Ratio: 9.0 / 8, Half: -50, Width: 10},
	}}}
)

// Conductances are those at which the junction is also tried, in mS/cm².
var Conductances = []float64{0.1, 0.3, 1, 3}

func junction(conductance float64) neuron.Wiring {
	both := neuron.GapJunction{Cells: [2]int{0, 1}, Conductance: [2]float64{conductance, conductance}}
	return neuron.Wiring{Junctions: []neuron.GapJunction{both}}
}

// CircuitJob replaces each cell of a NaKL circuit by one fitted in isolation.
type CircuitJob struct {
	Cell   Job
	Cells  int
	Wiring neuron.Wiring
}

// CircuitForecast holds each cell's voltage from 400 to 1000 ms.
type CircuitForecast struct {
	Truth, Forecast [][]float64     `parquet:",list"`
	Scores          []score.Summary // Empty if the forecast diverged.
}

// Circuits runs the networks of section 9.
var Circuits = store.Experiment[CircuitJob, CircuitForecast]{
	Name: "ddf/circuits",
	Run:  forecastCircuit,
	Jobs: func(s scale.Scale) []CircuitJob {
		jobs := slices.Concat(GapJunctionJobs(s), OneAmplitudeJobs(s), SynapseJobs(s))
		for _, conductance := range Conductances {
			if conductance != GapJunction.Junctions[0].Conductance[0] { // Those are listed already.
				jobs = append(jobs, CouplingJobs(s, HalvedJobs(s), conductance)...)
				jobs = append(jobs, CouplingJobs(s, GridJobs(s), conductance)...)
			}
		}
		return jobs
	},
}

// synapseCells have the centres, D and τ that section 9.2 gives, and search for R and β.
func synapseCells(s scale.Scale) []Job {
	return repeated(moreRepeats(s), gaussian(centres(s), 4, 2, 0, 0))
}

// GapJunctionJobs join two cells of the paper's form in each repeat. A last job
// joins two of neurofit's default.
func GapJunctionJobs(s scale.Scale) []CircuitJob {
	return pairs(append(HalvedJobs(s), GuardedJob(s)), GapJunction)
}

// SynapseJobs do the same with a synapse.
func SynapseJobs(s scale.Scale) []CircuitJob {
	return pairs(append(synapseCells(s), GuardedJob(s)), Synapse)
}

// OneAmplitudeJobs join, by the junction, cells that have trained under the full current alone.
func OneAmplitudeJobs(s scale.Scale) []CircuitJob { return pairs(GridJobs(s), GapJunction) }

// CouplingJobs join the first few of cells by a junction of another conductance.
func CouplingJobs(s scale.Scale, cells []Job, conductance float64) []CircuitJob {
	return pairs(cells[:scale.Pick(s, 1, 11, 21)], junction(conductance))
}

func pairs(cells []Job, wiring neuron.Wiring) []CircuitJob {
	return each.Of(cells, func(cell Job) CircuitJob { return CircuitJob{Cell: cell, Cells: 2, Wiring: wiring} })
}

// simulateCircuit returns the voltage of each of so many NaKL neurons, and the current into the first.
func simulateCircuit(
	ctx context.Context, cells int, wiring neuron.Wiring, window Data,
) ([][]float64, recording.Stimulus, error) {
	network, err := neuron.NewNetwork(slices.Repeat([]neuron.Model{neuron.NaKL{}}, cells), wiring)
	if err != nil {
		return nil, recording.Stimulus{}, err
	}
	run, err := Simulate(ctx, network, window.Lorenz, window.To)
	if err != nil {
		return nil, recording.Stimulus{}, err
	}
	run = part(run, run.Recording().Samples(window.From), len(run.Stimulus.Current))
	return network.Voltages(run), run.Stimulus, nil
}

func forecastCircuit(ctx context.Context, job CircuitJob) (CircuitForecast, error) {
	cell, err := Simulated.One(ctx, job.Cell)
	if err != nil {
		return CircuitForecast{}, err
	}
	test := job.Cell.Test
	truth, drive, err := simulateCircuit(ctx, job.Cells, job.Wiring, test)
	if err != nil {
		return CircuitForecast{}, err
	}
	result := CircuitForecast{Truth: truth}
	// A search may find no map, or one that a current pushes the wrong way, so that coupling feeds on itself.
	if cell.Model == nil || !(cell.Model.CurrentWeight > 0) {
		return result, nil
	}
	var nodes []ddf.Node
	for _, voltage := range result.Truth {
		nodes = append(nodes, ddf.Node{Model: cell.Model, History: voltage[:History/Step]})
	}
	nodes[0].Drive = drive
	result.Forecast, err = ddf.ForecastNetwork(ctx, nodes, job.Wiring)
	if diverged(err) {
		return result, nil
	}
	for i, forecast := range result.Forecast {
		forwards, _ := summarize(result.Truth[i], forecast, test.Threshold())
		result.Scores = append(result.Scores, forwards)
	}
	return result, err
}
