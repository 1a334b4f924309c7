package project

import (
	"math"
	"math/rand/v2"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/stimulus"
	"neurofit/reproduce/course"
)

// simulatedCell stands in for the real one, and repeats its spikes about as well.
func simulatedCell() Cell {
	drive := noise(0.15, 0.15, 3, 1)
	const origin = "This is a SIMULATED cell with noise, because the real recording is not on this computer.\n" +
		"To get the real one, run `make recordings` in the neurofit folder, and then run this notebook again."
	return Cell{Recording: respond(drive, 2), Repeat: respond(drive, 3), Origin: origin}
}

// noise returns a current with a mean and a standard deviation in nA, and a correlation time in ms.
func noise(mean, deviation, correlation float64, seed uint64) []float64 {
	source := stimulus.OrnsteinUhlenbeck{
		Mean: mean, Rate: 1 / correlation, Noise: deviation * math.Sqrt(2/correlation), Seed: seed,
	}
	return course.Must(source.Stimulus(longestCell-cellStep, cellStep)).Current
}

// respond simulates the NaKL neuron, slowed down to broaden its spikes, with a potassium current that makes it adapt.
// The cell also gets a noisy current that the experimenter cannot see, and the electrode adds noise of its own.
func respond(drive []float64, seed uint64) recording.Recording {
	const (
		substeps   = 10
		h          = cellStep / substeps // ms.
		slowing    = 2
		density    = 25   // µA/cm² for each nA.
		opening    = 0.01 // Of the adaptation's conductance during a spike, mS/cm² per ms.
		closing    = 80   // Its time constant, ms.
		potassium  = -80  // mV.
		electrode  = 0.2  // mV.
		unseenSize = 0.02 // nA.
	)
	var model neuron.NaKL
	state, slopes, adaptation := model.Initial(), model.Initial(), 0.0
	unseen, random := noise(0, unseenSize, 5, seed), rand.New(rand.NewPCG(seed, 0))
	voltage := make([]float64, len(drive))
	for n := range drive {
		voltage[n] = state[0] + electrode*random.NormFloat64()
		for range substeps {
			model.Derivative(slopes, state, density*(drive[n]+unseen[n])-adaptation*(state[0]-potassium))
			for k := range state {
				state[k] += h / slowing * slopes[k]
			}
			adaptation -= h * adaptation / closing
			if state[0] > spikeLevel {
				adaptation += h * opening
			}
		}
	}
	return recording.Recording{
		Name: "A SIMULATED neuron with noise (\"make recordings\" gets the real one)",
		Step: cellStep, Voltage: voltage, Current: drive, Unit: recording.Nanoampere,
	}
}

// Twins returns made-up spike times, in ms: those of a cell, and of two models that are equally good by construction.
// Some seconds are easy for both models and some are hard, as with a real cell.
func Twins(duration float64, seed int) (truth, a, b []float64) {
	random := rand.New(rand.NewPCG(uint64(seed), 7))
	ease := make([]float64, int(duration/1000)+1) // For each second, the chance that a spike is forecast on time.
	for second := range ease {
		ease[second] = 0.2 + 0.8*random.Float64()
	}
	guess := func(time float64) float64 {
		if random.Float64() < ease[int(time/1000)] {
			return time + 1
		}
		return time + 3*precision
	}
	for time := 30.0; time < duration-3*precision; time += 20 + 70*random.ExpFloat64() {
		truth, a, b = append(truth, time), append(a, guess(time)), append(b, guess(time))
	}
	return truth, a, b
}
