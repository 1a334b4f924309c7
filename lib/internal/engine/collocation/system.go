// Package collocation imposes the Hermite-Simpson constraints (Wells et al.
// 2024, Eq. 6) on a conductance model one step at a time, and differentiates
// the result.
//
// A step has three nodes, h apart. Given the state at the first, the
// constraints are the implicit rule
//
//	x₁ = x₀ + h (5F₀ + 8F₁ − F₂)/12,    x₂ = x₀ + h (F₀ + 4F₁ + F₂)/3.
//
// Once its input is known a gate is linear, so Newton's method needs to run
// only on the voltage, and on calcium if there is a pool. The derivatives are
// those of this discrete rule. They are written once for a gate, a channel and
// the pool, and assembled for whichever model is described.
//
// This is the fast form of PaperStep and PaperRun in lib/rpda/paper.go, which
// are the place to start, and against which it is tested. follow.go re-injects
// the data, step.go and gate.go solve one step, sensitivity.go differentiates
// it, and track.go cuts a recording into steps.
package collocation

import (
	"fmt"
	"slices"

	"neurofit/lib/neuron/compartment"
)

// number is a quantity of the model, with its column in the Jacobian.
type number struct {
	value  float64
	column int // The spare column if the quantity is fixed.
}

// linker makes n stand for the quantity q, or for a fallback if the model leaves q out.
type linker func(n *number, q *compartment.Quantity, fallback float64)

// System is a conductance model prepared for stepping. It holds its work space
// and is not safe for concurrent use.
type System struct {
	area, capacitance number
	channels          []channel
	gates             []gate // Of all channels, in order.
	pool              *pool  // Nil if the model has none.
	free              []*number
	columns           Columns

	step
	sensitivities
}

type channel struct {
	conductance, reversal number
	flux                  *compartment.GHK // Nil in an ohmic channel.
	fillsPool             bool
	gates                 []gate
	open, drive           trio // Π xᵖ, and V − E or the GHK flux.
}

type pool struct {
	rest, decay number
	influx      float64
	shift       compartment.Shift
}

// Columns lays out a row of the Jacobian: the parameters, the initial states,
// the pieces of the control, then padding.
type Columns struct{ Parameters, States, Controls int }

// Used returns the number of columns that belong to unknowns.
func (c Columns) Used() int { return c.Parameters + c.States + c.Controls }

// Control returns the column of one piece of the control.
func (c Columns) Control(piece int) int { return c.Parameters + c.States + piece }

// Width returns the length of a row: whole vectors, with a column to spare.
func (c Columns) Width() int { return (c.Used()/8 + 1) * 8 }

// spare is the column that collects, and so discards, derivatives with respect
// to fixed quantities.
func (c Columns) spare() int { return c.Width() - 1 }

// Check reports why the rule cannot step a model.
func Check(d compartment.Description) error {
	for _, channel := range d.Channels {
		if slices.ContainsFunc(channel.Gates, compartment.Gate.ThreeState) {
			return fmt.Errorf("model %s: channel %s has a gate of three states, which RPDA cannot fit; "+
				"write it as two gates", d.Name, channel.Name)
		}
	}
	return d.Check()
}

// New prepares d, which must have passed Check, with its quantities at
// their values. The control will be constant on each of controls equal pieces
// of a track.
func New(d compartment.Description, controls int) *System {
	d = d.Clone() // Quantities are told apart by their addresses.
	parameters := d.Parameters()
	gates, states := count(d)
	s := &System{
		channels: make([]channel, len(d.Channels)),
		gates:    make([]gate, gates),
		columns:  Columns{Parameters: len(parameters), States: states, Controls: controls},
	}
	link := func(n *number, q *compartment.Quantity, fallback float64) {
		*n = number{value: q.Or(fallback), column: s.columns.spare()}
		for column, p := range parameters {
			if p.Quantity == q {
				n.column = column
				s.free = append(s.free, n)
			}
		}
	}
	link(&s.area, d.Area, 1)
	link(&s.capacitance, d.Capacitance, 1)
	if p := d.Calcium; p != nil {
		s.pool = &pool{influx: p.Influx, shift: p.Shift}
		link(&s.pool.rest, p.Rest, 0)
		link(&s.pool.decay, p.Decay, 1)
	}
	unused := s.gates
	for i, described := range d.Channels {
		c := &s.channels[i]
		c.flux = described.GHK
		c.fillsPool = described.FillsPool() && s.pool != nil
		c.gates = unused[:len(described.Gates)]
		unused = unused[len(described.Gates):]
		link(&c.conductance, described.Conductance, 0)
		link(&c.reversal, d.Reversal(described.Carrier()), 0)
		for j, gate := range described.Gates {
			c.gates[j].describe(gate.Explicit(), link)
			if gate.Written() {
				c.gates[j].compile(d, gate, link)
			}
		}
	}
	s.arguments, s.tanhs = make([]float64, tanhsPerGate*gates), make([]float64, tanhsPerGate*gates)
	s.allocateRows()
	s.prepareGates()
	return s
}

// count returns the number of gates, and of states: the voltage, the gates that take time, and any calcium.
func count(d compartment.Description) (gates, states int) {
	states = 1
	if d.Calcium != nil {
		states++
	}
	for _, channel := range d.Channels {
		for _, gate := range channel.Gates {
			gates++
			if !gate.Instantaneous() {
				states++
			}
		}
	}
	return gates, states
}

// Columns returns the layout of the Jacobian.
func (s *System) Columns() Columns { return s.columns }

// SetParameters gives new values to the parameters, in the description's order.
func (s *System) SetParameters(values []float64) {
	for _, n := range s.free {
		n.value = values[n.column]
	}
	s.prepareGates()
}

func (s *System) prepareGates() {
	for i := range s.gates {
		if g := &s.gates[i]; g.written != nil {
			g.written.setNumbers(g.numbers)
		} else {
			g.perWidth, g.perTauWidth = 1/g.numbers[width].value, 1/g.numbers[tauWidth].value
		}
	}
}

// SetState puts the model in a state, ordered as in compartment.Cell.
func (s *System) SetState(state []float64) {
	s.voltage = uniform(state[0])
	if s.pool != nil {
		s.calcium = uniform(state[len(state)-1])
	}
	next := 1
	for i := range s.gates {
		if g := &s.gates[i]; !g.instantaneous {
			g.x = uniform(state[next])
			next++
		}
	}
	s.ionic, s.filling = trio{}, trio{}
}

// State stores the state at the end of the last step in dst.
func (s *System) State(dst []float64) {
	dst[0] = s.voltage.end
	next := 1
	for i := range s.gates {
		if g := &s.gates[i]; !g.instantaneous {
			dst[next] = g.x.end
			next++
		}
	}
	if s.pool != nil {
		dst[next] = s.calcium.end
	}
}
