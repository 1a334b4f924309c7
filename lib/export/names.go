package export

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"neurofit/lib/internal/engine/formula"
	"neurofit/lib/neuron/compartment"
)

// identifiers turns a description's names, which are letters, digits, - and _, into distinct identifiers.
// Callers add a prefix, so that none is a word of the language.
type identifiers struct {
	given map[string]string
	taken map[string]bool // In lower case, since some become file names.
}

func newIdentifiers() identifiers { return identifiers{map[string]string{}, map[string]bool{}} }

// of returns the same identifier for the same name. NMODL keeps a state's start under its name and a 0, so that is taken too.
func (ids identifiers) of(name string) string {
	if id, known := ids.given[name]; known {
		return id
	}
	stem := strings.ReplaceAll(name, "-", "_")
	id := stem
	for n := 2; ids.taken[strings.ToLower(id)] || ids.taken[strings.ToLower(id)+"0"]; n++ {
		id = fmt.Sprint(stem, "_", n)
	}
	ids.given[name], ids.taken[strings.ToLower(id)], ids.taken[strings.ToLower(id)+"0"] = id, true, true
	return id
}

// parse reads a formula that is made of d's own.
func parse(d compartment.Description, f compartment.Formula) (*formula.Expr, error) {
	e, err := formula.Parse(string(f), slices.Collect(maps.Keys(d.Quantities())))
	if err != nil {
		return nil, fmt.Errorf("model %s: a formula cannot be exported: %w", d.Name, err)
	}
	return e, nil
}
