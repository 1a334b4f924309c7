package ddf

import (
	"context"
	"math/rand/v2"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/stimulus"
	"neurofit/reproduce/course"
)

const (
	// Step is the time between the samples of the lesson's recordings, ms.
	Step = 0.1
	// History is how many samples of the true voltage a forecast may start from: 10 ms.
	History = 100

	// The current is chaotic, so over a longer time than this, in ms, it would differ between processors.
	duration = 300
	substeps = 5 // Runge–Kutta steps in each sample.
)

// Training returns the simulated recording that maps are fitted to.
func Training() recording.Recording { return Cell(1, 1) }

// Validation returns the simulated recording on which settings are compared.
func Validation() recording.Recording { return Cell(2, 1) }

// Test returns the simulated recording that is kept for the final score.
func Test() recording.Recording { return Cell(3, 1) }

// Cell simulates the paper's Hodgkin–Huxley neuron, NaKL, under a chaotic current in µA/cm².
// Each seed gives another current, and strength multiplies it: 1 is that of the training data.
func Cell(seed uint64, strength float64) recording.Recording {
	options := neuron.Options{Substeps: substeps}
	return course.Must(neuron.Simulate(context.Background(), neuron.NaKL{}, drive(seed, strength), options)).Recording()
}

// drive returns the paper's current, from the Lorenz system, with a random start near the authors' own.
func drive(seed uint64, strength float64) recording.Stimulus {
	random := rand.New(rand.NewPCG(seed, 0))
	near := func(x float64) float64 { return x + 6*(random.Float64()-0.5) }
	current := course.Must(stimulus.Lorenz{Start: [3]float64{near(0), near(0), near(20)}}.Stimulus(duration, Step))
	for n := range current.Current {
		current.Current[n] *= strength
	}
	return current
}

// Pair simulates two such neurons, joined by a gap junction whose conductance is in mS/cm².
// Their currents are those of Cell(4, 1) and Cell(5, 1).
func Pair(conductance float64) recording.Circuit {
	drives := [2]recording.Stimulus{drive(4, 1), drive(5, 1)}
	junction := neuron.GapJunction{Cells: [2]int{0, 1}, Conductance: [2]float64{conductance, conductance}}
	wiring := neuron.Wiring{Junctions: []neuron.GapJunction{junction}}
	pair := &drivenPair{Network: course.Must(neuron.NewNetwork([]neuron.Model{neuron.NaKL{}, neuron.NaKL{}}, wiring))}
	stepper, state := neuron.NewStepper(pair, neuron.RK4), pair.Initial()

	circuit := make(recording.Circuit, len(drives))
	for i, d := range drives {
		circuit[i] = recording.Recording{Step: Step, Unit: d.Unit, Current: d.Current}
		circuit[i].Voltage = []float64{state[i*statesPerCell]}
	}
	for n := range len(drives[0].Current) - 1 {
		// between is the current into cell i after k substeps.
		between := func(i int, k float64) float64 {
			return drives[i].Current[n] + k/substeps*(drives[i].Current[n+1]-drives[i].Current[n])
		}
		for k := 0.0; k < substeps; k++ {
			pair.second = between(1, k+0.5)
			stepper.Step(state, Step/substeps, between(0, k), between(0, k+1))
		}
		for i := range circuit {
			circuit[i].Voltage = append(circuit[i].Voltage, state[i*statesPerCell])
		}
	}
	return circuit
}

const statesPerCell = 4 // The voltage and three gates.

// drivenPair injects a current into the second cell too, where a Network drives only its first.
type drivenPair struct {
	*neuron.Network
	second float64 // µA/cm².
}

// Derivative implements neuron.Model.
func (p *drivenPair) Derivative(dst, state []float64, current float64) {
	p.Network.Derivative(dst, state, current)
	dst[statesPerCell] += p.second // NaKL's capacitance is 1 µF/cm².
}
