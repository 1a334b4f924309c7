package wavenet

import (
	"fmt"
	"slices"

	"neurofit/internal/num"
)

// Trainer fits a Network in one pass over any number of rows, in memory that
// does not grow with them. It is not safe for concurrent use.
type Trainer struct {
	design Design
	basis  *basis
	grids  []grid
	summer *summer

	cells   []*cell // In order of first visit.
	byKey   map[int]*cell
	last    *cell // The previous row's cell, which is nearly always the next one's.
	lastKey int

	row  []float64 // The one in hand, in the form of cell.pending.
	seen []Range   // Of each input.
	rows int
}

// NewTrainer prepares to train a network. It refuses a design that is too
// large for its memory limit with a *TooLargeError, before any work is done.
func NewTrainer(design Design) (*Trainer, error) {
	if err := design.check(); err != nil {
		return nil, err
	}
	if err := design.fits(design.solveSize()); err != nil {
		return nil, err
	}
	design.Ranges = slices.Clone(design.Ranges)
	b := newBasis(design.Frame)
	inputs := len(design.Ranges)
	return &Trainer{
		design:  design,
		basis:   b,
		grids:   b.grids(design.Ranges),
		summer:  newSummer(b.degree, inputs, design.Outputs),
		byKey:   map[int]*cell{},
		lastKey: -1,
		row:     make([]float64, inputs+design.Outputs),
		seen:    slices.Repeat([]Range{emptyRange}, inputs),
	}, nil
}

// Add adds one row: the states and the current at one time, and the outputs
// one step later. A row that is refused leaves the trainer as it was.
func (t *Trainer) Add(inputs, next []float64) error {
	if len(inputs) != len(t.grids) || len(next) != t.design.Outputs {
		return fmt.Errorf("row %d has %d inputs and %d outputs, but the design has %d and %d",
			t.rows, len(inputs), len(next), len(t.grids), t.design.Outputs)
	}
	key := 0 // Numbers the row's cell.
	for i, g := range t.grids {
		at, fraction, ok := g.locate(inputs[i])
		if !ok {
			return fmt.Errorf("row %d: input %d is %g, more than half a range outside %g to %g; widen its range",
				t.rows, i, inputs[i], t.design.Ranges[i].Lo, t.design.Ranges[i].Hi)
		}
		key = key*2*t.basis.perUnit + at
		t.row[i] = fraction
	}
	for i, y := range next {
		if !num.Finite(y) {
			return fmt.Errorf("row %d: output %d is %g; leave the row out", t.rows, i, y)
		}
		t.row[len(inputs)+i] = y - t.design.baseline(i, inputs)
	}
	if key != t.lastKey {
		if err := t.enter(key, inputs); err != nil {
			return err
		}
	}
	t.queue(t.last)
	for i, x := range inputs {
		t.seen[i].include(x)
	}
	t.rows++
	return nil
}

// enter makes the cell of inputs the last one, creating it on the first visit.
func (t *Trainer) enter(key int, inputs []float64) error {
	c := t.byKey[key]
	if c == nil {
		at := make([]int, len(inputs))
		for i, g := range t.grids {
			at[i], _, _ = g.locate(inputs[i])
		}
		c = t.summer.newCell(at)
		perCell := len(c.gram) + len(c.target) + batch*len(t.row)
		if err := t.design.fits(t.design.solveSize() + float64(perCell*(len(t.cells)+1))); err != nil {
			return err
		}
		t.byKey[key] = c
		t.cells = append(t.cells, c)
	}
	t.last, t.lastKey = c, key
	return nil
}

// queue adds the row in hand to the pending rows of c.
func (t *Trainer) queue(c *cell) {
	const worthwhile = 8 // Rows at one current that are better summed on their own.
	current := len(t.grids) - 1
	if !c.mixed && len(c.pending) > 0 && c.pending[current] != t.row[current] {
		if len(c.pending) >= worthwhile*len(t.row) {
			t.summer.flush(c)
		} else {
			c.mixed = true
		}
	}
	c.pending = append(c.pending, t.row...)
	if len(c.pending) == batch*len(t.row) {
		t.summer.flush(c)
	}
}
