package network

import (
	"math"
	"slices"

	"neurofit/lib/internal/numeric/vec"
)

// The screen is a second, small network. It guesses from a neuron's
// conductances how the neuron fires, a thousand times faster than a simulation.
const (
	screenWidth = 48
	// ScreenClasses counts its logits: silent, spiking and bursting. The
	// standardised logarithms of the descriptors follow them.
	ScreenClasses = 3
)

// Screen runs the screen on rows of ScreenInput.
func Screen[T any](o Ops[T], x T) T {
	for _, name := range []string{"screen0", "screen1", "screen2"} {
		x = o.GELU(o.Linear(name, x, screenWidth))
	}
	return o.Linear("screen.out", x, ScreenClasses+Descriptors)
}

// ScreenParameters lists the screen's parameters for a number of channels. A
// network without a screen has 0 and none.
func ScreenParameters(channels int) []Parameter {
	var c census
	if channels > 0 {
		Screen(&c, channels)
	}
	return c
}

// Relative returns the conductances over the leak, and last the leak itself.
func Relative(neuron []float64) []float64 {
	leak := neuron[len(neuron)-1]
	relative := make([]float64, len(neuron))
	for c, g := range neuron {
		relative[c] = g / leak
	}
	relative[len(neuron)-1] = leak
	return relative
}

// ScreenInput returns a row of standardised Relative conductances per neuron.
func (n *Network) ScreenInput(neurons [][]float64) vec.Matrix {
	x := vec.NewMatrix(len(neurons), len(n.Scaling.Conductances))
	for i, neuron := range neurons {
		for c, value := range Relative(neuron) {
			vec.Row(x, i)[c] = n.Scaling.Conductances[c].Apply(value)
		}
	}
	return x
}

// Misfits returns how unlike the wanted firing the screen expects each neuron
// to be: its chance of another class, plus the mean distance in logarithm from
// the positive ones of the wanted descriptors.
func (n *Network) Misfits(neurons [][]float64, class int, wanted [Descriptors]float64) []float64 {
	const batch = 256 // Keeps the hidden layers in cache.
	var misfits []float64
	for part := range slices.Chunk(neurons, batch) {
		guesses := Screen(n.ops(), n.ScreenInput(part))
		for guess := range slices.Chunk(guesses.Data, guesses.Cols) {
			distance, count := 0.0, 0.0
			for d, value := range wanted {
				if value > 0 {
					guessed := n.Scaling.Descriptors[d].undo(guess[ScreenClasses+d])
					distance += math.Abs(guessed - math.Log(value))
					count++
				}
			}
			softmax(guess[:ScreenClasses])
			misfits = append(misfits, 1-guess[class]+distance/count)
		}
	}
	return misfits
}
