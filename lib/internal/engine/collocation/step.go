package collocation

import (
	"math"

	"neurofit/lib/internal/numeric/vec"
)

const (
	// Newton's method stops at a correction this small, in mV, and applies it
	// linearly, which leaves an error of the order of its square.
	fineTolerance  = 2e-3
	roughTolerance = 0.05 // On a thinned track.

	newtonRounds  = 30
	longestMove   = 20  // Of one Newton round, mV.
	calciumWeight = 100 // mV per µM, to judge both corrections on one scale.
)

// step is the work space of one Hermite-Simpson step.
type step struct {
	spacing   float64 // h, ms.
	tolerance float64 // Of Newton's method, mV.
	weights   block   // Integrates a trio from the start to each later node.
	injected  pair    // Integral of the injected current.
	control   float64 // u, per ms.
	measured  trio    // The voltage towards which the control pulls.
	clamped   bool    // The voltage is the measured one; only the rest is solved for.

	voltage, calcium trio
	ionic, filling   trio      // Sums of all currents, and of those that fill the pool.
	arguments, tanhs []float64 // Of all gates together, to be computed as vectors.
	membrane, influx flow      // Of all channels, and of those that fill the pool.
	ofVoltage        equation
	ofCalcium        equation
	inverse          struct{ vv, vc, cv, cc square } // Of the Newton matrix, by blocks.
}

// flow is how the charge through some channels depends on the trios of
// voltage and calcium, with the gates following them.
type flow struct{ byVoltage, byCalcium block }

// equation is the rule's defect for one variable, and its derivatives.
type equation struct {
	defect pair
	flow
}

// difference maps a trio to its change since the start.
var difference = block{trio{-1, 1, 0}, trio{-1, 0, 1}}

// advance takes one step from the end of the last, with nodes h ms apart, and
// reports whether Newton's method converged. The injected current comes as its
// exact integral, since Simpson's rule would miss its corners.
func (s *System) advance(h float64, injected pair) bool {
	stretch := 1.0 // The length of this step over that of the last.
	if h != s.spacing {
		stretch = min(h/s.spacing, 8)
		s.spacing = h
		s.weights = block{mid: trio{5, 8, -1}.scaled(h / 12), end: trio{1, 4, 1}.scaled(h / 3)}
	}
	s.injected = injected
	s.predict(stretch)
	for range newtonRounds {
		s.solveGates()
		s.sumCurrents()
		s.formEquations()
		voltage, calcium := s.correction()
		size := voltage.size() + calciumWeight*calcium.size() // mV.
		if size > longestMove {
			voltage = voltage.scaled(longestMove / size)
			calcium = calcium.scaled(longestMove / size)
		}
		s.voltage = s.voltage.plus(voltage.change())
		s.calcium = s.calcium.plus(calcium.change())
		if size < s.tolerance {
			s.moveGates(voltage.change(), calcium.change())
			return true
		}
	}
	return false
}

// extrapolate continues the parabola through t over a step stretch times as long.
func extrapolate(t trio, stretch float64) trio {
	bend := (t.start - 2*t.mid + t.end) / 2
	slope := (t.end - t.mid + bend) * stretch
	curve := bend * stretch * stretch
	return trio{t.end, t.end + slope + curve, t.end + 2*slope + 4*curve}
}

// predict guesses the new nodes from the last step's currents. Between spikes
// the guess is so good that one Newton round suffices.
func (s *System) predict(stretch float64) {
	for i := range s.gates {
		s.gates[i].x.start = s.gates[i].x.end
	}
	// ΔV = ∫ (I/A − ΣJ) / C
	lost := s.weights.apply(extrapolate(s.ionic, stretch))
	charge := s.injected.scaled(1 / s.area.value).plus(lost.scaled(-1))
	move := charge.scaled(1 / s.capacitance.value)
	if !(math.Abs(move.end) < longestMove) {
		move = pair{}
	}
	s.voltage = uniform(s.voltage.end).plus(move.change())
	if s.clamped {
		s.voltage = s.measured
	}
	if p := s.pool; p != nil {
		// dCa/dt = (rest − Ca)/decay − influx ΣJ(Ca)
		recovery := uniform((p.rest.value - s.calcium.end) / p.decay.value)
		outflow := extrapolate(s.filling, stretch).scaled(p.influx)
		slope := recovery.minus(outflow)
		s.calcium = uniform(s.calcium.end).plus(s.weights.apply(slope).change())
	}
}

