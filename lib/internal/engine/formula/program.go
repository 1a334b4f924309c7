package formula

import (
	"fmt"
	"hash/fnv"
	"math"
	"strings"
)

// Lanes is how many values a row holds: one for each neuron of a group.
const Lanes = 32

// Row is the place of a row's first value in a Machine.
type Row int32

// Every program has these rows.
const (
	inputRow   Row = iota * Lanes // The variable Input.
	voltageRow                    // The variable Voltage.
	spareRow
	firstFreeRow
)

// Input is the variable that Machine.Steps sets before each step.
var Input = Variable("input")

// Instruction sets one row from up to four others. The vector kernel reads this layout.
type Instruction struct {
	Op   operation
	Dst  Row
	Args [4]Row
}

// Code is a list of instructions.
type Code []Instruction

// Program turns formulas into Code, computing what they share only once. Start from NewProgram.
type Program struct {
	// Tabulate makes each costly part that depends on the voltage alone a column of a table.
	// Such code runs only under Machine.Steps, and must assign the voltage last.
	Tabulate bool
	// Hoist moves what depends on constants alone to Stepping.Prepare.
	Hoist bool

	code, prepare Code
	prepared      map[Instruction]Row
	next          Row
	variables     map[string]Row
	numbers       map[uint64]Row
	presets       map[Row]float64
	computed      map[Instruction]Row // By instruction without its dst; valid until the next assignment.
	compiled      map[*Expr]Row       // Likewise.
	natives       map[Row]func(float64) float64
	columns       []*Expr
	targets       []int32 // The row of each column.
}

// NewProgram returns an empty program.
func NewProgram() *Program {
	return &Program{
		next:      firstFreeRow,
		variables: map[string]Row{Input.name: inputRow, Voltage.name: voltageRow},
		numbers:   map[uint64]Row{},
		presets:   map[Row]float64{},
		prepared:  map[Instruction]Row{},
		computed:  map[Instruction]Row{},
		compiled:  map[*Expr]Row{},
		natives:   map[Row]func(float64) float64{},
	}
}

// Take returns the code that was added since it was last called.
func (p *Program) Take() Code {
	code := p.code
	p.code = nil
	return code
}

// Columns returns the row of each column of the table.
func (p *Program) Columns() []int32 { return p.targets }

// Signature is equal for code that one compiled kernel can run.
func (p *Program) Signature(code Code) uint64 {
	hash := fnv.New64a()
	fmt.Fprint(hash, code, p.targets)
	return hash.Sum64()
}

// Compute adds code for e, and returns the row that will hold it.
func (p *Program) Compute(e *Expr) Row { return p.compile(e, p.Tabulate) }

// Keep computes e, and returns a variable that holds it whatever is assigned later.
// A number gets a row of its own, so that the code does not depend on its value.
func (p *Program) Keep(e *Expr) *Expr {
	if strings.HasPrefix(e.name, "kept ") || p.Hoist && !e.changing {
		return e
	}
	kept := Variable(fmt.Sprint("kept ", len(p.variables)))
	switch e.op {
	case number:
		p.presets[p.Compute(kept)] = e.value
	case variable:
		p.Assign(kept, e)
	default:
		p.variables[kept.name] = p.Compute(e)
	}
	return kept
}

// Assign adds code that sets a variable to e.
func (p *Program) Assign(variable, e *Expr) {
	dst, before := p.Compute(variable), len(p.code)
	if row := p.Compute(e); len(p.code) > before && p.code[len(p.code)-1].Dst == row {
		p.code[len(p.code)-1].Dst = dst
	} else {
		p.code = append(p.code, Instruction{multiply, dst, [4]Row{row, p.Compute(Number(1))}})
	}
	clear(p.computed)
	clear(p.compiled)
}

func (p *Program) allocate() Row {
	p.next += Lanes
	return p.next - Lanes
}

// rowOf returns the row under a key, which it allocates if the key is new.
func rowOf[K comparable](p *Program, rows map[K]Row, key K) (row Row, isNew bool) {
	row, known := rows[key]
	if !known {
		row = p.allocate()
		rows[key] = row
	}
	return row, !known
}

func (p *Program) compile(e *Expr, tabulate bool) Row {
	row, known := p.compiled[e]
	switch {
	case known:
	case e.op == number:
		row, _ = rowOf(p, p.numbers, math.Float64bits(e.value))
		p.presets[row] = e.value
	case e.op == variable:
		row, _ = rowOf(p, p.variables, e.name)
	case tabulate && e.costly && !e.hasOther:
		row = p.allocate()
		p.columns, p.targets = append(p.columns, e), append(p.targets, int32(row))
	case e.op == native:
		argument := p.compile(e.args[0], false)
		row = p.allocate()
		p.natives[row], p.code = e.call, append(p.code, Instruction{native, row, [4]Row{argument}})
	default:
		row = p.emit(e, tabulate)
	}
	p.compiled[e] = row
	return row
}

func (p *Program) emit(e *Expr, tabulate bool) Row {
	if p.Hoist && e.op == divide && e.changing && !e.args[1].changing {
		e = e.args[0].Times(Number(1).Over(e.args[1]))
	}
	op, args := p.fuse(e)
	next := Instruction{Op: op}
	for i, arg := range args {
		// A limit's numerator and denominator must vanish together, which interpolation would spoil.
		next.Args[i] = p.compile(arg, tabulate && op != ifLess)
	}
	code, known := &p.code, p.computed
	if p.Hoist && !e.changing {
		code, known = &p.prepare, p.prepared
	}
	row, isNew := rowOf(p, known, next)
	if isNew {
		next.Dst = row
		*code = append(*code, next)
	}
	return row
}

// fuse joins operations that one instruction can do.
func (p *Program) fuse(e *Expr) (operation, []*Expr) {
	// A part that holds the voltage alone may become a column, so it stays whole. So does one that is hoisted.
	opens := func(part *Expr, op operation) bool {
		return part.op == op && (part.hasOther || !part.costly) && (part.changing || !p.Hoist)
	}
	switch args := e.args; {
	case e.op == add && opens(args[1], multiply):
		gap, share := args[1].args[0], args[1].args[1]
		if opens(gap, subtract) && gap.args[1] == args[0] {
			return relax, []*Expr{args[0], gap.args[0], share}
		}
		return multiplyAdd, []*Expr{gap, share, args[0]}
	case e.op == multiply && opens(args[0], multiply):
		left, middle := args[0].args[0], args[0].args[1]
		if opens(left, multiply) {
			return multiply4, []*Expr{left.args[0], left.args[1], middle, args[1]}
		}
		return multiply3, []*Expr{left, middle, args[1]}
	}
	return e.op, e.args
}
