package compartment

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"neurofit/lib/internal/engine/formula"
	"neurofit/lib/recording"
)

const defaultStart = -65 // mV.

// Cell is a described neuron, ready for neuron.Simulate. Its states are the
// voltage, each gate that is not instantaneous, and calcium if it has a pool.
// It is safe for concurrent use.
type Cell struct {
	description Description // With a reversal in every ohmic channel.
	gates       []cellGate  // Of all channels, in order.
	states      []string
}

// cellGate is an explicit gate, with the values of all quantities put into its formulas.
type cellGate struct {
	Gate
	written            bool
	channel, state     int // Indices; state is 0 for an instantaneous gate.
	steady, tau, start *formula.Expr
	rates              [4]*formula.Expr
}

// New checks d and returns its neuron, with every quantity at its Value.
func New(d Description) (*Cell, error) {
	if err := d.Check(); err != nil {
		return nil, err
	}
	cell, values := &Cell{description: d.Clone(), states: []string{"V"}}, d.Quantities()
	names := slices.Collect(maps.Keys(values))
	compile := func(f Formula) *formula.Expr { return formula.MustParse(string(f), names).Given(values) }
	for i := range cell.description.Channels {
		channel := &cell.description.Channels[i]
		channel.Reversal = cell.description.Reversal(channel.Carrier())
		for _, gate := range channel.Gates {
			g := cellGate{Gate: gate.Explicit(), written: gate.Written(), channel: i}
			if g.written || gate.Start != "" { // A gate of tanh is computed without formulas.
				k := d.Kinetics(gate)
				g.steady, g.tau, g.start = compile(k.Steady), compile(k.Tau), compile(k.Start)
				for r, rate := range k.Rates {
					g.rates[r] = compile(rate)
				}
			}
			if !gate.Instantaneous() {
				g.state, cell.states = len(cell.states), append(cell.states, gate.Name)
			}
			if gate.ThreeState() {
				cell.states = append(cell.states, gate.Name+"_inactivated")
			}
			cell.gates = append(cell.gates, g)
		}
	}
	if d.Calcium != nil {
		cell.states = append(cell.states, "Ca")
	}
	return cell, nil
}

// States names the state variables.
func (c *Cell) States() []string { return slices.Clone(c.states) }

// CurrentUnit is the unit in which Derivative takes the current.
func (c *Cell) CurrentUnit() recording.CurrentUnit { return c.description.CurrentUnit() }

// StartVoltage returns the voltage at which a simulation starts.
func (d Description) StartVoltage() float64 { return cmp.Or(d.Start, defaultStart) }

// Initial returns the state at the description's start. A gate without a start of its own is settled.
func (c *Cell) Initial() []float64 {
	calcium := 0.0
	if pool := c.description.Calcium; pool != nil {
		calcium = cmp.Or(pool.Start, pool.Rest.Value)
	}
	state := c.settled(c.description.StartVoltage(), calcium)
	for i := range c.gates {
		if g := &c.gates[i]; g.Start != "" {
			if state[g.state] = g.start.At(state[0], calcium); g.ThreeState() {
				state[g.state+1] = 0
			}
		}
	}
	return state
}

// Steady returns the state with calcium at rest and every gate settled at a voltage.
func (c *Cell) Steady(voltage float64) []float64 {
	if pool := c.description.Calcium; pool != nil {
		return c.settled(voltage, pool.Rest.Value)
	}
	return c.settled(voltage, 0)
}

func (c *Cell) settled(voltage, calcium float64) []float64 {
	state := make([]float64, len(c.states))
	state[len(state)-1] = calcium
	state[0] = voltage
	for i := range c.gates {
		g := &c.gates[i]
		if g.state > 0 {
			state[g.state] = c.steady(g, state)
		}
		if g.ThreeState() {
			state[g.state+1] = state[g.state] * g.rates[2].At(voltage, calcium) / g.rates[3].At(voltage, calcium)
		}
	}
	return state
}

// Derivative stores the rate of change of each state, per ms, in dst.
func (c *Cell) Derivative(dst, state []float64, current float64) {
	d := &c.description
	var currents [maxChannels]float64
	c.Currents(currents[:], state)
	total, filling, last := 0.0, 0.0, len(state)-1
	for k := range d.Channels {
		if total += currents[k]; d.Channels[k].FillsPool() {
			filling += currents[k]
		}
	}
	for i := range c.gates {
		if g := &c.gates[i]; g.state > 0 {
			c.moveGate(g, dst, state)
		}
	}
	dst[0] = (current/d.Area.Or(1) - total) / d.Capacitance.Or(1)
	if pool := d.Calcium; pool != nil {
		dst[last] = (pool.Rest.Value-state[last])/pool.Decay.Value - pool.Influx*filling
	}
}

func (c *Cell) moveGate(g *cellGate, dst, state []float64) {
	v, calcium, x := state[0], state[len(state)-1], state[g.state]
	switch {
	case !g.written:
		bell := math.Tanh((c.input(g, state) - g.TauMidpoint.Value) / g.TauWidth.Value)
		tau := g.TauBase.Value + g.TauBell.Or(0)*(1-bell*bell)
		dst[g.state] = g.Speed * (c.steady(g, state) - x) / tau
	case g.ThreeState():
		inactivated := state[g.state+1]
		opening := g.rates[0].At(v, calcium)*(1-x-inactivated) - g.rates[1].At(v, calcium)*x
		inactivating := g.rates[2].At(v, calcium)*x - g.rates[3].At(v, calcium)*inactivated
		dst[g.state], dst[g.state+1] = opening-inactivating, inactivating
	default:
		dst[g.state] = (g.steady.At(v, calcium) - x) / g.tau.At(v, calcium)
	}
}

// Currents stores the current of each channel, in µA/cm², in dst.
func (c *Cell) Currents(dst, state []float64) {
	for k := range c.description.Channels {
		channel := &c.description.Channels[k]
		dst[k] = channel.Conductance.Value * channel.drive(state[0])
	}
	for i := range c.gates {
		g := &c.gates[i]
		x := state[g.state]
		if g.state == 0 {
			x = c.steady(g, state)
		}
		for range g.Power {
			dst[g.channel] *= x
		}
	}
}

func (c *Cell) steady(g *cellGate, state []float64) float64 {
	if g.written {
		return g.steady.At(state[0], state[len(state)-1])
	}
	return (1 + math.Tanh((c.input(g, state)-g.Midpoint.Value)/g.Width.Value)) / 2
}

func (c *Cell) input(g *cellGate, state []float64) float64 {
	switch calcium := state[len(state)-1]; g.Input {
	case Calcium:
		return calcium
	case ShiftedVoltage:
		shift, _ := c.description.Calcium.Shift.At(calcium)
		return state[0] + shift
	default:
		return state[0]
	}
}

func (c *Channel) drive(voltage float64) float64 {
	if c.GHK == nil {
		return voltage - c.Reversal.Value
	}
	flux, _ := c.GHK.At(voltage)
	return flux
}
