package emit

import (
	"fmt"
	"math"
	"slices"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"neurofit/lib/internal/numeric/simd"
)

// Int loads an integer or pointer parameter.
func Int(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

// Base loads the address of a slice parameter's first element.
func Base(name string) reg.Register { return build.Load(build.Param(name).Base(), build.GP64()) }

// Len loads the length of a slice parameter.
func Len(name string) reg.Register { return build.Load(build.Param(name).Len(), build.GP64()) }

// Scalar loads a floating-point parameter into every lane.
func (u Unit) Scalar(name string) Vec {
	return u.Broadcast(frameSlot(build.Param(name)))
}

// SetResult stores the first lane of the register v as the function's result number i.
func (u Unit) SetResult(i int, v Vec) {
	register, ok := v[0].(reg.Vec)
	if !ok {
		panic("emit: a result must be in a register")
	}
	pick(u, build.VMOVSS, build.VMOVSD)(register.AsX(), frameSlot(build.ReturnIndex(i)))
}

// frameSlot locates a parameter or result. avo's own Load and Store would use
// SSE instructions, which cannot reach the upper 16 registers.
func frameSlot(c gotypes.Component) operand.Mem {
	slot, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return slot.Addr
}

// Index returns the address of element i of the array at base.
func (u Unit) Index(base, i reg.Register) operand.Mem {
	return operand.Mem{Base: base, Index: i, Scale: pick[uint8](u, 4, 8)}
}

// Broadcast copies one number, from memory or an XMM register, to every lane.
func (u Unit) Broadcast(number operand.Op) Vec {
	v := u.Register()
	pick(u, build.VBROADCASTSS, build.VBROADCASTSD)(number, v)
	return Vec{v}
}

// Zero returns registers of zeros.
func (u Unit) Zero() Vec {
	return u.fresh(u.unroll, func(_ int, v operand.Op) { build.VXORPS(v, v, v) })
}

// At returns the vectors at address as memory operands, which are read only
// when used. In the last step of a Loop it loads them, with zeros past the end.
func (u Unit) At(address operand.Mem) Vec {
	if u.tail != nil {
		return u.loadTail(address)
	}
	v := make(Vec, u.unroll)
	for i := range v {
		v[i] = address.Offset(i * u.Bytes())
	}
	return v
}

// Load reads the vectors at address into registers.
func (u Unit) Load(address operand.Mem) Vec { return u.inRegisters(u.At(address)) }

func (u Unit) loadTail(address operand.Mem) Vec {
	v := u.Register()
	if u.Level == simd.AVX512 {
		pick(u, build.VMOVUPS_Z, build.VMOVUPD_Z)(address, u.tail[0], v)
	} else {
		pick(u, build.VMASKMOVPS, build.VMASKMOVPD)(address, u.tail[0], v)
	}
	return Vec{v}
}

// Store writes v at address; in the last step of a Loop, only up to the end.
func (u Unit) Store(address operand.Mem, v Vec) {
	for i, r := range u.inRegisters(v) {
		switch {
		case u.tail == nil:
			build.VMOVUPS(r, address.Offset(i*u.Bytes()))
		case u.Level == simd.AVX512:
			pick(u, build.VMOVUPS, build.VMOVUPD)(r, u.tail[0], address)
		default:
			pick(u, build.VMASKMOVPS, build.VMASKMOVPD)(r, u.tail[0], address)
		}
	}
}

// Padded replaces with filler the lanes of v that lie past the end of a Loop.
func (u Unit) Padded(v, filler Vec) Vec {
	if u.tail == nil {
		return v
	}
	return u.Select(u.tail, v, filler)
}

var labels int

// NewLabel returns a unique label that starts with name. Place it with Mark.
func NewLabel(name string) operand.LabelRef {
	labels++
	return operand.LabelRef(fmt.Sprintf("%s%d", name, labels))
}

// Mark places a label at the next instruction.
func Mark(label operand.LabelRef) { build.Label(string(label)) }

// Repeat runs body count times, which may be none. It leaves count unchanged.
func Repeat(count reg.Register, body func()) {
	again, done := NewLabel("again"), NewLabel("done")
	left := build.GP64()
	build.MOVQ(count, left)
	build.TESTQ(left, left)
	build.JLE(done)
	Mark(again)
	body()
	build.DECQ(left)
	build.JNZ(again)
	Mark(done)
}

// Loop covers elements 0 … count-1, giving body the first element i of each
// step. It emits body up to three times: unrolled, for single registers, and
// for a partial register. body must load and store through the Unit it is given.
func (u Unit) Loop(count reg.Register, body func(u Unit, i reg.Register)) {
	i, left := build.GP64(), build.GP64()
	build.XORQ(i, i)
	build.MOVQ(count, left)
	for _, unroll := range slices.Compact([]int{u.unroll, 1}) {
		again, done := NewLabel("again"), NewLabel("done")
		step := operand.U32(unroll * u.Lanes())
		Mark(again)
		build.CMPQ(left, step)
		build.JLT(done)
		body(u.Unrolled(unroll), i)
		build.ADDQ(step, i)
		build.SUBQ(step, left)
		build.JMP(again)
		Mark(done)
	}
	done := NewLabel("done")
	build.TESTQ(left, left)
	build.JLE(done)
	u.unroll, u.tail = 1, u.firstLanes(left)
	body(u, i)
	Mark(done)
}

// firstLanes returns a mask of the first n lanes, read from a table of ones
// followed by zeros, n places before the zeros start. It negates n.
func (u Unit) firstLanes(n reg.Register) Vec {
	half := 64 / int(u.Precision)
	table := build.GP64()
	build.LEAQ(u.data(append(slices.Repeat([]uint64{math.MaxUint64}, half), make([]uint64, half)...)), table)
	build.NEGQ(n)
	window := u.Unrolled(1).Load(u.Index(table, n).Offset(64))
	if u.Level != simd.AVX512 {
		return window
	}
	mask := build.K()
	pick(u, build.VPMOVD2M, build.VPMOVQ2M)(window[0], mask)
	return Vec{mask}
}
