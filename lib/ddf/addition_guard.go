package ddf

import (
	"errors"
	"slices"

	"neurofit/internal/num"
)

const (
	rangeMargin = 5    // mV by which a Guard's range exceeds the training data's.
	floorDepth  = 40   // mV below its range to which the voltage may go.
	pullTime    = 1    // ms in which a coordinate's excess over its range is taken off the voltage.
	wallTime    = 0.05 // Time constant of the leak beyond the floor and the ceiling, ms.
)

// Guard keeps a Model's voltage bounded whatever its weights. The paper has
// none. It does three things:
//
//   - The field adds to a passive membrane, and sees each coordinate clipped to
//     its trained range, so beyond that range the cell is passive.
//   - An average of the voltage that rises above its range repolarises the
//     cell, which therefore cannot linger at the top of a spike.
//   - Only the input I can carry the voltage above High[0] or more than 40 mV
//     below Low[0], and by at most 0.05 ms × |I| / capacitance.
type Guard struct {
	Offset float64   `json:"offset"` // The passive membrane adds Offset − Leak·V, in mV per step.
	Leak   float64   `json:"leak"`
	Low    []float64 `json:"low"` // The range of each coordinate, mV.
	High   []float64 `json:"high"`
}

// cover sets the guard's range to hold states, with a margin.
func (g *Guard) cover(states [][]float64) {
	g.Low, g.High = slices.Clone(states[0]), slices.Clone(states[0])
	for _, state := range states {
		for k, x := range state {
			g.Low[k] = min(g.Low[k], x-rangeMargin)
			g.High[k] = max(g.High[k], x+rangeMargin)
		}
	}
}

func (g *Guard) check(dimension int) error {
	if g == nil {
		return nil
	}
	below := func(low, high float64) bool { return low < high }
	ordered := len(g.Low) == dimension && slices.EqualFunc(g.Low, g.High, below)
	if !ordered || !num.Finite(g.Offset, g.Leak) {
		return errors.New("the guard needs a finite leak, and a range for each coordinate")
	}
	return nil
}

// passive returns the next voltage without field or input, and stores the
// state, held to its range, in clipped.
func (g *Guard) passive(clipped, state []float64, step float64) float64 {
	next := state[0] + g.Offset - g.Leak*state[0]
	for k, x := range state {
		clipped[k] = clip(x, g.Low[k], g.High[k])
		if k > 0 && x > g.High[k] { // An average above its range repolarises the cell.
			next -= pull(step) * (x - g.High[k])
		}
	}
	return next
}

// pull returns the share of a coordinate's excess that one step removes.
func pull(step float64) float64 { return step / (step + pullTime) }

// limit clips a voltage to the floor and the ceiling.
func (g *Guard) limit(v float64) float64 { return clip(v, g.Low[0]-floorDepth, g.High[0]) }

// clip branches, which is several times as fast here as min and max.
func clip(x, low, high float64) float64 {
	if x < low {
		return low
	}
	if x > high {
		return high
	}
	return x
}
