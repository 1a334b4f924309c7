package export

import (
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
	parameters map[string]string // The quantity that each NMODL parameter holds.
	calls      map[string]bool   // The helpers that it needs.
	readsPool  bool              // A formula uses the calcium concentration.
	err        error

	// The lines of each block.
	uses       []string // NEURON: the ions and currents that it reads and writes.
	assigned   []string // ASSIGNED.
	states     []string // STATE.
	initial    []string // INITIAL.
	solves     []string // BREAKPOINT, first.
	currents   []string // BREAKPOINT, last.
	derivative []string // DERIVATIVE.

	procedures []string // Whole FUNCTION and PROCEDURE blocks.
}

func newModFile(d compartment.Description) *modFile {
	return &modFile{d: d, ids: newIdentifiers(), parameters: map[string]string{}, calls: map[string]bool{}}
}

// helpers are the functions that NMODL lacks. A file calls them with the prefix nf_.
var helpers = map[string]string{
	"expm1": block("FUNCTION nf_expm1(x)",
		"if (fabs(x) < 1e-5) { nf_expm1 = x + x * x / 2 } else { nf_expm1 = exp(x) - 1 }"),
	"ifless": block("FUNCTION nf_ifless(a, b, yes, no)",
		"if (a < b) { nf_ifless = yes } else { nf_ifless = no }"),
}

// quantity declares a parameter for a quantity of the description, and returns its name.
func (f *modFile) quantity(name string) string {
	id := "p_" + f.ids.of(name)
	f.parameters[id] = name
	return id
}

// formula writes a formula in NMODL, and notes what the file must declare for it.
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
			return "(1000 * cai)" // From mM to µM.
		}
		return f.quantity(variable)
	}
	call := func(function string, arguments ...string) string {
		if helpers[function] != "" {
			f.calls[function] = true
			function = "nf_" + function
		}
		return function + "(" + strings.Join(arguments, ", ") + ")"
	}
	return e.Text(formula.Notation{Number: exact, Name: name, Call: call})
}

// mechanism puts the blocks together. what names its subject in the opening comment.
func (f *modFile) mechanism(suffix, what string) mechanism {
	names := slices.Sorted(maps.Keys(f.parameters))
	values := f.d.Quantities()
	var defaults []string
	for _, name := range names {
		value := values[f.parameters[name]]
		defaults = append(defaults, name+" = "+exact(value))
	}
	comment := fmt.Sprintf(": %s: %s of the model %s.\n", mark, what, f.d.Name) +
		": Quantities have neurofit's units: mS/cm2, mV, ms and uM.\n"
	declarations := append([]string{"SUFFIX " + suffix}, f.uses...)
	declarations = append(declarations, "RANGE "+strings.Join(names, ", "), "THREADSAFE")
	blocks := []string{
		comment,
		block("NEURON", declarations...),
		block("UNITS", "(mV) = (millivolt)", "(mA) = (milliamp)", "(mM) = (milli/liter)"),
		block("PARAMETER", defaults...),
		block("ASSIGNED", f.assigned...),
		block("STATE", f.states...),
		"UNITSOFF\n",
		block("INITIAL", f.initial...),
		block("BREAKPOINT", slices.Concat(f.solves, f.currents)...),
		block("DERIVATIVE gates", f.derivative...),
	}
	blocks = append(blocks, f.procedures...)
	for _, function := range slices.Sorted(maps.Keys(f.calls)) {
		blocks = append(blocks, helpers[function])
	}
	blocks = slices.DeleteFunc(blocks, func(text string) bool { return text == "" })
	return mechanism{
		Suffix:     suffix,
		Parameters: f.parameters,
		Arrays:     map[string][]float64{},
		text:       strings.Join(blocks, "\n"),
	}
}

// block writes `head { lines }`, or nothing if there are no lines.
// It folds long lines, since NMODL's translator refuses them.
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
