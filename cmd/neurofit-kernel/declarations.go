//go:build unix

package main

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// declarations follows what each of an editor's cells has declared. When a changed cell does not
// compile or is not reached, GoNB keeps its earlier declarations, which the notebook no longer shows.
type declarations []declared

type declared struct {
	cell            string
	inForce, latest []string // Lines.
}

// statements matches the part of a cell that later cells do not see.
var statements = regexp.MustCompile(`(?ms)^(%%|%main\b|func main\().*`)

// record notes the end of a request, which either put its declarations in force or did not.
func (d *declarations) record(request message, compiled bool) {
	cell := request.metadata.Cell
	lines := strings.Split(strings.TrimSpace(statements.ReplaceAllString(request.content.Code, "")), "\n")
	at := slices.IndexFunc(*d, func(known declared) bool { return known.cell == cell })
	switch {
	case cell != "" && compiled:
		d.forget([]string{cell})
		if lines[0] != "" {
			*d = append(*d, declared{cell: cell, inForce: lines, latest: lines})
		}
	case at >= 0:
		(*d)[at].latest = lines
	}
}

func (d *declarations) forget(cells []string) {
	*d = slices.DeleteFunc(*d, func(known declared) bool { return slices.Contains(cells, known.cell) })
}

// warning names a line that is in force though its cell has changed, or is "" if there is none.
// Cells that are about to run do not count, so that Run All can reach them.
func (d declarations) warning(queued []message) string {
	for _, known := range d {
		if slices.ContainsFunc(queued, func(m message) bool { return m.metadata.Cell == known.cell }) {
			continue
		}
		if !slices.Equal(known.inForce, known.latest) {
			const format = "A changed cell did not compile or did not run, so its old version is in force, " +
				"with `%s`. Run that cell again."
			return fmt.Sprintf(format, known.firstOutdatedLine())
		}
	}
	return ""
}

// firstOutdatedLine returns the first line in force that the cell has lost or, if it has lost none, its first.
func (d declared) firstOutdatedLine() string {
	isLost := func(line string) bool { return strings.TrimSpace(line) != "" && !slices.Contains(d.latest, line) }
	return strings.TrimSpace(d.inForce[max(slices.IndexFunc(d.inForce, isLost), 0)])
}
