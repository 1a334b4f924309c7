package runner

import (
	"bytes"
	_ "embed" // For the page.
	"encoding/base64"
	"fmt"
	"html/template"
	"runtime"
	"strings"
	"time"

	"neurofit/internal/machine"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
)

//go:embed page.html
var pageSource string

// An SVG in an image runs no script and loads nothing.
var pageTemplate = template.Must(template.New("").Funcs(template.FuncMap{"image": func(svg []byte) template.URL {
	return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg))
}}).Parse(pageSource))

// writePage writes one file that needs no other.
func (c comparison) writePage(path string, s Settings) error {
	page := struct {
		comparison
		Command, Date, Machine, Commit string
		Sides                          sides
	}{
		c, runRecord{Scale: s.Scale, Seed: s.Seed}.command(strings.Join(s.Only, ",")),
		time.Now().UTC().Format(time.DateOnly), machine.Describe() + ", " + runtime.Version(), machine.Commit(),
		s.sides(),
	}
	var content bytes.Buffer
	if err := pageTemplate.Execute(&content, page); err != nil {
		return err
	}
	return s.write(map[string][]byte{path: content.Bytes()})
}

// sides names the runs that the page sets side by side.
type sides struct{ CommittedClaims, CommittedFiles, New string }

func (s Settings) sides() sides {
	named := sides{
		CommittedClaims: "committed: the standard scale",
		CommittedFiles:  "committed: the standard scale",
		New:             fmt.Sprintf("this run: the %s scale", s.Scale),
	}
	if s.Scale == scale.Quick {
		named.CommittedClaims = "committed: an earlier run at the quick scale"
	}
	if s.Seed != seed.Committed {
		named.New += ", SEED=" + string(s.Seed)
	}
	return named
}

// part is the claims and files under one heading of the page.
type part struct {
	Title  string
	Claims []claimPair
	Files  []filePair
}

// Parts returns what changed, and then the rest.
func (c comparison) Parts() []part {
	parts := map[bool]*part{true: {Title: "Changed"}, false: {Title: "The rest"}}
	for _, p := range c.Claims {
		parts[p.How.Counts()].Claims = append(parts[p.How.Counts()].Claims, p)
	}
	for _, p := range c.Files {
		parts[p.How.Counts()].Files = append(parts[p.How.Counts()].Files, p)
	}
	return []part{*parts[true], *parts[false]}
}

type tableCell struct {
	Text    string
	Differs bool
}

// CommittedTable returns the cells of a table, marked where the new one differs.
func (f filePair) CommittedTable() [][]tableCell { return f.mark(records(f.Before), records(f.After)) }

// NewTable is its counterpart.
func (f filePair) NewTable() [][]tableCell { return f.mark(records(f.After), records(f.Before)) }

func (f filePair) mark(table, other [][]string) [][]tableCell {
	marked := make([][]tableCell, len(table))
	for i, row := range table {
		for k, text := range row {
			same := i < len(other) && k < len(other[i]) && other[i][k] == text
			marked[i] = append(marked[i], tableCell{text, !same && f.How != otherScale})
		}
	}
	return marked
}
