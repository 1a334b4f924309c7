package neon

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
)

// pool holds all constants under one symbol, so that one register reaches them.
type pool struct {
	tables  map[string][]byte // avo's, by name.
	bytes   []byte
	offsets map[string]int // By content.
}

func newPool(file *ir.File) *pool {
	p := &pool{tables: map[string][]byte{}, offsets: map[string]int{}}
	for _, section := range file.Sections {
		global, isData := section.(*ir.Global)
		if !isData {
			continue
		}
		content := make([]byte, global.Size+8)
		for _, datum := range global.Data { // In ascending order, so each overwrites the spare bytes of the last.
			binary.LittleEndian.PutUint64(content[datum.Offset:], uint64(immediate(datum.Value)))
		}
		p.tables[global.Symbol.Name] = content[:global.Size]
	}
	return p
}

// from returns a table's bytes from an address on.
func (p *pool) from(address operand.Mem) []byte { return p.tables[address.Symbol.Name][address.Disp:] }

// place returns the offset of content, whose length is a multiple of 16.
func (p *pool) place(content []byte) int {
	offset, known := p.offsets[string(content)]
	if !known {
		offset, p.offsets[string(content)] = len(p.bytes), len(p.bytes)
		p.bytes = append(p.bytes, content...)
	}
	return offset
}

// twice returns the offset of two copies of the half vector at offset.
func (p *pool) twice(offset int) int { return p.place(bytes.Repeat(p.bytes[offset:][:halfBytes], 2)) }

func (p *pool) assembly() string {
	var text strings.Builder
	for offset := 0; offset < len(p.bytes); offset += 8 {
		word := binary.LittleEndian.Uint64(p.bytes[offset:])
		fmt.Fprintf(&text, "\nDATA constants<>+%d(SB)/8, $0x%016x", offset, word)
	}
	return fmt.Sprintf("%s\nGLOBL constants<>(SB), RODATA|NOPTR, $%d\n", text.String(), len(p.bytes))
}
