package export

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"neurofit/lib/internal/engine/formula"
	"neurofit/lib/neuron/compartment"
)

// modFile gathers the blocks of one NMODL file. States are named x_GATE, and quantities p_NAME.
type modFile struct {
	d          compartment.Description
	ids        identifiers
	parameters map[string]string
	calls      map[string]bool // Which of helpers it needs.
	readsPool  bool
	err        error

	states, initial, solves, derivative, procedures []string
}

func newModFile(d compartment.Description) *modFile {
	return &modFile{d: d, ids: newIdentifiers(), parameters: map[string]string{}, calls: map[string]bool{}}
}

// helpers are the functions that NMODL lacks.
var helpers = map[string][]string{
	"expm1":  {"FUNCTION nf_expm1(x)", "if (fabs(x) < 1e-5) { nf_expm1 = x + x * x / 2 } else { nf_expm1 = exp(x) - 1 }"},
	"ifless": {"FUNCTION nf_ifless(a, b, yes, no)", "if (a < b) { nf_ifless = yes } else { nf_ifless = no }"},
}

func (f *modFile) quantity(name string) string {
	id := "p_" + f.ids.of(name)
	f.parameters[id] = name
	return id
}

func (f *modFile) formula(text compartment.Formula) string {
	e, err := parse(f.d, text)
	if err != nil {
		f.err = err
		return ""
	}
	name := func(variable string) string {
		switch variable {
		case "V":
			return "v"
		case "Ca":
			f.readsPool = true
			return "(1000 * cai)"
		}
		return f.quantity(variable)
	}
	call := func(function string, arguments ...string) string {
		if helpers[function] != nil {
			f.calls[function], function = true, "nf_"+function
		}
		return function + "(" + strings.Join(arguments, ", ") + ")"
	}
	return e.Text(formula.Notation{Number: exact, Name: name, Call: call})
}

// channelMechanisms returns one for each channel, and one for the calcium pool.
func channelMechanisms(d compartment.Description, prefix string) (all []mechanism, err error) {
	files := newIdentifiers()
	if d.Calcium != nil {
		all = append(all, poolMechanism(d, prefix+"_"+files.of("pool")))
	}
	for _, channel := range d.Channels {
		f := newModFile(d)
		all = append(all, f.channel(channel, prefix+"_"+files.of("i"+channel.Name)))
		err = cmp.Or(err, f.err)
	}
	return all, err
}

func (f *modFile) channel(c compartment.Channel, suffix string) mechanism {
	factors, gates := []string{"0.001", f.quantity(c.SizeName())}, newIdentifiers() // From µA/cm² to mA/cm².
	for _, gate := range c.Gates {
		open := f.gate(gate, gates.of(gate.Name))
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
		f.solves = append(f.solves, "SOLVE gates METHOD cnexp")
	}
	uses, assigned := []string{"NONSPECIFIC_CURRENT i"}, []string{"v (mV)", "i (mA/cm2)"}
	currents, ion := []string{"i = " + strings.Join(factors, " * ")}, "USEION ca"
	if f.readsPool {
		ion, assigned = ion+" READ cai", append(assigned, "cai (mM)")
	}
	if c.FillsPool() {
		uses, ion, assigned, currents = []string{"RANGE i"}, ion+" WRITE ica", append(assigned, "ica (mA/cm2)"), append(currents, "ica = i")
	}
	if f.readsPool || c.FillsPool() {
		uses = append(uses, ion)
	}
	return f.mechanism(suffix, "the channel "+c.Name, uses, assigned, currents)
}

// gate adds a gate's equations, and returns its open share.
func (f *modFile) gate(g compartment.Gate, id string) string {
	k, x := f.d.Kinetics(g), "x_"+id
	if g.Instantaneous() {
		return "(" + f.formula(k.Steady) + ")"
	}
	f.states, f.initial = append(f.states, x), append(f.initial, x+" = "+f.formula(k.Start))
	if g.ThreeState() {
		f.threeStates(g, k, id)
		return x
	}
	steady, tau := "steady_"+id, "tau_"+id
	f.derivative = append(f.derivative, fmt.Sprintf("%s' = (%s(v) - %[1]s) / %[3]s(v)", x, steady, tau))
	f.procedures = append(f.procedures,
		block("FUNCTION "+steady+"(v (mV))", steady+" = "+f.formula(k.Steady)),
		block("FUNCTION "+tau+"(v (mV)) (ms)", tau+" = "+f.formula(k.Tau)))
	return x
}

