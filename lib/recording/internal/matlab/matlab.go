// Package matlab reads the real numeric arrays of MATLAB files, also from
// inside structures and cell arrays.
//
// A file becomes one sweep. The field v of a structure s is the signal s.v;
// the columns of a matrix m, and the members of a cell array m, are m[0], m[1]
// and so on. Text, sparse and complex arrays and objects are left out.
package matlab

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"neurofit/lib/recording/internal/limit"
	"neurofit/lib/recording/internal/packed"
	"neurofit/lib/recording/raw"
)

// Read reads a file of level 5, which MATLAB writes with -v6 and -v7.
func Read(r io.ReaderAt, size int64) (*raw.File, error) {
	const headerSize = 128
	content, err := packed.ReadAt(r, size, 0, max(size, headerSize))
	if err != nil {
		return nil, err
	}
	p := parser{order: binary.LittleEndian}
	switch string(content[headerSize-2 : headerSize]) {
	case "MI":
		p.order = binary.BigEndian
	case "IM":
	default:
		return nil, errDamaged
	}
	for rest := content[headerSize:]; len(rest) >= tagSize; {
		var e element
		if e, rest, err = p.next(rest); err != nil {
			return nil, err
		}
		if e.kind == compressedElement {
			if e, err = p.inflate(e.data); err != nil {
				return nil, err
			}
		}
		if err := p.array(e, path{}); err != nil {
			return nil, err
		}
	}
	return p.file("MATLAB 5")
}

var errDamaged = errors.New("it is a truncated or damaged MATLAB file")

// collector gathers the arrays of a file of either kind.
type collector struct {
	signals []raw.Signal
	budget  limit.Budget
}

func (c *collector) add(at path, shape []int, read func(count int) ([]float64, error)) error {
	signals, err := packed.Array{Name: at.name, Shape: shape}.Signals(&c.budget, read)
	for _, signal := range signals {
		signal.Name += at.index
		c.signals = append(c.signals, signal)
	}
	return err
}

func (c *collector) file(format string) (*raw.File, error) {
	if c.signals == nil {
		return nil, errors.New("it is a MATLAB file without real numeric arrays; " +
			"save plain vectors or matrices, not tables or objects")
	}
	return &raw.File{Format: format, Sweeps: []raw.Sweep{{Signals: c.signals}}}, nil
}

// path names an array within structures and cell arrays. The indices go last,
// so that the same field of every member has the same stem.
type path struct {
	name, index string
	depth       int
}

const maxDepth = 16

func (p path) field(name string) path {
	if p.name != "" {
		p.name += "."
	}
	return path{p.name + name[:min(len(name), 64)], p.index, p.depth + 1}
}

func (p path) member(i, count int) path {
	p.depth++
	if count > 1 {
		p.index += fmt.Sprintf("[%d]", i)
	}
	return p
}

// element is a typed run of bytes, of which arrays and the file itself consist.
type element struct {
	kind int
	data []byte
}

const (
	tagSize           = 8
	arrayElement      = 14
	compressedElement = 15
)

type parser struct {
	collector
	order    binary.ByteOrder
	inflated int64 // Bytes so far.
}

func (p *parser) next(b []byte) (e element, rest []byte, err error) {
	if len(b) < tagSize {
		return e, nil, errDamaged
	}
	kind, size := p.order.Uint32(b), int64(p.order.Uint32(b[4:]))
	if small := kind >> 16; small > 0 { // Up to four bytes sit in the tag itself.
		return element{int(kind & 0xffff), b[4 : 4+min(small, 4)]}, b[tagSize:], nil
	}
	end := tagSize + size
	if end > int64(len(b)) {
		return e, nil, errDamaged
	}
	e = element{int(kind), b[tagSize:end]}
	if kind != compressedElement {
		end = min((end+7)&^7, int64(len(b))) // It is padded to a multiple of 8 bytes.
	}
	return e, b[end:], nil
}

