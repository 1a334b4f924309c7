package nwb

import (
	"strings"
	"testing"

	"neurofit/lib/recording/internal/hdf5"
	"neurofit/lib/recording/raw"
)

// made describes a series by its sweep number, its electrode, and its start and length in s.
type made struct {
	name           string
	sweep          int
	electrode      hdf5.Reference
	start, seconds int
}

func makeSeries(quantity raw.Quantity, all []made) (list []*series) {
	const rate = 1000 // Hz.
	for _, m := range all {
		s := &stored{name: m.name, sweep: m.sweep, electrode: m.electrode, rate: rate}
		s.unit.Quantity = quantity
		list = append(list, &series{stored: s, start: float64(m.start), count: m.seconds * rate})
	}
	return list
}

// Each case is built so that only the rule of its name can pair it.
func TestEachRuleOfPairing(t *testing.T) {
	const none = -1
	for name, c := range map[string]struct {
		responses, stimuli []made
		want               string // The stimuli of each response, closed by a semicolon.
		note               string
	}{
		"by number": {
			responses: []made{{"", 1, 1, 0, 1}, {"", 2, 1, 0, 1}},
			stimuli:   []made{{"a", 2, 1, 0, 1}, {"b", 1, 1, 0, 1}},
			want:      "b;a;",
		},
		"by time": {
			responses: []made{{"", none, 1, 0, 1}, {"", none, 1, 2, 1}},
			stimuli:   []made{{"a", none, 1, 0, 3}},
			want:      "a;a;",
		},
		"by order": {
			responses: []made{{"", none, 1, 0, 1}, {"", none, 1, 0, 1}},
			stimuli:   []made{{"a", none, 1, 0, 1}, {"b", none, 1, 0, 1}},
			want:      "a;b;",
			note:      "paired in order",
		},
		"by elimination": {
			responses: []made{{"", 1, 1, 0, 1}},
			stimuli:   []made{{"a", 1, 2, 0, 1}},
			want:      "a;",
			note:      "another electrode",
		},
		"in pieces": {
			responses: []made{{"", 1, 1, 0, 3}},
			stimuli:   []made{{"a", 1, 1, 0, 1}, {"b", 1, 1, 1, 2}},
			want:      "ba;",
		},
	} {
		var r reader
		responses := makeSeries(raw.Voltage, c.responses)
		r.pairOthers(responses, makeSeries(raw.Current, c.stimuli))
		got := ""
		for _, response := range responses {
			for _, s := range response.stimuli {
				got += s.name
			}
			got += ";"
		}
		notes := strings.Join(r.Notes, "")
		if got != c.want || !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%s: got %s with notes %q, want %s and %q", name, got, notes, c.want, c.note)
		}
	}
}
