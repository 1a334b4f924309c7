package main

import (
	"math"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/stimulus"
)

// The neurons of Fisco-Compte et al. (2024), with its Euler steps and the
// stepwise test currents of its Table 1.
func init() {
	addStepped("morris-lecar", "calcium and potassium, two variables",
		neuron.NewMorrisLecar(), 0.05, randomSteps(20, 60))
	addStepped("fitzhugh-nagumo", "a cubic oscillator without units",
		neuron.NewFitzHughNagumo(), 0.05, randomSteps(0.07, 0.09))
	addStepped("fitzhugh-rinzel", "fitzhugh-nagumo with a third, slow variable",
		neuron.NewFitzHughRinzel(), 0.05, randomSteps(0.05, 0.07))
	addStepped("wang", "a pyramidal soma with sharp spikes",
		neuron.NewWang(), 0.005, randomSteps(-3, 3))
}

// addStepped offers a neuron that takes Euler steps of the given length, in ms.
func addStepped(name, about string, m neuron.Model, step float64, drive driveFunc) {
	addSimulation(simulation{
		name:     name,
		about:    about + ", under random steps",
		duration: 5000,
		step:     step,
		drive:    drive,
		run:      integrate(m, neuron.Euler, step),
	})
}

// randomSteps returns a drive that takes a new level between lo and hi every 100 ms.
func randomSteps(lo, hi float64) driveFunc {
	const paperSeed = 80085
	return func(duration, step float64, seed uint64) (recording.Stimulus, error) {
		steps := math.Round(duration / step)
		hold := max(math.Round(100/step), 1) // Steps at each level.
		hold = min(hold, steps)
		count := int(math.Ceil(steps / hold))
		folded := uint32(seed ^ seed>>32) // NumPy's generator takes 32 bits.
		levels := stimulus.UniformLevels(count, lo, hi, paperSeed+folded)
		drive, err := stimulus.Stepwise{Levels: levels, Hold: hold * step}.Stimulus(step)
		if err == nil {
			drive.Current = drive.Current[:int(steps)+1]
		}
		return drive, err
	}
}
