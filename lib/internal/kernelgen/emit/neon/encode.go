package neon

import (
	"fmt"
	"strings"
)

// encoding is one A64 instruction with its register fields empty: d in bits 0 to 4, n in 5 to 9, and m in 16 to 20.
// Go's assembler lacks most of these, so they are written as words.
// Each has its text in GNU's syntax, for the tests to check.
type encoding struct {
	bits uint32
	text string // D, N and M stand for the registers' numbers.
}

func (e encoding) word(registers ...int) string {
	bits, text := e.bits, e.text
	for k, number := range registers {
		bits |= uint32(number) << [...]int{0, 5, 16}[k]
		text = strings.ReplaceAll(text, "DNM"[k:k+1], fmt.Sprint(number))
	}
	return fmt.Sprintf("WORD $0x%08x // %s", bits, text)
}

// size is that of a lane.
type size int

const (
	single size = 4 // Bytes.
	double size = 8
)

func (s size) lanes() string { return map[size]string{single: "4s", double: "2d"}[s] }

func (s size) letter() string { return s.lanes()[1:] }

// bit is set for double precision in most instructions.
func (s size) bit() uint32 { return uint32(s/8) << 22 }

// forLanes holds the instructions on floats in single precision, with two sources or with one.
var forLanes = map[string]struct {
	bits    uint32
	sources int
}{
	"fadd": {0x4e20d400, 2}, "fsub": {0x4ea0d400, 2}, "fmul": {0x6e20dc00, 2}, "fdiv": {0x6e20fc00, 2},
	"fmla": {0x4e20cc00, 2}, "fmls": {0x4ea0cc00, 2}, "fcmgt": {0x6ea0e400, 2},
	"fmin": {0x4ea0f400, 2}, "fmax": {0x4e20f400, 2}, "fminnm": {0x4ea0c400, 2}, "fmaxnm": {0x4e20c400, 2},
	"zip1": {0x4e803800, 2}, "zip2": {0x4e807800, 2},
	"fsqrt": {0x6ea1f800, 1}, "frintm": {0x4e219800, 1}, "fcvtzs": {0x4ea1b800, 1},
}

func onLanes(name string, s size) encoding {
	form := forLanes[name]
	operands := []string{"vD." + s.lanes(), "vN." + s.lanes(), "vM." + s.lanes()}
	return encoding{form.bits | s.bit(), name + " " + strings.Join(operands[:1+form.sources], ", ")}
}

func onBits(name string) encoding {
	bits := map[string]uint32{
		"and": 0x4e201c00,
		"bic": 0x4e601c00,
		"orr": 0x4ea01c00,
		"eor": 0x6e201c00,
		"bsl": 0x6e601c00,
	}
	return encoding{bits[name], name + " vD.16b, vN.16b, vM.16b"}
}

// byFirstLane is fmla or fmls with lane 0 of m as the factor of every lane of n.
func byFirstLane(name string, s size) encoding {
	bits := map[string]uint32{"fmla": 0x4f801000, "fmls": 0x4f805000}
	return encoding{bits[name] | s.bit(), fmt.Sprintf("%s vD.%s, vN.%[2]s, vM.%s[0]", name, s.lanes(), s.letter())}
}

// laneField selects a lane in dup and its relatives.
func laneField(s size, lane int) uint32 { return uint32((2*lane+1)*int(s)) << 16 }

func duplicate(s size, lane int) encoding {
	return encoding{0x4e000400 | laneField(s, lane), fmt.Sprintf("dup vD.%s, vN.%s[%d]", s.lanes(), s.letter(), lane)}
}

func shiftLeft(s size, bits int) encoding {
	return encoding{0x4f005400 | uint32(8*int(s)+bits)<<16, fmt.Sprintf("shl vD.%s, vN.%[1]s, #%d", s.lanes(), bits)}
}

var (
	zero           = encoding{0x6f00e400, "movi vD.2d, #0x0"}
	swapDoubles    = encoding{0x6e004000, "ext vD.16b, vN.16b, vM.16b, #8"}
	swapNeighbours = encoding{0x4ea00800, "rev64 vD.4s, vN.4s"}
	leastLane      = encoding{0x6eb1a800, "uminv sD, vN.4s"}
)
