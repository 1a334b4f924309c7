package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"neurofit/lib/internal/kernelgen/emit"
)

// weightedRows is the function combine of RPDA's package collocation.
func weightedRows() {
	avx2 := emit.Units(emit.Float64)[0]
	avx2.Func("weightedRows", "func(dst, rows []float64, terms []struct{ Offset int; Weight float64 })")
	dst, rows, terms, count := emit.Base("dst"), emit.Base("rows"), emit.Base("terms"), emit.Len("terms")
	left := emit.Len("dst")
	for _, registers := range []int{12, 6, 2} { // The widest chunks first; 12 hold a whole row of RVLM.
		u := avx2.Unrolled(registers)
		again, done := emit.NewLabel("again"), emit.NewLabel("done")
		emit.Mark(again)
		build.CMPQ(left, operand.I32(registers*u.Lanes()))
		build.JLT(done)
		u.Store(operand.Mem{Base: dst}, weightedSum(u, rows, terms, count))
		build.ADDQ(operand.I32(registers*u.Bytes()), dst)
		build.ADDQ(operand.I32(registers*u.Bytes()), rows)
		build.SUBQ(operand.I32(registers*u.Lanes()), left)
		build.JMP(again)
		emit.Mark(done)
	}
	avx2.Return()
}

// weightedSum adds up one chunk of the rows. A term is an offset and a weight, 8 bytes each.
func weightedSum(u emit.Unit, rows, terms, count reg.Register) emit.Vec {
	sum, term, offset := u.Zero(), build.GP64(), build.GP64()
	build.MOVQ(terms, term)
	emit.Repeat(count, func() {
		build.MOVQ(operand.Mem{Base: term}, offset)
		u.AddProduct(sum, u.Broadcast(operand.Mem{Base: term, Disp: 8}), u.At(u.Index(rows, offset)))
		build.ADDQ(operand.U8(16), term)
	})
	return sum
}
