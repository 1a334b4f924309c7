package scheme

import (
	"maps"
	"slices"
	"strconv"

	"neurofit/lib/internal/engine/formula"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/neuron/conductance"
)

type expr = *formula.Expr

// Equations is a model in formulas, whose variables are V, Ca and the quantities that differ among neurons.
type Equations struct {
	varied            []string
	hoist             bool
	area, capacitance expr
	channels          []channel
	pool              *calciumPool // Nil if the model has none.
}

// channel carries the outward current size·Π xᵖ·(slope·V − pull). If it is ohmic, slope is 1 and pull is E.
type channel struct {
	size, slope, pull expr
	fillsPool         bool
	gates             []gate
}

type gate struct {
	power         int
	steady, tau   expr   // tau is nil for an instantaneous gate, and for one with rates.
	rates         []expr // Of opening, closing, inactivation and recovery; nil unless the gate has three states.
	start, second expr   // The latter is the inactivated share at the start.
}

// calciumPool follows decay·dCa/dt = rest − gain·J − Ca.
type calciumPool struct{ rest, decay, gain, start expr }

var zero, one = formula.Number(0), formula.Number(1)

// FromModel lets every conductance vary.
func FromModel(m *conductance.Model) Equations {
	q := Equations{area: one, capacitance: one}
	if p := m.Pool; p != nil {
		q.pool = &calciumPool{
			rest:  formula.Number(p.Rest),
			decay: formula.Number(p.Tau),
			gain:  formula.Number(p.Gain),
			start: formula.Number(p.Start),
		}
	}
	for i, c := range m.Channels {
		q.varied = append(q.varied, "g"+strconv.Itoa(i))
		made := channel{
			size:      formula.Variable(q.varied[i]),
			slope:     one,
			pull:      formula.Number(c.Reversal),
			fillsPool: c.CarriesCalcium,
		}
		for _, g := range c.Gates {
			made.gates = append(made.gates, fromGate(g, m.InitialGate(g)))
		}
		q.channels = append(q.channels, made)
	}
	return q
}

func fromGate(g conductance.Gate, start float64) gate {
	made := gate{power: g.Power, steady: formula.OfVoltage(g.SteadyState), start: formula.Number(start), second: zero}
	if g.HalfCalcium != 0 {
		made.steady = formula.Calcium.Over(formula.Calcium.Plus(formula.Number(g.HalfCalcium))).Times(made.steady)
	}
	if g.Scheme != nil {
		for i := range 4 {
			made.rates = append(made.rates, formula.OfVoltage(func(v float64) float64 {
				r := g.Scheme(v)
				return [...]float64{r.Open, r.Close, r.Inactivate, r.Recover}[i]
			}))
		}
	} else if g.Tau != nil {
		made.tau = formula.OfVoltage(g.Tau)
	}
	return made
}

// FromDescription lets the named quantities vary.
func FromDescription(d compartment.Description, varied []string) Equations {
	fixed := d.Quantities()
	names := slices.Collect(maps.Keys(fixed))
	for _, name := range varied {
		delete(fixed, name)
	}
	parse := func(f compartment.Formula) expr { return formula.MustParse(string(f), names).Given(fixed) }
	quantity := func(name string) expr { return formula.Constant(name).Given(fixed) }
	q := Equations{varied: varied, hoist: true, area: one, capacitance: one}
	if d.Area != nil {
		q.area = quantity("A")
	}
	if d.Capacitance != nil {
		q.capacitance = quantity("C")
	}
	if p := d.Calcium; p != nil {
		q.pool = &calciumPool{
			rest:  quantity("Ca_rest"),
			decay: quantity("tau_Ca"),
			gain:  quantity("tau_Ca").Scaled(p.Influx),
			start: quantity("Ca_rest"),
		}
		if p.Start != 0 {
			q.pool.start = formula.Number(p.Start)
		}
	}
	for _, c := range d.Channels {
		made := channel{
			size:      quantity(c.SizeName()),
			slope:     one,
			pull:      quantity("E" + c.Carrier()),
			fillsPool: c.FillsPool(),
		}
		if c.GHK != nil {
			made.slope, made.pull = tangent(*c.GHK)
		}
		for _, g := range c.Gates {
			made.gates = append(made.gates, fromKinetics(g, d.Kinetics(g), parse))
		}
		q.channels = append(q.channels, made)
	}
	return q
}

// tangent returns the straight line that touches a flux at the present voltage.
func tangent(ghk compartment.GHK) (slope, pull expr) {
	slope = formula.OfVoltage(func(v float64) float64 {
		_, slope := ghk.At(v)
		return slope
	})
	return slope, formula.OfVoltage(func(v float64) float64 {
		flux, slope := ghk.At(v)
		return slope*v - flux
	})
}

func fromKinetics(g compartment.Gate, k compartment.Kinetics, parse func(compartment.Formula) expr) gate {
	made := gate{power: max(g.Power, 1), steady: parse(k.Steady), start: parse(k.Start), second: zero}
	if k.Tau != "" {
		made.tau = parse(k.Tau)
	}
	if g.ThreeState() {
		made.rates = []expr{parse(k.Rates[0]), parse(k.Rates[1]), parse(k.Rates[2]), parse(k.Rates[3])}
		if g.Start == "" {
			made.second = made.start.Times(made.rates[2]).Over(made.rates[3])
		}
	}
	return made
}