// threeStates takes a trapezoidal step, since NEURON solves a KINETIC block to first order only.
func (f *modFile) threeStates(g compartment.Gate, k compartment.Kinetics, id string) {
	open, inactivated, start := "x_"+id, "z_"+id, "0"
	if g.Start == "" {
		start = fmt.Sprintf("%s * (%s) / (%s)", open, f.formula(k.Rates[2]), f.formula(k.Rates[3]))
	}
	f.states, f.initial = append(f.states, inactivated), append(f.initial, inactivated+" = "+start)
	f.solves = append(f.solves, "SOLVE move_"+id)
	f.procedures = append(f.procedures, block("PROCEDURE move_"+id+"()",
		"LOCAL opening, closing, leaving, returning, gain, loss, a, b, c, d",
		"opening = "+f.formula(k.Rates[0]), "closing = "+f.formula(k.Rates[1]),
		"leaving = "+f.formula(k.Rates[2]), "returning = "+f.formula(k.Rates[3]),
		fmt.Sprintf("loss = leaving * %s - returning * %s", open, inactivated),
		fmt.Sprintf("gain = opening * (1 - %s - %s) - closing * %[1]s - loss", open, inactivated),
		"a = 1 + (opening + closing + leaving) * dt / 2", "b = (opening - returning) * dt / 2",
		"c = -leaving * dt / 2", "d = 1 + returning * dt / 2",
		fmt.Sprintf("%s = %[1]s + dt * (d * gain - b * loss) / (a * d - b * c)", open),
		fmt.Sprintf("%s = %[1]s + dt * (a * loss - c * gain) / (a * d - b * c)", inactivated)))
}

// poolMechanism keeps cai in mM. The description has µM and µA/cm², so its influx holds for mM and mA/cm² as it stands.
func poolMechanism(d compartment.Description, suffix string) mechanism {
	f := newModFile(d)
	rest, start := f.quantity("Ca_rest"), exact(d.Calcium.Start)
	if d.Calcium.Start == 0 {
		start = rest
	}
	f.states, f.initial, f.solves = []string{"cai (mM)"}, []string{"cai = " + start + " / 1000"}, []string{"SOLVE gates METHOD cnexp"}
	f.derivative = []string{fmt.Sprintf("cai' = (%s / 1000 - cai) / %s - %s * ica", rest, f.quantity("tau_Ca"), exact(d.Calcium.Influx))}
	return f.mechanism(suffix, "the calcium pool", []string{"USEION ca READ ica WRITE cai"}, []string{"ica (mA/cm2)"}, nil)
}

func (f *modFile) mechanism(suffix, what string, uses, assigned, currents []string) mechanism {
	names, values := slices.Sorted(maps.Keys(f.parameters)), f.d.Quantities()
	var defaults []string
	for _, name := range names {
		defaults = append(defaults, name+" = "+exact(values[f.parameters[name]]))
	}
	blocks := []string{
		fmt.Sprintf(": %s: %s of the model %s.\n: Quantities have neurofit's units: mS/cm2, mV, ms and uM.\n", mark, what, f.d.Name),
		block("NEURON", slices.Concat([]string{"SUFFIX " + suffix}, uses, []string{"RANGE " + strings.Join(names, ", "), "THREADSAFE"})...),
		block("UNITS", "(mV) = (millivolt)", "(mA) = (milliamp)", "(mM) = (milli/liter)"),
		block("PARAMETER", defaults...), block("ASSIGNED", assigned...), block("STATE", f.states...), "UNITSOFF\n",
		block("INITIAL", f.initial...), block("BREAKPOINT", slices.Concat(f.solves, currents)...), block("DERIVATIVE gates", f.derivative...),
	}
	blocks = append(blocks, f.procedures...)
	for _, function := range slices.Sorted(maps.Keys(f.calls)) {
		blocks = append(blocks, block(helpers[function][0], helpers[function][1:]...))
	}
	blocks = slices.DeleteFunc(blocks, func(text string) bool { return text == "" })
	return mechanism{Suffix: suffix, Parameters: f.parameters, Arrays: map[string][]float64{}, text: strings.Join(blocks, "\n")}
}

// block writes nothing for no lines. It folds long ones, which NMODL's translator refuses.
func block(head string, lines ...string) string {
	const width = 110
	if len(lines) == 0 {
		return ""
	}
	var text strings.Builder
	text.WriteString(head + " {")
	for _, line := range lines {
		text.WriteString("\n   ")
		column := 0
		for _, word := range strings.Fields(line) {
			if column > 0 && column+len(word) > width {
				text.WriteString("\n       ")
				column = 0
			}
			text.WriteString(" " + word)
			column += 1 + len(word)
		}
	}
	return text.String() + "\n}\n"
}