// inflate sets memory aside only as data come out, whatever size they claim.
func (p *parser) inflate(compressed []byte) (element, error) {
	reader, err := zlib.NewReader(bytes.NewReader(compressed))
	if err != nil {
		return element{}, errDamaged
	}
	var tag [tagSize]byte
	if _, err := io.ReadFull(reader, tag[:]); err != nil {
		return element{}, errDamaged
	}
	size := int64(p.order.Uint32(tag[4:]))
	const bytesPerValue = 8
	p.inflated += size
	if p.inflated > bytesPerValue*limit.Values {
		return element{}, limit.ErrTooManyValues
	}
	data, err := io.ReadAll(io.LimitReader(reader, size+tagSize)) // Reaching the end checks the checksum.
	if err != nil || int64(len(data)) < size {
		return element{}, errDamaged
	}
	return element{int(p.order.Uint32(tag[:])), data[:size]}, nil
}

// Classes of array.
const (
	cellClass         = 1
	structClass       = 2
	firstNumericClass = 6
	lastNumericClass  = 15
	complexFlag       = 0x800
)

func (p *parser) array(e element, at path) error {
	if e.kind != arrayElement || len(e.data) == 0 || at.depth > maxDepth {
		return nil
	}
	var flags, dimensions, name element
	rest := e.data
	for _, part := range []*element{&flags, &dimensions, &name} {
		var err error
		if *part, rest, err = p.next(rest); err != nil {
			return err
		}
	}
	if at.depth == 0 {
		at = at.field(string(name.data))
		if at.name == "" {
			return nil // MATLAB's own store for the objects in the file.
		}
	}
	var shape []int
	for i := 0; i+4 <= len(dimensions.data); i += 4 {
		shape = append(shape, p.int32(dimensions.data[i:]))
	}
	switch class := p.int32(flags.data) & 0xff; {
	case class == cellClass:
		return p.members(rest, shape, at, nil)
	case class == structClass:
		fields, rest, err := p.fieldNames(rest)
		if err != nil || len(fields) == 0 {
			return err
		}
		return p.members(rest, shape, at, fields)
	case class >= firstNumericClass && class <= lastNumericClass && p.int32(flags.data)&complexFlag == 0:
		return p.add(at, shape, func(count int) ([]float64, error) { return p.numbers(rest, count) })
	}
	return nil
}

func (p *parser) int32(b []byte) int { return packed.Record{Bytes: b, Order: p.order}.Int32(0) }

// numbers reads values, which may be stored in a smaller type than their class.
func (p *parser) numbers(b []byte, count int) ([]float64, error) {
	e, _, err := p.next(b)
	stored := storedTypes[e.kind]
	stored.Order = p.order
	if err != nil || !stored.Valid() || len(e.data) < count*stored.Size {
		return nil, errDamaged
	}
	return stored.Decode(e.data, count, stored.Size), nil
}

var storedTypes = map[int]packed.Type{
	1: {Kind: 'i', Size: 1}, 2: {Kind: 'u', Size: 1}, 3: {Kind: 'i', Size: 2}, 4: {Kind: 'u', Size: 2},
	5: {Kind: 'i', Size: 4}, 6: {Kind: 'u', Size: 4}, 7: {Kind: 'f', Size: 4}, 9: {Kind: 'f', Size: 8},
	12: {Kind: 'i', Size: 8}, 13: {Kind: 'u', Size: 8},
}

func (p *parser) fieldNames(b []byte) (names []string, rest []byte, err error) {
	length, rest, err := p.next(b)
	if err != nil {
		return nil, nil, err
	}
	all, rest, err := p.next(rest)
	width := p.int32(length.data)
	for i := 0; width > 0 && i+width <= len(all.data) && len(names) < len(rest)/tagSize; i += width {
		names = append(names, packed.Record{Bytes: all.data}.Text(i, width))
	}
	return names, rest, err
}

// members reads the members of a cell array, or each field of each member of
// a structure.
func (p *parser) members(b []byte, shape []int, at path, fields []string) error {
	count, err := packed.Array{Shape: shape}.Count()
	if err != nil {
		return err
	}
	for i := range count {
		for k := range max(len(fields), 1) {
			var e element
			if e, b, err = p.next(b); err != nil {
				return err
			}
			inner := at.member(i, count)
			if fields != nil {
				inner = inner.field(fields[k])
			}
			if err := p.array(e, inner); err != nil {
				return err
			}
		}
	}
	return nil
}
