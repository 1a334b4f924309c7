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
	IsScheme bool // It has a gate of three states, so all of its gates are written as kinetic schemes.
	Gates    []nmlGate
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

// formulaKind is what a formula gives.
type formulaKind struct{ Base, Exposure, Dimension, Scale string }

var (
	shareKind = formulaKind{"Variable", "x", "none", ""}
	timeKind  = formulaKind{"Time", "t", "time", " * MILLISECOND"}
	rateKind  = formulaKind{"Rate", "r", "per_time", " / MILLISECOND"}
)

// conditional is Yes where Left < Right, and No elsewhere.
type conditional struct{ Name, Left, Right, Yes, No string }

// typeWriter gathers the component types of a model.
type typeWriter struct {
	d     compartment.Description
	types []componentType
	err   error
}

func nmlChannels(d compartment.Description, prefix string) (channels []nmlChannel, _ []componentType, _ error) {
	w, ids := &typeWriter{d: d}, newIdentifiers()
	for _, c := range d.Channels {
		channel := nmlChannel{ID: prefix + "_" + ids.of("i"+c.Name), Ion: "non_specific", IsScheme: slices.ContainsFunc(c.Gates, compartment.Gate.ThreeState)}
		if c.FillsPool() && d.Calcium != nil {
			channel.Ion = "ca"
		}
		if channel.IsScheme && (c.GHK != nil || slices.ContainsFunc(c.Gates, compartment.Gate.Instantaneous)) {
			return nil, nil, fmt.Errorf("channel %s has a gate of three states beside an instantaneous factor, which NeuroML cannot hold; export it to NEURON", c.Name)
		}
		for _, g := range c.Gates {
			channel.Gates = append(channel.Gates, w.gate(g, prefix, ids.of("x_"+g.Name)))
		}
		if c.GHK != nil { // NeuroML's own GHK channel takes its concentrations from the cell.
			factor, _ := c.GHK.Chord()
			channel.Gates = append(channel.Gates, nmlGate{ID: "ghk", Power: 1, Steady: w.add(channel.ID+"_ghk", shareKind, factor)})
		}
		channels = append(channels, channel)
	}
	return channels, w.types, w.err
}

func (w *typeWriter) gate(g compartment.Gate, prefix, id string) nmlGate {
	gate, k := nmlGate{ID: id, Power: max(g.Power, 1)}, w.d.Kinetics(g)
	if g.ThreeState() {
		for r, name := range []string{"opening", "closing", "inactivation", "recovery"} {
			gate.Rates = append(gate.Rates, w.add(prefix+"_"+name+"_"+id, rateKind, k.Rates[r]))
		}
		return gate
	}
	if gate.Steady = w.add(prefix+"_steady_"+id, shareKind, k.Steady); !g.Instantaneous() {
		gate.Tau = w.add(prefix+"_tau_"+id, timeKind, k.Tau)
	}
	return gate
}

func (w *typeWriter) add(name string, kind formulaKind, text compartment.Formula) string {
	e, err := parse(w.d, text)
	if w.err = cmp.Or(w.err, err); err != nil {
		return name
	}
	t := componentType{Name: name, formulaKind: kind, ReadsPool: e.Uses("Ca")}
	call := func(function string, a ...string) string {
		switch function {
		case "expm1":
			return "(exp(" + a[0] + ") - 1)"
		case "ifless":
			t.Cases = append(t.Cases, conditional{fmt.Sprint("case", len(t.Cases)), a[0], a[1], a[2], a[3]})
			return t.Cases[len(t.Cases)-1].Name
		}
		return function + "(" + a[0] + ")"
	}
	t.Value = e.Given(w.d.Quantities()).Text(formula.Notation{Number: plain, Name: func(variable string) string { return variable }, Call: call})
	w.types = append(w.types, t)
	return name
}
