// Package compensation computes dynamic input conductances (DICs), and solves
// for the maximal conductances that give wanted ones.
//
// The DICs split the slope of a neuron's steady-state current, dI∞/dV, by the
// speed of the variable that causes it. They are divided by the leak
// conductance. A positive DIC is restorative and a negative one regenerative.
// In the paper's symbols, (g_f, g_s, g_u) = S(V)·g (its equation 1) is
// DIC{Fast, Slow, UltraSlow} = Analysis.Sensitivity times the conductances.
//
// Any conductance.Model that names its three time scales will do. The same steps stand in their plainest form in
// paper.go of package dic. Here the kinetics are evaluated once, for all the neurons of a population.
package compensation

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/diff/fd"

	"neurofit/lib/neuron/conductance"
)

// DIC holds the three dynamic input conductances at one voltage.
type DIC struct{ Fast, Slow, UltraSlow float64 }

// Total returns g_t, the whole slope of the steady-state current over the leak.
func (d DIC) Total() float64 { return d.Fast + d.Slow + d.UltraSlow }

// plus returns d + scale·e.
func (d DIC) plus(scale float64, e DIC) DIC {
	return DIC{d.Fast + scale*e.Fast, d.Slow + scale*e.Slow, d.UltraSlow + scale*e.UltraSlow}
}

// Analysis holds a model's steady state at one voltage. Its methods take one
// conductance per channel, and are safe for concurrent use.
type Analysis struct {
	model   *conductance.Model
	voltage float64
	gates   [][]gateState // By channel.
	calcium DIC           // The shares of calcium's effect on each time scale.
}

// gateState is a gate at steady state, before any factor for calcium.
type gateState struct {
	value, slope float64
	shares       DIC // They add up to 1.
}

// fivePoint is a central difference whose error here is about 1e-11 of the slope.
var fivePoint = &fd.Settings{Formula: fd.Formula{
	Stencil: []fd.Point{
		{Loc: -2, Coeff: 1.0 / 12},
		{Loc: -1, Coeff: -8.0 / 12},
		{Loc: 1, Coeff: 8.0 / 12},
		{Loc: 2, Coeff: -1.0 / 12},
	},
	Derivative: 1,
	Step:       0.01, // mV.
}}

// Analyze evaluates the model's kinetics at v mV.
func Analyze(m *conductance.Model, v float64) (*Analysis, error) {
	if m.Fast == nil || m.Slow == nil || m.UltraSlow == nil {
		return nil, errors.New("the model must name its Fast, Slow and UltraSlow time scales")
	}
	if err := m.Check(); err != nil {
		return nil, err
	}
	return analyze(m, v), nil
}

func analyze(m *conductance.Model, v float64) *Analysis {
	a := &Analysis{model: m, voltage: v, gates: make([][]gateState, len(m.Channels))}
	for c, channel := range m.Channels {
		for _, gate := range channel.Gates {
			state := gateState{value: gate.SteadyState(v), slope: fd.Derivative(gate.SteadyState, v, fivePoint)}
			switch {
			case gate.Instantaneous():
				state.shares.Fast = 1
			case gate.Scheme != nil:
				state.shares.UltraSlow = 1
			default:
				state.shares = a.shares(gate.Tau(v))
			}
			a.gates[c] = append(a.gates[c], state)
		}
	}
	if m.Pool != nil {
		a.calcium = a.shares(m.Pool.Tau)
	}
	return a
}

// shares divides a variable among the time scales by where its time constant
// lies between theirs, on a logarithmic axis.
func (a *Analysis) shares(tau float64) DIC {
	faster := func(quick, slow float64) float64 { return min(max(math.Log(slow/tau)/math.Log(slow/quick), 0), 1) }
	tauFast, tauSlow, tauUltraSlow := a.model.Fast(a.voltage), a.model.Slow(a.voltage), a.model.UltraSlow(a.voltage)
	fast, fastOrSlow := faster(tauFast, tauSlow), faster(tauSlow, tauUltraSlow)
	return DIC{Fast: fast, Slow: fastOrSlow - fast, UltraSlow: 1 - fastOrSlow}
}

// Sensitivity returns the columns of S: what a unit of each channel adds to the
// DICs. S depends on g through the leak and, in a model with calcium, through
// the channels that carry it.
func (a *Analysis) Sensitivity(g []float64) []DIC {
	columns := make([]DIC, len(g))
	var calcium, calciumSlope float64 // Ca∞ and dCa∞/dV.
	if a.model.Pool != nil {
		calcium = a.model.Pool.Rest
	}
	for c := range columns {
		channel := &a.model.Channels[c]
		open, column := a.column(c, calcium, calciumSlope)
		columns[c] = DIC{}.plus(1/g[len(g)-1], column)
		if channel.CarriesCalcium && a.model.Pool != nil { // Carriers come before the gates that sense them.
			calcium -= a.model.Pool.Gain * g[c] * open * (a.voltage - channel.Reversal)
			calciumSlope -= a.model.Pool.Gain * g[c] * column.Total()
		}
	}
	return columns
}

// column returns channel c's open share P, and d(P·(V − E))/dV by time scale.
// The static term P counts as fast.
func (a *Analysis) column(c int, calcium, calciumSlope float64) (open float64, column DIC) {
	channel := &a.model.Channels[c]
	open = 1
	var change DIC // dP/dV, built up by the product rule.
	for k, state := range a.gates[c] {
		gate := &channel.Gates[k]
		factor, half := gate.CalciumFactor(calcium), gate.HalfCalcium
		slope := DIC{}.plus(state.slope*factor, state.shares)
		if half != 0 {
			// x = x∞·Ca/(Ca + half), so ∂x/∂Ca = x∞·half/(Ca + half)².
			byCalcium := state.value * half / ((calcium + half) * (calcium + half))
			slope = slope.plus(byCalcium*calciumSlope, a.calcium)
		}
		x := state.value * factor
		for range gate.Power {
			change = DIC{}.plus(x, change).plus(open, slope) // (P·x)′ = x·P′ + P·x′.
			open *= x
		}
	}
	return open, DIC{Fast: open}.plus(a.voltage-channel.Reversal, change)
}

// DIC returns the dynamic input conductances of the neuron g.
func (a *Analysis) DIC(g []float64) DIC {
	var sum DIC
	for c, column := range a.Sensitivity(g) {
		sum = sum.plus(g[c], column)
	}
	return sum
}
