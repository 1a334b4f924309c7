package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"neurofit/lib/internal/kernelgen/emit"
)

const (
	rowVectors  = 4
	vectorBytes = 32
	rowBytes    = rowVectors * vectorBytes
)

var u = emit.Units(emit.Float32)[0]

// laneKernels are those of RMM's package lanes. Strides are in bytes.
func laneKernels() {
	for _, end := range []ending{linear, squashed, throughTanh} {
		product(5, 2, end)
		product(1, rowVectors, end)
	}
	for _, outputs := range []int{5, 1} {
		outer(outputs, 2)
		outer(outputs, 1)
	}
	add()
	combine()
	addProduct()
	adam()
	gather()
	prefetch()
	chain()
	layer()
}

func at(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }

func advance(pointer reg.Register, bytes int) { build.LEAQ(at(pointer, bytes), pointer) }

// multiples returns registers that hold 0, 1 … n−1 times stride.
func multiples(stride reg.Register, n int) []reg.Register {
	offsets := []reg.Register{build.GP64()}
	build.XORQ(offsets[0], offsets[0])
	for k := 1; k < n; k++ {
		offsets = append(offsets, build.GP64())
		build.LEAQ(operand.Mem{Base: offsets[k-1], Index: stride, Scale: 1}, offsets[k])
	}
	return offsets
}

// ending names what a product does with its sums before it stores them.
type ending string

const (
	linear      ending = "product"
	squashed    ending = "productTanh"
	throughTanh ending = "productThroughTanh" // Multiplies by 1 − y².
)

// product keeps outputs × vectors sums in registers while it runs over the
// inputs, and does so for a number of blocks of outputs.
func product(outputs, vectors int, end ending) {
	const signature = "func(dst, y *[32]float32, blocks int, w *float32, outStride, inStride int, src [][32]float32)"
	u.Func(fmt.Sprint(end, outputs), signature)
	dst, inStride, offsets := emit.Int("dst"), emit.Int("inStride"), multiples(emit.Int("outStride"), outputs)
	block, part := emit.Int("w"), u.Unrolled(vectors)
	toY := emit.Int("y")
	build.SUBQ(dst, toY)
	emit.Repeat(emit.Int("blocks"), func() {
		for first := 0; first < rowBytes; first += vectors * vectorBytes {
			w, src := build.GP64(), emit.Base("src")
			build.MOVQ(block, w)
			sums := make([]emit.Vec, outputs)
			for o := range sums {
				sums[o] = part.Zero()
			}
			emit.Repeat(emit.Len("src"), func() {
				x := part.Load(at(src, first))
				for o, sum := range sums {
					u.AddProduct(sum, x, u.Broadcast(operand.Mem{Base: w, Index: offsets[o], Scale: 1}))
				}
				build.ADDQ(inStride, w)
				advance(src, rowBytes)
			})
			for o, sum := range sums {
				switch end {
				case squashed:
					sum = tanh(sum)
				case throughTanh:
					y := part.Load(operand.Mem{Base: dst, Index: toY, Scale: 1, Disp: o*rowBytes + first})
					u.SubProduct(sum, u.Mul(sum, y), y)
				}
				part.Store(at(dst, o*rowBytes+first), sum)
			}
		}
		advance(dst, outputs*rowBytes)
		build.ADDQ(offsets[outputs-1], block)
		build.ADDQ(emit.Int("outStride"), block)
	})
	u.Return()
}

