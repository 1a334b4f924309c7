package lanefit

import (
	"math"
	"slices"

	"neurofit/lib/recording/protocol"
)

// dip is a step that hyperpolarises the cell. Its sag and its rebound are brief beside the rest
// of the data, so they have errors of their own.
type dip struct {
	from, to int              // Cells of the grid.
	after    protocol.Stretch // In which the cell may rebound.
}

// findDips returns the steps that go below the current on both their sides, and in which the cell is silent.
func (e episode) findDips() (dips []dip) {
	const settling = 20 // ms in which a spike that was under way may still come.
	for i := 1; i+1 < len(e.stretches); i++ {
		before, s, after := e.stretches[i-1], e.stretches[i], e.stretches[i+1]
		if !s.Steady || !after.Steady || s.Current >= min(before.Current, after.Current) {
			continue
		}
		d := dip{from: int(s.From/grid) + 1, to: int(s.To/grid) - 1, after: after}
		for cell := d.from; cell < d.to; cell++ {
			if !e.quiet[cell] {
				d.from = cell + 1
			}
		}
		if d.from < d.to && float64(d.from)*grid <= s.From+settling {
			dips = append(dips, d)
		}
	}
	return dips
}

// addSag compares the lowest voltage of a dip, and the sag from there to its end, in each lane.
func (c course) addSag(tallies []tally, voltages []row, d dip) {
	lowest := voltages[d.from]
	for cell := d.from; cell < d.to; cell++ {
		for lane, v := range &voltages[cell] {
			if v < lowest[lane] {
				lowest[lane] = v
			}
		}
	}
	trough, end := slices.Min(c.voltage[d.from:d.to]), c.voltage[d.to-1]
	for lane := range tallies {
		troughMiss := float64(lowest[lane]) - trough
		endMiss := float64(voltages[d.to-1][lane]) - end
		sagMiss := endMiss - troughMiss
		tallies[lane].sag.add((troughMiss*troughMiss + sagMiss*sagMiss) / 2)
	}
}

// addRebound compares the first spikes after a dip. A missing one counts as a spike at the stretch's end.
func (t *tally) addRebound(d dip, want, got []event) {
	const unit = 20 // ms.
	first := func(spikes []event) float64 {
		if own := within(spikes, d.after); len(own) > 0 {
			return own[0].time
		}
		return d.after.To
	}
	miss := math.Log1p(math.Abs(first(got)-first(want)) / unit)
	t.rebound.add(miss * miss)
}
