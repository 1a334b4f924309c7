package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"neurofit/lib/internal/kernelgen/emit"
)

const stride = 128 // As dots.Stride.

// dotKernels are those of wavenet's package dots.
func dotKernels() {
	avx2 := emit.Units(emit.Float64)[0] // The loops are too short to gain from AVX-512.
	for _, rows := range []int{3, 4, 5, 7} {
		dots(avx2, rows)
	}
	blend(avx2, 3)
	blend(avx2, 4)
}

// blend fuses no multiplication with an addition, and so rounds as the plain code does.
func blend(u emit.Unit, parts int) {
	u.Func(fmt.Sprintf("blend%d", parts), "func(dst, block []float64, w0, w1, w2, w3 float64)")
	dst, n := emit.Base("dst"), emit.Len("dst")
	starts, weights := []reg.Register{emit.Base("block")}, []emit.Vec{u.Scalar("w0")}
	for k := 1; k < parts; k++ {
		next := build.GP64()
		build.LEAQ(u.Index(starts[k-1], n), next)
		starts, weights = append(starts, next), append(weights, u.Scalar(fmt.Sprint("w", k)))
	}
	u.Loop(n, func(u emit.Unit, i reg.Register) {
		term := func(k int) emit.Vec { return u.Mul(weights[k], u.At(u.Index(starts[k], i))) }
		rest := term(2)
		if parts == 4 {
			rest = u.Add(rest, term(3))
		}
		u.Store(u.Index(dst, i), u.Add(u.Add(term(0), term(1)), rest))
	})
	u.Return()
}

func dots(u emit.Unit, rows int) {
	u.Func(fmt.Sprintf("dots%d", rows), "func(dst, a, b, rows []float64)")
	dst, a, b, matrix := emit.Base("dst"), emit.Base("a"), emit.Base("b"), emit.Base("rows")
	sums := make([]emit.Vec, rows)
	for j := range sums {
		sums[j] = u.Zero()
	}
	u.Loop(emit.Len("a"), func(u emit.Unit, i reg.Register) {
		weight := u.Mul(u.Load(u.Index(a, i)), u.At(u.Index(b, i)))
		for j, sum := range sums {
			u.AddProduct(sum, weight, u.At(u.Index(matrix, i).Offset(8*stride*j)))
		}
	})
	for j, sum := range sums {
		total, entry := u.Reduce(sum, u.Add)[0].(reg.VecVirtual).AsX(), operand.Mem{Base: dst, Disp: 8 * j}
		build.VADDSD(entry, total, total)
		build.VMOVSD(total, entry)
	}
	u.Return()
}
