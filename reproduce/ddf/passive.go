package ddf

import (
	"context"
	"math"
	"slices"

	"neurofit/lib/ddf"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/score"
	"neurofit/lib/training"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// PassiveScores are what a leaky membrane without channels scores in each task on the NaKL neuron.
// They are high. Each positive swing of the Lorenz current makes the neuron fire about once,
// and also carries such a membrane past the voltage at which spikes are counted.
type PassiveScores struct {
	Brief, Usual score.Summary // After 125 ms of training, and after 500.
	States       []float64     // The size of its correlation with V, m, h and n.
	Calcium      float64       // The correlation of such a filter of the current, fitted to the calcium level.
	// The one membrane, as a forecast of each cell of a circuit.
	GapJunction, Synapse []score.Summary
}

// PassiveJob is one repeat of the controls.
type PassiveJob struct{ Repeat int }

// Passive gives the controls of the claims about the NaKL neuron. Even a quick run has
// enough repeats that chance does not lift their mean to a criterion.
var Passive = store.Experiment[PassiveJob, PassiveScores]{
	Name: "ddf/passive",
	Run:  scorePassive,
	Jobs: func(s scale.Scale) []PassiveJob {
		return each.Upto(scale.Pick(s, 11, 41, 41), func(repeat int) PassiveJob { return PassiveJob{Repeat: repeat} })
	},
}

func scorePassive(ctx context.Context, job PassiveJob) (p PassiveScores, err error) {
	usual := split(job.Repeat, 500, ddf.Settings{})
	run, err := Simulate(ctx, withCalcium{}, usual.Test.Lorenz, usual.Test.To)
	if err != nil {
		return p, err
	}
	cell, threshold := run.Recording(), usual.Test.Threshold()
	p.Brief = passiveScore(cell.Window(0, 125), cell.Window(125-History, 625), threshold)

	const known = History / Step
	train, test := cell.Slice(0, half), cell.Slice(half-known, cell.Len())
	voltage := passiveForecast(train, test, threshold)
	p.Usual, _ = summarize(test.Voltage, voltage, threshold)
	for _, state := range run.States[:atCalcium] {
		p.States = append(p.States, math.Abs(score.Correlation(state[half:], voltage[known:])))
	}

	level := run.States[atCalcium]
	train.Voltage, test.Voltage = level[:half], level[half-known:]
	p.Calcium = passiveScore(train, test, math.Inf(1)).Correlation

	if p.GapJunction, err = scoreAsCircuit(ctx, voltage, GapJunction, usual.Test); err != nil {
		return p, err
	}
	p.Synapse, err = scoreAsCircuit(ctx, voltage, Synapse, usual.Test)
	return p, err
}

// scoreAsCircuit scores one voltage against each cell of a pair of NaKL neurons.
func scoreAsCircuit(ctx context.Context, voltage []float64, wiring neuron.Wiring, test Data) ([]score.Summary, error) {
	truths, _, err := simulateCircuit(ctx, 2, wiring, test)
	return each.Of(truths, func(truth []float64) score.Summary {
		forwards, _ := summarize(truth, voltage, test.Threshold())
		return forwards
	}), err
}

// Membranes scores a leaky membrane that is fitted and tested as a job's map is.
var Membranes = store.Experiment[Job, Forecast]{Name: "ddf/membranes", Run: scoreMembrane}

func scoreMembrane(ctx context.Context, job Job) (Forecast, error) {
	train, err := job.Train.Load(ctx)
	if err != nil {
		return Forecast{}, err
	}
	test, err := job.Test.Load(ctx)
	if err != nil {
		return Forecast{}, err
	}
	return Forecast{Score: passiveScore(train, test, job.Test.Threshold())}, nil
}

func passiveScore(train, test recording.Recording, threshold float64) score.Summary {
	forwards, _ := summarize(test.Voltage, passiveForecast(train, test, threshold), threshold)
	return forwards
}

// passiveForecast fits dV/dt = a − V/τ + I/C between the spikes of train, and continues the history of test.
func passiveForecast(train, test recording.Recording, threshold float64) []float64 {
	const fastest, slowest = 0.5, 200 // τ, ms.
	// Changes are taken over 0.5 ms, to rise above a recording's noise.
	regression := training.Regression{Threshold: threshold, Before: 2, After: 8, Span: 25}
	m := training.FitMembrane([]recording.Recording{train}, regression).Within(fastest, slowest)
	voltage := slices.Clone(test.Voltage[:History/Step])
	for _, current := range test.Current[len(voltage):] {
		v := voltage[len(voltage)-1]
		voltage = append(voltage, v+Step*(m.Drift-m.Rate*v+m.Elastance*current))
	}
	return voltage
}
