package abf

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"neurofit/lib/recording/internal/packed"
)

// Version 2 lists its sections at these offsets, each as a first block, a size
// of entry and a number of entries.
const (
	protocolSection = 76
	inputSection    = 92
	outputSection   = 108
	epochSection    = 156
	userListSection = 172
	stringSection   = 220
	dataSection     = 236
	synchSection    = 316
)

// sections reads the sections of a file, and remembers the first failure.
type sections struct {
	index packed.Record
	r     io.ReaderAt
	size  int64
	texts [][]byte
	err   error
}

func (s *sections) locate(section int) (offset, entrySize, count int64) {
	return int64(s.index.Int32(section)) * blockSize, int64(s.index.Int32(section + 4)), s.index.Int64(section + 8)
}

func (s *sections) entries(section int, limit int64) []packed.Record {
	offset, entrySize, count := s.locate(section)
	if s.err != nil || count == 0 {
		return nil
	}
	if count < 0 || count > limit || entrySize < 1 {
		s.err = fmt.Errorf("its ABF header is damaged: a section has %d entries of %d bytes", count, entrySize)
		return nil
	}
	var b []byte
	b, s.err = packed.ReadAt(s.r, s.size, offset, entrySize*count)
	var records []packed.Record
	for entry := range slices.Chunk(b, int(entrySize)) {
		records = append(records, record(entry))
	}
	return records
}

// readTexts reads the strings that the other sections refer to by number.
// Here the size of entry is that of the whole section.
func (s *sections) readTexts() {
	const preamble, maxTexts = 44, 4096
	offset, size, count := s.locate(stringSection)
	if count == 0 {
		return
	}
	var b []byte
	b, s.err = packed.ReadAt(s.r, s.size, offset, size)
	if len(b) > preamble {
		s.texts = bytes.SplitN(b[preamble:], []byte{0}, maxTexts)
	}
}

// text returns a string by its number, counted from 1.
func (s *sections) text(number int) string {
	const longest = 4096
	if number < 1 || number > len(s.texts) {
		return ""
	}
	return record(s.texts[number-1]).Text(0, min(len(s.texts[number-1]), longest))
}

func readVersion2(index packed.Record, r io.ReaderAt, size int64) (*header, error) {
	const maxOutputs, maxEpochs = 16, 50
	s := &sections{index: index, r: r, size: size}
	s.readTexts()
	protocols := s.entries(protocolSection, 1)
	inputs := s.entries(inputSection, maxInputs)
	outputs := s.entries(outputSection, maxOutputs)
	lists := s.entries(userListSection, maxOutputs)
	epochs := s.entries(epochSection, maxOutputs*maxEpochs)
	switch {
	case s.err != nil:
		return nil, s.err
	case len(protocols) == 0 || len(inputs) == 0:
		return nil, errors.New("its ABF header is damaged: it has no protocol or no channels")
	case protocols[0].Int16(6)&0xff != 0 && protocols[0].Int32(10) > 1:
		return nil, errors.New("its sweeps are stored at a reduced rate in parts, which cannot be read; " +
			"export it from Clampfit as ATF")
	}
	protocol := protocols[0]
	h := &header{
		version:   fmt.Sprintf("%d.%d", index.Bytes[7], index.Bytes[6]),
		sweeps:    index.Int32(12),
		sample:    sampleType(index.Int16(30)),
		mode:      protocol.Int16(0),
		step:      milliseconds(protocol.Float32(2), 1),
		alternate: protocol.Int16(182) == 1,
	}
	h.dataOffset, _, h.samples = s.locate(dataSection)
	h.synchOffset, _, h.synchCount = s.locate(synchSection)
	voltsPerCount := protocol.Float32(110) / float64(protocol.Int32(118))
	for _, entry := range inputs {
		h.inputs = append(h.inputs, s.input(entry, voltsPerCount))
	}
	for _, entry := range outputs {
		o := s.output(entry, epochs)
		for _, list := range lists { // Only the lists in use are stored.
			if list.Int16(0) != o.number {
				continue
			}
			// The epoch table grew from 10 to 50 rows when the outputs grew from 4 to 8.
			parameter, rows := list.Int16(4), version1Epochs
			if len(outputs) > 4 || parameter >= firstEpochParameter+maxEpochs {
				rows = maxEpochs
			}
			o.list = newUserList(parameter, rows, s.text(list.Int32(8)), list.Int16(6) != 0)
		}
		h.outputs = append(h.outputs, o)
	}
	return h, nil
}

func (s *sections) input(r packed.Record, voltsPerCount float64) input {
	t := telegraph{enabled: r.Int16(2) == 1, instrument: r.Int16(4), gain: r.Float32(6), mode: r.Int16(18)}
	programmable, instrument, signal := r.Float32(28), r.Float32(40), r.Float32(48)
	return input{
		name:      s.text(r.Int32(74)),
		unit:      s.text(r.Int32(78)),
		gain:      voltsPerCount / (programmable * instrument * signal * t.factor()),
		offset:    r.Float32(44) - r.Float32(52),
		telegraph: t,
	}
}

func (s *sections) output(r packed.Record, epochs []packed.Record) output {
	o := output{
		number:         r.Int16(0),
		name:           s.text(r.Int32(24)),
		unit:           s.text(r.Int32(28)),
		holding:        r.Float32(12),
		keepsLastLevel: r.Int16(44) != 0,
		file: stimulusFile{
			scale:   r.Float32(46),
			offset:  r.Float32(50),
			sweep:   r.Int32(54),
			channel: r.Int16(58),
			path:    s.text(r.Int32(118)),
		},
	}
	if r.Int16(40) != 0 {
		o.source = r.Int16(42)
	}
	for _, e := range epochs {
		if e.Int16(2) == o.number {
			o.epochs = append(o.epochs, epoch{
				number:            e.Int16(0),
				shape:             e.Int16(4),
				level:             e.Float32(6),
				levelIncrement:    e.Float32(10),
				duration:          e.Int32(14),
				durationIncrement: e.Int32(18),
				period:            e.Int32(22),
				width:             e.Int32(26),
			})
		}
	}
	return o
}
