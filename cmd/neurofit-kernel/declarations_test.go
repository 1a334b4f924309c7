//go:build unix

package main

import (
	"strings"
	"testing"
)

func request(cell, code string) message {
	return message{metadata: metadata{Cell: cell}, content: content{Code: code}}
}

// A warning is due when, and only when, GoNB holds a declaration that the cell no longer has.
func TestOutdatedDeclarations(t *testing.T) {
	const first, second = "// The file.\nconst file = \"a\"\n%%\nshow(file)", "// The file.\nconst file = \"b"
	for name, c := range map[string]struct {
		cell   string
		then   func(*declarations)
		queued []message
		warns  bool
	}{
		"a change that fails": {cell: "x", then: func(*declarations) {}, warns: true},
		"a headless run":      {cell: "", then: func(*declarations) {}},
		"mended":              {cell: "x", then: func(d *declarations) { d.record(request("x", second+`"`), true) }},
		"undone, but not run": {cell: "x", then: func(d *declarations) { d.record(request("x", first), false) }},
		"other statements":    {cell: "x", then: func(d *declarations) { d.record(request("x", first+"("), false) }},
		"deleted":             {cell: "x", then: func(d *declarations) { d.forget([]string{"x"}) }},
		"about to run":        {cell: "x", then: func(*declarations) {}, queued: []message{request("x", second)}},
		"another cell runs": {
			cell: "x", then: func(d *declarations) { d.record(request("y", first), true) }, warns: true,
		},
	} {
		var d declarations
		d.record(request("never compiled", "func ("), false)
		d.record(request(c.cell, first), true)
		d.record(request(c.cell, second), false)
		c.then(&d)
		got := d.warning(c.queued)
		if (got != "") != c.warns || strings.Contains(got, "`const file = \"a\"`") != c.warns {
			t.Errorf("%s: the warning is %q", name, got)
		}
	}
}
