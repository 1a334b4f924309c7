package emit

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"

	"neurofit/lib/internal/numeric/simd"
)

// Go's assembler lists operands in reverse: VSUBPD b, a, dst sets dst = a - b.
// Only the first may be in memory.
type instruction = func(...operand.Op)

// fresh returns n new registers, each set by fill.
func (u Unit) fresh(n int, fill func(i int, dst operand.Op)) Vec {
	v := make(Vec, n)
	for i := range v {
		v[i] = u.Register()
		fill(i, v[i])
	}
	return v
}

// Copy returns v in new registers.
func (u Unit) Copy(v Vec) Vec { return u.spread(v, len(v)) }

// spread copies v to n new registers.
func (u Unit) spread(v Vec, n int) Vec {
	return u.fresh(n, func(i int, dst operand.Op) { build.VMOVUPS(v.at(i), dst) })
}

// Assign overwrites the registers dst, to carry a value round a loop.
func (u Unit) Assign(dst, v Vec) {
	for i := range dst {
		build.VMOVUPS(v.at(i), dst[i])
	}
}

// inRegisters returns v, loading it first if it is in memory.
func (u Unit) inRegisters(v Vec) Vec {
	if operand.IsMem(v[0]) {
		return u.Copy(v)
	}
	return v
}

func (u Unit) binary(op instruction, a, b Vec) Vec {
	a = u.inRegisters(a)
	return u.fresh(max(len(a), len(b)), func(i int, dst operand.Op) { op(b.at(i), a.at(i), dst) })
}

// Add returns a + b.
func (u Unit) Add(a, b Vec) Vec { return u.binary(pick(u, build.VADDPS, build.VADDPD), a, b) }

// Sub returns a - b.
func (u Unit) Sub(a, b Vec) Vec { return u.binary(pick(u, build.VSUBPS, build.VSUBPD), a, b) }

// Mul returns a·b.
func (u Unit) Mul(a, b Vec) Vec { return u.binary(pick(u, build.VMULPS, build.VMULPD), a, b) }

// Div returns a/b.
func (u Unit) Div(a, b Vec) Vec { return u.binary(pick(u, build.VDIVPS, build.VDIVPD), a, b) }

// Sqrt returns √x.
func (u Unit) Sqrt(x Vec) Vec {
	return u.fresh(len(x), func(i int, dst operand.Op) { pick(u, build.VSQRTPS, build.VSQRTPD)(x[i], dst) })
}

// Min returns the lesser of a and b, or b if either is NaN.
func (u Unit) Min(a, b Vec) Vec { return u.binary(pick(u, build.VMINPS, build.VMINPD), a, b) }

// Max returns the greater of a and b, or b if either is NaN.
func (u Unit) Max(a, b Vec) Vec { return u.binary(pick(u, build.VMAXPS, build.VMAXPD), a, b) }

// Clamp limits x to [low, high] and keeps NaN.
func (u Unit) Clamp(x Vec, low, high float64) Vec {
	return u.Min(u.Const(high), u.Max(u.Const(low), x))
}

func (u Unit) signBit() Vec { return u.Const(math.Copysign(0, -1)) }

// Abs returns |x|.
func (u Unit) Abs(x Vec) Vec { return u.binary(build.VANDNPS, u.signBit(), x) }

func (u Unit) fused(op instruction, dst, a, b Vec) {
	a = u.inRegisters(a)
	for i := range max(len(dst), len(a), len(b)) {
		op(b.at(i), a.at(i), dst.at(i))
	}
}

// AddProduct sets sum += a·b in place. A single register collects a whole run.
func (u Unit) AddProduct(sum, a, b Vec) {
	u.fused(pick(u, build.VFMADD231PS, build.VFMADD231PD), sum, a, b)
}

// SubProduct sets sum -= a·b in place.
func (u Unit) SubProduct(sum, a, b Vec) {
	u.fused(pick(u, build.VFNMADD231PS, build.VFNMADD231PD), sum, a, b)
}

// MulAdd returns a·b + c, rounded once.
func (u Unit) MulAdd(a, b, c Vec) Vec {
	sum := u.spread(c, max(len(a), len(b), len(c)))
	u.AddProduct(sum, a, b)
	return sum
}

// Polynomial returns Σ coefficients[k]·xᵏ by Horner's rule.
func (u Unit) Polynomial(x Vec, coefficients []float64) Vec {
	x = u.inRegisters(x)
	last := len(coefficients) - 1
	p := u.spread(u.Const(coefficients[last]), len(x))
	for k := last - 1; k >= 0; k-- {
		u.fused(pick(u, build.VFMADD213PS, build.VFMADD213PD), p, x, u.Const(coefficients[k]))
	}
	return p
}

// Reduce combines all the lanes of v with op, such as u.Add or u.Min, and
// returns one register that has the result in every lane.
func (u Unit) Reduce(v Vec, op func(a, b Vec) Vec) Vec {
	total := u.inRegisters(v[:1])
	for i := 1; i < len(v); i++ {
		total = op(total, v[i:i+1])
	}
	const swapHalves, swapNeighbours = operand.U8(0b01_00_11_10), operand.U8(0b10_11_00_01)
	fold := func(shuffle func(src, dst operand.Op)) {
		total = op(total, u.fresh(1, func(_ int, dst operand.Op) { shuffle(total[0], dst) }))
	}
	if u.Level == simd.AVX512 {
		fold(func(src, dst operand.Op) { build.VSHUFF64X2(swapHalves, src, src, dst) })
		fold(func(src, dst operand.Op) { build.VSHUFF64X2(swapNeighbours, src, src, dst) })
	} else {
		fold(func(src, dst operand.Op) { build.VPERM2F128(operand.U8(1), src, src, dst) })
	}
	fold(func(src, dst operand.Op) { build.VPERMILPS(swapHalves, src, dst) })
	if u.Precision == Float32 {
		fold(func(src, dst operand.Op) { build.VPERMILPS(swapNeighbours, src, dst) })
	}
	return total
}
