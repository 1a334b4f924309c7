package collocation

import "math"

// The first rows of sensitivities. The gates' rows follow.
const (
	voltageRows = 0 // At the start, middle and end of the step.
	calciumRows = 3 // Likewise.
	defectRows  = 6 // Of the voltage equation (middle, end), then of calcium's.
	gateRows    = 10
)

// sensitivities holds the derivatives of each variable with respect to all
// unknowns, one row per variable. Every column goes through the same linear
// map, so a step is a handful of weighted sums of rows; a parameter adds its
// own forcing to a few entries.
type sensitivities struct {
	rows      []float64
	width     int
	hubs      int       // Variables that Newton's method solves for: V, and perhaps Ca.
	stateRows []int     // Offsets of the rows of the states, in their order.
	terms     [2][]term // Work space.
}

func (s *System) allocateRows() {
	s.width = s.columns.Width()
	s.hubs = 1
	s.stateRows = []int{voltageRows * s.width}
	next := gateRows
	for i := range s.gates {
		if g := &s.gates[i]; !g.instantaneous {
			g.row = next * s.width
			s.stateRows = append(s.stateRows, g.row)
			next++
		}
	}
	if s.pool != nil {
		s.hubs = 2
		s.stateRows = append(s.stateRows, calciumRows*s.width)
	}
	s.rows = make([]float64, next*s.width)
}

func (s *sensitivities) row(i int) []float64 { return s.rows[i*s.width : (i+1)*s.width] }

// resetRows makes each state depend on its own initial value alone.
func (s *System) resetRows() {
	clear(s.rows)
	for i, offset := range s.stateRows {
		s.rows[offset+s.columns.Parameters+i] = 1
	}
}

// flushRows zeroes faded sensitivities before they become subnormal numbers,
// which slow some processors a hundredfold.
func (s *System) flushRows() {
	for i, value := range s.rows {
		if math.Abs(value) < 1e-60 {
			s.rows[i] = 0
		}
	}
}

// propagate carries the sensitivities across the step just taken.
func (s *System) propagate(controlColumn int) {
	s.inheritDefects()
	s.forceChannels()
	s.forceMembrane(controlColumn)
	s.solveRows(voltageRows, s.inverse.vv, s.inverse.vc)
	if s.pool != nil {
		s.solveRows(calciumRows, s.inverse.cv, s.inverse.cc)
	}
	for i := range s.gates {
		if g := &s.gates[i]; !g.instantaneous {
			s.propagateGate(g)
		}
	}
	for hub := range s.hubs { // The end of this step is the start of the next.
		copy(s.row(hub*calciumRows), s.row(hub*calciumRows+2))
	}
}

// inheritDefects finds how the defects depend on the unknowns through the
// state at the start of the step.
func (s *System) inheritDefects() {
	equations := [...]*equation{&s.ofVoltage, &s.ofCalcium}
	for hub, e := range equations[:s.hubs] {
		mid, end := s.terms[0][:0], s.terms[1][:0]
		mid = append(mid, term{voltageRows * s.width, e.byVoltage.mid.start})
		end = append(end, term{voltageRows * s.width, e.byVoltage.end.start})
		if s.pool != nil {
			mid = append(mid, term{calciumRows * s.width, e.byCalcium.mid.start})
			end = append(end, term{calciumRows * s.width, e.byCalcium.end.start})
		}
		for i := range s.channels {
			c := &s.channels[i]
			gain := s.gain(c, hub)
			for j := range c.gates {
				if g := &c.gates[j]; gain != 0 && !g.instantaneous {
					// A change in the gate at the start is carried to the later nodes, and moves the charge.
					carried := trio{1, g.carry.mid, g.carry.end}
					charge := s.weights.apply(g.share.times(carried)).scaled(gain)
					mid = append(mid, term{g.row, charge.mid})
					end = append(end, term{g.row, charge.end})
				}
			}
		}
		combine(s.row(defectRows+2*hub), s.rows, mid)
		combine(s.row(defectRows+2*hub+1), s.rows, end)
		s.terms[0], s.terms[1] = mid, end
	}
}

// gain returns the weight of a channel's charge in the equation of the voltage
// (hub 0) or of calcium (hub 1).
func (s *System) gain(c *channel, hub int) float64 {
	switch {
	case hub == 0:
		return 1 / s.capacitance.value
	case c.fillsPool:
		return s.pool.influx
	default:
		return 0
	}
}

// defectPair is the two rows of one equation's defect.
type defectPair struct{ mid, end []float64 }

