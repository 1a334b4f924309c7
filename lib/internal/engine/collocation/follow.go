package collocation

import (
	"math"

	"neurofit/lib/internal/numeric/vec"
)

// Guidance says how the data steer the model along a track.
type Guidance struct {
	Block   int       // M: the voltage is re-injected every M samples; even. 0 means never.
	Nudging float64   // A constant control u, per ms.
	Control []float64 // Added to Nudging on equal pieces of the track; one per control column.
}

// Follow runs the model along the track from a state. It stores the model's
// voltage less the measured one in residuals and, unless it is nil, their
// derivatives in the rows of jacobian. It returns false if a step has no solution.
func (s *System) Follow(track Track, start []float64, guide Guidance, residuals []float64, jacobian *vec.Matrix) bool {
	const flushEvery = 64 // Steps.
	s.SetState(start)
	s.resetRows()
	s.clamped = false
	s.control = guide.Nudging
	s.tolerance = track.Tolerance

	observed := 0 // Residuals so far.
	observe := func(weight, gap float64, row int) {
		if weight == 0 { // The node lies between samples.
			return
		}
		residuals[observed] = weight * gap
		if jacobian != nil {
			combine(vec.Row(*jacobian, observed), s.rows, []term{{row * s.width, weight}})
		}
		observed++
	}
	observe(1, start[0]-track.legs[0].measured.start, voltageRows)

	nextInjection := guide.Block // A sample.
	for i := range track.legs {
		l := &track.legs[i]
		controlColumn := s.columns.spare()
		if pieces := len(guide.Control); pieces > 0 {
			piece := max(l.sample-1, 0) * pieces / track.samples
			s.control = guide.Nudging + guide.Control[piece]
			controlColumn = s.columns.Control(piece)
		}
		s.measured = l.measured
		if !s.advance(l.spacing, l.injected) {
			return false
		}
		if jacobian != nil {
			s.propagate(controlColumn)
			if i%flushEvery == 0 {
				s.flushRows()
			}
		}
		observe(l.weight.mid, s.voltage.mid-l.measured.mid, voltageRows+1)
		observe(l.weight.end, s.voltage.end-l.measured.end, voltageRows+2)
		if guide.Block > 0 && l.sample >= nextInjection {
			// Re-injection. The measured voltage depends on no unknown, so its derivatives
			// are zero. The gates and their derivatives carry on.
			s.voltage.end = l.measured.end
			clear(s.row(voltageRows))
			nextInjection = (l.sample/guide.Block + 1) * guide.Block
		}
	}
	return true
}

// Clamp takes a step of duration ms along which the voltage goes linearly
// between two values. It returns false if the step has no solution.
func (s *System) Clamp(duration, from, to float64) bool {
	s.clamped = true
	s.control = 0
	s.tolerance = fineTolerance
	s.measured = trio{from, (from + to) / 2, to}
	return s.advance(duration/2, pair{})
}

// Free lets the model run for duration ms while the current goes linearly
// between two values. Where a step has no solution, or the voltage leaps, it
// takes shorter ones, and it returns false if even those fail.
func (s *System) Free(duration, from, to float64) bool {
	const mostHalvings = 10
	s.clamped = false
	s.control = 0
	s.tolerance = fineTolerance
	return s.halving(duration, from, to, mostHalvings)
}

// halving tries the whole step, and failing that its two halves, which it may halve in turn.
func (s *System) halving(duration, from, to float64, halvings int) bool {
	middle := (from + to) / 2
	injected := pair{mid: (from + middle) * duration / 4, end: middle * duration}
	solved := s.advance(duration/2, injected)
	smooth := math.Abs(s.voltage.end-s.voltage.start) < longestMove
	if solved && (smooth || halvings == 0) {
		return true
	}
	s.rewind()
	if halvings == 0 {
		return false
	}
	return s.halving(duration/2, from, middle, halvings-1) && s.halving(duration/2, middle, to, halvings-1)
}

// rewind goes back to the start of the last step.
func (s *System) rewind() {
	s.voltage, s.calcium = uniform(s.voltage.start), uniform(s.calcium.start)
	s.ionic, s.filling = uniform(s.ionic.start), uniform(s.filling.start)
	for i := range s.gates {
		s.gates[i].x = uniform(s.gates[i].x.start)
	}
}
