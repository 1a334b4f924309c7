package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"neurofit/lib/internal/kernelgen/emit"
)

// tile holds a block of C in three quarters of the registers, two to a row:
// 6×8 numbers under AVX2 and 12×16 under AVX-512.
func tile(u emit.Unit) {
	const stepsPerPass = 4
	u = u.Unrolled(2)
	u.Func("tile", "func(depth int, alpha float64, a, b, c []float64, stride int)")
	a, b, c, stride := emit.Base("a"), emit.Base("b"), emit.Base("c"), emit.Int("stride")
	sums := make([]emit.Vec, 3*u.Lanes()/2)
	eachRow(u, c, stride, len(sums), func(i int, row operand.Mem) {
		sums[i] = u.Zero()
		for offset := 0; offset < 2*u.Bytes(); offset += 64 {
			build.PREFETCHT0(row.Offset(offset))
		}
		build.PREFETCHT0(row.Offset(2*u.Bytes() - 8))
	})

	passes, rest := emit.Int("depth"), emit.Int("depth")
	build.SHRQ(operand.U8(2), passes)
	build.ANDQ(operand.U8(stepsPerPass-1), rest)
	emit.Repeat(passes, func() { outerProducts(u, sums, a, b, stepsPerPass) })
	emit.Repeat(rest, func() { outerProducts(u, sums, a, b, 1) })

	alpha := u.Scalar("alpha")
	eachRow(u, c, stride, len(sums), func(i int, row operand.Mem) {
		u.Store(row, u.MulAdd(alpha, sums[i], u.At(row)))
	})
	u.Return()
}

func eachRow(u emit.Unit, first, stride reg.Register, rows int, body func(i int, row operand.Mem)) {
	row := build.GP64()
	build.MOVQ(first, row)
	for i := range rows {
		body(i, operand.Mem{Base: row})
		build.LEAQ(u.Index(row, stride), row)
	}
}

// outerProducts adds the next steps of the packed panels a and b to sums, and moves past them.
func outerProducts(u emit.Unit, sums []emit.Vec, a, b reg.Register, steps int) {
	const stepsAhead = 8
	nextA, nextB := operand.Mem{Base: a}, operand.Mem{Base: b}
	for range steps {
		for offset := 0; offset < 2*u.Bytes(); offset += 64 {
			build.PREFETCHT0(nextB.Offset(stepsAhead*2*u.Bytes() + offset))
		}
		row := u.Load(nextB)
		for _, sum := range sums {
			u.AddProduct(sum, u.Broadcast(nextA), row)
			nextA = nextA.Offset(8)
		}
		nextB = nextB.Offset(2 * u.Bytes())
	}
	build.LEAQ(nextA, a)
	build.LEAQ(nextB, b)
}

// eliminate is one step of substitution; eliminateGo in package vec spells it out.
func eliminate(u emit.Unit) {
	const signature = "func(dst []float64, count int, weights []float64, step int, " +
		"rows []float64, stride int, divisor, floor float64)"
	u.Func("eliminate", signature)
	dst, count := emit.Base("dst"), emit.Int("count")
	weights, step := emit.Base("weights"), emit.Int("step")
	rows, stride := emit.Base("rows"), emit.Int("stride")
	divisor, floor := u.Scalar("divisor"), u.Scalar("floor")
	u.Loop(emit.Len("dst"), func(u emit.Unit, j reg.Register) {
		weight, row := build.GP64(), build.GP64()
		build.MOVQ(weights, weight)
		build.LEAQ(u.Index(rows, j), row)
		rest := u.Load(u.Index(dst, j))
		emit.Repeat(count, func() {
			u.SubProduct(rest, u.Broadcast(operand.Mem{Base: weight}), u.At(operand.Mem{Base: row}))
			build.LEAQ(u.Index(weight, step), weight)
			build.LEAQ(u.Index(row, stride), row)
		})
		for i := range rest {
			x := u.Div(rest[i:i+1], divisor)
			u.Store(u.Index(dst, j).Offset(i*u.Bytes()), u.Select(u.Less(u.Abs(x), floor), u.Const(0), x))
		}
	})
	u.Return()
}