// outer keeps outputs × inputs sums in registers while it runs over the lanes,
// and does so for a number of blocks of inputs.
func outer(outputs, inputs int) {
	const signature = "func(sums *[8]float32, sumStride int, d *[32]float32, dStride int, " +
		"x *[32]float32, xStride, count, blocks int)"
	u.Func(fmt.Sprintf("outer%dx%d", outputs, inputs), signature)
	base, offsets := emit.Int("sums"), multiples(emit.Int("sumStride"), outputs)
	block, dStride, xStride := emit.Int("x"), emit.Int("dStride"), emit.Int("xStride")
	sums, wide := make([]emit.Vec, outputs), u.Unrolled(inputs)
	emit.Repeat(emit.Int("blocks"), func() {
		d, x := emit.Int("d"), build.GP64()
		build.MOVQ(block, x)
		for o := range sums {
			sums[o] = wide.Load(operand.Mem{Base: base, Index: offsets[o], Scale: 1})
		}
		emit.Repeat(emit.Int("count"), func() {
			for first := 0; first < rowBytes; first += vectorBytes {
				var values emit.Vec
				for i := range inputs {
					values = append(values, u.Load(at(x, i*rowBytes+first))...)
				}
				for o, sum := range sums {
					u.AddProduct(sum, values, u.Load(at(d, o*rowBytes+first)))
				}
			}
			build.ADDQ(dStride, d)
			build.ADDQ(xStride, x)
		})
		for o, sum := range sums {
			wide.Store(operand.Mem{Base: base, Index: offsets[o], Scale: 1}, sum)
		}
		advance(base, inputs*vectorBytes)
		advance(block, inputs*rowBytes)
	})
	u.Return()
}

// tanh is lanes.tanhPlain.
func tanh(x emit.Vec) emit.Vec {
	x = u.Clamp(x, -7, 7)
	square := u.Mul(x, x)
	below := u.Add(square, u.Const(148.029857))
	for _, coefficient := range []float64{3205.74282, 7024.89506} {
		below = u.MulAdd(below, square, u.Const(coefficient))
	}
	return u.Div(u.Mul(x, u.Polynomial(square, []float64{7024.86476, 864.215447, 15.9956099, 0.0276079409})), below)
}

// lambert is lanes.lambertPlain.
func lambert(x emit.Vec) emit.Vec {
	x = u.Clamp(x, -6.29, 6.29)
	square := u.Mul(x, x)
	above := u.Mul(x, u.Polynomial(square, []float64{34459425, 4729725, 135135, 990, 1}))
	return u.Div(above, u.Polynomial(square, []float64{34459425, 16216200, 945945, 13860, 45}))
}

var row = u.Unrolled(rowVectors)

func add() {
	u.Func("add", "func(dst, src [][32]float32)")
	dst, src := emit.Base("dst"), emit.Base("src")
	emit.Repeat(emit.Len("dst"), func() {
		row.Store(at(dst, 0), u.Add(row.At(at(dst, 0)), row.At(at(src, 0))))
		advance(dst, rowBytes)
		advance(src, rowBytes)
	})
	u.Return()
}

func combine() {
	u.Func("combine", "func(dst, x, y *[32]float32, a, b, c float32)")
	sum := u.MulAdd(row.At(at(emit.Int("x"), 0)), u.Scalar("a"), u.Scalar("c"))
	u.AddProduct(sum, u.Scalar("b"), row.At(at(emit.Int("y"), 0)))
	row.Store(at(emit.Int("dst"), 0), sum)
	u.Return()
}

func addProduct() {
	u.Func("addProduct", "func(dst, x, y *[32]float32, a float32)")
	dst := emit.Int("dst")
	sum := row.Load(at(dst, 0))
	u.AddProduct(sum, u.Mul(u.Scalar("a"), row.At(at(emit.Int("x"), 0))), row.At(at(emit.Int("y"), 0)))
	row.Store(at(dst, 0), sum)
	u.Return()
}

// adam is lanes.adamPlain.
func adam() {
	const keepMean, keepSquare = 0.9, 0.999 // As in RMM's package core.
	u.Func("adam", "func(x []float32, mean, square, gradient, units *float32, size, floor float32)")
	x := emit.Base("x")
	means, squares := emit.Int("mean"), emit.Int("square")
	gradient, units := emit.Int("gradient"), emit.Int("units")
	size, floor := u.Scalar("size"), u.Scalar("floor")
	u.Loop(emit.Len("x"), func(u emit.Unit, i reg.Register) {
		g, mean, square := u.Load(u.Index(gradient, i)), u.Load(u.Index(means, i)), u.Load(u.Index(squares, i))
		u.AddProduct(mean, u.Sub(g, mean), u.Const(1-keepMean))
		u.AddProduct(square, u.Sub(u.Mul(g, g), square), u.Const(1-keepSquare))
		u.Store(u.Index(means, i), mean)
		u.Store(u.Index(squares, i), square)
		value := u.Load(u.Index(x, i))
		u.SubProduct(value, u.Div(u.Mul(size, mean), u.Add(u.Sqrt(square), floor)), u.At(u.Index(units, i)))
		u.Store(u.Index(x, i), value)
	})
	u.Return()
}