// solveGates finds every gate at the new nodes, given the present guess of the voltage and of calcium.
func (s *System) solveGates() {
	var shift, shiftSlope trio
	if s.pool != nil {
		shift.start, shiftSlope.start = s.pool.shift.At(s.calcium.start)
		shift.mid, shiftSlope.mid = s.pool.shift.At(s.calcium.mid)
		shift.end, shiftSlope.end = s.pool.shift.At(s.calcium.end)
	}
	for i := range s.gates {
		g := &s.gates[i]
		if g.written != nil {
			continue
		}
		input := s.voltage
		if !g.feelsVoltage {
			input = s.calcium
			g.inputSlope = uniform(1)
		} else if g.feelsCalcium {
			input = input.plus(shift)
			g.inputSlope = shiftSlope
		}
		g.setArguments(ofGate(s.arguments, i), input)
	}
	vec.Tanh(s.tanhs, s.arguments)
	for i := range s.gates {
		if g := &s.gates[i]; g.written != nil {
			g.written.solve(g, s.voltage, s.calcium, &s.weights)
		} else {
			g.solve(ofGate(s.tanhs, i), &s.weights)
		}
	}
}

// sumCurrents adds up the channels' currents, and their derivatives.
func (s *System) sumCurrents() {
	s.ionic, s.filling = trio{}, trio{}
	s.membrane, s.influx = flow{}, flow{}
	for i := range s.channels {
		c := &s.channels[i]
		current, slope := c.conduct(s.voltage, &s.weights)
		s.ionic = s.ionic.plus(current)
		s.membrane.add(c, slope, &s.weights)
		if c.fillsPool {
			s.filling = s.filling.plus(current)
			s.influx.add(c, slope, &s.weights)
		}
	}
}

// conduct returns the channel's current and its slope in V at fixed gates, and
// sets each gate's share and effect.
func (c *channel) conduct(voltage trio, w *block) (current, slope trio) {
	drive, driveSlope := voltage.minus(uniform(c.reversal.value)), uniform(1)
	if c.flux != nil {
		drive.start, driveSlope.start = c.flux.At(voltage.start)
		drive.mid, driveSlope.mid = c.flux.At(voltage.mid)
		drive.end, driveSlope.end = c.flux.At(voltage.end)
	}
	// The product rule, without dividing by a gate that may be shut.
	full := drive.scaled(c.conductance.value) // The current with every gate open.
	open := uniform(1)                        // Π xᵖ of the gates so far.
	for i := range c.gates {
		g := &c.gates[i]
		lower := uniform(1) // xᵖ⁻¹.
		for range g.power - 1 {
			lower = lower.times(g.x)
		}
		factor := lower.times(g.x)
		g.share = full.times(open).times(lower).scaled(float64(g.power))
		for j := range i {
			c.gates[j].share = c.gates[j].share.times(factor)
		}
		open = open.times(factor)
	}
	for i := range c.gates {
		c.gates[i].setEffect(w)
	}
	c.open, c.drive = open, drive
	return full.times(open), open.times(driveSlope).scaled(c.conductance.value)
}

// add takes in one channel: the slope of its current at fixed gates, and the part that goes through each gate.
func (f *flow) add(c *channel, slope trio, w *block) {
	f.byVoltage.addTimes(w, slope)
	for i := range c.gates {
		g := &c.gates[i]
		if g.feelsVoltage {
			f.byVoltage.addTimes(&g.effect, g.byInput())
		}
		if g.feelsCalcium {
			f.byCalcium.addTimes(&g.effect, g.byCalcium())
		}
	}
}

