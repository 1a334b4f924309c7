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

// The conductances of the two circuits, in mS/cm². The paper gives the synapse's but not the junction's.
const (
	JunctionConductance = 1.0
	SynapseConductance  = 0.5
)

// The two circuits.
var (
	GapJunction = JunctionOf(JunctionConductance)
	Synapse     = SynapseOf(SynapseConductance)
)

// Conductances are those at which the junction is also tried, in mS/cm².
var Conductances = []float64{0.1, 0.3, JunctionConductance, 3}

// JunctionOf joins two cells by a gap junction of a conductance in mS/cm².
func JunctionOf(conductance float64) neuron.Wiring {
	both := neuron.GapJunction{Cells: [2]int{0, 1}, Conductance: [2]float64{conductance, conductance}}
	return neuron.Wiring{Junctions: []neuron.GapJunction{both}}
}

// SynapseOf lets one cell drive another through the receptor of section 9.2, at a conductance in mS/cm².
func SynapseOf(conductance float64) neuron.Wiring {
	receptor := neuron.Receptor{Reversal: 50, Tau: 0.1, Ratio: 9.0 / 8, Half: -50, Width: 10}
	return neuron.Wiring{Synapses: []neuron.Synapse{{From: 0, To: 1, Conductance: conductance, Receptor: receptor}}}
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
			if conductance != JunctionConductance { // Those are listed already.
				jobs = append(jobs, CouplingJobs(s, HalvedJobs(s), conductance)...)
				jobs = append(jobs, CouplingJobs(s, GridJobs(s), conductance)...)
			}
		}
		return jobs
	},
}

// SynapseSettings have the centres, D and τ that section 9.2 gives, and search for R and β.
func SynapseSettings(s scale.Scale) ddf.Settings { return gaussian(centres(s), 4, 2, 0, 0) }

// SynapseCells are the fits that stand in for the cells at a synapse.
func SynapseCells(s scale.Scale) []Job { return repeated(moreRepeats(s), SynapseSettings(s)) }

// GapJunctionJobs join two cells of the paper's form in each repeat. A last job
// joins two of neurofit's default.
func GapJunctionJobs(s scale.Scale) []CircuitJob {
	return Pairs(append(HalvedJobs(s), GuardedJob(s)), GapJunction)
}

// SynapseJobs do the same with a synapse.
func SynapseJobs(s scale.Scale) []CircuitJob {
	return Pairs(append(SynapseCells(s), GuardedJob(s)), Synapse)
}

// OneAmplitudeJobs join, by the junction, cells that have trained under the full current alone.
func OneAmplitudeJobs(s scale.Scale) []CircuitJob { return Pairs(GridJobs(s), GapJunction) }

// CouplingJobs join the first few of cells by a junction of another conductance.
func CouplingJobs(s scale.Scale, cells []Job, conductance float64) []CircuitJob {
	return Pairs(cells[:min(len(cells), scale.Pick(s, 1, 11, 21))], JunctionOf(conductance))
}

// Pairs joins two copies of each cell.
func Pairs(cells []Job, wiring neuron.Wiring) []CircuitJob {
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
