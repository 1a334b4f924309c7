package ddf

import (
	"context"
	"slices"

	"neurofit/lib/ddf"
	"neurofit/lib/neuron"
	"neurofit/lib/score"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// The two circuits. The paper gives the synapse's values but not the junction's.
var (
	GapJunction = neuron.Wiring{Junctions: []neuron.GapJunction{{
		Cells:       [2]int{0, 1},
		Conductance: [2]float64{1, 1},
	}}}
	Synapse = neuron.Wiring{Synapses: []neuron.Synapse{{
		From:        0,
		To:          1,
		Conductance: 0.5,
		Receptor:    neuron.Receptor{Reversal: 50, Tau: 0.1, Ratio: 9.0 / 8, Half: -50, Width: 10},
	}}}
)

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
	Reversed        []score.Summary // As in Forecast.
}

// Circuits runs the networks of section 9.
var Circuits = store.Experiment[CircuitJob, CircuitForecast]{
	Name: "ddf/circuits",
	Run:  forecastCircuit,
	Jobs: func(s scale.Scale) []CircuitJob { return append(GapJunctionJobs(s), SynapseJobs(s)...) },
}

// synapseCells have the centres, D and τ that section 9.2 gives, and search for R and β.
func synapseCells(s scale.Scale) []Job {
	return repeated(cheapRepeats(s), gaussian(centres(s), 4, 2, 0, 0))
}

// GapJunctionJobs join two cells of the paper's form in each repeat. A last job
// joins two of neurofit's default.
func GapJunctionJobs(s scale.Scale) []CircuitJob { return pairs(s, GridJobs(s), GapJunction) }

// SynapseJobs do the same with a synapse.
func SynapseJobs(s scale.Scale) []CircuitJob { return pairs(s, synapseCells(s), Synapse) }

func pairs(s scale.Scale, cells []Job, wiring neuron.Wiring) []CircuitJob {
	cells = append(cells, GuardedJob(s))
	return each.Of(cells, func(cell Job) CircuitJob { return CircuitJob{Cell: cell, Cells: 2, Wiring: wiring} })
}

func forecastCircuit(ctx context.Context, job CircuitJob) (CircuitForecast, error) {
	cell, err := Simulated.One(ctx, job.Cell)
	if err != nil {
		return CircuitForecast{}, err
	}
	network, err := neuron.NewNetwork(slices.Repeat([]neuron.Model{neuron.NaKL{}}, job.Cells), job.Wiring)
	if err != nil {
		return CircuitForecast{}, err
	}
	test := job.Cell.Test
	run, err := Simulate(ctx, network, test.Lorenz, test.To)
	if err != nil {
		return CircuitForecast{}, err
	}
	run = part(run, run.Recording().Samples(test.From), len(run.Stimulus.Current))
	result := CircuitForecast{Truth: network.Voltages(run)}
	if cell.Model == nil { // Its search found none.
		return result, nil
	}
	var nodes []ddf.Node
	for _, voltage := range result.Truth {
		nodes = append(nodes, ddf.Node{Model: cell.Model, History: voltage[:History/Step]})
	}
	nodes[0].Drive = run.Stimulus
	result.Forecast, err = ddf.ForecastNetwork(ctx, nodes, job.Wiring)
	if diverged(err) {
		return result, nil
	}
	for i, forecast := range result.Forecast {
		forwards, backwards := summarize(result.Truth[i], forecast, test.Threshold())
		result.Scores = append(result.Scores, forwards)
		result.Reversed = append(result.Reversed, backwards)
	}
	return result, err
}
