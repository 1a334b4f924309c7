package main

import (
	"context"
	"math"
	"math/rand/v2"

	"neurofit/lib/dic/family"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
)

func init() {
	bursting := family.Target{Slow: -8, UltraSlow: 10}
	addSimulation(familySimulation(family.STG(), bursting, "a bursting stomatogastric neuron"))
	pacemaking := family.Target{Slow: 1, UltraSlow: 5}
	addSimulation(familySimulation(family.DA(), pacemaking, "a pacemaking dopaminergic neuron"))
}

// familySimulation offers one fixed neuron with the target DICs.
func familySimulation(f family.Family, target family.Target, about string) simulation {
	return simulation{
		name:     f.Model.Name,
		about:    about + "; no current, or noise with --seed",
		duration: f.Duration,
		step:     f.NoiseStep,
		drive:    familyNoise(f),
		run:      runFamilyMember(f, target),
	}
}

// familyNoise gives no current for seed 0, and the family's noise for any other.
func familyNoise(f family.Family) driveFunc {
	return func(duration, step float64, seed uint64) (recording.Stimulus, error) {
		samples := int(math.Round(duration/step)) + 1
		drive := recording.Stimulus{Step: step, Unit: recording.MicroamperePerCm2, Current: make([]float64, samples)}
		if seed == 0 {
			return drive, nil
		}
		if step > 0.2 {
			return drive, usageErrorf("the noisy current needs a --dt of at most 0.2ms")
		}
		noisy := f
		noisy.Transient = 0
		noisy.Duration = duration
		noisy.NoiseStep = step
		random := rand.New(rand.NewPCG(seed, 0))
		copy(drive.Current, noisy.NoisyProtocol(random, 1).Currents[0])
		return drive, nil
	}
}

// runFamilyMember draws one neuron with the target DICs, always the same, and runs it.
func runFamilyMember(f family.Family, target family.Target) runFunc {
	const maxStep = 0.01 // ms.
	return func(ctx context.Context, drive recording.Stimulus) (recording.Circuit, []recording.Series, error) {
		random := rand.New(rand.NewPCG(1, 0))
		neurons, err := f.Population(random, target, 1)
		if err != nil {
			return nil, nil, err
		}
		d, err := compartment.Named(f.Model.Name)
		if err != nil {
			return nil, nil, err
		}
		for i, g := range neurons[0] {
			d.Channels[i].Conductance = compartment.Fixed(g)
		}
		return integrateStiff(d, maxStep)(ctx, drive)
	}
}
