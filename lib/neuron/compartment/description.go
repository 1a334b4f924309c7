// Package compartment describes single-compartment neurons by their channels
// and gates, in Go or in a small TOML file, and simulates them.
//
// Times are in ms, voltages in mV, conductances in mS/cm² and ionic currents in
// µA/cm², outward positive. The membrane obeys
//
//	C dV/dt = I/A − Σ J,    J = g · Π xᵖ · (V − E)
//
// and each gate x relaxes towards a sigmoid of its input u, usually V:
//
//	dx/dt = φ (x∞ − x)/τ
//	x∞ = ½ [1 + tanh((u − Vt)/δV)]
//	τ  = t + ε [1 − tanh²((u − Vt)/δVτ)]
//
// A gate may instead have formulas, for x∞ and τ or for its rates α and β.
//
// Every number is a Quantity. One that has a range is a parameter, which
// package rpda can estimate from a recording.
package compartment

import "neurofit/lib/recording"

// Quantity is a number of a model. With Min below Max it is a parameter to be
// searched for in that range; with both zero it is fixed.
type Quantity struct {
	Value float64 `json:"value" toml:"value"`
	Min   float64 `json:"min,omitempty" toml:"min"`
	Max   float64 `json:"max,omitempty" toml:"max"`
}

// Free returns a parameter that lies between lowest and highest.
func Free(value, lowest, highest float64) *Quantity { return &Quantity{value, lowest, highest} }

// Fixed returns a quantity that a fit leaves alone.
func Fixed(value float64) *Quantity { return &Quantity{Value: value} }

// Or returns the value of q, or fallback if q is nil.
func (q *Quantity) Or(fallback float64) float64 {
	if q == nil {
		return fallback
	}
	return q.Value
}

// Description lists what a neuron is made of.
type Description struct {
	Name string `json:"name" toml:"name"`
	// Area is A, in 0.1 mm², for a cell driven in nA. It is nil for a cell
	// driven in µA/cm².
	Area        *Quantity `json:"area,omitempty" toml:"area"`
	Capacitance *Quantity `json:"capacitance,omitempty" toml:"capacitance"` // C, µF/cm²; nil means 1.
	// Start is the voltage at which a simulation starts, with every gate at its
	// steady state; 0 means −65 mV.
	Start    float64   `json:"start,omitempty" toml:"start"`
	Channels []Channel `json:"channels" toml:"channel"`
	Calcium  *Pool     `json:"calcium,omitempty" toml:"calcium"`
	// Constants are the names that formulas may use, beside V and Ca.
	Constants map[string]*Quantity `json:"constants,omitempty" toml:"constants"`
}

// Channel is one ionic current.
type Channel struct {
	Name string `json:"name" toml:"name"`
	// Ion groups the channels that share a reversal potential; "" means Name.
	// Channels of the ion "Ca" fill the calcium pool.
	Ion string `json:"ion,omitempty" toml:"ion"`
	// Conductance is g or, in a GHK channel, the permeability in 10 µm/s.
	Conductance *Quantity `json:"conductance" toml:"conductance"`
	// Reversal is E. Only the first ohmic channel of each ion gives it.
	Reversal *Quantity `json:"reversal,omitempty" toml:"reversal"`
	GHK      *GHK      `json:"ghk,omitempty" toml:"ghk"` // Replaces V − E.
	Gates    []Gate    `json:"gates,omitempty" toml:"gate"`
}

// Carrier returns the name of the ion that carries the channel's current.
func (c Channel) Carrier() string {
	if c.Ion == "" {
		return c.Name
	}
	return c.Ion
}

// FillsPool reports whether the channel's current enters the calcium pool.
func (c Channel) FillsPool() bool { return c.Carrier() == "Ca" }

// Input is what a gate responds to.
type Input string

// The inputs of a gate.
const (
	Voltage        Input = ""        // u = V.
	Calcium        Input = "calcium" // u = Ca, as in SK channels.
	ShiftedVoltage Input = "shifted" // u = V + Pool.Shift at Ca, as in BK channels.
)

