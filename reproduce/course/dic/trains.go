package dic

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"neurofit/lib/dic"
	"neurofit/lib/neuron/population"
	"neurofit/lib/spike"
	"neurofit/reproduce/course"
)

// Case is a simulated neuron: the target for which it was made, and its spike times.
type Case struct {
	Target Target
	Spikes []float64
}

// Maker makes a random neuron with the DICs of a target.
type Maker = func(random *rand.Rand, target Target) []float64

// libraryMaker is for the pictures and the hidden neurons, which must not depend on a student's functions.
func libraryMaker() Maker {
	generator := course.Must(stg().Generator())
	return func(random *rand.Rand, target Target) []float64 { return course.Must(generator.Neuron(random, target)) }
}

// Simulate runs neurons without input for 6 s, and returns the spike times of the last 3 s of each.
func Simulate(neurons [][]float64) [][]float64 {
	var trains [][]float64
	for _, response := range respond(neurons, stg().Protocol()) {
		trains = append(trains, response.Spikes)
	}
	return trains
}

func respond(neurons [][]float64, protocol population.Protocol) []population.Response {
	return course.Must(population.Simulate(context.Background(), stg().Model, neurons, protocol))
}

// A train with fewer spikes counts as silent.
const fewestSpikes = 3

// Bank draws n targets from the prior, and makes and simulates a neuron for each. It leaves out the rare silent ones.
func Bank(random *rand.Rand, n int, makeNeuron Maker) []Case {
	targets, neurons := Prior(random, n), make([][]float64, n)
	for i := range n {
		neurons[i] = makeNeuron(random, targets[i])
	}
	var bank []Case
	for i, spikes := range Simulate(neurons) {
		if len(spikes) >= fewestSpikes {
			bank = append(bank, Case{targets[i], spikes})
		}
	}
	return bank
}

// Hidden returns the case of a neuron that the library makes for a target. Its conductances stay hidden.
func Hidden(target Target, seed uint64) Case {
	const stream = 1 // Not that of Random, so no seed puts a hidden neuron in a bank.
	g := libraryMaker()(rand.New(rand.NewPCG(seed, stream)), target)
	return Case{target, Simulate([][]float64{g})[0]}
}

// Burster returns the hidden neuron with which the lesson shows a posterior of bursts.
func Burster() Case { return Hidden(Target{Slow: -8, UltraSlow: 10}, 1) }

// Spiker returns the hidden neuron with which the lesson shows a posterior of steady spikes.
func Spiker() Case { return Hidden(Target{Slow: 8, UltraSlow: 10}, 1) }

// Report describes trains in a line: how many burst, and the medians of the three intervals of Summary.
func Report(trains ...[]float64) string {
	bursting, intervals := 0, make([][]float64, 3)
	for _, spikes := range trains {
		if spike.Classify(spikes) == spike.Bursting {
			bursting++
		}
		for k, logInterval := range Summary(spikes) {
			intervals[k] = append(intervals[k], math.Exp(logInterval))
		}
	}
	return fmt.Sprintf("%3d of %3d burst; shortest interval %3.0f ms, mean %3.0f ms, longest %3.0f ms",
		bursting, len(trains), median(intervals[0]), median(intervals[1]), median(intervals[2]))
}

func median(values []float64) float64 {
	return stat.Quantile(0.5, stat.Empirical, slices.Sorted(slices.Values(values)), nil)
}

// Summary returns the natural logarithms of a train's shortest, mean and longest interval, each in ms.
// All three are +Inf for a silent train, which is so infinitely far from any other.
func Summary(spikes []float64) []float64 {
	if len(spikes) < fewestSpikes {
		return []float64{math.Inf(1), math.Inf(1), math.Inf(1)}
	}
	last := len(spikes) - 1
	shortest, longest := math.Inf(1), 0.0
	for i := range last {
		interval := spikes[i+1] - spikes[i]
		shortest, longest = min(shortest, interval), max(longest, interval)
	}
	mean := (spikes[last] - spikes[0]) / float64(last)
	return []float64{math.Log(shortest), math.Log(mean), math.Log(longest)}
}

// Prior draws n targets from the prior: g_s is uniform from −20 to 20, and g_u from 0 to 20.
func Prior(random *rand.Rand, n int) []Target {
	targets := make([]Target, n)
	for i := range targets {
		targets[i] = stg().DrawTarget(random)
	}
	return targets
}

// Slows returns the g_s of each target.
func Slows(targets []Target) []float64 {
	return mapped(targets, func(t Target) float64 { return t.Slow })
}

// Narrowed returns the targets with each g_s pulled halfway to their mean.
func Narrowed(targets []Target) []Target {
	mean, narrowed := stat.Mean(Slows(targets), nil), slices.Clone(targets)
	for i := range narrowed {
		narrowed[i].Slow = (narrowed[i].Slow + mean) / 2
	}
	return narrowed
}

// Network gives a coupling layer its shift and the logarithm of its stretch, from the coordinate that it keeps.
type Network = func(kept float64) (shift, logScale float64)

// Layer is a coupling layer of a trained flow: the coordinate that it moves, and its network.
type Layer struct {
	Moved   int
	Network Network
}

var trained = sync.OnceValue(func() dic.PaperNetwork { return course.Must(dic.Pretrained("stg")).PaperNetwork() })

// Flow has the library's trained network read a train. It returns the layers that carry a standard normal point
// to that train's posterior, in the order in which to apply them. The library itself narrows that normal by 2%,
// which the lesson leaves out.
func Flow(spikes []float64) []Layer {
	const window = 65 // The most spikes that the network reads at once.
	network := trained()
	reading, _, _ := network.Read(spikes[:min(len(spikes), window)])
	var layers []Layer
	for k := network.Couplings - 1; k >= 0; k-- {
		layers = append(layers, Layer{Moved: k % 2, Network: func(kept float64) (shift, logScale float64) {
			return network.Coupling(k, [2]float64{kept, kept}, reading) // It reads only the kept coordinate.
		}})
	}
	return layers
}

// ToBox squeezes the plane into the box of targets, so that a standard normal point becomes a draw from the prior.
func ToBox(y [2]float64) Target {
	share := distuv.UnitNormal.CDF
	return Target{Slow: stg().Slow.At(share(y[0])), UltraSlow: stg().UltraSlow.At(share(y[1]))}
}

// LogNormal returns the logarithm of the standard normal density at a point of the plane.
func LogNormal(y [2]float64) float64 {
	return distuv.UnitNormal.LogProb(y[0]) + distuv.UnitNormal.LogProb(y[1])
}
