package rmm

import (
	"slices"

	"neurofit/lib/rmm/internal/core"
)

// state is the circuit at one instant. The filters run in double precision,
// since the slowest changes by less than 10⁻⁴ of its value in a step.
type state struct {
	layout  *core.Layout
	voltage []float64   // By cell.
	filters [][]float64 // As layout.Filters.
	scales  [][]affine  // The map q for each state of each filter.
}

type affine struct{ gain, shift float64 }

// newState returns the circuit after a long time at the given voltages.
func newState(layout *core.Layout, voltage []float64) *state {
	s := &state{layout: layout, voltage: slices.Clone(voltage)}
	for _, filter := range layout.Filters {
		s.filters = append(s.filters, filter.Bank.Steady(voltage[filter.Cell]))
		scales := make([]affine, len(filter.Ranges))
		for k, r := range filter.Ranges {
			scales[k] = affine{gain: 1 / r.Half(), shift: r.Normalise(0)}
		}
		s.scales = append(s.scales, scales)
	}
	return s
}

func (s *state) clone() *state {
	c := *s
	c.voltage, c.filters = slices.Clone(s.voltage), nil
	for _, x := range s.filters {
		c.filters = append(c.filters, slices.Clone(x))
	}
	return &c
}

// advanceFilters moves the filters one step on under the present voltages.
func (s *state) advanceFilters() {
	for i := range s.filters {
		filter := &s.layout.Filters[i]
		filter.Bank.Advance(s.filters[i], s.voltage[filter.Cell])
	}
}

// write stores the constant 1, the voltages and the filters, normalised, in a row.
func (s *state) write(row []float32) {
	for cell, block := range s.layout.Blocks {
		row[block+core.One] = 1
		row[block+core.Voltage] = float32(s.layout.VoltageRange(cell).Normalise(s.voltage[cell]))
	}
	for i, x := range s.filters {
		columns, scales := row[s.layout.Filters[i].Column:][:len(x)], s.scales[i][:len(x)]
		for k, value := range x {
			columns[k] = float32(scales[k].gain*value + scales[k].shift)
		}
	}
}
