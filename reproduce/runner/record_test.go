package runner

import (
	"maps"
	"testing"
	"time"

	"neurofit/reproduce/internal/journal"
)

// An item costs each result that it read, once, and its own time. What its Judge reads after it costs no item.
func TestSecondsAlone(t *testing.T) {
	cell := time.Unix(0, 0)
	at := func(seconds int, e journal.Event) journal.Event {
		e.Cell, e.Time = cell, cell.Add(time.Duration(seconds)*time.Second)
		return e
	}
	got := secondsAlone([]journal.Event{
		at(0, journal.Event{BeginsItem: true}),
		at(0, journal.Event{Job: "a", Reused: true, Costs: map[string]float64{"a": 10, "data": 100}}),
		at(5, journal.Event{Job: "b", Costs: map[string]float64{"b": 5, "data": 100}}),
		at(6, journal.Event{File: "first"}),
		at(20, journal.Event{Job: "judged", Costs: map[string]float64{"judged": 14}}),
		at(20, journal.Event{BeginsItem: true}),
		at(22, journal.Event{File: "diagram"}),
	})
	if want := map[string]float64{"first": 10 + 100 + 5 + 1, "diagram": 2}; !maps.Equal(got, want) {
		t.Errorf("%v, want %v", got, want)
	}
}
