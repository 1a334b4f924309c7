// Package packed decodes the binary headers and arrays that the file formats share.
package packed

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strings"

	"golang.org/x/text/encoding/charmap"
)

// ReadAt returns n bytes at an offset, after checking that a file of the given
// size has them, so that a damaged length never sets memory aside.
func ReadAt(r io.ReaderAt, size, offset, n int64) ([]byte, error) {
	if offset < 0 || n < 0 || n > size-offset {
		const damaged = "it is truncated or damaged: it has %d bytes, but refers to %d bytes at %d"
		return nil, fmt.Errorf(damaged, size, n, offset)
	}
	b := make([]byte, n)
	if read, err := r.ReadAt(b, offset); read < len(b) {
		return nil, err
	}
	return b, nil
}

// Record is a header with fields at fixed offsets. A field past its end reads
// as zero, which suits headers that grew from version to version.
type Record struct {
	Bytes []byte
	Order binary.ByteOrder
}

func (r Record) field(offset, size int) []byte {
	if offset < 0 || offset+size > len(r.Bytes) {
		return make([]byte, size)
	}
	return r.Bytes[offset : offset+size]
}

// Int16 returns the signed 16-bit field at an offset.
func (r Record) Int16(offset int) int { return int(int16(r.Order.Uint16(r.field(offset, 2)))) }

// Int32 returns the signed 32-bit field at an offset.
func (r Record) Int32(offset int) int { return int(int32(r.Order.Uint32(r.field(offset, 4)))) }

// Int64 returns the signed 64-bit field at an offset.
func (r Record) Int64(offset int) int64 { return int64(r.Order.Uint64(r.field(offset, 8))) }

// Float32 returns the single-precision field at an offset.
func (r Record) Float32(offset int) float64 {
	return float64(math.Float32frombits(r.Order.Uint32(r.field(offset, 4))))
}

// Float64 returns the double-precision field at an offset.
func (r Record) Float64(offset int) float64 {
	return math.Float64frombits(r.Order.Uint64(r.field(offset, 8)))
}

// Text returns a padded or NUL-terminated field in the Windows code page.
func (r Record) Text(offset, size int) string {
	b, _, _ := bytes.Cut(r.field(offset, size), []byte{0})
	b, _ = charmap.Windows1252.NewDecoder().Bytes(b) // Every byte decodes.
	return strings.TrimSpace(string(b))
}

// Type is a kind of stored number.
type Type struct {
	Kind  byte // 'f', 'i' or 'u'.
	Size  int  // Bytes.
	Order binary.ByteOrder
}

// Valid reports whether Decode knows the type.
func (t Type) Valid() bool { return t.decoder() != nil }

// Decode returns n numbers from data that start stride bytes apart.
func (t Type) Decode(data []byte, n, stride int) []float64 {
	decode, values := t.decoder(), make([]float64, n)
	for i := range values {
		values[i] = decode(data[i*stride:])
	}
	return values
}

func (t Type) decoder() func([]byte) float64 {
	switch order := t.Order; fmt.Sprintf("%c%d", t.Kind, t.Size) {
	case "f4":
		return func(b []byte) float64 { return float64(math.Float32frombits(order.Uint32(b))) }
	case "f8":
		return func(b []byte) float64 { return math.Float64frombits(order.Uint64(b)) }
	case "i1":
		return func(b []byte) float64 { return float64(int8(b[0])) }
	case "i2":
		return func(b []byte) float64 { return float64(int16(order.Uint16(b))) }
	case "i4":
		return func(b []byte) float64 { return float64(int32(order.Uint32(b))) }
	case "i8":
		return func(b []byte) float64 { return float64(int64(order.Uint64(b))) }
	case "u1":
		return func(b []byte) float64 { return float64(b[0]) }
	case "u2":
		return func(b []byte) float64 { return float64(order.Uint16(b)) }
	case "u4":
		return func(b []byte) float64 { return float64(order.Uint32(b)) }
	case "u8":
		return func(b []byte) float64 { return float64(order.Uint64(b)) }
	}
	return nil
}
