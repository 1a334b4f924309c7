// Package abf reads Axon Binary Files of versions 1 and 2, as pCLAMP writes
// them, and rebuilds the command waveforms from the protocol.
package abf

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"neurofit/internal/num"
	"neurofit/lib/recording/internal/limit"
	"neurofit/lib/recording/internal/packed"
	"neurofit/lib/recording/raw"
)

// StimulusOpener reads the stimulus file that a protocol names. It is given
// the name without the folder of the recording computer.
type StimulusOpener func(name string) (*raw.File, error)

// Read reads every sweep. The measured channels come first, in the order of
// sampling, followed by the commands. A command that cannot be rebuilt is
// marked as missing; open may be nil if stimulus files are of no interest.
func Read(r io.ReaderAt, size int64, open StimulusOpener) (*raw.File, error) {
	h, err := readHeader(r, size)
	if err != nil {
		return nil, err
	}
	lengths, err := h.sweepLengths(r, size)
	if err != nil {
		return nil, err
	}
	file := &raw.File{Format: fmt.Sprintf("ABF %s, %s", h.version, modeNames[h.mode])}
	commands := h.commands(open)
	var budget limit.Budget
	for _, length := range lengths {
		if err := budget.Spend(int64(len(h.inputs)+len(commands)), int64(length)); err != nil {
			return nil, err
		}
	}
	offset := h.dataOffset
	for number, length := range lengths {
		data, err := packed.ReadAt(r, size, offset, int64(length*len(h.inputs)*h.sample.Size))
		if err != nil {
			return nil, err
		}
		offset += int64(len(data))
		sweep := raw.Sweep{Step: h.step, Clamp: h.clamp(), Signals: h.measured(data, length)}
		for _, command := range commands {
			sweep.Signals = append(sweep.Signals, command.signal(number, length))
		}
		if h.secondStep > 0 {
			sweep.Step = 0
			sweep.Signals = append(sweep.Signals, h.splitClock(length))
		}
		file.Sweeps = append(file.Sweeps, sweep)
	}
	return file, nil
}

const blockSize = 512 // Sections start at multiples of this many bytes.

// Acquisition modes.
const (
	variableLength = 1
	fixedLength    = 2
	gapFree        = 3
	oscilloscope   = 4
	episodic       = 5
)

var modeNames = map[int]string{
	variableLength: "variable-length events",
	fixedLength:    "fixed-length events",
	gapFree:        "gap-free",
	oscilloscope:   "oscilloscope",
	episodic:       "episodic",
}

// header is what both versions say about a file.
type header struct {
	version     string
	mode        int
	step        float64 // ms
	secondStep  float64 // ms; if positive, the step from sample clockChange on.
	clockChange int
	sample      packed.Type
	dataOffset  int64
	samples     int64 // Of all channels together.
	sweeps      int
	synchOffset int64 // Of the table of each sweep's start and length.
	synchCount  int64
	inputs      []input
	outputs     []output
	alternate   bool // Outputs 0 and 1 take turns from sweep to sweep.
}

// input is a measured channel, whose integers become raw × gain + offset.
type input struct {
	name, unit   string
	gain, offset float64
	telegraph    telegraph
}

// telegraph is what the amplifier reported about itself.
type telegraph struct {
	enabled          bool
	instrument, mode int
	gain             float64
}

func (t telegraph) factor() float64 {
	if t.enabled && t.gain != 0 {
		return t.gain
	}
	return 1
}

func record(b []byte) packed.Record { return packed.Record{Bytes: b, Order: binary.LittleEndian} }

func readHeader(r io.ReaderAt, size int64) (*header, error) {
	b, err := packed.ReadAt(r, size, 0, max(min(size, extendedHeaderSize), blockSize))
	if err != nil {
		return nil, err
	}
	var h *header
	switch string(b[:4]) {
	case "ABF ":
		h, err = readVersion1(record(b))
	case "ABF2":
		h, err = readVersion2(record(b), r, size)
	default:
		err = errors.New("it is not an ABF file")
	}
	switch {
	case err != nil:
		return nil, err
	case modeNames[h.mode] == "" || !h.sample.Valid() || !(h.step > 0) || math.IsInf(h.step+h.secondStep, 0):
		return nil, fmt.Errorf("its ABF header is damaged (mode %d, step %g ms)", h.mode, h.step)
	case h.samples < int64(len(h.inputs)):
		return nil, errors.New("it has no samples; it may be a protocol rather than a recording")
	case h.dataOffset < 0 || h.samples > (size-h.dataOffset)/int64(h.sample.Size):
		const truncated = "it is truncated: its %d bytes cannot hold the %d samples that its header lists"
		return nil, fmt.Errorf(truncated, size, h.samples)
	}
	for i, in := range h.inputs {
		if h.sample.Kind == 'i' && (in.gain == 0 || !num.Finite(in.gain+in.offset)) {
			return nil, fmt.Errorf("its ABF header is damaged: channel %d has a gain of %g", i, in.gain)
		}
	}
	return h, nil
}

