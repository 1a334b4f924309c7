package rmm

import (
	"math"

	"neurofit/lib/neuron"
)

// guard keeps one cell's free run sensible where it leaves the training data,
// about which the networks know nothing. It does not act within those data.
type guard struct {
	Floor   float64 `json:"floor_mV"`    // The voltage never falls below this,
	Ceiling float64 `json:"ceiling_mV"`  // nor rises above this.
	Lowest  float64 `json:"lowest_mV"`   // Below the lowest training voltage
	Leak    float64 `json:"leak_per_ms"` // this further leak pulls it back.
	// Plateau is the highest that the training voltage reached when averaged
	// over plateauTime. An outward current ends any stay above it.
	Plateau float64 `json:"plateau_mV"`
}

const (
	plateauTime = 10 // ms.
	plateauPull = 2  // Per ms.
	guardMargin = 5  // mV.
)

// newGuard derives a guard from a cell's voltage in each sweep, and its passive leak.
func newGuard(voltages [][]float64, step, leak float64) guard {
	lowest, highest, plateau := math.Inf(1), math.Inf(-1), math.Inf(-1)
	for _, voltage := range voltages {
		slow := voltage[0]
		for _, v := range voltage {
			slow += step / (step + plateauTime) * (v - slow)
			lowest, highest = min(lowest, v), max(highest, v)
			plateau = max(plateau, slow)
		}
	}
	// Three times the current moves a passive cell at most two more spans down.
	floor := lowest - 2*(plateau-lowest) - guardMargin
	ceiling := highest + 2*guardMargin
	if plateau > highest-2*guardMargin { // Without spikes the same holds upwards.
		plateau += 2 * (plateau - lowest)
		ceiling = plateau + 2*guardMargin
	}
	return guard{
		Floor:   max(floor, min(lowest, -250)),
		Ceiling: min(ceiling, neuron.VoltageLimit),
		Lowest:  lowest,
		Leak:    leak,
		Plateau: plateau + guardMargin,
	}
}

func (g guard) valid() bool { return g.Floor <= g.Lowest && g.Lowest < g.Ceiling && g.Leak >= 0 }

// restrain corrects the voltage v after a step, and updates its running mean slow.
func (g *guard) restrain(v float64, slow *float64, step float64) float64 {
	if v < g.Lowest {
		v = g.Lowest + (v-g.Lowest)/(1+step*g.Leak)
	}
	if *slow > g.Plateau {
		v -= step * plateauPull * (*slow - g.Plateau)
	}
	v = min(max(v, g.Floor), g.Ceiling)
	*slow += step / (step + plateauTime) * (v - *slow)
	return v
}
