package rmm

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/stimulus"
	"neurofit/reproduce/course"
)

// Threshold is the voltage, in mV, whose upward crossings count as the simulated cell's spikes.
const Threshold = -31

// Experiment describes a simulated recording. The cell has 1 nF, a leak, and sodium and potassium currents.
type Experiment struct {
	Duration    float64 // ms.
	Seed        uint64  // Chooses the currents and the noise.
	Noise       float64 // The electrode's error, as a standard deviation in mV.
	Extra       float64 // A steady current added to the injected one, nA.
	Correlation float64 // The time for which the injected current remembers itself, ms; 0 means 1.
	Unseen      float64 // The standard deviation of a current that nobody records, nA.
	Synapse     float64 // The greatest conductance of an inhibitory synapse from a second cell, µS.
}

// Cell is a simulated recording, and the truth that no electrode would show.
type Cell struct {
	recording.Recording
	Partner  recording.Recording // The second cell.
	Ionic    []float64           // The outward current through the cell's own channels, leak included, nA.
	Synaptic []float64           // The outward current through the synapse, nA.
}

// Training returns the recording that the lesson's models learn from.
func Training() Cell { return Simulate(Experiment{Duration: 8000, Seed: 1, Noise: 0.02}) }

// Test returns a recording of the same cell under another current.
func Test() Cell { return Simulate(Experiment{Duration: 4000, Seed: 2, Noise: 0.02}) }

// Simulate records the stand-in for a crab's neuron that the paper's notebook uses, without its slow h-current.
func Simulate(e Experiment) Cell {
	const dt = 0.2 // ms.
	noisy := func(mean, deviation, correlationTime float64, stream uint64) recording.Stimulus {
		rate := 1 / correlationTime
		process := stimulus.OrnsteinUhlenbeck{
			Mean: mean, Rate: rate, Noise: deviation * math.Sqrt(2*rate), Seed: 3*e.Seed + stream,
		}
		return course.Must(process.Stimulus(e.Duration, dt))
	}
	// The first cell gets a quick current around 1 nA. Its partner gets a slow one, and so fires in bouts.
	injected, total := noisy(1+e.Extra, 2.5, cmp.Or(e.Correlation, 1), 0), noisy(0, e.Unseen, 20, 1)
	floats.Add(total.Current, injected.Current)

	pair := neuron.NewHalfCentre()
	pair[0].HMax, pair[0].SynMax, pair[0].Start = 0, e.Synapse, -50
	pair[1].HMax, pair[1].SynMax = 0, 0
	drives := [2]recording.Stimulus{total, noisy(0.6, 1, 100, 2)}
	circuit, inward, err := pair.Simulate(context.Background(), drives)
	circuit = course.Must(circuit, err)

	cell := Cell{Recording: circuit[0], Partner: circuit[1], Synaptic: inward[0]}
	cell.Current = injected.Current
	floats.Scale(-1, cell.Synaptic)
	// The cell was stepped by Euler's rule, so the balance of currents gives its channels' current exactly.
	for t := range cell.Len() - 1 {
		charging := (cell.Voltage[t+1] - cell.Voltage[t]) / dt
		cell.Ionic = append(cell.Ionic, total.Current[t]-cell.Synaptic[t]-charging)
	}
	cell.Ionic = append(cell.Ionic, cell.Ionic[len(cell.Ionic)-1])

	random := rand.New(rand.NewPCG(e.Seed, 3))
	for t := range cell.Voltage {
		cell.Voltage[t] += e.Noise * random.NormFloat64()
		cell.Partner.Voltage[t] += e.Noise * random.NormFloat64()
	}
	return cell
}
