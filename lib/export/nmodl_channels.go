package export

import (
	"fmt"
	"strings"

	"neurofit/lib/neuron/compartment"
)

const solveGates = "SOLVE gates METHOD cnexp"

// channelMechanisms returns a mechanism for the calcium pool, if d has one, and one for each channel.
func channelMechanisms(d compartment.Description, prefix string) (all []mechanism, err error) {
	files := newIdentifiers()
	if d.Calcium != nil {
		all = append(all, poolMechanism(d, prefix+"_"+files.of("pool")))
	}
	for _, channel := range d.Channels {
		f := newModFile(d)
		f.addChannel(channel)
		if f.err != nil {
			return nil, f.err
		}
		suffix := prefix + "_" + files.of("i"+channel.Name)
		all = append(all, f.mechanism(suffix, "the channel "+channel.Name))
	}
	return all, nil
}

// addChannel writes the current i = g · (each gate to its power) · (V − E), or the same with a GHK driving force.
func (f *modFile) addChannel(c compartment.Channel) {
	const toMilliamperes = "0.001" // From µA/cm² to mA/cm².
	factors := []string{toMilliamperes, f.quantity(c.SizeName())}
	gates := newIdentifiers()
	for _, gate := range c.Gates {
		open := f.addGate(gate, gates.of(gate.Name))
		if gate.Power > 1 {
			open = fmt.Sprintf("%s^%d", open, gate.Power)
		}
		factors = append(factors, open)
	}
	if c.GHK != nil {
		factors = append(factors, "("+f.formula(c.GHK.Formula())+")")
	} else {
		factors = append(factors, "(v - "+f.quantity("E"+c.Carrier())+")")
	}
	if len(f.derivative) > 0 {
		f.solves = append(f.solves, solveGates)
	}
	f.currents = []string{"i = " + strings.Join(factors, " * ")}
	f.assigned = append(f.assigned, "v (mV)", "i (mA/cm2)")
	f.uses = []string{"NONSPECIFIC_CURRENT i"}

	calcium := "" // What the channel does with it.
	if f.readsPool {
		calcium += " READ cai"
		f.assigned = append(f.assigned, "cai (mM)")
	}
	if c.FillsPool() {
		calcium += " WRITE ica"
		f.assigned = append(f.assigned, "ica (mA/cm2)")
		f.currents = append(f.currents, "ica = i")
		f.uses = []string{"RANGE i"} // NEURON counts ica, so it must not count i too.
	}
	if calcium != "" {
		f.uses = append(f.uses, "USEION ca"+calcium)
	}
}

// addGate writes a gate's equation, dx/dt = (x∞(V) − x)/τ(V), and returns the expression for its open share.
func (f *modFile) addGate(g compartment.Gate, id string) string {
	k := f.d.Kinetics(g)
	if g.Instantaneous() {
		return "(" + f.formula(k.Steady) + ")"
	}
	x := "x_" + id
	f.addState(x, f.formula(k.Start))
	if g.ThreeState() {
		f.addThreeStates(g, k, id)
		return x
	}
	steady, tau := "steady_"+id, "tau_"+id
	f.derivative = append(f.derivative, fmt.Sprintf("%s' = (%s(v) - %s) / %s(v)", x, steady, x, tau))
	f.procedures = append(f.procedures,
		block("FUNCTION "+steady+"(v (mV))", steady+" = "+f.formula(k.Steady)),
		block("FUNCTION "+tau+"(v (mV)) (ms)", tau+" = "+f.formula(k.Tau)))
	return x
}

func (f *modFile) addState(name, start string) {
	f.states = append(f.states, name)
	f.initial = append(f.initial, name+" = "+start)
}

// addThreeStates writes a gate that goes from closed to open (x) to inactivated (z), and back:
//
//	dz/dt = loss = leaving·x − returning·z
//	dx/dt = gain = opening·(1 − x − z) − closing·x − loss
//
// NEURON solves a KINETIC block to first order only, so the file takes a trapezoidal step of its own.
// With J the Jacobian, it solves (1 − J·dt/2)·(Δx, Δz) = dt·(gain, loss), whose matrix is [a b; c d].
func (f *modFile) addThreeStates(g compartment.Gate, k compartment.Kinetics, id string) {
	opening, closing, leaving, returning := k.Rates[0], k.Rates[1], k.Rates[2], k.Rates[3]
	x, z := "x_"+id, "z_"+id
	start := "0"
	if g.Start == "" { // The steady state, where loss = 0.
		start = fmt.Sprintf("%s * (%s) / (%s)", x, f.formula(leaving), f.formula(returning))
	}
	f.addState(z, start)
	f.assigned = []string{"dt (ms)"} // Once, however many gates need it.
	f.solves = append(f.solves, "SOLVE move_"+id)
	f.procedures = append(f.procedures, block("PROCEDURE move_"+id+"()",
		"LOCAL opening, closing, leaving, returning, gain, loss, a, b, c, d",
		"opening = "+f.formula(opening),
		"closing = "+f.formula(closing),
		"leaving = "+f.formula(leaving),
		"returning = "+f.formula(returning),
		fmt.Sprintf("loss = leaving * %s - returning * %s", x, z),
		fmt.Sprintf("gain = opening * (1 - %s - %s) - closing * %s - loss", x, z, x),
		"a = 1 + (opening + closing + leaving) * dt / 2",
		"b = (opening - returning) * dt / 2",
		"c = -leaving * dt / 2",
		"d = 1 + returning * dt / 2",
		fmt.Sprintf("%s = %s + dt * (d * gain - b * loss) / (a * d - b * c)", x, x),
		fmt.Sprintf("%s = %s + dt * (a * loss - c * gain) / (a * d - b * c)", z, z),
	))
}

// poolMechanism writes dCa/dt = (rest − Ca)/τ − influx·I. NEURON has Ca in mM and I in mA/cm², where the description
// has µM and µA/cm². Both differ by a thousand, so the influx keeps its value.
func poolMechanism(d compartment.Description, suffix string) mechanism {
	f := newModFile(d)
	rest := f.quantity("Ca_rest")
	tau := f.quantity("tau_Ca")
	influx := exact(d.Calcium.Influx)
	start := rest
	if d.Calcium.Start != 0 {
		start = exact(d.Calcium.Start)
	}
	f.uses = []string{"USEION ca READ ica WRITE cai"}
	f.assigned = []string{"ica (mA/cm2)"}
	f.states = []string{"cai (mM)"}
	f.initial = []string{"cai = " + start + " / 1000"}
	f.solves = []string{solveGates}
	f.derivative = []string{fmt.Sprintf("cai' = (%s / 1000 - cai) / %s - %s * ica", rest, tau, influx)}
	return f.mechanism(suffix, "the calcium pool")
}
