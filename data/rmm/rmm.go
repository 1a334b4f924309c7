// Package rmm embeds the numbers printed in Burghi et al. (2025), and our sweeps at its full size.
package rmm

import (
	_ "embed" // For published.
	"strings"
)

//go:embed published.csv
var published string

// PaperScale is the scores of our sweeps at the paper's full size, as CSV. Its first
// row of values, if it has any, names the commit, the command and the processor that made them.
//
//go:embed paper-scale.csv
var PaperScale string

// Published returns a quantity as it is printed. It panics on an unknown name.
func Published(quantity string) string {
	for line := range strings.Lines(published) {
		if fields := strings.Split(line, ","); fields[0] == quantity {
			return fields[1]
		}
	}
	panic("rmm: no published value of " + quantity)
}