// gather transposes eight stretches of a table, four columns at a time. The
// loads put stretches k and k+4 in one register, so shuffles stay in its halves.
func gather() {
	u.Func("gather", "func(dst, table *float32, starts *int, blocks int)")
	dst, table, starts := emit.Int("dst"), emit.Int("table"), emit.Int("starts")
	var stretches [8]operand.Mem
	for k := range stretches {
		start := build.GP64()
		build.MOVQ(at(starts, 8*k), start)
		stretches[k] = u.Index(table, start)
	}
	mix := func(op func(...operand.Op), a, b operand.Op) operand.Op {
		mixed := u.Register()
		op(b, a, mixed)
		return mixed
	}
	emit.Repeat(emit.Int("blocks"), func() {
		for range 2 {
			var in [4]reg.VecVirtual
			for k := range in {
				in[k] = u.Register()
				build.VBROADCASTF128(stretches[k], in[k])
				build.VINSERTF128(operand.U8(1), stretches[k+4], in[k], in[k])
			}
			for _, unpack := range []func(...operand.Op){build.VUNPCKLPS, build.VUNPCKHPS} {
				a, b := mix(unpack, in[0], in[1]), mix(unpack, in[2], in[3])
				build.VMOVUPS(mix(build.VUNPCKLPD, a, b), at(dst, 0))
				build.VMOVUPS(mix(build.VUNPCKHPD, a, b), at(dst, rowBytes))
				advance(dst, 2*rowBytes)
			}
			advance(table, 16)
		}
	})
	u.Return()
}

func prefetch() {
	u.Func("prefetch", "func(values []float32)")
	values, lines := emit.Base("values"), emit.Len("values")
	advance(lines, 15)
	build.SHRQ(operand.U8(4), lines)
	emit.Repeat(lines, func() {
		build.PREFETCHT1(at(values, 0))
		advance(values, 64)
	})
	build.RET()
}

// chain runs over the fields of core.Affine stages.
func chain() {
	u.Func("chain", "func(next, x *[32]float32, stride int, stages *float32, count int, e *[32]float32)")
	next, x, stride := emit.Int("next"), emit.Int("x"), emit.Int("stride")
	stage, input := emit.Int("stages"), emit.Int("e")
	const pole, in, shift, out, through, pass, fields = 0, 1, 2, 3, 4, 5, 6
	field := func(k int) emit.Vec { return u.Broadcast(at(stage, 4*k)) }
	e := row.Load(at(input, 0))
	emit.Repeat(emit.Int("count"), func() {
		old := row.Load(at(x, 0))
		state := u.MulAdd(e, field(in), field(shift))
		u.AddProduct(state, old, field(pole))
		row.Store(at(next, 0), state)
		passed := u.MulAdd(old, field(out), field(pass))
		u.AddProduct(passed, e, field(through))
		u.Assign(e, passed)
		build.ADDQ(stride, next)
		build.ADDQ(stride, x)
		advance(stage, 4*fields)
	})
	row.Store(at(input, 0), e)
	u.Return()
}

// layer sums even and odd inputs apart, which halves the chain of additions.
func layer() {
	u.Func("layer", "func(dst *[24]float32, w, x *float32, pairs int)")
	const vectors = 3
	w, x, units := emit.Int("w"), emit.Int("x"), u.Unrolled(vectors)
	sums := []emit.Vec{units.Zero(), units.Zero()}
	emit.Repeat(emit.Int("pairs"), func() {
		for k, sum := range sums {
			u.AddProduct(sum, u.Broadcast(at(x, 4*k)), units.At(at(w, k*vectors*vectorBytes)))
		}
		advance(w, 2*vectors*vectorBytes)
		advance(x, 8)
	})
	units.Store(at(emit.Int("dst"), 0), lambert(u.Add(sums[0], sums[1])))
	u.Return()
}
