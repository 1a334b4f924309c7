package runner

import (
	"fmt"
	"path/filepath"
	"strings"
)

// writeCodecheck lists every figure and table in codecheck.yml, the manifest
// from which a CODECHECK reviewer works.
func writeCodecheck(s Settings) error {
	var out strings.Builder
	out.WriteString("---\n# Written by `make reproduce` from the Items of reproduce/*/report; do not edit.\n")
	out.WriteString("version: https://codecheck.org.uk/spec/config/1.0/\nmanifest:\n")
	out.WriteString("  - file: figures/claims.csv\n    comment: \"Every claim with its verdict.\"\n")
	for _, nb := range s.Papers {
		for _, it := range nb.Items {
			comment := nb.Name + ", " + it.Label + ": " + it.Caption
			fmt.Fprintf(&out, "  - file: figures/%s/%s\n    comment: %q\n", nb.Name, it.File, comment)
		}
	}
	return s.write(map[string][]byte{filepath.Join(s.destination(), "codecheck.yml"): []byte(out.String())})
}
