// Package family generates degenerate populations: neurons of one model whose
// conductances differ several-fold but whose slow and ultra-slow dynamic input
// conductances (DICs) at threshold are the same, so that they fire alike.
package family

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"neurofit/lib/dic/compensation"
	"neurofit/lib/neuron/conductance"
)

// Target is a point (g_s, g_u) in the plane of DICs.
type Target struct{ Slow, UltraSlow float64 }

// Range is an interval of values.
type Range struct{ Low, High float64 }

// At returns the value the given share of the way from Low to High.
func (r Range) At(share float64) float64 { return r.Low + share*(r.High-r.Low) }

// Share is the inverse of At.
func (r Range) Share(value float64) float64 { return (value - r.Low) / (r.High - r.Low) }

// Family is a model with a recipe for its neurons and a protocol for observing them.
type Family struct {
	Model     *conductance.Model
	Threshold float64 // Voltage at which DICs are set, mV.

	// First a spontaneously active neuron is made. The leak is drawn from a
	// Gamma law with the mean and variance of Leak, the channels in Drawn
	// uniformly and in proportion to the leak, and BaseSolved are solved for Base.
	Leak       Range
	Drawn      map[string]Range
	Base       compensation.DIC
	BaseSolved []string

	// Then the two channels named by Solved are solved again for the target,
	// with Iterations of compensation. Guess, which may be nil, gives the value
	// from which a solved channel starts, or false to leave it.
	Solved     func(Target) []string
	Guess      func(channel string, target Target) (float64, bool)
	Iterations int

	Slow, UltraSlow     Range   // The box from which datasets draw targets.
	Duration, Transient float64 // A simulation ends at Duration and is kept from Transient, ms.
	NoiseStep           float64 // Spacing of the noisy current's samples, ms.

	extraNoise float64 // Beyond NoiseDeviation; see WithNoise.
}

// STG returns the paper's family of stomatogastric neurons.
func STG() Family {
	return Family{
		Model:      conductance.STG(),
		Threshold:  -51,
		Leak:       Range{0.007, 0.014},
		Drawn:      map[string]Range{"Kd": {70, 140}, "CaT": {3, 7}, "CaS": {6, 22}, "KCa": {140, 180}},
		Base:       compensation.DIC{Fast: -6.2, Slow: 4, UltraSlow: 5},
		BaseSolved: []string{"Na", "A", "H"},
		Solved: func(t Target) []string {
			switch {
			case t.UltraSlow < 0:
				return []string{"CaS", "A"}
			case t.Slow >= 0:
				return []string{"A", "H"}
			}
			return []string{"CaS", "H"}
		},
		Guess: func(channel string, t Target) (float64, bool) {
			return 34.12021074772369 - 2.3296612301271464*t.Slow, channel == "CaS" // The authors' linear fit.
		},
		Iterations: 5,
		Slow:       Range{-20, 20},
		UltraSlow:  Range{0, 20},
		Duration:   6000,
		Transient:  3000,
		NoiseStep:  0.1,
	}
}

// DA returns the paper's family of dopaminergic neurons.
func DA() Family {
	return Family{
		Model:      conductance.DA(),
		Threshold:  -55.5,
		Leak:       Range{0.0087, 0.017},
		Drawn:      map[string]Range{"Kd": {6, 10}, "CaL": {0.015, 0.075}, "NMDA": {0.012, 0.012}},
		Base:       compensation.DIC{Fast: -12.95, Slow: 0.5, UltraSlow: 5},
		BaseSolved: []string{"Na", "CaN", "ERG"},
		Solved: func(t Target) []string {
			if t.Slow < 0 {
				return []string{"CaL", "ERG"}
			}
			return []string{"Kd", "ERG"}
		},
		Slow:      Range{-10, 15},
		UltraSlow: Range{0, 20},
		Duration:  12000,
		Transient: 3000,
		NoiseStep: 0.05,
	}
}

// ByName returns the family called "stg" or "da", in either case.
func ByName(name string) (Family, error) {
	switch strings.ToLower(name) {
	case "stg":
		return STG(), nil
	case "da":
		return DA(), nil
	}
	return Family{}, fmt.Errorf("unknown model %q; choose stg or da", name)
}

// DrawTarget returns a target drawn uniformly from the family's box.
func (f Family) DrawTarget(random *rand.Rand) Target {
	return Target{f.Slow.At(random.Float64()), f.UltraSlow.At(random.Float64())}
}

// Draw returns the random part of a neuron: its leak and its Drawn channels, with the others at zero.
func (f Family) Draw(random *rand.Rand) []float64 {
	mean, width := f.Leak.At(0.5), f.Leak.High-f.Leak.Low
	// A uniform law has the variance width²/12, and a Gamma law mean²/shape.
	shape := 12 * mean * mean / (width * width)
	leak := distuv.Gamma{Alpha: shape, Beta: shape / mean, Src: random}.Rand()
	neuron := make([]float64, len(f.Model.Channels))
	for c, channel := range f.Model.Channels {
		if span, ok := f.Drawn[channel.Name]; ok {
			neuron[c] = span.At(random.Float64()) * leak / mean
		}
	}
	neuron[len(neuron)-1] = leak
	return neuron
}

// ApplyGuess gives the channels that will be solved for the target their starting values, if the family has a Guess.
func (f Family) ApplyGuess(neuron []float64, solved []string, target Target) {
	if f.Guess == nil {
		return
	}
	for _, name := range solved {
		value, guessed := f.Guess(name, target)
		if !guessed {
			continue
		}
		if c := f.Model.Index(name); c >= 0 { // Compensate reports an unknown name.
			neuron[c] = value
		}
	}
}
