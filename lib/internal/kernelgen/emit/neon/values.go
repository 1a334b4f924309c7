package neon

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const halfBytes = 16

// half is 128 bits of a vector, wherever they are.
type half struct {
	register *register // Nil for a constant.
	offset   int       // Of a constant, in the pool.
	scalar   size      // If not 0, only lane 0 is set, and it stands for all.
}

func (h half) isConstant() bool { return h.register == nil }

// pair is a whole vector, the lower half first.
type pair [2]half

func fresh() *register { return &register{isVector: true} }

// get returns the value of a register, or loads one from memory.
func (f *function) get(op operand.Op) pair {
	address, inMemory := op.(operand.Mem)
	if !inMemory {
		return f.vectors[op.(reg.Register).ID()]
	}
	if address.Base == reg.StaticBase {
		content := f.constants.from(address)
		low, high := content[:halfBytes], content[halfBytes:][:halfBytes]
		return pair{{offset: f.constants.place(low)}, {offset: f.constants.place(high)}}
	}
	from, low, high := f.locate(address), fresh(), fresh()
	if reachesPair(from) {
		f.read("FLDPQ", from, 0, "(F%d, F%d)", low, high)
	} else {
		f.read("FMOVQ", from, 0, "F%d", low)
		f.read("FMOVQ", from, halfBytes, "F%d", high)
	}
	return pair{{register: low}, {register: high}}
}

func reachesPair(p place) bool {
	return p.offset%halfBytes == 0 && p.offset >= -1024 && p.offset <= 1008
}

// set gives a register a value, or stores it.
func (f *function) set(op operand.Op, value pair) {
	if address, inMemory := op.(operand.Mem); inMemory {
		low, high := f.use(value[0]), f.use(value[1])
		if to := f.locate(address); reachesPair(to) {
			f.write("FSTPQ", to, 0, "(F%d, F%d)", low, high)
		} else {
			f.write("FMOVQ", to, 0, "F%d", low)
			f.write("FMOVQ", to, halfBytes, "F%d", high)
		}
		return
	}
	id := op.(reg.Register).ID()
	if !f.carried[id] {
		f.vectors[id] = value
		return
	}
	if _, begun := f.vectors[id]; !begun {
		f.vectors[id] = pair{{register: fresh()}, {register: fresh()}}
	}
	for k, home := range f.vectors[id] {
		f.copy(home.register, value[k])
	}
}

// snapshot is get for a value that must outlast the next change of its register.
func (f *function) snapshot(op operand.Op) pair {
	value := f.get(op)
	if r, isRegister := op.(reg.Register); isRegister && f.carried[r.ID()] {
		return pair{{register: f.own(value[0])}, {register: f.own(value[1])}}
	}
	return value
}

// copy fills every lane of to.
func (f *function) copy(to *register, h half) {
	switch {
	case h.isConstant():
		f.usesPool = true
		f.add(fmt.Sprintf("FMOVQ %d(%s), F%%d", h.offset, poolRegister), to)
	case h.scalar != 0:
		f.encode(duplicate(h.scalar, 0), to, h.register)
	default:
		f.add("VMOV V%d.B16, V%d.B16", h.register, to)
		f.code[len(f.code)-1].isCopy = true
	}
}

// own returns h in a register that may be overwritten.
func (f *function) own(h half) *register {
	r := fresh()
	f.copy(r, h)
	return r
}

// use returns h in a register that is only read.
func (f *function) use(h half) *register {
	const nearby = 12 // Lines. An unrolled run shares a constant, which is otherwise not worth a register.
	if h.isConstant() && (h != f.recent.constant || f.recent.register == nil || len(f.code) > f.recent.line+nearby) {
		f.recent.constant, f.recent.register = h, f.own(h)
	}
	if h.isConstant() {
		f.recent.line = len(f.code)
		return f.recent.register
	}
	if h.scalar != 0 {
		return f.own(h)
	}
	return h.register
}

// ownBoth is own for both halves, with one load for a constant where the pool's start is near enough.
func (f *function) ownBoth(value pair) (low, high *register) {
	if value[0].isConstant() && value[0] == value[1] {
		if from := (place{base: poolRegister, offset: f.constants.twice(value[0].offset)}); reachesPair(from) {
			low, high, f.usesPool = fresh(), fresh(), true
			f.read("FLDPQ", from, 0, "(F%d, F%d)", low, high)
			return low, high
		}
	}
	return f.own(value[0]), f.own(value[1])
}

// filled puts a constant or a scalar in one register for both halves, where they are equal.
func (f *function) filled(value pair) pair {
	low := half{register: f.use(value[0])}
	if value[0] == value[1] {
		return pair{low, low}
	}
	return pair{low, {register: f.use(value[1])}}
}

// each applies an instruction to both halves of its sources, or once if those are equal.
func (f *function) each(e encoding, sources ...pair) (result pair) {
	uniform := true
	for k, source := range sources {
		sources[k], uniform = f.filled(source), uniform && source[0] == source[1]
	}
	for k := range result {
		if result[k] = result[0]; k == 0 || !uniform {
			registers := []*register{fresh()}
			for _, source := range sources {
				registers = append(registers, source[k].register)
			}
			f.encode(e, registers...)
			result[k] = half{register: registers[0]}
		}
	}
	return result
}
