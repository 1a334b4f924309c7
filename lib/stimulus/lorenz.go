package stimulus

import (
	"cmp"
	"fmt"
	"math"

	"neurofit/lib/recording"
)

// Lorenz is a chaotic current proportional to x in the Lorenz (1963) system
//
//	x' = 10 (y − x),  y' = x (28 − z) − y,  z' = x y − 8z/3.
//
// It sweeps a cell through its whole voltage range, slowly enough for the
// membrane to follow. The zero value is the stimulus of Clark et al. (2022),
// which spans ±56 µA/cm².
type Lorenz struct {
	Start     [3]float64            // x, y and z at time zero; all zero means (1, 0.2, 19).
	Amplitude float64               // Current per unit of x; 0 means 3.
	Speed     float64               // Lorenz time units per ms; 0 means 0.1.
	Unit      recording.CurrentUnit // Empty means µA/cm².
}

// lorenzStep is the longest Runge-Kutta step, in Lorenz time units.
const lorenzStep = 0.002

// Stimulus samples the current every step ms from 0 to duration ms.
func (l Lorenz) Stimulus(duration, step float64) (recording.Stimulus, error) {
	const mostSteps = 1e9
	speed := cmp.Or(l.Speed, 0.1)
	if !(step > 0 && duration >= step && speed > 0) {
		return recording.Stimulus{}, fmt.Errorf(
			"a Lorenz stimulus needs a positive step and speed and at least one step; "+
				"got %g ms in steps of %g ms at speed %g", duration, step, speed)
	}
	samples := math.Round(duration/step) + 1
	substeps := max(math.Ceil(speed*step/lorenzStep-1e-9), 1) // Of Runge-Kutta, from one sample to the next.
	if !(samples*substeps <= mostSteps) {
		const tooLong = "a Lorenz stimulus of %g ms takes over %g steps; shorten it"
		return recording.Stimulus{}, fmt.Errorf(tooLong, duration, mostSteps)
	}
	state := lorenzState(cmp.Or(l.Start, [3]float64{1, 0.2, 19}))
	current := make([]float64, int(samples))
	for i := range current {
		current[i] = cmp.Or(l.Amplitude, 3) * state[0]
		for range int(substeps) {
			state = state.advance(speed * step / substeps)
		}
	}
	return checked("Lorenz stimulus", step, current, cmp.Or(l.Unit, recording.MicroamperePerCm2))
}

type lorenzState [3]float64

func (s lorenzState) slope() lorenzState {
	x, y, z := s[0], s[1], s[2]
	return lorenzState{10 * (y - x), x*(28-z) - y, x*y - 8*z/3}
}

func (s lorenzState) plus(h float64, slope lorenzState) lorenzState {
	return lorenzState{s[0] + h*slope[0], s[1] + h*slope[1], s[2] + h*slope[2]}
}

// advance takes one classical Runge-Kutta step of length h.
func (s lorenzState) advance(h float64) lorenzState {
	k1 := s.slope()
	k2 := s.plus(h/2, k1).slope()
	k3 := s.plus(h/2, k2).slope()
	k4 := s.plus(h, k3).slope()
	return s.plus(h/6, k1.plus(2, k2).plus(2, k3).plus(1, k4))
}
