// Package igor reads Igor Pro binary waves (.ibw) of versions 1, 2, 3 and 5,
// in either byte order.
package igor

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"neurofit/lib/recording/internal/limit"
	"neurofit/lib/recording/internal/packed"
	"neurofit/lib/recording/raw"
)

// wave is what the headers of every version say.
type wave struct {
	name, unit, timeUnit string
	numberType           int
	rows, columns        int
	step, start          float64 // In timeUnit.
	dataOffset           int64
}

// Read reads a wave as one sweep, with a signal for each of its columns.
func Read(r io.ReaderAt, size int64) (*raw.File, error) {
	const longestHeader, shortestHeader = 384, 118
	b, err := packed.ReadAt(r, size, 0, max(min(size, longestHeader), shortestHeader))
	if err != nil {
		return nil, err
	}
	header := packed.Record{Bytes: b, Order: binary.LittleEndian}
	if b[0] == 0 { // The version is small, so its first byte gives the order away.
		header.Order = binary.BigEndian
	}
	var w wave
	version := header.Int16(0)
	switch version {
	case 1, 2, 3:
		waveHeaderAt := map[int]int{1: 8, 2: 16, 3: 20}
		w = readOld(header, waveHeaderAt[version])
	case 5:
		w = readVersion5(header)
		w.readLongUnits(header, r, size)
	default:
		return nil, fmt.Errorf("it is an Igor wave of version %d, which cannot be read; "+
			"save it under a name of at most 31 letters", version)
	}
	signals, err := w.signals(r, size, header.Order)
	if err != nil {
		return nil, err
	}
	file := &raw.File{Format: fmt.Sprintf("Igor wave %d", version), Sweeps: []raw.Sweep{{Signals: signals}}}
	w.setTime(file)
	return file, nil
}

// readOld reads the wave header, which starts at an offset that depends on the version.
func readOld(h packed.Record, at int) wave {
	return wave{
		numberType: h.Int16(at),
		name:       h.Text(at+6, 20),
		unit:       h.Text(at+34, 4),
		timeUnit:   h.Text(at+38, 4),
		rows:       h.Int32(at + 42),
		columns:    1,
		step:       h.Float64(at + 48),
		start:      h.Float64(at + 56),
		dataOffset: int64(at + 110),
	}
}

const version5WaveHeader = 64

func readVersion5(h packed.Record) wave {
	const at = version5WaveHeader
	w := wave{
		numberType: h.Int16(at + 16),
		name:       h.Text(at+28, 32),
		unit:       h.Text(at+148, 4),
		timeUnit:   h.Text(at+152, 4),
		rows:       h.Int32(at + 68),
		step:       h.Float64(at + 84),
		start:      h.Float64(at + 116),
		dataOffset: at + 320,
	}
	if w.rows > 0 {
		w.columns = h.Int32(at+12) / w.rows
	}
	return w
}

// readLongUnits reads units of more than three letters, which follow the
// samples, the formula and the note.
func (w *wave) readLongUnits(h packed.Record, r io.ReaderAt, size int64) {
	offset := int64(version5WaveHeader + h.Int32(4) + h.Int32(8) + h.Int32(12))
	for i, unit := range []*string{&w.unit, &w.timeUnit} {
		length := h.Int32(16 + 4*i)
		if b, err := packed.ReadAt(r, size, offset, int64(min(length, 64))); err == nil && length > 0 {
			*unit = packed.Record{Bytes: b}.Text(0, len(b))
		}
		offset += int64(length)
	}
}

func (w wave) signals(r io.ReaderAt, size int64, order binary.ByteOrder) ([]raw.Signal, error) {
	const unsigned = 0x40
	sample := map[int]packed.Type{
		0x02: {Kind: 'f', Size: 4}, 0x04: {Kind: 'f', Size: 8},
		0x08: {Kind: 'i', Size: 1}, 0x10: {Kind: 'i', Size: 2}, 0x20: {Kind: 'i', Size: 4}, 0x80: {Kind: 'i', Size: 8},
	}[w.numberType&^unsigned]
	sample.Order = order
	if w.numberType&unsigned != 0 && sample.Kind == 'i' {
		sample.Kind = 'u'
	}
	if !sample.Valid() {
		return nil, errors.New("it is an Igor wave of text or complex numbers, not of real ones")
	}
	if w.rows <= 0 || w.columns <= 0 {
		return nil, errors.New("it is an Igor wave without samples")
	}
	if err := limit.Check(int64(w.columns), int64(w.rows)); err != nil {
		return nil, err
	}
	data, err := packed.ReadAt(r, size, w.dataOffset, int64(w.rows*w.columns*sample.Size))
	if err != nil {
		return nil, err
	}
	signals := make([]raw.Signal, w.columns)
	for i := range signals {
		column := data[i*w.rows*sample.Size:]
		signals[i] = raw.Signal{Name: w.name, Unit: w.unit, Values: sample.Decode(column, w.rows, sample.Size)}
		if w.columns > 1 {
			signals[i].Name = fmt.Sprintf("%s[%d]", w.name, i)
		}
	}
	return signals, nil
}

// setTime applies the wave's scaling, unless that is Igor's default of 1.
func (w wave) setTime(file *raw.File) {
	unit, _ := raw.ParseUnit(w.timeUnit)
	if unit.Quantity != raw.Time {
		var ok bool
		unit, ok = raw.UnitOfStep(w.step)
		if !ok || w.timeUnit != "" {
			return
		}
		note := fmt.Sprintf("its time step of %g has no unit and was read as %s", w.step, unit.Symbol)
		file.Notes = append(file.Notes, note)
	}
	step, start := w.step*unit.Scale, w.start*unit.Scale // ms.
	if step > 0 && !math.IsInf(step+start, 0) && !math.IsNaN(start) {
		file.Sweeps[0].Step, file.Sweeps[0].Start = step, start
	}
}
