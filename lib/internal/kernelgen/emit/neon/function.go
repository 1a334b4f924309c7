package neon

import (
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const savedLink = 8 // Bytes below a frame's locals.

// function gathers the lines of one kernel.
type function struct {
	code      []line
	constants *pool
	usesPool  bool
	frame     int // Bytes of locals.

	integers map[reg.ID]*register
	vectors  map[reg.ID]pair
	// carried are the vectors that are set more than once and cross a label or a jump, such as a loop's sums.
	// They keep their two registers. Any other takes new ones whenever it is set, and so may share them.
	carried map[reg.ID]bool
	crosses map[reg.ID]bool

	indexed operand.Mem // The base and index whose sum addressRegister holds.
	recent  struct {    // The constant that was last used.
		constant half
		register *register
		line     int
	}
}

func newFunction(source *ir.Function, constants *pool) *function {
	f := &function{
		constants: constants,
		frame:     source.LocalSize,
		integers:  map[reg.ID]*register{},
		vectors:   map[reg.ID]pair{},
		carried:   map[reg.ID]bool{},
		crosses:   map[reg.ID]bool{},
	}
	block, home, writes := 1, map[reg.ID]int{}, map[reg.ID]int{}
	for _, node := range source.Nodes {
		instruction, isInstruction := node.(*ir.Instruction)
		if !isInstruction || instruction.IsBranch {
			block++
			continue
		}
		for _, r := range instruction.OutputRegisters() {
			writes[r.ID()]++
		}
		for _, r := range instruction.Registers() {
			if home[r.ID()] == 0 {
				home[r.ID()] = block
			}
			f.crosses[r.ID()] = f.crosses[r.ID()] || home[r.ID()] != block
			f.carried[r.ID()] = f.crosses[r.ID()] && writes[r.ID()] > 1
		}
	}
	return f
}

// add adds a line of Go assembly, in which each %d stands for a register's number.
func (f *function) add(format string, registers ...*register) {
	f.code = append(f.code, line{registers: registers, write: func() string {
		text := format
		for _, r := range registers {
			text = strings.Replace(text, "%d", strconv.Itoa(r.number), 1)
		}
		return text
	}})
}

// encode adds an instruction on the registers d, n and m.
func (f *function) encode(e encoding, registers ...*register) {
	f.code = append(f.code, line{registers: registers, write: func() string {
		var numbers []int
		for _, r := range registers {
			numbers = append(numbers, r.number)
		}
		return e.word(numbers...)
	}})
}

func (f *function) mark(label string) {
	f.code, f.indexed, f.recent.register = append(f.code, line{label: label}), operand.Mem{}, nil
}

func (f *function) jump(opcode, label string) {
	f.add(opcode + " " + label)
	f.code[len(f.code)-1].target = label
}

func (f *function) integer(r operand.Op) *register {
	id := r.(reg.Register).ID()
	if f.integers[id] == nil {
		f.integers[id] = &register{}
	}
	return f.integers[id]
}

// place is an address as a base and an offset, which is all that every load takes.
type place struct {
	base     string // A name, or "R%d" for owner.
	owner    []*register
	offset   int
	argument string // In place of all these, a parameter or result.
}

func (p place) at(offset int) string {
	if p.argument != "" {
		return p.argument
	}
	return fmt.Sprintf("%d(%s)", p.offset+offset, p.base)
}

// locate adds the line that an index needs, unless an earlier one still holds.
func (f *function) locate(m operand.Mem) place {
	switch {
	case m.Base == reg.FramePointer:
		return place{argument: m.Asm()}
	case m.Base == reg.StackPointer:
		return place{base: "RSP", offset: savedLink + m.Disp}
	case m.Index == nil:
		return place{base: "R%d", owner: []*register{f.integer(m.Base)}, offset: m.Disp}
	}
	if sum := (operand.Mem{Base: m.Base, Index: m.Index, Scale: m.Scale}); sum != f.indexed {
		shift := bits.TrailingZeros8(m.Scale)
		f.add(fmt.Sprintf("ADD R%%d<<%d, R%%d, %s", shift, addressRegister), f.integer(m.Index), f.integer(m.Base))
		f.indexed = sum
	}
	return place{base: addressRegister, offset: m.Disp}
}

// read adds a load, whose destination is written as to.
func (f *function) read(opcode string, from place, offset int, to string, registers ...*register) {
	f.add(opcode+" "+from.at(offset)+", "+to, slices.Concat(from.owner, registers)...)
}

// write adds a store, whose source is written as from.
func (f *function) write(opcode string, to place, offset int, from string, registers ...*register) {
	f.add(opcode+" "+from+", "+to.at(offset), slices.Concat(registers, to.owner)...)
}

// immediate returns the value of a constant, or its bits if it is too large.
func immediate(op operand.Op) int64 {
	text := strings.TrimPrefix(op.Asm(), "$")
	if value, err := strconv.ParseInt(text, 0, 64); err == nil {
		return value
	}
	value, err := strconv.ParseUint(text, 0, 64)
	if err != nil {
		panic(err)
	}
	return int64(value)
}