// Gate is one activation or inactivation variable.
type Gate struct {
	Name     string    `json:"name" toml:"name"`
	Power    int       `json:"power,omitempty" toml:"power"` // p; 0 means 1.
	Input    Input     `json:"input,omitempty" toml:"input"`
	Midpoint *Quantity `json:"midpoint" toml:"midpoint"` // Vt.
	Width    *Quantity `json:"width" toml:"width"`       // δV; negative if the gate closes as u rises.
	// TauMidpoint and TauWidth (δVτ) place the bell of τ; nil means Midpoint and Width.
	TauMidpoint *Quantity `json:"tau_midpoint,omitempty" toml:"tau_midpoint"`
	TauWidth    *Quantity `json:"tau_width,omitempty" toml:"tau_width"`
	TauBase     *Quantity `json:"tau_base,omitempty" toml:"tau_base"` // t; nil makes the gate instantaneous.
	TauBell     *Quantity `json:"tau_bell,omitempty" toml:"tau_bell"` // ε; nil makes τ constant.
	Speed       float64   `json:"speed,omitempty" toml:"speed"`       // The temperature factor φ; 0 means 1.

	// In place of Midpoint to TauBell a gate may have Steady and Tau, or Alpha and Beta.
	Steady Formula `json:"steady,omitempty" toml:"steady"` // x∞.
	Tau    Formula `json:"tau,omitempty" toml:"tau"`       // ms; "" makes the gate instantaneous.
	Alpha  Formula `json:"alpha,omitempty" toml:"alpha"`   // dx/dt = φ [α (1 − x) − β x], per ms.
	Beta   Formula `json:"beta,omitempty" toml:"beta"`
	// Instant holds a gate with Alpha and Beta at α/(α + β).
	Instant bool `json:"instantaneous,omitempty" toml:"instantaneous"`
	// Inactivation and Recovery add to Alpha and Beta a third state: closed ⇌ open ⇌ inactivated.
	Inactivation Formula `json:"inactivation,omitempty" toml:"inactivation"`
	Recovery     Formula `json:"recovery,omitempty" toml:"recovery"`
	// HalfCalcium, in µM, multiplies Steady by Ca/(Ca + HalfCalcium), unless it is 0.
	HalfCalcium float64 `json:"half_calcium,omitempty" toml:"half_calcium"`

	Start Formula `json:"start,omitempty" toml:"start"` // x as a simulation starts; "" means x∞.
}

// Formula is arithmetic on V, Ca and a description's constants, such as "4 * exp(-(V + 58) / 12)".
type Formula string

// Written reports whether the gate has formulas, and not the curves of tanh.
func (g Gate) Written() bool { return g.Steady+g.Tau+g.Alpha+g.Beta+g.Inactivation+g.Recovery != "" }

// ThreeState reports whether the gate has an inactivated state, which is a second state variable.
func (g Gate) ThreeState() bool { return g.Inactivation != "" }

// Instantaneous reports whether the gate equals its steady state at all times,
// and so is not a state variable.
func (g Gate) Instantaneous() bool { return g.Instant || g.TauBase == nil && g.Tau+g.Alpha == "" }

// Explicit returns g with every default filled in. Quantities are shared with
// g, so a bell that follows Midpoint or Width points to the same Quantity.
func (g Gate) Explicit() Gate {
	g.Power = max(g.Power, 1)
	if g.TauMidpoint == nil {
		g.TauMidpoint = g.Midpoint
	}
	if g.TauWidth == nil {
		g.TauWidth = g.Width
	}
	if g.Speed == 0 {
		g.Speed = 1
	}
	return g
}

// Pool is the calcium concentration under the membrane, in µM:
//
//	dCa/dt = (Rest − Ca)/Decay − Influx · Σ J(Ca)
type Pool struct {
	Rest   *Quantity `json:"rest" toml:"rest"`
	Decay  *Quantity `json:"decay" toml:"decay"`   // ms.
	Influx float64   `json:"influx" toml:"influx"` // µM/ms per µA/cm².
	Shift  Shift     `json:"shift,omitzero" toml:"shift"`
	Start  float64   `json:"start,omitempty" toml:"start"` // As a simulation starts; 0 means Rest.
}

// CurrentUnit returns the unit of the current that drives the neuron.
func (d Description) CurrentUnit() recording.CurrentUnit {
	if d.Area == nil {
		return recording.MicroamperePerCm2
	}
	return recording.Nanoampere
}

// Reversal returns the reversal potential of an ion, or nil if it has none.
func (d Description) Reversal(ion string) *Quantity {
	for _, channel := range d.Channels {
		if channel.Reversal != nil && channel.Carrier() == ion {
			return channel.Reversal
		}
	}
	return nil
}
