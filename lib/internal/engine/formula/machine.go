package formula

import (
	"slices"
	"unsafe"

	"neurofit/lib/internal/numeric/kernel"
	"neurofit/lib/internal/numeric/simd"
)

// Float is the precision of a Machine.
type Float interface{ float32 | float64 }

// Machine holds the rows of a finished Program, and runs its code.
type Machine[T Float] struct {
	program *Program
	rows    []T
	lanes   int // In use.
}

// NewMachine returns a machine that uses the first lanes of each row. Its variables start at 0.
func NewMachine[T Float](p *Program, lanes int) *Machine[T] {
	m := &Machine[T]{program: p, rows: simd.Aligned[T](int(p.next)), lanes: lanes}
	for row, value := range p.presets {
		m.Fill(row, value)
	}
	return m
}

// Row returns the values of a row, which may be set.
func (m *Machine[T]) Row(row Row) []T { return m.rows[row:][:m.lanes] }

// Fill sets every lane of a row.
func (m *Machine[T]) Fill(row Row, value float64) {
	for lane := range Lanes {
		m.rows[int(row)+lane] = T(value)
	}
}

// Voltage returns the row of the variable Voltage.
func (m *Machine[T]) Voltage() []T { return m.Row(voltageRow) }

// Run runs code once.
func (m *Machine[T]) Run(code Code) {
	for _, next := range code {
		dst := m.Row(next.Dst)
		n := len(dst)
		a, b := m.rows[next.Args[0]:][:n], m.rows[next.Args[1]:][:n]
		c, d := m.rows[next.Args[2]:][:n], m.rows[next.Args[3]:][:n]
		switch next.Op {
		case multiply:
			for i := range dst {
				dst[i] = a[i] * b[i]
			}
		case multiplyAdd:
			for i := range dst {
				dst[i] = a[i]*b[i] + c[i]
			}
		case relax:
			for i := range dst {
				dst[i] = a[i] + (b[i]-a[i])*c[i]
			}
		case add:
			for i := range dst {
				dst[i] = a[i] + b[i]
			}
		case multiply3:
			for i := range dst {
				dst[i] = a[i] * b[i] * c[i]
			}
		case multiply4:
			for i := range dst {
				dst[i] = a[i] * b[i] * c[i] * d[i]
			}
		case subtract:
			for i := range dst {
				dst[i] = a[i] - b[i]
			}
		case divide:
			for i := range dst {
				dst[i] = a[i] / b[i]
			}
		case ifLess:
			for i := range dst {
				if a[i] < b[i] {
					dst[i] = c[i]
				} else {
					dst[i] = d[i]
				}
			}
		default:
			f := function(next.Op, m.program.natives[next.Dst])
			for i := range dst {
				dst[i] = T(f(float64(a[i])))
			}
		}
	}
}

// Steps takes a step for each row of inputs. It reads the table at the voltage before the step,
// and stores the voltage after it.
func (m *Machine[T]) Steps(s *Stepper[T], inputs, voltages [][Lanes]T) {
	voltages = voltages[:len(inputs)]
	if s.wide != nil && len(inputs) > 0 {
		steps := s.wide
		if m.lanes <= Lanes/4 {
			steps = s.narrow
		}
		words := unsafe.Slice((*int32)(unsafe.Pointer(&s.code[0])), 6*len(s.code))
		first := func(values []T) *float32 { return (*float32)(unsafe.Pointer(unsafe.SliceData(values))) }
		rows := unsafe.Slice(first(m.rows), len(m.rows))
		input, voltage := first(inputs[0][:]), first(voltages[0][:])
		tableWidth := float32(8 * len(s.targets))
		steps(rows, m.lanes, words, first(s.values), s.targets, input, voltage,
			len(inputs), lowest, rowsPerMillivolt, tableRows-1, tableWidth)
		return
	}
	for i := range inputs {
		copy(m.Row(inputRow), inputs[i][:])
		s.read(m)
		m.Run(s.code)
		copy(voltages[i][:], m.Voltage())
	}
}

// Stepper is code with its table. Machines may share one.
type Stepper[T Float] struct {
	table[T]
	code         Code
	wide, narrow vectorSteps // The second is for up to 8 lanes. Both are nil where plain Go runs.
}

type vectorSteps func(rows []float32, lanes int, code []int32, table *float32, targets []int32,
	inputs, voltages *float32, count int, lowest, perUnit, lastRow, tableWidth float32)

// NewStepper prepares code of a finished program. Single precision runs in vectors, unless the code takes a logarithm.
func NewStepper[T Float](p *Program, code Code) *Stepper[T] {
	s := &Stepper[T]{table: newTable[T](p), code: code}
	lacksKernel := func(next Instruction) bool { return next.Op > ifLess }
	if unsafe.Sizeof(T(0)) != 4 || simd.Allowed() < simd.Vector || slices.ContainsFunc(code, lacksKernel) {
		return s
	}
	switch p.Signature(code) {
	case kernel.StepsSTGSignature():
		s.wide, s.narrow = kernel.StepsSTGVector, kernel.StepsSTGVector
	case kernel.StepsDASignature():
		s.wide, s.narrow = kernel.StepsDAVector, kernel.StepsDAVector
	case kernel.StepsFiringSignature():
		s.wide, s.narrow = kernel.StepsFiringVector, kernel.StepsFiringVector
	case kernel.StepsGeneralSignature():
		s.wide, s.narrow = kernel.StepsGeneralVector, kernel.StepsGeneralVector
	default:
		s.wide, s.narrow = kernel.Steps32Vector, kernel.Steps8Vector
	}
	return s
}
