// Package dic holds the exercises, the simulated neurons and the pictures of notebooks/lessons/6-dic.ipynb.
//
// Units are mV, ms, mS/cm² and µA/cm². A neuron is its slice g of maximal conductances, with the leak last.
package dic

import (
	"math"
	"math/rand/v2"
	"sync"

	"neurofit/lib/dic/family"
	"neurofit/lib/neuron/conductance"
)

// The places of the channels in a neuron's conductances.
const (
	Na = iota
	Kd
	CaT
	CaS
	KCa
	A
	H
	Leak
)

// Threshold is the voltage at which the paper reads the DICs of a stomatogastric neuron.
const Threshold = -51.0

// Target is a point (g_s, g_u), in the fields Slow and UltraSlow.
type Target = family.Target

// Clamp is a neuron that has been held at the voltage V until every gate has settled.
type Clamp struct {
	V        float64
	Channels []Channel
	Scales   Scales
}

// Channel is one kind of ion channel. The leak has no gates.
type Channel struct {
	Reversal float64
	Gates    []Gate
}

// Gate is a variable x that opens its channel by the factor x^Power.
type Gate struct {
	Power  float64
	Steady float64 // x∞, between 0 and 1.
	Slope  float64 // dx∞/dV, per mV.
	Tau    float64
}

// Scales are the time constants that mark the three time scales.
type Scales struct{ Fast, Slow, UltraSlow float64 }

var stg = sync.OnceValue(family.STG)

// Hold clamps the neuron g at the voltage v.
//
// KCa opens as (m·c)⁴, where c = Ca/(Ca + 3 µM). The settled calcium follows from the voltage, so c becomes
// a second gate, with calcium's time constant. It is the only part of the result that depends on g.
func Hold(g []float64, v float64) Clamp {
	m := stg().Model
	clamp := Clamp{V: v, Scales: Scales{m.Fast(v), m.Slow(v), m.UltraSlow(v)}}
	for _, channel := range m.Channels {
		var gates []Gate
		for _, gate := range channel.Gates {
			gates = append(gates, heldGate(gate.SteadyState, v, gate.Power, gate.TimeConstant(v)))
			if gate.HalfCalcium > 0 {
				byCalcium := func(v float64) float64 { return gate.CalciumFactor(steadyCalcium(m, g, v)) }
				gates = append(gates, heldGate(byCalcium, v, gate.Power, m.Pool.Tau))
			}
		}
		clamp.Channels = append(clamp.Channels, Channel{channel.Reversal, gates})
	}
	return clamp
}

func heldGate(steady func(v float64) float64, v float64, power int, tau float64) Gate {
	const step = 1e-4 // Of a central difference, mV.
	slope := (steady(v+step) - steady(v-step)) / (2 * step)
	return Gate{Power: float64(power), Steady: steady(v), Slope: slope, Tau: tau}
}

// steadyCalcium returns Ca∞ = Rest − Gain·I_Ca, in µM.
func steadyCalcium(m *conductance.Model, g []float64, v float64) float64 {
	calcium := m.Pool.Rest
	for i, channel := range m.Channels {
		if !channel.CarriesCalcium {
			continue
		}
		current := g[i] * (v - channel.Reversal)
		for _, gate := range channel.Gates {
			current *= math.Pow(gate.SteadyState(v), float64(gate.Power))
		}
		calcium -= m.Pool.Gain * current
	}
	return calcium
}

// model returns a model whose kinetics at c.V are those of c, so that paper.go can work on a clamp.
func (c Clamp) model() *conductance.Model {
	always := func(tau float64) func(float64) float64 { return func(float64) float64 { return tau } }
	m := &conductance.Model{Fast: always(c.Scales.Fast), Slow: always(c.Scales.Slow)}
	m.UltraSlow = always(c.Scales.UltraSlow)
	for _, channel := range c.Channels {
		var gates []conductance.Gate
		for _, gate := range channel.Gates {
			tangent := func(v float64) float64 { return gate.Steady + gate.Slope*(v-c.V) }
			gates = append(gates, conductance.Gate{Power: int(gate.Power), Steady: tangent, Tau: always(gate.Tau)})
		}
		m.Channels = append(m.Channels, conductance.Channel{Reversal: channel.Reversal, Gates: gates})
	}
	return m
}

// Random returns the random numbers of a seed.
func Random(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

// Draw returns a neuron whose leak, Kd, CaT, CaS and KCa are drawn from the paper's ranges. The rest are 0.
func Draw(random *rand.Rand) []float64 { return stg().Draw(random) }

// Names returns the channels' names, in the order of a neuron's conductances.
func Names() []string { return stg().Model.Names() }

// Four returns the neurons of the puzzle. The first three were made for the target (−4, 6),
// and the last is the first with a third less CaS.
func Four() [][]float64 {
	return [][]float64{
		{6017, 61.9, 4.17, 31.3, 137, 362, 0.355, 0.00884},
		{9189, 139, 5.55, 41.7, 231, 419, 0.542, 0.0147},
		{4229, 48, 2.28, 16.94, 118, 160, 0.257, 0.00706},
		{6017, 61.9, 4.17, 20.9, 137, 362, 0.355, 0.00884},
	}
}
