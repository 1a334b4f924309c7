package neon

import (
	"fmt"
	"math/bits"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

var (
	jumps      = map[string]string{"JMP": "B", "JEQ": "BEQ", "JNZ": "BNE", "JLT": "BLT", "JLE": "BLE"}
	arithmetic = map[string]string{"ADDQ": "ADD", "SUBQ": "SUB", "ANDQ": "AND", "SHRQ": "LSR", "XORQ": "EOR"}
)

// lowerInteger lowers what counts, addresses and jumps, and reports whether it knew the instruction.
func (f *function) lowerInteger(i *ir.Instruction, setsFlags bool) bool {
	o, flags := i.Operands, map[bool]string{true: "S"}[setsFlags]
	switch i.Opcode {
	case "VZEROUPPER":
	case "RET":
		f.add("RET")
	case "JMP", "JEQ", "JNZ", "JLT", "JLE":
		f.jump(jumps[i.Opcode], o[0].Asm())
	case "MOVQ":
		f.move("MOVD", o[0], o[1])
	case "MOVL":
		f.move("MOVWU", o[0], o[1])
	case "LEAQ":
		f.address(o[0].(operand.Mem), f.integer(o[1]))
	case "ADDQ", "SUBQ", "ANDQ", "SHRQ", "XORQ":
		f.update(arithmetic[i.Opcode]+flags, o[0], o[1])
	case "DECQ":
		f.update("SUB"+flags, operand.U8(1), o[0])
	case "NEGQ":
		f.add("NEG R%d, R%d", f.integer(o[0]), f.integer(o[0]))
	case "CMPQ":
		f.withSource("CMP", o[1], f.integer(o[0]))
	case "CMPL":
		f.withSource("CMPW", o[1], f.integer(o[0]))
	case "TESTQ": // Only ever of a register with itself.
		f.add("CMP $0, R%d", f.integer(o[0]))
		return o[0] == o[1]
	case "PREFETCHT0":
		f.read("PRFM", f.locate(o[0].(operand.Mem)), 0, "PLDL1KEEP")
	case "PREFETCHT1":
		f.read("PRFM", f.locate(o[0].(operand.Mem)), 0, "PLDL2KEEP")
	default:
		return false
	}
	for _, written := range i.OutputRegisters() {
		if f.indexed.Base != nil && (written.ID() == f.indexed.Base.ID() || written.ID() == f.indexed.Index.ID()) {
			f.indexed = operand.Mem{}
		}
	}
	return true
}

// withSource adds "opcode source, r", and first loads a source that is in memory.
func (f *function) withSource(opcode string, source operand.Op, r *register) {
	switch source := source.(type) {
	case reg.Register:
		f.add(opcode+" R%d, R%d", f.integer(source), r)
	case operand.Mem:
		loaded := &register{}
		f.read("MOVD", f.locate(source), 0, "R%d", loaded)
		f.add(opcode+" R%d, R%d", loaded, r)
	default:
		f.add(fmt.Sprintf("%s $%d, R%%d", opcode, immediate(source)), r)
	}
}

func (f *function) move(opcode string, from, to operand.Op) {
	switch {
	case operand.IsMem(from):
		f.read(opcode, f.locate(from.(operand.Mem)), 0, "R%d", f.integer(to))
	case operand.IsMem(to):
		value := &register{}
		f.withSource("MOVD", from, value)
		f.write(opcode, f.locate(to.(operand.Mem)), 0, "R%d", value)
	default:
		f.withSource(opcode, from, f.integer(to))
	}
}

func (f *function) update(opcode string, source, target operand.Op) {
	address, inMemory := target.(operand.Mem)
	if !inMemory {
		f.withSource(opcode, source, f.integer(target))
		return
	}
	value := &register{}
	f.read("MOVD", f.locate(address), 0, "R%d", value)
	f.withSource(opcode, source, value)
	f.write("MOVD", f.locate(address), 0, "R%d", value)
}

func (f *function) address(m operand.Mem, to *register) {
	switch {
	case m.Base == reg.StaticBase:
		f.usesPool = true
		f.add(fmt.Sprintf("ADD $%d, %s, R%%d", f.constants.place(f.constants.from(m)), poolRegister), to)
	case m.Index == nil:
		f.add(fmt.Sprintf("ADD $%d, R%%d, R%%d", m.Disp), f.integer(m.Base), to)
	default:
		shift := bits.TrailingZeros8(m.Scale)
		f.add(fmt.Sprintf("ADD R%%d<<%d, R%%d, R%%d", shift), f.integer(m.Index), f.integer(m.Base), to)
		if m.Disp != 0 {
			f.add(fmt.Sprintf("ADD $%d, R%%d", m.Disp), to)
		}
	}
}
