package collocation

import "neurofit/lib/neuron/compartment"

// The numbers of a gate.
const (
	midpoint = iota
	width
	tauMidpoint
	tauWidth
	tauBase
	tauBell
	numbersPerGate
)

// tanhsPerGate counts the steady state and the bell of τ at three nodes each.
const tanhsPerGate = 6

// gate is one gating variable and its linearisation over the present step. Its
// forcing f is dx/dt, or x∞ itself if the gate is instantaneous. Its input u is
// the voltage, calcium, or the voltage shifted by calcium. By Eqs. A3 and A4,
// with a temperature factor φ,
//
//	dx/dt = φ (x∞ − x)/τ
//	x∞ = ½ [1 + tanh((u − midpoint)/width)]
//	τ = tauBase + tauBell [1 − tanh²((u − tauMidpoint)/tauWidth)]
type gate struct {
	numbers                    []number // Those above, or the parameters of its formulas.
	written                    *written // Nil if the gate has curves of tanh.
	perWidth, perTauWidth      float64
	speed                      float64
	power                      int
	instantaneous              bool
	feelsVoltage, feelsCalcium bool

	x                  trio
	inputSlope         trio  // ∂u/∂Ca.
	viaCalcium         trio  // ∂f/∂Ca in a gate with formulas, whose u is V.
	viaSteady, viaBell trio  // The parts of ∂f/∂u through x∞ and through τ.
	byTau              trio  // ∂f/∂τ.
	response           block // Of x to f.
	carry              pair  // Of x to its value at the start.
	share              trio  // ∂J/∂x, for the current J of its channel.
	effect             block // Response of its channel's charge to f.

	row     int    // Offset of its sensitivities.
	forcing []trio // ∂f with respect to each number.
}

// describe copies what every gate has, and links the numbers of one that has curves of tanh.
func (g *gate) describe(d compartment.Gate, link linker) {
	g.speed = d.Speed
	g.power = d.Power
	g.instantaneous = d.Instantaneous()
	if d.Written() {
		return
	}
	g.numbers, g.forcing = make([]number, numbersPerGate), make([]trio, numbersPerGate)
	g.feelsVoltage = d.Input != compartment.Calcium
	g.feelsCalcium = d.Input != compartment.Voltage
	quantities := [numbersPerGate]*compartment.Quantity{
		midpoint:    d.Midpoint,
		width:       d.Width,
		tauMidpoint: d.TauMidpoint,
		tauWidth:    d.TauWidth,
		tauBase:     d.TauBase,
		tauBell:     d.TauBell,
	}
	for i, q := range quantities {
		link(&g.numbers[i], q, 0)
	}
}

func unpack(values *[tanhsPerGate]float64) (steady, bell trio) {
	return trio{values[0], values[1], values[2]}, trio{values[3], values[4], values[5]}
}

// ofGate returns the part of the arguments or of their tanhs that belongs to gate i.
func ofGate(values []float64, i int) *[tanhsPerGate]float64 {
	return (*[tanhsPerGate]float64)(values[i*tanhsPerGate:])
}

// setArguments stores what the gate needs the tanh of, given its input.
func (g *gate) setArguments(dst *[tanhsPerGate]float64, input trio) {
	steady := input.minus(uniform(g.numbers[midpoint].value)).scaled(g.perWidth)
	bell := input.minus(uniform(g.numbers[tauMidpoint].value)).scaled(g.perTauWidth)
	dst[0], dst[1], dst[2] = steady.start, steady.mid, steady.end
	dst[3], dst[4], dst[5] = bell.start, bell.mid, bell.end
}

// solve finds the gate at the two unknown nodes, for quadrature weights w.
func (g *gate) solve(tanhs *[tanhsPerGate]float64, w *block) {
	sigmoid, bell := unpack(tanhs)
	steady := sigmoid.plus(uniform(1)).scaled(0.5)
	steadySlope := sigmoid.sech2().scaled(0.5 * g.perWidth)
	if g.instantaneous {
		g.x, g.viaSteady = steady, steadySlope
		return
	}
	height := bell.sech2().scaled(g.numbers[tauBell].value)
	perTau := height.plus(uniform(g.numbers[tauBase].value)).inverse()
	g.viaSteady = g.relax(steady, perTau, w).times(steadySlope)
	g.viaBell = g.byTau.times(height).times(bell).scaled(-2 * g.perTauWidth)
}

// relax is solve for a gate that is not instantaneous. It returns φ/τ.
func (g *gate) relax(steady, perTau trio, w *block) (rate trio) {
	rate = perTau.scaled(g.speed)
	// With f = rate·(x∞ − x) the rule is two linear equations in the new x.
	inverse := square{
		a: 1 + w.mid.mid*rate.mid, b: w.mid.end * rate.end,
		c: w.end.mid * rate.mid, d: 1 + w.end.end*rate.end,
	}.inverse()
	toMid := w.mid.scaled(inverse.a).plus(w.end.scaled(inverse.b))
	toEnd := w.mid.scaled(inverse.c).plus(w.end.scaled(inverse.d))
	frozen := rate.times(steady.minus(uniform(g.x.start))) // f if x kept its first value.
	x := trio{g.x.start, g.x.start + toMid.dot(frozen), g.x.start + toEnd.dot(frozen)}

	g.x = x
	g.byTau = rate.times(x.minus(steady)).times(perTau)
	g.response.mid, g.response.end = toMid, toEnd
	g.carry = pair{1 - toMid.dot(rate), 1 - toEnd.dot(rate)}
	return rate
}

// byCalcium returns ∂f/∂Ca.
func (g *gate) byCalcium() trio {
	if g.written != nil {
		return g.viaCalcium
	}
	return g.byInput().times(g.inputSlope)
}

// byInput returns ∂f/∂u.
func (g *gate) byInput() trio { return g.viaSteady.plus(g.viaBell) }

// setEffect finds how the forcing moves the channel's charge, given g.share.
func (g *gate) setEffect(w *block) {
	mid, end := w.mid.times(g.share), w.end.times(g.share)
	if g.instantaneous {
		g.effect.mid, g.effect.end = mid, end
		return
	}
	g.effect.mid = g.response.mid.scaled(mid.mid).plus(g.response.end.scaled(mid.end))
	g.effect.end = g.response.mid.scaled(end.mid).plus(g.response.end.scaled(end.end))
}

// differentiate fills g.forcing.
func (g *gate) differentiate(arguments, tanhs *[tanhsPerGate]float64) {
	if g.written != nil {
		g.written.differentiate(g)
		return
	}
	steadyArgument, bellArgument := unpack(arguments)
	_, bell := unpack(tanhs)
	g.forcing[midpoint] = g.viaSteady.scaled(-1)
	g.forcing[width] = g.forcing[midpoint].times(steadyArgument)
	g.forcing[tauMidpoint] = g.viaBell.scaled(-1)
	g.forcing[tauWidth] = g.forcing[tauMidpoint].times(bellArgument)
	g.forcing[tauBase] = g.byTau
	g.forcing[tauBell] = g.byTau.times(bell.sech2())
}
