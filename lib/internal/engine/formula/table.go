package formula

import "math"

// A table spans −150 to 100 mV, and beyond that holds its last values.
const (
	lowest           = -150.0
	rowsPerMillivolt = 10.0
	tableRows        = 2501
)

// block is how many columns the vector kernel reads at once.
const block = 4

// table holds a program's columns at every 0.1 mV.
// A row is made of blocks: four values, then their changes to the next row.
type table[T Float] struct {
	values  []T
	targets []int32 // The row that receives each column, padded to whole blocks.
}

// newTable computes the columns of a finished program.
func newTable[T Float](p *Program) table[T] {
	t := table[T]{targets: append([]int32(nil), p.targets...)}
	for len(t.targets)%block != 0 {
		t.targets = append(t.targets, int32(spareRow))
	}
	width := 2 * len(t.targets)
	t.values = make([]T, tableRows*width)

	filler, sources := NewProgram(), make([]Row, len(p.columns))
	for c, column := range p.columns {
		sources[c] = filler.Compute(column)
	}
	code, m := filler.Take(), NewMachine[float64](filler, Lanes)
	for first := 0; first < tableRows; first += Lanes - 1 {
		for lane := range Lanes {
			m.Row(voltageRow)[lane] = lowest + float64(min(first+lane, tableRows-1))/rowsPerMillivolt
		}
		m.Run(code)
		for c, source := range sources {
			values := m.Row(source)
			for lane := range min(Lanes-1, tableRows-first) {
				at := (first+lane)*width + columnOffset(c)
				t.values[at], t.values[at+block] = T(values[lane]), T(values[lane+1]-values[lane])
			}
		}
	}
	return t
}

func columnOffset(c int) int { return c + c&^(block-1) }

// read interpolates every column at each lane's voltage.
func (t table[T]) read(m *Machine[T]) {
	for lane, v := range m.Row(voltageRow) {
		position := (v - lowest) * rowsPerMillivolt
		if position > tableRows-1 {
			position = tableRows - 1
		} else if position < 0 || math.IsNaN(float64(position)) {
			position = 0
		}
		row, fraction, own := t.values[int(position)*2*len(t.targets):], position-T(int(position)), m.rows[lane:]
		for c := 0; c < len(t.targets); c += block {
			x, to := (*[2 * block]T)(row[2*c:]), (*[block]int32)(t.targets[c:])
			own[to[0]], own[to[1]] = x[0]+fraction*x[block], x[1]+fraction*x[block+1]
			own[to[2]], own[to[3]] = x[2]+fraction*x[block+2], x[3]+fraction*x[block+3]
		}
	}
}