// formEquations linearises, with integrals taken from the start of the step,
//
//	V − V₀ + ∫ [(ΣJ − I/A)/C + u (V − measured)] = 0
//	Ca − Ca₀ + ∫ [(Ca − rest)/decay + influx ΣJ(Ca)] = 0
func (s *System) formEquations() {
	w := &s.weights
	perCapacitance := 1 / s.capacitance.value

	v := &s.ofVoltage
	pull := s.voltage.minus(s.measured).scaled(s.control)
	outward := s.ionic.scaled(perCapacitance).plus(pull)
	injected := s.injected.scaled(-perCapacitance / s.area.value)
	v.defect = difference.apply(s.voltage).plus(w.apply(outward)).plus(injected)
	v.byVoltage = difference
	v.byVoltage.addTimes(&s.membrane.byVoltage, uniform(perCapacitance))
	v.byVoltage.addTimes(w, uniform(s.control))
	p := s.pool
	if p == nil {
		return
	}
	v.byCalcium = block{}
	v.byCalcium.addTimes(&s.membrane.byCalcium, uniform(perCapacitance))

	c := &s.ofCalcium
	decay := s.calcium.minus(uniform(p.rest.value)).scaled(1 / p.decay.value)
	loss := decay.plus(s.filling.scaled(p.influx))
	c.defect = difference.apply(s.calcium).plus(w.apply(loss))
	c.byVoltage = block{}
	c.byVoltage.addTimes(&s.influx.byVoltage, uniform(p.influx))
	c.byCalcium = difference
	c.byCalcium.addTimes(&s.influx.byCalcium, uniform(p.influx))
	c.byCalcium.addTimes(w, uniform(1/p.decay.value))
}

// correction inverts the Newton matrix, through the Schur complement of its
// calcium block, and returns the moves that cancel the defects.
func (s *System) correction() (voltage, calcium pair) {
	v, c, inverse := &s.ofVoltage, &s.ofCalcium, &s.inverse
	switch {
	case s.clamped && s.pool == nil:
		return pair{}, pair{}
	case s.clamped:
		return pair{}, c.byCalcium.unknown().inverse().apply(c.defect).scaled(-1)
	case s.pool == nil:
		inverse.vv = v.byVoltage.unknown().inverse()
		return inverse.vv.apply(v.defect).scaled(-1), pair{}
	}
	// The matrix has the blocks (A B; C D), and the Schur complement of D is A − B D⁻¹ C.
	alone := c.byCalcium.unknown().inverse()      // D⁻¹
	follows := alone.times(c.byVoltage.unknown()) // D⁻¹ C
	feeds := v.byCalcium.unknown().times(alone)   // B D⁻¹
	schur := v.byVoltage.unknown().minus(v.byCalcium.unknown().times(follows))
	inverse.vv = schur.inverse()
	inverse.vc = inverse.vv.times(feeds).scaled(-1)
	inverse.cv = follows.times(inverse.vv).scaled(-1)
	inverse.cc = alone.minus(follows.times(inverse.vc))

	voltage = inverse.vv.apply(v.defect).plus(inverse.vc.apply(c.defect))
	calcium = inverse.cv.apply(v.defect).plus(inverse.cc.apply(c.defect))
	return voltage.scaled(-1), calcium.scaled(-1)
}

// moveGates passes the last, small correction on to the gates.
func (s *System) moveGates(voltage, calcium trio) {
	for i := range s.gates {
		g := &s.gates[i]
		input := voltage
		if !g.feelsVoltage {
			input = calcium
		} else if g.feelsCalcium {
			input = input.plus(calcium.times(g.inputSlope))
		}
		change := g.byInput().times(input)
		if g.written != nil {
			change = change.plus(g.viaCalcium.times(calcium))
		}
		g.x = g.x.plus(g.response.apply(change).change())
	}
}
