// Package scheme writes the integration rule of package population, for any model, as a program.
package scheme

import (
	"fmt"

	"neurofit/lib/internal/engine/formula"
	"neurofit/lib/neuron/compartment"
)

// sums holds G and D in the inward current D − G·V of some channels.
type sums struct{ total, drive expr }

func (s sums) plus(open expr, c channel) sums {
	return sums{s.total.Plus(open.Times(c.slope)), s.drive.Plus(open.Times(c.pull))}
}

// writer writes a scheme with steps of h ms.
type writer struct {
	Equations
	*formula.Program
	h expr
}

// stateOf names a gate's state: 0 for the open share, and 1 for the inactivated one.
func stateOf(channel, gate, which int) expr {
	return formula.Variable(fmt.Sprint(channel, " ", gate, " ", which))
}

// earlier holds the sums of the calcium channels at the last step.
var earlier = sums{formula.Variable("earlier total"), formula.Variable("earlier drive")}

// New returns the rule with steps of h ms, which may be formula.StepSize.
// The voltage takes an exponential step, or a trapezoidal one.
func New(q Equations, h *formula.Expr, trapezoidal bool) formula.Stepping {
	w := writer{q, formula.NewProgram(), h}
	s := formula.Stepping{Program: w.Program, States: w.setUp()}
	s.SetUp, w.Tabulate, w.Hoist = w.Take(), true, q.hoist
	all := sums{zero, zero}
	if q.pool != nil { // Calcium moves after the channels that bring it, and before the others.
		all = w.moveChannels(all, func(c channel) bool { return c.fillsPool })
		w.movePool(all)
	}
	w.moveVoltage(w.moveChannels(all, func(c channel) bool { return !c.fillsPool || q.pool == nil }), trapezoidal)
	s.Finish(q.varied)
	return s
}

// Searchable returns the rule with every parameter varied, and steps of formula.StepSize.
func Searchable(d compartment.Description) formula.Stepping {
	var names []string
	for _, p := range d.Parameters() {
		names = append(names, p.Name)
	}
	return New(FromDescription(d, names), formula.StepSize, false)
}

// level is the pool's concentration at the end of a step. Gates read formula.Calcium, which is that of its middle.
var level = formula.Variable("calcium level")

func (w writer) setUp() (states []formula.Row) {
	begin := func(state, value expr) {
		w.Assign(state, value)
		states = append(states, w.Compute(state))
	}
	if w.pool != nil {
		w.Assign(formula.Calcium, w.pool.start)
	}
	filling := sums{zero, zero}
	for i, c := range w.channels {
		open := c.size
		for j, g := range c.gates {
			if open = raise(open, g.start, g.power); g.tau != nil || g.rates != nil {
				begin(stateOf(i, j, 0), g.start)
			}
			if g.rates != nil {
				begin(stateOf(i, j, 1), g.second)
			}
		}
		if c.fillsPool {
			filling = filling.plus(open, c)
		}
	}
	if w.pool != nil {
		begin(level, formula.Calcium)
		w.Assign(earlier.total, filling.total)
		w.Assign(earlier.drive, filling.drive)
	}
	return states
}

// raise returns factor·xᵖ.
func raise(factor, x expr, p int) expr {
	for range p {
		factor = factor.Times(x)
	}
	return factor
}

// moveChannels moves the gates of the chosen channels, and adds those channels to the sums.
func (w writer) moveChannels(all sums, chosen func(channel) bool) sums {
	for i, c := range w.channels {
		if !chosen(c) {
			continue
		}
		open := c.size
		for j, g := range c.gates {
			x := stateOf(i, j, 0)
			switch {
			case g.rates != nil:
				w.moveThreeStates(x, stateOf(i, j, 1), g.rates)
			case g.tau != nil:
				w.relax(x, g.steady, g.tau)
			default:
				x = w.Keep(g.steady)
			}
			open = raise(open, x, g.power)
		}
		all = all.plus(w.Keep(open), c)
		all = sums{w.Keep(all.total), w.Keep(all.drive)} // Now, so that few values wait in registers.
	}
	return all
}

