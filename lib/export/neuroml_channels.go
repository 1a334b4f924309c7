package export

import (
	"cmp"
	"fmt"
	"slices"

	"neurofit/lib/internal/engine/formula"
	"neurofit/lib/neuron/compartment"
)

type nmlChannel struct {
	ID, Ion  string
	IsScheme bool
	Gates    []nmlGate
}

// isScheme reports whether a channel has a gate of three states. All of its gates are then written as kinetic schemes.
func isScheme(c compartment.Channel) bool {
	return slices.ContainsFunc(c.Gates, compartment.Gate.ThreeState)
}

// nmlGate names the component types of its formulas.
type nmlGate struct {
	ID          string
	Power       int
	Steady, Tau string
	Rates       []string // Opening, closing, inactivation and recovery.
}

// componentType is one formula in LEMS. Its variables have no dimension: V is in mV, and Ca in µM.
type componentType struct {
	Name string
	formulaKind
	ReadsPool bool
	Cases     []conditional
	Value     string
}

// formulaKind is what a formula gives, in the words of LEMS.
type formulaKind struct {
	Base      string // Ends the name of the type that it extends.
	Exposure  string // The name of its result.
	Dimension string
	Scale     string // Gives the plain number its unit.
}

var (
	shareKind = formulaKind{Base: "Variable", Exposure: "x", Dimension: "none"}
	timeKind  = formulaKind{Base: "Time", Exposure: "t", Dimension: "time", Scale: " * MILLISECOND"}
	rateKind  = formulaKind{Base: "Rate", Exposure: "r", Dimension: "per_time", Scale: " / MILLISECOND"}
)

// conditional is Yes where Left < Right, and No elsewhere.
type conditional struct{ Name, Left, Right, Yes, No string }

// typeWriter gathers the component types of a model.
type typeWriter struct {
	d     compartment.Description
	types []componentType
	err   error // The first.
}

// nmlChannels returns the channels of d, and the component types that hold their formulas.
func nmlChannels(d compartment.Description, prefix string) ([]nmlChannel, []componentType, error) {
	w := &typeWriter{d: d}
	ids := newIdentifiers()
	var channels []nmlChannel
	for _, c := range d.Channels {
		channel := nmlChannel{ID: prefix + "_" + ids.of("i"+c.Name), Ion: "non_specific", IsScheme: isScheme(c)}
		if c.FillsPool() && d.Calcium != nil {
			channel.Ion = "ca"
		}
		hasInstantFactor := c.GHK != nil || slices.ContainsFunc(c.Gates, compartment.Gate.Instantaneous)
		if channel.IsScheme && hasInstantFactor {
			return nil, nil, fmt.Errorf("channel %s has a gate of three states beside an instantaneous factor, "+
				"which NeuroML cannot hold; export it to NEURON", c.Name)
		}
		for _, g := range c.Gates {
			id := ids.of("x_" + g.Name)
			channel.Gates = append(channel.Gates, w.gate(g, prefix, id))
		}
		if c.GHK != nil {
			// NeuroML's own GHK channel would take its concentrations from the cell. So this is an ohmic
			// channel, with one more gate that bends its current into the GHK curve.
			factor, _ := c.GHK.Chord()
			steady := w.add(channel.ID+"_ghk", shareKind, factor)
			channel.Gates = append(channel.Gates, nmlGate{ID: "ghk", Power: 1, Steady: steady})
		}
		channels = append(channels, channel)
	}
	return channels, w.types, w.err
}

func (w *typeWriter) gate(g compartment.Gate, prefix, id string) nmlGate {
	gate := nmlGate{ID: id, Power: max(g.Power, 1)}
	k := w.d.Kinetics(g)
	if g.ThreeState() {
		for r, name := range []string{"opening", "closing", "inactivation", "recovery"} {
			gate.Rates = append(gate.Rates, w.add(prefix+"_"+name+"_"+id, rateKind, k.Rates[r]))
		}
		return gate
	}
	gate.Steady = w.add(prefix+"_steady_"+id, shareKind, k.Steady)
	if !g.Instantaneous() {
		gate.Tau = w.add(prefix+"_tau_"+id, timeKind, k.Tau)
	}
	return gate
}

// add writes a formula as a component type, and returns the type's name.
func (w *typeWriter) add(name string, kind formulaKind, text compartment.Formula) string {
	e, err := parse(w.d, text)
	if err != nil {
		w.err = cmp.Or(w.err, err)
		return name
	}
	t := componentType{Name: name, formulaKind: kind, ReadsPool: e.Uses("Ca")}
	t.Value = e.Given(w.d.Quantities()).Text(formula.Notation{
		Number: plain,
		Name:   func(variable string) string { return variable },
		Call:   t.call,
	})
	w.types = append(w.types, t)
	return name
}

// call writes a function's call in LEMS. That has no conditional expression, so each becomes a variable of t.
func (t *componentType) call(function string, args ...string) string {
	switch function {
	case "expm1":
		return "(exp(" + args[0] + ") - 1)"
	case "ifless":
		name := fmt.Sprint("case", len(t.Cases))
		t.Cases = append(t.Cases, conditional{Name: name, Left: args[0], Right: args[1], Yes: args[2], No: args[3]})
		return name
	}
	return function + "(" + args[0] + ")"
}
