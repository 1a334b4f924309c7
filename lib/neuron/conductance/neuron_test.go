package conductance

import "neurofit/lib/recording"

// Neuron is a Model with its maximal conductances. It is a neuron.Model, whose
// state is the voltage, the gates in the channels' order, and calcium.
type Neuron struct {
	Model        *Model
	Conductances []float64 // One per channel, mS/cm².
}

// States names the state variables.
func (n Neuron) States() []string {
	names := []string{"V"}
	for _, channel := range n.Model.Channels {
		for _, gate := range channel.Gates {
			if !gate.Instantaneous() {
				names = append(names, gate.Name+"_"+channel.Name)
			}
			if gate.Scheme != nil {
				names = append(names, "i_"+channel.Name)
			}
		}
	}
	if n.Model.Pool != nil {
		names = append(names, "Ca")
	}
	return names
}

// Initial returns the state from which a simulation starts.
func (n Neuron) Initial() []float64 {
	state := []float64{n.Model.Start}
	for _, channel := range n.Model.Channels {
		for _, gate := range channel.Gates {
			if !gate.Instantaneous() {
				state = append(state, n.Model.InitialGate(gate))
			}
			if gate.Scheme != nil {
				state = append(state, 0)
			}
		}
	}
	if n.Model.Pool != nil {
		state = append(state, n.Model.Pool.Start)
	}
	return state
}

// Derivative stores the rate of change of each state, per ms, in dst.
func (n Neuron) Derivative(dst, state []float64, current float64) {
	last := len(state) - 1 // Calcium, in a model that has it.
	v, next, calciumCurrent := state[0], 1, 0.0
	for c, channel := range n.Model.Channels {
		flow := n.Conductances[c] * (v - channel.Reversal)
		for _, gate := range channel.Gates {
			if gate.Instantaneous() {
				flow *= gate.raise(gate.Steady(v))
				continue
			}
			flow *= gate.raise(state[next])
			next += gate.derivative(dst[next:], state[next:], v, state[last])
		}
		current -= flow
		if channel.CarriesCalcium {
			calciumCurrent += flow
		}
	}
	dst[0] = current
	if pool := n.Model.Pool; pool != nil {
		dst[last] = (pool.Rest - pool.Gain*calciumCurrent - state[last]) / pool.Tau
	}
}

// derivative stores the rates of the gate's states and returns how many it has.
func (g Gate) derivative(dst, x []float64, v, calcium float64) int {
	if g.Scheme == nil {
		dst[0] = (g.Steady(v)*g.CalciumFactor(calcium) - x[0]) / g.Tau(v)
		return 1
	}
	r, open, inactive := g.Scheme(v), x[0], x[1]
	dst[0] = r.Open*(1-open-inactive) + r.Recover*inactive - (r.Inactivate+r.Close)*open
	dst[1] = r.Inactivate*open - r.Recover*inactive
	return 2
}

// CurrentUnit is µA/cm².
func (Neuron) CurrentUnit() recording.CurrentUnit { return recording.MicroamperePerCm2 }

// raise returns x to the gate's power.
func (g Gate) raise(x float64) float64 {
	product := x
	for range g.Power - 1 {
		product *= x
	}
	return product
}