// relax moves x the share 1 − exp(−h/τ) of the way to its steady state.
func (w writer) relax(x, steady, tau expr) {
	share := w.h.Scaled(-1).Over(tau).Expm1().Scaled(-1)
	if share.Size() == 1 {
		share = w.Keep(share)
	}
	w.Assign(x, x.Plus(steady.Minus(x).Times(share)))
}

// moveThreeStates takes a trapezoidal step. For dy/dt = A·y + b its increment is h·(I − h·A/2)⁻¹·(A·y + b).
func (w writer) moveThreeStates(open, inactivated expr, rates []expr) {
	opening, closing, inactivation, recovery := rates[0], rates[1], rates[2], rates[3]
	// The rows of [A b], for the open and the inactivated share.
	first := [3]expr{opening.Plus(inactivation).Plus(closing).Scaled(-1), recovery.Minus(opening), opening}
	second := [3]expr{inactivation, recovery.Scaled(-1), zero}
	back := w.h.Scaled(-0.5)
	a, b := one.Plus(first[0].Times(back)), first[1].Times(back)
	c, d := second[0].Times(back), one.Plus(second[1].Times(back))
	scale := w.h.Over(a.Times(d).Minus(b.Times(c)))
	increment := func(ofFirst, ofSecond expr) expr {
		weight := func(k int) expr { return scale.Times(ofFirst.Times(first[k]).Plus(ofSecond.Times(second[k]))) }
		return w.Keep(weight(2).Plus(open.Times(weight(0))).Plus(inactivated.Times(weight(1))))
	}
	toOpen, toInactivated := increment(d, b.Scaled(-1)), increment(c.Scaled(-1), a)
	w.Assign(open, open.Plus(toOpen))
	w.Assign(inactivated, inactivated.Plus(toInactivated))
}

// movePool relaxes calcium under the mean of the old and the new calcium current.
func (w writer) movePool(now sums) {
	twiceInward := w.Keep(now.drive.Plus(earlier.drive).Minus(now.total.Plus(earlier.total).Times(formula.Voltage)))
	w.Assign(earlier.total, now.total)
	w.Assign(earlier.drive, now.drive)
	before := w.Keep(level)
	w.relax(level, w.pool.rest.Plus(w.pool.gain.Scaled(0.5).Times(twiceInward)), w.pool.decay)
	w.Assign(formula.Calcium, before.Plus(level).Scaled(0.5))
}

// moveVoltage takes the step V += h·weight(x)·dV/dt, where x = h·G/C.
//
// The exact weight is (1 − e⁻ˣ)/x = p/(1 + x·p), with p = (eˣ − 1)/x. Six terms of p's series need no
// exponential, do not cancel near x = 0, tend to 1/x as they should, and are everywhere within 0.3%.
// The trapezoidal weight is 1/(1 + x/2).
func (w writer) moveVoltage(all sums, trapezoidal bool) {
	perCapacitance, total := w.Keep(w.h.Over(w.capacitance)), all.total
	inward := all.drive.Plus(formula.Input.Over(w.area)).Minus(total.Times(formula.Voltage))
	x := w.Keep(total.Times(perCapacitance))
	numerator, denominator := one, one.Plus(x.Scaled(0.5))
	if !trapezoidal {
		numerator = formula.Number(1.0 / 720)
		for _, coefficient := range []float64{1.0 / 120, 1.0 / 24, 1.0 / 6, 1.0 / 2, 1} {
			numerator = formula.Number(coefficient).Plus(x.Times(numerator))
		}
		denominator = one.Plus(x.Times(numerator))
	}
	w.Assign(formula.Voltage, formula.Voltage.Plus(inward.Times(perCapacitance).Times(numerator).Over(denominator)))
}
