package conductance

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"neurofit/lib/internal/engine/formula"
	"neurofit/lib/neuron/compartment"
)

var stg, da = describeOnce("stg"), describeOnce("da")

// describeOnce returns a source of copies of a built-in model.
func describeOnce(name string) func() *Model {
	original := sync.OnceValue(func() *Model {
		d, err := compartment.Named(name)
		m, conversionErr := FromDescription(d)
		if err = cmp.Or(err, conversionErr); err != nil {
			panic(err) // The file is part of the program.
		}
		return m
	})
	return func() *Model {
		m := *original()
		m.Channels = slices.Clone(m.Channels)
		if m.Pool != nil {
			m.Pool = new(*m.Pool)
		}
		for i := range m.Channels {
			m.Channels[i].Gates = slices.Clone(m.Channels[i].Gates)
		}
		return &m
	}
}

// STG returns the stomatogastric ganglion neuron of Liu et al. (1998), with a
// constant calcium reversal potential. Its channels are Na, Kd, CaT, CaS, KCa,
// A, H and leak.
func STG() *Model {
	m := stg()
	m.Fast = m.activationTime("Na")
	m.Slow = m.activationTime("Kd")
	m.UltraSlow = m.activationTime("H")
	return m
}

// DA returns the midbrain dopaminergic neuron of Qian et al. (2014), as used by
// Brandoit et al. Its channels are Na, Kd, CaL, CaN, ERG, NMDA and leak.
func DA() *Model {
	m := da()
	m.Fast = m.activationTime("Na")
	m.Slow = m.activationTime("Kd")
	m.UltraSlow = func(float64) float64 { return 100 }
	return m
}

func (m *Model) activationTime(channel string) func(float64) float64 {
	return m.Channels[m.Index(channel)].Gates[0].Tau
}

// FromDescription returns the kinetics of a description, without time scales.
// It must have 1 µF/cm², no area, ohmic channels of which the last is a leak,
// and gates that feel calcium only through half_calcium.
func FromDescription(d compartment.Description) (*Model, error) {
	if err := d.Check(); err != nil {
		return nil, err
	}
	m := &Model{Name: d.Name, Start: d.StartVoltage()}
	values := d.Quantities()
	if pool := d.Calcium; pool != nil {
		tau, rest := pool.Decay.Value, pool.Rest.Value
		m.Pool = &Pool{Tau: tau, Rest: rest, Gain: pool.Influx * tau, Start: cmp.Or(pool.Start, rest)}
	}
	suits := d.Area == nil && d.Capacitance.Or(1) == 1
	compile := func(f compartment.Formula) func(float64) float64 {
		if f == "" {
			return nil
		}
		e := formula.MustParse(string(f), slices.Collect(maps.Keys(values))).Given(values)
		suits = suits && !e.Uses("Ca")
		return func(v float64) float64 { return e.At(v, 0) }
	}
	for _, c := range d.Channels {
		suits = suits && c.GHK == nil
		channel := Channel{
			Name:           c.Name,
			Reversal:       d.Reversal(c.Carrier()).Or(0),
			CarriesCalcium: c.FillsPool() && m.Pool != nil,
		}
		for _, g := range c.Gates {
			gate := Gate{
				Name:        strings.TrimSuffix(g.Name, "_"+c.Name),
				Power:       max(g.Power, 1),
				HalfCalcium: g.HalfCalcium,
			}
			g.HalfCalcium = 0 // The gate applies this factor itself, so leave it out of the formulas.
			if k := d.Kinetics(g); g.ThreeState() {
				open, shut := compile(k.Rates[0]), compile(k.Rates[1])
				inactivate, restore := compile(k.Rates[2]), compile(k.Rates[3])
				gate.Scheme = func(v float64) Rates { return Rates{open(v), shut(v), inactivate(v), restore(v)} }
			} else {
				gate.Steady, gate.Tau = compile(k.Steady), compile(k.Tau)
			}
			channel.Gates = append(channel.Gates, gate)
		}
		m.Channels = append(m.Channels, channel)
	}
	if !suits {
		const unsuitable = "an area, a capacitance other than 1, a GHK channel, or calcium in a formula"
		return nil, fmt.Errorf("model %s has %s", d.Name, unsuitable)
	}
	return m, m.Check()
}
