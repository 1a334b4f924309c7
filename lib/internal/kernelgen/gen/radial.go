package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"neurofit/lib/internal/kernelgen/emit"
)

// gaussianCutoff equals vec.GaussianCutoff; the package's tests compare them.
const gaussianCutoff = 40

// geometry holds the parameters that the radial kernels share.
type geometry struct{ centres, stride, point, dimension reg.Register }

func loadGeometry() geometry {
	return geometry{emit.Base("centres"), emit.Int("stride"), emit.Base("point"), emit.Len("point")}
}

// squared returns the squared distances from the point to the centres from q on.
func (g geometry) squared(u emit.Unit, q reg.Register) emit.Vec {
	row, coordinate := build.GP64(), build.GP64()
	build.LEAQ(u.Index(g.centres, q), row)
	build.MOVQ(g.point, coordinate)
	sum := u.Zero()
	emit.Repeat(g.dimension, func() {
		gap := u.Sub(u.Broadcast(operand.Mem{Base: coordinate}), u.At(operand.Mem{Base: row}))
		u.AddProduct(sum, gap, gap)
		build.LEAQ(u.Index(row, g.stride), row)
		build.ADDQ(operand.U8(8), coordinate)
	})
	return sum
}

// loadSlope returns the factor of r² in a Gaussian's exponent to base 2.
func loadSlope(u emit.Unit) emit.Vec { return u.Mul(u.Scalar("sharpness"), u.Const(-math.Log2E)) }

// gaussians returns 2^(slope·r²), or jumps to allZero if every one is past the cutoff.
func (g geometry) gaussians(u emit.Unit, q reg.Register, slope emit.Vec, allZero operand.LabelRef) emit.Vec {
	exponent := u.Mul(g.squared(u, q), slope)
	far := u.Less(exponent, u.Const(-gaussianCutoff*math.Log2E))
	u.JumpIfAll(far, allZero)
	return u.Exp2InRange(u.Select(far, u.Const(u.Exp2Floor()), exponent))
}

func distances(u emit.Unit) {
	u.Func("distances", "func(dst, centres []float64, stride int, point []float64)")
	g, dst := loadGeometry(), emit.Base("dst")
	u.Loop(emit.Len("dst"), func(u emit.Unit, q reg.Register) {
		u.Store(u.Index(dst, q), g.squared(u, q))
	})
	u.Return()
}

func gaussianRow(u emit.Unit) {
	u.Func("gaussianRow", "func(dst, centres []float64, stride int, point []float64, sharpness float64)")
	g, dst, slope := loadGeometry(), emit.Base("dst"), loadSlope(u)
	u.Loop(emit.Len("dst"), func(u emit.Unit, q reg.Register) {
		allZero, next := emit.NewLabel("allZero"), emit.NewLabel("next")
		u.Store(u.Index(dst, q), g.gaussians(u, q, slope, allZero))
		build.JMP(next)
		emit.Mark(allZero)
		u.Store(u.Index(dst, q), u.Zero())
		emit.Mark(next)
	})
	u.Return()
}

func gaussianSum(u emit.Unit) {
	u.Func("gaussianSum", "func(weights, centres []float64, stride int, point []float64, sharpness float64) float64")
	g, weights, slope := loadGeometry(), emit.Base("weights"), loadSlope(u)
	sum := u.Unrolled(1).Zero()
	u.Loop(emit.Len("weights"), func(u emit.Unit, q reg.Register) {
		next := emit.NewLabel("next")
		u.AddProduct(sum, g.gaussians(u, q, slope, next), u.At(u.Index(weights, q)))
		emit.Mark(next)
	})
	u.SetResult(0, u.Reduce(sum, u.Add))
	u.Return()
}

// nearest keeps the best centre of each lane, numbering centres in floating point.
func nearest(u emit.Unit) {
	u.Func("nearest", "func(count int, centres []float64, stride int, point []float64) (index, squared float64)")
	g, infinity := loadGeometry(), u.Const(math.Inf(1))
	candidate := u.Copy(u.Table([]float64{0, 1, 2, 3, 4, 5, 6, 7}))
	best, winner := u.Copy(infinity), u.Unrolled(1).Zero()
	u.Loop(emit.Int("count"), func(u emit.Unit, q reg.Register) {
		for _, register := range u.Padded(g.squared(u, q), infinity) {
			squared := emit.Vec{register}
			u.Assign(winner, u.Select(u.Less(squared, best), candidate, winner))
			u.Assign(best, u.Min(squared, best))
			u.Assign(candidate, u.Add(candidate, u.Const(float64(u.Lanes()))))
		}
	})
	least := u.Reduce(best, u.Min)
	u.SetResult(0, u.Reduce(u.Select(u.Less(least, best), infinity, winner), u.Min))
	u.SetResult(1, least)
	u.Return()
}
