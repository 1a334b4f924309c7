package neon

import (
	"fmt"
	"strings"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These take their operands in the order of Go's x86 assembly: the second source, the first, the result.
var (
	laneOperations = map[string]string{
		"VADD": "fadd", "VSUB": "fsub", "VMUL": "fmul", "VDIV": "fdiv", "VUNPCKL": "zip1", "VUNPCKH": "zip2",
	}
	bitOperations = map[string]string{"VAND": "and", "VOR": "orr", "VXOR": "eor"}
)

// lowerVector reports whether it knew the instruction.
func (f *function) lowerVector(i *ir.Instruction) bool {
	o, name, s := i.Operands, i.Opcode, single
	if strings.HasSuffix(name, "PD") || strings.HasSuffix(name, "SD") || name == "VPSLLQ" {
		s = double
	}
	name, result := strings.TrimSuffix(strings.TrimSuffix(name, "PS"), "PD"), o[len(o)-1]
	switch name {
	case "VMOVU", "VMOVDQU":
		if operand.IsMem(result) {
			f.set(result, f.get(o[0]))
		} else {
			f.set(result, f.snapshot(o[0]))
		}
	case "VADD", "VSUB", "VMUL", "VDIV", "VUNPCKL", "VUNPCKH":
		f.set(result, f.each(onLanes(laneOperations[name], s), f.get(o[1]), f.get(o[0])))
	case "VAND", "VOR", "VXOR":
		if name == "VXOR" && o[0] == o[1] {
			f.set(result, f.each(zero))
		} else {
			f.set(result, f.each(onBits(bitOperations[name]), f.get(o[1]), f.get(o[0])))
		}
	case "VANDN":
		f.set(result, f.each(onBits("bic"), f.get(o[0]), f.get(o[1])))
	case "VSQRT":
		f.set(result, f.each(onLanes("fsqrt", s), f.get(o[0])))
	case "VCVTTPS2DQ":
		f.set(result, f.each(onLanes("fcvtzs", s), f.get(o[0])))
	case "VROUND":
		f.set(result, f.each(onLanes("frintm", s), f.get(o[1])))
		return immediate(o[0]) == 1 // Downwards.
	case "VPSLLD", "VPSLLQ":
		f.set(result, f.each(shiftLeft(s, int(immediate(o[0]))), f.get(o[1])))
	case "VCMP":
		f.set(result, f.each(onLanes("fcmgt", s), f.get(o[1]), f.get(o[2])))
		return immediate(o[0]) == 0x11 // Less than.
	case "VBLENDV":
		f.set(result, f.choose(f.get(o[0]), f.get(o[1]), f.get(o[2])))
	case "VMIN", "VMAX":
		f.set(result, f.extreme(name == "VMIN", s, f.get(o[1]), f.get(o[0])))
	case "VFMADD231", "VFNMADD231":
		operation := map[string]string{"VFMADD231": "fmla", "VFNMADD231": "fmls"}[name]
		f.accumulate(operation, s, result, f.get(o[1]), f.get(o[0]))
	case "VFMADD213":
		f.set(result, f.fused("fmla", s, f.get(o[0]), f.get(result), f.get(o[1]), false))
	case "VMOVMSK":
		f.allLanes(s, f.get(o[0]), f.integer(result))
	case "VMASKMOV":
		f.masked(s, o[0], f.filled(f.get(o[1])), result)
	default:
		return f.lowerScalar(name, s, o) || f.lowerShuffle(name, o)
	}
	return true
}

func (f *function) choose(mask, yes, no pair) (chosen pair) {
	yes, no = f.filled(yes), f.filled(no)
	for k := range chosen {
		chosen[k].register = f.own(mask[k])
		f.encode(onBits("bsl"), chosen[k].register, yes[k].register, no[k].register)
	}
	return chosen
}

// extreme is the lesser or the greater of a and b, and as on x86 is b if either is NaN. No constant is NaN.
func (f *function) extreme(least bool, s size, a, b pair) pair {
	name := map[bool]string{true: "fmin", false: "fmax"}[least]
	switch {
	case a[0].isConstant():
		return f.each(onLanes(name, s), a, b)
	case b[0].isConstant():
		return f.each(onLanes(name+"nm", s), a, b)
	case least:
		return f.choose(f.each(onLanes("fcmgt", s), b, a), a, b)
	}
	return f.choose(f.each(onLanes("fcmgt", s), a, b), a, b)
}

func (f *function) accumulate(name string, s size, sum operand.Op, a, b pair) {
	if f.carried[sum.(reg.Register).ID()] {
		f.fused(name, s, f.get(sum), a, b, true)
	} else {
		f.set(sum, f.fused(name, s, f.get(sum), a, b, false))
	}
}

// fused returns sum ± a·b, in sum's own registers or in new ones.
func (f *function) fused(name string, s size, sum, a, b pair, inPlace bool) pair {
	if a[0].scalar != 0 {
		a, b = b, a
	}
	e := byFirstLane(name, s)
	if a = f.filled(a); b[0].scalar == 0 {
		e, b = onLanes(name, s), f.filled(b)
	}
	low, high := sum[0].register, sum[1].register
	if !inPlace {
		low, high = f.ownBoth(sum)
	}
	f.encode(e, low, a[0].register, b[0].register)
	f.encode(e, high, a[1].register, b[1].register)
	return pair{{register: low}, {register: high}}
}

// allLanes gives a bit for each lane if all of mask are set, and else 0. That is all that JumpIfAll asks.
func (f *function) allLanes(s size, mask pair, bits *register) {
	both := fresh()
	f.encode(onBits("and"), both, f.use(mask[0]), f.use(mask[1]))
	f.encode(leastLane, both, both)
	f.add("FMOVS F%d, R%d", both, bits)
	f.add(fmt.Sprintf("AND $%d, R%%d", 1<<(2*halfBytes/s)-1), bits)
}

// masked loads or stores lane by lane up to the first that mask lacks, since a Loop's masks are of the first few lanes.
func (f *function) masked(s size, from operand.Op, mask pair, to operand.Op) {
	address, stores := to.(operand.Mem)
	var value pair
	if stores {
		value = f.filled(f.get(from))
	} else {
		address, value = from.(operand.Mem), pair{f.each(zero)[0], f.each(zero)[0]}
	}
	memory, done, perHalf := f.locate(address), fmt.Sprint("masked", len(f.code)), halfBytes/int(s)
	move := map[size]string{single: "MOVWU", double: "MOVD"}[s]
	for lane := range 2 * perHalf {
		element := fmt.Sprintf("V%%d.%s[%d]", strings.ToUpper(s.letter()), lane%perHalf)
		f.add("VMOV "+element+", "+scratchRegister, mask[lane/perHalf].register)
		f.add("CBZ " + scratchRegister + ", " + done)
		if own := value[lane/perHalf].register; stores {
			f.add("VMOV "+element+", "+scratchRegister, own)
			f.write(move, memory, lane*int(s), scratchRegister)
		} else {
			f.read(move, memory, lane*int(s), scratchRegister)
			f.add("VMOV "+scratchRegister+", "+element, own)
		}
	}
	f.code = append(f.code, line{label: done})
	if !stores {
		f.set(to, value)
	}
}

// lowerScalar lowers what reads or writes one number.
func (f *function) lowerScalar(name string, s size, o []operand.Op) bool {
	move := "FMOV" + strings.ToUpper(s.letter())
	load := func() half {
		loaded := half{register: fresh()}
		f.read(move, f.locate(o[0].(operand.Mem)), 0, "F%d", loaded.register)
		return loaded
	}
	switch name {
	case "VBROADCASTSS", "VBROADCASTSD":
		number := load()
		number.scalar = s
		if value := (pair{number, number}); f.crosses[o[1].(reg.Register).ID()] {
			f.set(o[1], f.filled(value)) // Once, before the loop that uses it.
		} else {
			f.set(o[1], value)
		}
	case "VMOVSS", "VMOVSD":
		value := f.use(f.get(o[0])[0])
		f.write(move, f.locate(o[1].(operand.Mem)), 0, "F%d", value)
	case "VADDSD":
		number, low := load(), f.get(o[1])[0]
		f.set(o[2], f.each(onLanes("fadd", s), pair{low, low}, pair{number, number}))
	default:
		return false
	}
	return true
}

// lowerShuffle lowers the permutations that package emit uses.
func (f *function) lowerShuffle(name string, o []operand.Op) bool {
	load := func(op operand.Op) half {
		loaded := half{register: fresh()}
		f.read("FMOVQ", f.locate(op.(operand.Mem)), 0, "F%d", loaded.register)
		return loaded
	}
	if name == "VBROADCASTF128" {
		both := load(o[0])
		f.set(o[1], pair{both, both})
		return true
	}
	if _, hasOrder := o[0].(operand.U8); !hasOrder {
		return false
	}
	switch order := immediate(o[0]); {
	case name == "VINSERTF128" && order == 1:
		f.set(o[3], pair{f.snapshot(o[2])[0], load(o[1])})
	case name == "VPERM2F128" && order == 1:
		value := f.snapshot(o[2])
		f.set(o[3], pair{value[1], value[0]})
	case name == "VPERMIL" && order == 0b01_00_11_10:
		f.set(o[2], f.each(swapDoubles, f.get(o[1]), f.get(o[1])))
	case name == "VPERMIL" && order == 0b10_11_00_01:
		f.set(o[2], f.each(swapNeighbours, f.get(o[1])))
	case name == "VPERMIL" && order%0b01_01_01_01 == 0:
		f.set(o[2], f.each(duplicate(single, int(order&3)), f.get(o[1])))
	default:
		return false
	}
	return true
}
