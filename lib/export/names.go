package export

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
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

func newIdentifiers() identifiers {
	return identifiers{given: map[string]string{}, taken: map[string]bool{}}
}

// of returns the identifier of a name, and the same one whenever it is asked again.
func (ids identifiers) of(name string) string {
	if id, known := ids.given[name]; known {
		return id
	}
	stem := strings.ReplaceAll(name, "-", "_")
	id := stem
	for n := 2; !ids.reserve(id); n++ {
		id = fmt.Sprint(stem, "_", n)
	}
	ids.given[name] = id
	return id
}

// reserve takes an identifier if it is free. NMODL keeps the start of a state m under the name m0,
// so that name must be free too, and is taken with it.
func (ids identifiers) reserve(id string) bool {
	state := strings.ToLower(id)
	start := state + "0"
	if ids.taken[state] || ids.taken[start] {
		return false
	}
	ids.taken[state], ids.taken[start] = true, true
	return true
}

// prefixOf returns the start of every name in an export: the model's name and a digest of its content.
// The digest lets several exports share one simulation, and shows when one must be compiled again.
func prefixOf[M any](name string, model M) (string, error) {
	content, err := json.Marshal(model)
	sum := sha256.Sum256(content)
	return fmt.Sprintf("%s_%x", strings.ReplaceAll(name, "-", "_"), sum[:3]), err
}

// parse reads a formula, which may name the quantities of d.
func parse(d compartment.Description, f compartment.Formula) (*formula.Expr, error) {
	quantities := slices.Collect(maps.Keys(d.Quantities()))
	e, err := formula.Parse(string(f), quantities)
	if err != nil {
		return nil, fmt.Errorf("model %s: a formula cannot be exported: %w", d.Name, err)
	}
	return e, nil
}

var notInID = regexp.MustCompile(`\W`)

// cellIDs returns the NeuroML id of each cell: the stem for a single cell, and stem_ID for a member of a population.
// Members that share an ID become stem_ID, stem_ID_2, stem_ID_3 and so on.
func cellIDs(stem string, members []string) []string {
	if members == nil {
		return []string{stem}
	}
	ids := make([]string, len(members))
	taken := map[string]bool{}
	repeats := map[string]int{} // So that a large population need not count up from 2 for each member.
	for i, member := range members {
		wanted := stem + "_" + notInID.ReplaceAllString(member, "_")
		id := wanted
		for taken[id] {
			repeats[wanted]++
			id = fmt.Sprint(wanted, "_", repeats[wanted]+1)
		}
		taken[id] = true
		ids[i] = id
	}
	return ids
}
