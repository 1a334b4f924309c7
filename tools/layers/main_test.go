package main

import (
	"strings"
	"testing"
)

// The expected faults follow the diagram of docs/architecture.md.
func TestImportsRunOneWay(t *testing.T) {
	for listing, want := range map[string]string{
		"neurofit/lib/ddf math neurofit/lib/model neurofit/lib/internal/numeric/vec": "",
		"neurofit/lib/dic/chart neurofit/lib/dic neurofit/lib/dic/family":            "",
		"neurofit/lib/leaky neurofit/lib/training":                                   "",
		"neurofit/lib/method neurofit/lib/leaky":                                     "",

		"neurofit/lib/leaky neurofit/lib/ddf":                    "no method may import another",
		"neurofit/lib/ddf neurofit/lib/method":                   "imports lib/method (the way in)",
		"neurofit/lib/internal/engine/scheme neurofit/lib/model": "(neurons) imports lib/model (fitting)",
		"neurofit/lib/internal/numeric/vec neurofit/lib/spike":   "(numerics) imports",
		"neurofit/lib/compare neurofit/reproduce/store":          "(reproduction)",
		"neurofit/lib/internal/loose":                            "no layer's folder",
	} {
		got := strings.Join(check(listing), "\n")
		if !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("%s: got %q, want %q", listing, got, want)
		}
	}
}
