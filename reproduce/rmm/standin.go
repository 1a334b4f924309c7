package rmm

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/stimulus"
)

// The stand-in for the crab is the paper's dynamic clamp between two model cells. It has
// three of a real cell's troubles: spikes that arise in an unseen axon, noise in the recording,
// and a current that nobody measures. docs/rmm.md gives the evidence for their sizes.
const (
	RecordingNoise = 0.1  // Standard deviation, mV.
	unmeasuredSize = 0.15 // The standard deviation of the unmeasured current, nA,
	unmeasuredTime = 2.0  // and its correlation time, ms.
)

// inputs are the currents into both cells during a trial, in nA.
type inputs struct {
	injected, unmeasured [2][]float64
}

// drawInputs returns those of the paper's first (0) or second (1) kind of trial.
func drawInputs(kind int, duration float64, seed uint64) (in inputs, err error) {
	random := rand.New(rand.NewPCG(seed, 0))
	draw := func(noise stimulus.OrnsteinUhlenbeck) []float64 {
		noise.Seed = random.Uint64()
		drawn, failure := noise.Stimulus(duration, step)
		err = errors.Join(err, failure)
		return drawn.Current
	}
	injected := []stimulus.OrnsteinUhlenbeck{{Rate: 0.04, Noise: 0.1}, {Rate: 0.02, Noise: 0.025}}[kind]
	// The variance of such a process is Noise²/(2·Rate).
	unmeasured := stimulus.OrnsteinUhlenbeck{Rate: 1 / unmeasuredTime}
	unmeasured.Noise = unmeasuredSize * math.Sqrt(2*unmeasured.Rate)
	for cell, mean := range []float64{-2, -1.25} {
		injected.Mean = mean
		in.injected[cell], in.unmeasured[cell] = draw(injected), draw(unmeasured)
	}
	return in, err
}

// run returns the true voltages beside the injected currents, and the true synaptic currents.
func (in inputs) run(ctx context.Context) (recording.Circuit, [2][]float64, error) {
	var drives [2]recording.Stimulus
	for cell, injected := range in.injected {
		total := floats.AddTo(make([]float64, len(injected)), injected, in.unmeasured[cell])
		drives[cell] = recording.Stimulus{Step: step, Current: total, Unit: recording.Nanoampere}
	}
	circuit, synaptic, err := neuron.NewHalfCentre().SimulateWithAxons(ctx, drives)
	for cell := range circuit {
		circuit[cell].Current = in.injected[cell]
	}
	return circuit, synaptic, err
}

// Trial simulates the stand-in under the noise of the paper's first (0) or
// second (1) trial. It also returns the true synaptic currents.
func Trial(ctx context.Context, kind int, duration float64, seed uint64) (recording.Circuit, [2][]float64, error) {
	return noisyTrial(ctx, kind, duration, seed, RecordingNoise)
}

// noisyTrial is Trial with another standard deviation of the recording's noise, in mV.
func noisyTrial(
	ctx context.Context, kind int, duration float64, seed uint64, noise float64,
) (recording.Circuit, [2][]float64, error) {
	in, err := drawInputs(kind, duration, seed)
	if err != nil {
		return nil, [2][]float64{}, err
	}
	circuit, synaptic, err := in.run(ctx)
	random := rand.New(rand.NewPCG(seed, 1))
	for _, cell := range circuit {
		for t := range cell.Voltage {
			cell.Voltage[t] += noise * random.NormFloat64()
		}
	}
	return circuit, synaptic, err
}
