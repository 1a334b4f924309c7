package main

import (
	"fmt"
	"slices"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"neurofit/lib/internal/kernelgen/emit"
)

// operation computes a row from the rows that arg names.
type operation func(u emit.Unit, arg func(k int) emit.Vec) emit.Vec

// operations are those of package formula, in its order: the commonest first.
var operations = []operation{
	func(u emit.Unit, arg func(int) emit.Vec) emit.Vec { return u.Mul(arg(0), arg(1)) },
	func(u emit.Unit, arg func(int) emit.Vec) emit.Vec { return u.MulAdd(arg(0), arg(1), arg(2)) },
	func(u emit.Unit, arg func(int) emit.Vec) emit.Vec {
		x := u.Copy(arg(0))
		u.AddProduct(x, u.Sub(arg(1), x), arg(2))
		return x
	},
	func(u emit.Unit, arg func(int) emit.Vec) emit.Vec { return u.Add(arg(0), arg(1)) },
	func(u emit.Unit, arg func(int) emit.Vec) emit.Vec { return u.Mul(u.Mul(arg(0), arg(1)), arg(2)) },
	func(u emit.Unit, arg func(int) emit.Vec) emit.Vec {
		return u.Mul(u.Mul(arg(0), arg(1)), u.Mul(arg(2), arg(3)))
	},
	func(u emit.Unit, arg func(int) emit.Vec) emit.Vec { return u.Sub(arg(0), arg(1)) },
	func(u emit.Unit, arg func(int) emit.Vec) emit.Vec { return u.Div(arg(0), arg(1)) },
	inPairs(emit.Unit.Exp), inPairs(emit.Unit.Expm1), inPairs(emit.Unit.Tanh), inPairs(emit.Unit.Sqrt),
	func(u emit.Unit, arg func(int) emit.Vec) emit.Vec {
		return u.Select(u.Less(arg(0), arg(1)), arg(2), arg(3))
	},
}

// inPairs applies a function that needs too many registers to take a whole row at once.
func inPairs(f func(emit.Unit, emit.Vec) emit.Vec) operation {
	return func(u emit.Unit, arg func(int) emit.Vec) (result emit.Vec) {
		for pair := range slices.Chunk(arg(0), 2) {
			result = append(result, f(u, pair)...)
		}
		return result
	}
}

// steps is formula.Machine.Steps, for so many vectors of each row.
func steps(vectors int) {
	u := emit.Units(emit.Float32)[0].Unrolled(vectors)
	stepLoop(u, fmt.Sprint("steps", vectors*u.Lanes()), func(rows reg.Register) {
		for vector := range vectors {
			readTable(u.Unrolled(1), rows, vector*vectorBytes)
		}
		interpret(u, rows)
	})
}

// stepLoop writes a function that, for each row of inputs, sets the input, takes a step and stores the voltage.
func stepLoop(u emit.Unit, name string, step func(rows reg.Register)) {
	u.Func(name, "func(rows []float32, lanes int, code []int32, table *float32, targets []int32, "+
		"inputs, voltages *float32, count int, lowest, perUnit, lastRow, tableWidth float32)")
	rows, done := emit.Base("rows"), build.AllocLocal(8) // The latter counts bytes of inputs.
	input, voltage := at(rows, 0), at(rows, rowBytes)
	stream := func(name string) operand.Mem {
		address := emit.Int(name)
		build.ADDQ(done, address)
		return at(address, 0)
	}
	build.MOVQ(operand.U32(0), done)
	emit.Repeat(emit.Int("count"), func() {
		row.Store(input, row.At(stream("inputs")))
		step(rows)
		row.Store(stream("voltages"), row.At(voltage))
		build.ADDQ(operand.U32(rowBytes), done)
	})
	u.Return()
}

func newReader(u emit.Unit, voltage operand.Mem) emit.TableReader {
	position := u.Mul(u.Sub(u.At(voltage), u.Scalar("lowest")), u.Scalar("perUnit"))
	// Max turns NaN into 0, so the read stays in the table.
	position = u.Min(u.Max(position, u.Const(0)), u.Scalar("lastRow"))
	return u.NewTableReader(emit.Int("table"), position, u.Scalar("tableWidth"))
}

// readTable fills one vector of each column's row.
func readTable(u emit.Unit, rows reg.Register, offset int) {
	reader := newReader(u, at(rows, rowBytes+offset))
	targets, column := emit.Base("targets"), emit.Len("targets")
	again, done := emit.NewLabel("again"), emit.NewLabel("done")
	emit.Mark(again)
	build.SUBQ(operand.U8(4), column)
	build.JLT(done)
	for k, values := range reader.Read(column, 0) {
		target := build.GP64()
		build.MOVL(u.Index(targets, column).Offset(4*k), target.As32())
		u.Store(u.Index(rows, target).Offset(offset), emit.Vec{values})
	}
	build.JMP(again)
	emit.Mark(done)
}

// interpret runs the code, whose instructions are six words: the operation, its row, and the rows of its arguments.
func interpret(u emit.Unit, rows reg.Register) {
	next, end, op := emit.Base("code"), emit.Len("code"), build.GP32()
	build.LEAQ(u.Index(next, end), end)
	row := func(word int) operand.Mem {
		place := build.GP64()
		build.MOVL(at(next, 4*word), place.As32())
		return u.Index(rows, place)
	}
	fetch, done := emit.NewLabel("fetch"), emit.NewLabel("done")
	emit.Mark(fetch)
	build.MOVL(at(next, 0), op)
	labels := make([]operand.LabelRef, len(operations))
	for code := range operations {
		labels[code] = emit.NewLabel("operation")
		build.CMPL(op, operand.U8(code))
		build.JEQ(labels[code])
	}
	for code, compute := range operations {
		emit.Mark(labels[code])
		result := compute(u, func(k int) emit.Vec { return u.At(row(2 + k)) })
		u.Store(row(1), result)
		advance(next, 6*4)
		build.CMPQ(next, end)
		build.JLT(fetch)
		build.JMP(done)
	}
	emit.Mark(done)
}