func (s *System) defectsOf(hub int) defectPair {
	return defectPair{s.row(defectRows + 2*hub), s.row(defectRows + 2*hub + 1)}
}

func (d *defectPair) add(column int, change pair) {
	d.mid[column] += change.mid
	d.end[column] += change.end
}

// forceChannels adds the direct effect of each parameter of the channels.
func (s *System) forceChannels() {
	for i := range s.gates {
		s.gates[i].differentiate(ofGate(s.arguments, i), ofGate(s.tanhs, i))
	}
	for hub := range s.hubs {
		defects := s.defectsOf(hub)
		for i := range s.channels {
			c := &s.channels[i]
			if gain := s.gain(c, hub); gain != 0 {
				c.force(&defects, gain, &s.weights)
			}
		}
	}
}

func (c *channel) force(defects *defectPair, gain float64, w *block) {
	defects.add(c.conductance.column, w.apply(c.open.times(c.drive)).scaled(gain))
	if c.flux == nil {
		defects.add(c.reversal.column, w.apply(c.open).scaled(-gain*c.conductance.value))
	}
	for i := range c.gates {
		g := &c.gates[i]
		mid, end := g.effect.mid.scaled(gain), g.effect.end.scaled(gain)
		for k := range g.forcing {
			defects.add(g.numbers[k].column, pair{mid.dot(g.forcing[k]), end.dot(g.forcing[k])})
		}
	}
}

// forceMembrane adds the direct effect of the area, the capacitance, the
// control and the pool's parameters.
func (s *System) forceMembrane(controlColumn int) {
	w := &s.weights
	perArea, perCapacitance := 1/s.area.value, 1/s.capacitance.value

	// Each line is a derivative of one of the equations above formEquations.
	voltage := s.defectsOf(0)
	netCharge := s.injected.scaled(perArea).plus(w.apply(s.ionic).scaled(-1)) // ∫ (I/A − ΣJ)
	voltage.add(s.area.column, s.injected.scaled(perArea*perArea*perCapacitance))
	voltage.add(s.capacitance.column, netCharge.scaled(perCapacitance*perCapacitance))
	voltage.add(controlColumn, w.apply(s.voltage.minus(s.measured)))
	if p := s.pool; p != nil {
		calcium := s.defectsOf(1)
		perDecay := 1 / p.decay.value
		belowRest := uniform(p.rest.value).minus(s.calcium)
		calcium.add(p.rest.column, w.apply(uniform(-perDecay)))
		calcium.add(p.decay.column, w.apply(belowRest).scaled(perDecay*perDecay))
	}
}

// solveRows finds the rows of one hub at the two new nodes from the defects.
func (s *System) solveRows(first int, byVoltage, byCalcium square) {
	at, w := defectRows*s.width, s.width
	mid := [4]term{{at, -byVoltage.a}, {at + w, -byVoltage.b}, {at + 2*w, -byCalcium.a}, {at + 3*w, -byCalcium.b}}
	end := [4]term{{at, -byVoltage.c}, {at + w, -byVoltage.d}, {at + 2*w, -byCalcium.c}, {at + 3*w, -byCalcium.d}}
	combine(s.row(first+1), s.rows, mid[:2*s.hubs])
	combine(s.row(first+2), s.rows, end[:2*s.hubs])
}

// propagateGate finds a gate's row at the end of the step: from its own row, its input's, and its own numbers.
func (s *System) propagateGate(g *gate) {
	response := g.response.end
	byInput := response.times(g.byInput())
	terms := s.terms[0][:0]
	terms = append(terms, term{g.row, g.carry.end})
	if g.feelsVoltage {
		terms = s.appendTrio(terms, voltageRows, byInput)
	}
	if g.feelsCalcium {
		byCalcium := byInput.times(g.inputSlope)
		if g.written != nil {
			byCalcium = response.times(g.viaCalcium)
		}
		terms = s.appendTrio(terms, calciumRows, byCalcium)
	}
	row := s.rows[g.row : g.row+s.width]
	combine(row, s.rows, terms)
	for k := range g.forcing {
		row[g.numbers[k].column] += response.dot(g.forcing[k])
	}
	s.terms[0] = terms
}

// appendTrio adds the terms for the rows of one hub at the three nodes.
func (s *System) appendTrio(terms []term, first int, weights trio) []term {
	at := first * s.width
	return append(terms, term{at, weights.start}, term{at + s.width, weights.mid}, term{at + 2*s.width, weights.end})
}
