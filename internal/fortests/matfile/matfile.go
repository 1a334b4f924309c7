// Package matfile encodes matrices of doubles as MATLAB files, for tests whose data are too long to commit.
package matfile

import (
	"encoding/binary"
	"fmt"
	"slices"
)

// Variable is a named matrix, given by its columns. A vector has one.
type Variable struct {
	Name    string
	Columns [][]float64
}

// pack joins values of fixed size, and slices of them, in little-endian order.
func pack(values ...any) (b []byte) {
	for _, value := range values {
		var err error
		if b, err = binary.Append(b, binary.LittleEndian, value); err != nil {
			panic(err)
		}
	}
	return b
}

// padded returns b with zeros up to a multiple of 8 bytes.
func padded(b []byte) []byte { return append(b, make([]byte, -len(b)&7)...) }

// header returns the first 128 bytes of a file of either version.
func header(title string, version uint16) []byte {
	return pack(fmt.Appendf(nil, "%-116s", title+" MAT-file"), uint64(0), version, []byte("IM"))
}

// Version5 returns a file as MATLAB's "MAT-File Format" describes it, without compression.
func Version5(variables ...Variable) []byte {
	const int8s, int32s, uint32s, doubles, matrix = 1, 5, 6, 9, 14 // Kinds of element.
	const doubleClass = 6
	element := func(kind uint32, data []byte) []byte { return padded(pack(kind, uint32(len(data)), data)) }
	file := header("MATLAB 5.0", 0x100)
	for _, v := range variables {
		file = append(file, element(matrix, slices.Concat(
			element(uint32s, pack(uint64(doubleClass))),
			element(int32s, pack(int32(len(v.Columns[0])), int32(len(v.Columns)))),
			element(int8s, []byte(v.Name)),
			element(doubles, pack(slices.Concat(v.Columns...))),
		))...)
	}
	return file
}