const maxInputs = 16

func checkInputCount(n int) error {
	if n < 1 || n > maxInputs {
		return fmt.Errorf("its ABF header is damaged: it lists %d channels", n)
	}
	return nil
}

func sampleType(format int) packed.Type {
	return map[int]packed.Type{
		0: {Kind: 'i', Size: 2, Order: binary.LittleEndian},
		1: {Kind: 'f', Size: 4, Order: binary.LittleEndian},
	}[format]
}

// milliseconds converts a single-precision interval in µs, without the digits
// that widening it would add.
func milliseconds(interval float64, times int) float64 {
	decimal, err := strconv.ParseFloat(strconv.FormatFloat(interval, 'g', -1, 32), 64)
	if err != nil {
		return 0
	}
	return decimal * float64(times) / 1000
}

// sweepLengths returns the samples per channel of each sweep.
func (h *header) sweepLengths(r io.ReaderAt, size int64) ([]int, error) {
	channels := len(h.inputs)
	total := int(h.samples) / channels
	if h.mode == variableLength && h.synchCount > 0 {
		const entrySize = 8
		table, err := packed.ReadAt(r, size, h.synchOffset, min(h.synchCount, size)*entrySize)
		if err != nil {
			return nil, err
		}
		var lengths []int
		for entry := range slices.Chunk(table, entrySize) {
			length := record(entry).Int32(4) / channels
			total -= length
			if length < 0 || total < 0 {
				return nil, errors.New("its table of sweeps is damaged: it lists more samples than there are")
			}
			if length > 0 {
				lengths = append(lengths, length)
			}
		}
		return lengths, nil
	}
	if h.mode == gapFree || h.sweeps <= 1 {
		return []int{total}, nil
	}
	if h.sweeps > min(total, raw.MaxSignals) {
		return nil, fmt.Errorf("its ABF header is damaged: it lists %d sweeps in %d samples", h.sweeps, total)
	}
	return slices.Repeat([]int{total / h.sweeps}, h.sweeps), nil
}

// measured separates and scales the channels, which alternate sample by sample.
func (h *header) measured(data []byte, length int) []raw.Signal {
	signals := make([]raw.Signal, len(h.inputs))
	for i, in := range h.inputs {
		values := h.sample.Decode(data[i*h.sample.Size:], length, len(h.inputs)*h.sample.Size)
		if h.sample.Kind == 'i' { // Floats are stored already scaled.
			for k := range values {
				values[k] = values[k]*in.gain + in.offset
			}
		}
		signals[i] = raw.Signal{Name: in.name, Unit: in.unit, Values: values}
	}
	return signals
}

// splitClock returns the times of a sweep whose rate changes part-way.
func (h *header) splitClock(length int) raw.Signal {
	change := h.clockChange
	if change <= 0 {
		change = length / 2
	}
	times := make([]float64, length)
	for i := range times {
		times[i] = float64(min(i, change))*h.step + float64(max(i-change, 0))*h.secondStep
	}
	return raw.Signal{Name: "time", Unit: "ms", Values: times}
}

// clamp returns the mode that a MultiClamp reported. Other amplifiers leave
// that field at voltage clamp whatever they do.
func (h *header) clamp() raw.Clamp {
	const multiClamp, voltageClampMode = 24, 0
	clamp := raw.UnknownClamp
	for _, in := range h.inputs {
		if !in.telegraph.enabled || in.telegraph.instrument != multiClamp {
			continue
		}
		if in.telegraph.mode != voltageClampMode {
			return raw.CurrentClamp
		}
		if unit, _ := raw.ParseUnit(in.unit); unit.Quantity == raw.Current {
			clamp = raw.VoltageClamp
		}
	}
	return clamp
}
