// Package conductance is the view that the DIC method takes of a described model: its kinetics as Go functions.
// It is not the method `conductance`, which is package freerun. Models are described in package compartment,
// and FromDescription converts them.
//
// A Model fixes the kinetics; a neuron is a Model with one maximal conductance
// per channel. With a capacitance of 1 µF/cm²,
//
//	dV/dt = I − Σ gᵢ·Pᵢ·(V − Eᵢ),
//
// where Pᵢ is the product of channel i's gates. Units are mV, ms, mS/cm²,
// µA/cm² and µM.
package conductance

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Model is a set of channels, without their maximal conductances.
type Model struct {
	Name     string
	Channels []Channel // The last is the leak.
	Pool     *Pool     // Intracellular calcium; nil when no gate needs it.
	Start    float64   // Voltage at which simulations start, with gates at steady state.

	// Fast, Slow and UltraSlow name the model's three time scales, in ms.
	Fast, Slow, UltraSlow func(v float64) float64
}

// Channel is one ionic current.
type Channel struct {
	Name           string
	Reversal       float64
	Gates          []Gate
	CarriesCalcium bool // Whether the current feeds the model's Pool.
}

// Gate is a variable x that opens a channel by the factor x^Power. It follows
// dx/dt = (Steady − x)/Tau, unless it has a Scheme.
type Gate struct {
	Name   string
	Power  int
	Steady func(v float64) float64
	Tau    func(v float64) float64 // nil makes the gate instantaneous.

	// HalfCalcium, if positive, multiplies Steady by Ca/(Ca + HalfCalcium).
	HalfCalcium float64
	// Scheme, if set, replaces Steady and Tau: x is the open fraction of a
	// closed ⇌ open ⇌ inactivated chain, and counts as ultra-slow.
	Scheme func(v float64) Rates
}

// Rates are the transition rates of a three-state gate, per ms.
type Rates struct{ Open, Close, Inactivate, Recover float64 }

// Pool is the calcium concentration: Tau·dCa/dt = Rest − Gain·I_Ca − Ca.
type Pool struct{ Tau, Rest, Gain, Start float64 }

// Instantaneous reports whether the gate has no state of its own.
func (g Gate) Instantaneous() bool { return g.Tau == nil && g.Scheme == nil }

// TimeConstant returns how slowly the gate follows the voltage v, in ms. It is 0 for an instantaneous gate,
// and infinite for a three-state one, which counts as slower than any time scale.
func (g Gate) TimeConstant(v float64) float64 {
	switch {
	case g.Instantaneous():
		return 0
	case g.Scheme != nil:
		return math.Inf(1)
	}
	return g.Tau(v)
}

// SteadyState returns the value at which the gate settles when the voltage is
// held at v, before any factor for calcium.
func (g Gate) SteadyState(v float64) float64 {
	if g.Scheme == nil {
		return g.Steady(v)
	}
	r := g.Scheme(v)
	return r.Open * r.Recover / (r.Open*(r.Inactivate+r.Recover) + r.Close*r.Recover)
}

// CalciumFactor returns the factor by which calcium scales the steady state.
func (g Gate) CalciumFactor(calcium float64) float64 {
	if g.HalfCalcium == 0 {
		return 1
	}
	return calcium / (calcium + g.HalfCalcium)
}

// InitialGate returns the value from which a gate starts. A three-state gate
// starts with its opening rate as its open fraction, and none inactivated: the
// convention of Brandoit et al., kept so that spike times can be compared.
func (m *Model) InitialGate(gate Gate) float64 {
	switch {
	case gate.Scheme != nil:
		return gate.Scheme(m.Start).Open
	case m.Pool != nil:
		return gate.Steady(m.Start) * gate.CalciumFactor(m.Pool.Start)
	}
	return gate.Steady(m.Start)
}

// Names returns the channels' names, in the order of a conductance vector.
func (m *Model) Names() []string {
	names := make([]string, len(m.Channels))
	for i, channel := range m.Channels {
		names[i] = channel.Name
	}
	return names
}

// Index returns the place of the named channel in a conductance vector, or −1.
func (m *Model) Index(name string) int {
	return slices.IndexFunc(m.Channels, func(c Channel) bool { return c.Name == name })
}

// Check reports what is missing or out of order in the description.
func (m *Model) Check() error {
	if len(m.Channels) == 0 || len(m.Channels[len(m.Channels)-1].Gates) > 0 {
		return errors.New("a model's last channel must be a leak, with no gates")
	}
	sensed := false
	for _, channel := range m.Channels {
		for _, gate := range channel.Gates {
			if gate.Power < 1 || (gate.Steady == nil) == (gate.Scheme == nil) {
				return fmt.Errorf("gate %s of %s needs a positive power, and either Steady or Scheme",
					gate.Name, channel.Name)
			}
			if gate.HalfCalcium != 0 && (m.Pool == nil || gate.Tau == nil) {
				return fmt.Errorf("gate %s of %s senses calcium, so it needs a Tau and the model a Pool",
					gate.Name, channel.Name)
			}
			sensed = sensed || gate.HalfCalcium != 0
		}
		if sensed && channel.CarriesCalcium {
			return fmt.Errorf("%s carries calcium, so it must come before every gate that senses it", channel.Name)
		}
	}
	return nil
}

// CheckConductances reports whether g holds one finite, non-negative value per
// channel, with a positive leak.
func (m *Model) CheckConductances(g []float64) error {
	if len(g) != len(m.Channels) {
		return fmt.Errorf("%d conductances given, but the %s model has %d channels", len(g), m.Name, len(m.Channels))
	}
	for i, value := range g {
		isLeak := i == len(g)-1
		if !(value >= 0) || math.IsInf(value, 0) || (isLeak && value == 0) {
			return fmt.Errorf("g_%s is %g; conductances must be finite and not negative, and the leak positive",
				m.Channels[i].Name, value)
		}
	}
	return nil
}
