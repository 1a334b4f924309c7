// Package ddf holds the experiments that reproduce Clark, Fuller, Platt and
// Abarbanel (2022). Its sub-package report turns their results into figures,
// tables and claims.
package ddf

import (
	"context"
	"math/rand/v2"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/stimulus"
	"neurofit/reproduce/recordings"
	"neurofit/reproduce/seed"
)

// Step is the paper's sampling interval, ms.
const Step = 0.02

// Data names a window of a simulated or a recorded cell.
type Data struct {
	Epoch    string          // Of an HVC cell; empty means the NaKL neuron.
	Authors  bool            // Reads the authors' trace of that neuron, and simulates none.
	Lorenz   stimulus.Lorenz // Drives the NaKL neuron.
	Noise    float64         // Standard deviation added to the NaKL voltage, mV.
	Seed     uint64          // Of that noise.
	From, To float64         // ms.
}

// usualAmplitude is that of the authors' current, in µA/cm² per unit of the Lorenz system's x.
const usualAmplitude = 3.0

// Lorenz returns the i-th of the lesson's stimuli, which no SEED changes and no
// claim rests on.
func Lorenz(i int) stimulus.Lorenz {
	return stimulus.Lorenz{Start: [3]float64{2 + float64(i), 1, 20}}
}

// NaKL returns a window of the NaKL neuron under the lesson's i-th stimulus.
func NaKL(i int, from, to float64) Data { return Data{Lorenz: Lorenz(i), From: from, To: to} }

// drawn returns a window of the NaKL neuron in one repeat. The current is the
// authors', from a random start near theirs.
func drawn(repeat int, from, to float64) Data {
	random := seed.Random("ddf/lorenz", repeat)
	start := [3]float64{between(random, -3, 3), between(random, -3, 3), between(random, 17, 23)}
	return Data{Lorenz: stimulus.Lorenz{Start: start}, Seed: random.Uint64(), From: from, To: to}
}

func between(random *rand.Rand, low, high float64) float64 { return low + (high-low)*random.Float64() }

// Simulate integrates m for duration ms under a Lorenz current.
func Simulate(
	ctx context.Context, m neuron.Model, lorenz stimulus.Lorenz, duration float64,
) (neuron.Trajectory, error) {
	drive, err := lorenz.Stimulus(duration, Step)
	if err != nil {
		return neuron.Trajectory{}, err
	}
	return neuron.Simulate(ctx, m, drive, neuron.Options{})
}

// Load simulates or reads the window.
func (d Data) Load(ctx context.Context) (recording.Recording, error) {
	if d.Epoch != "" {
		epoch, err := loadEpoch(ctx, d.Epoch)
		return epoch.Window(d.From, d.To), err
	}
	if d.Authors {
		trace, err := loadAuthorsTrace(ctx)
		return trace.Window(d.From, d.To), err
	}
	run, err := Simulate(ctx, neuron.NaKL{}, d.Lorenz, d.To)
	if err != nil {
		return recording.Recording{}, err
	}
	cell := run.Recording()
	random := rand.New(rand.NewPCG(d.Seed, 0))
	for i := range cell.Voltage {
		cell.Voltage[i] += d.Noise * random.NormFloat64()
	}
	return cell.Window(d.From, d.To), nil
}

// Threshold returns the voltage, in mV, at which spikes are counted.
func (d Data) Threshold() float64 {
	if d.Epoch != "" {
		return -20
	}
	return 0
}

// loadEpoch reads an epoch of an HVC cell, whose voltage and current are in separate files.
func loadEpoch(ctx context.Context, name string) (recording.Recording, error) {
	voltage, err := recordings.Path(ctx, name+"v.dat")
	if err != nil {
		return recording.Recording{}, err
	}
	current, err := recordings.Path(ctx, name+"i.dat")
	if err != nil {
		return recording.Recording{}, err
	}
	options := recfile.Options{CurrentFile: current, Step: Step, CurrentUnit: "nA", VoltageUnit: "mV"}
	sweeps, err := recfile.Load(voltage, options)
	if err != nil {
		return recording.Recording{}, err
	}
	sweeps[0].Name = name
	return sweeps[0], nil
}
