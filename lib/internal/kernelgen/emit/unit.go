// Package emit writes vector code for avo generators once, for AVX2, NEON and
// AVX-512 and for float32 and float64. Only generators import it.
//
// A generator loops over [Units], opens a function with [Unit.Func], and ends
// with [Generate]. Arithmetic returns fresh registers, which avo allocates;
// it cannot spill, so at most 16 may be live at once under AVX2.
// Plain avo instructions mix with these, as far as package neon can lower them.
package emit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"neurofit/lib/internal/numeric/simd"
)

// Precision is the size of one number in bytes.
type Precision int

// The two precisions.
const (
	Float32 Precision = 4
	Float64 Precision = 8
)

// Unit emits instructions of one vector width and precision.
type Unit struct {
	Level     simd.Level
	Precision Precision
	unroll    int // Registers that each load fills.
	tail      Vec // The lanes in use in the last step of a Loop; otherwise nil.
}

// Vec is a run of registers or memory operands. Operations act on each in
// turn, which hides their latency; a run of one stands for any length.
type Vec []operand.Op

func (v Vec) at(i int) operand.Op { return v[i%len(v)] }

// Units returns a Unit for 256 bits, which serves AVX2 and NEON, and one for AVX-512.
func Units(p Precision) []Unit {
	return []Unit{{Level: simd.Vector, Precision: p, unroll: 1}, {Level: simd.AVX512, Precision: p, unroll: 1}}
}

// Unrolled returns a Unit whose loads and stores span n registers.
func (u Unit) Unrolled(n int) Unit {
	u.unroll = n
	return u
}

// Bytes returns the size of one register.
func (u Unit) Bytes() int {
	if u.Level == simd.AVX512 {
		return 64
	}
	return 32
}

// Lanes returns how many numbers one register holds.
func (u Unit) Lanes() int { return u.Bytes() / int(u.Precision) }

// Func opens the function NameVector or NameAVX512.
func (u Unit) Func(name, signature string) {
	suffix := "Vector"
	if u.Level == simd.AVX512 {
		suffix = "AVX512"
	}
	build.TEXT(strings.ToUpper(name[:1])+name[1:]+suffix, build.NOSPLIT, signature)
	if strings.ContainsAny(signature, "[*") {
		build.Pragma("noescape")
	}
}

// Return closes a function, clearing the upper lanes that would slow Go's scalar code.
func (u Unit) Return() {
	build.VZEROUPPER()
	build.RET()
}

// Register returns a new register with undefined contents.
func (u Unit) Register() reg.VecVirtual {
	if u.Level == simd.AVX512 {
		return build.ZMM()
	}
	return build.YMM()
}

// Const returns x in every lane, as a memory operand.
func (u Unit) Const(x float64) Vec {
	return u.Table(slices.Repeat([]float64{x}, 64/int(u.Precision)))
}

// Table returns a memory operand that holds the given lanes.
func (u Unit) Table(lanes []float64) Vec {
	words := make([]uint64, len(lanes))
	for i, x := range lanes {
		words[i] = pick(u, uint64(math.Float32bits(float32(x))), math.Float64bits(x))
	}
	return Vec{u.data(words)}
}

// tables lets functions share equal constants.
var tables = map[string]operand.Mem{}

func (u Unit) data(words []uint64) operand.Mem {
	key := fmt.Sprint(u.Precision, words)
	if table, ok := tables[key]; ok {
		return table
	}
	table := build.GLOBL(fmt.Sprintf("table%d", len(tables)), build.RODATA|build.NOPTR)
	for i, word := range words {
		build.DATA(i*int(u.Precision), pick[operand.Constant](u, operand.U32(word&math.MaxUint32), operand.U64(word)))
	}
	tables[key] = table
	return table
}

// pick chooses by precision.
func pick[T any](u Unit, single, double T) T {
	if u.Precision == Float32 {
		return single
	}
	return double
}
