package main

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"

	"neurofit/lib/dic/family"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
)

func init() {
	addSimulation(familySimulation(family.STG(), family.Target{Slow: -8, UltraSlow: 10}, "a bursting stomatogastric neuron"))
	addSimulation(familySimulation(family.DA(), family.Target{Slow: 1, UltraSlow: 5}, "a pacemaking dopaminergic neuron"))
}

// familySimulation offers one fixed neuron with the target DICs.
func familySimulation(f family.Family, target family.Target, about string) simulation {
	return simulation{
		name: f.Model.Name, about: about + "; no current, or noise with --seed", duration: f.Duration, step: f.NoiseStep,
		drive: func(duration, step float64, seed uint64) (recording.Stimulus, error) {
			drive := recording.Stimulus{Step: step, Unit: recording.MicroamperePerCm2, Current: make([]float64, int(math.Round(duration/step))+1)}
			if seed == 0 {
				return drive, nil
			}
			if step > 0.2 {
				return drive, usageErrorf("the noisy current needs a --dt of at most 0.2ms")
			}
			noisy := f
			noisy.Transient, noisy.Duration, noisy.NoiseStep = 0, duration, step
			copy(drive.Current, noisy.NoisyProtocol(rand.New(rand.NewPCG(seed, 0)), 1).Currents[0])
			return drive, nil
		},
		run: func(ctx context.Context, drive recording.Stimulus) (recording.Circuit, []recording.Series, error) {
			neurons, err := f.Population(rand.New(rand.NewPCG(1, 0)), target, 1)
			d, descriptionErr := compartment.Named(f.Model.Name)
			if err := cmp.Or(err, descriptionErr); err != nil {
				return nil, nil, err
			}
			for i, g := range neurons[0] {
				d.Channels[i].Conductance = compartment.Fixed(g)
			}
			return integrateStiff(d, 0.01)(ctx, drive)
		},
	}
}
