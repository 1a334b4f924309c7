package abf

import (
	"fmt"

	"neurofit/lib/recording/internal/packed"
)

// Version 1 has one header of fixed layout, which grew at version 1.6. Its
// arrays are indexed by physical input or output.
const (
	oldHeaderSize      = 2048
	extendedHeaderSize = 6144
	version1Epochs     = 10
)

func readVersion1(r packed.Record) (*header, error) {
	channels := r.Int16(120)
	if err := checkInputCount(channels); err != nil {
		return nil, err
	}
	h := &header{
		version:     fmt.Sprintf("%.3g", r.Float32(4)),
		mode:        r.Int16(8),
		samples:     int64(r.Int32(10)),
		sweeps:      r.Int32(16),
		synchOffset: int64(r.Int32(92)) * blockSize,
		synchCount:  int64(r.Int32(96)),
		sample:      sampleType(r.Int16(100)),
		step:        milliseconds(r.Float32(122), channels), // Stored as the time from channel to channel.
		clockChange: r.Int32(194) / channels,
	}
	if second := milliseconds(r.Float32(126), channels); h.mode == episodic && second > 0 && second != h.step {
		h.secondStep = second
	}
	ignored := r.Int16(14)
	h.dataOffset = int64(r.Int32(40))*blockSize + int64(ignored*h.sample.Size)
	extended := r.Float32(4) > 1.595 && h.dataOffset > oldHeaderSize
	for i := range channels {
		physical := r.Int16(410 + 2*i)
		if physical < 0 || physical >= maxInputs {
			return nil, fmt.Errorf("its ABF header is damaged: channel %d is input %d", i, physical)
		}
		h.inputs = append(h.inputs, version1Input(r, physical, extended))
	}
	if extended {
		h.outputs = []output{extendedOutput(r, 0), extendedOutput(r, 1)}
		h.alternate = h.dataOffset >= extendedHeaderSize && r.Int16(5876) == 1
	} else {
		h.outputs = []output{oldOutput(r)}
	}
	return h, nil
}

func version1Input(r packed.Record, i int, extended bool) input {
	t := telegraph{enabled: r.Int16(262) != 0 && r.Int16(264) == i, gain: r.Float32(268)}
	if extended {
		t = telegraph{
			enabled:    r.Int16(4512+2*i) == 1,
			instrument: r.Int16(4544 + 2*i),
			gain:       r.Float32(4576 + 4*i),
			mode:       r.Int16(4768 + 2*i),
		}
	}
	voltsPerCount := r.Float32(244) / float64(r.Int32(252))
	programmable, instrument, signal := r.Float32(730+4*i), r.Float32(922+4*i), r.Float32(1050+4*i)
	return input{
		name:      r.Text(442+10*i, 10),
		unit:      r.Text(602+8*i, 8),
		gain:      voltsPerCount / (programmable * instrument * signal * t.factor()),
		offset:    r.Float32(986+4*i) - r.Float32(1114+4*i),
		telegraph: t,
	}
}

func version1Output(r packed.Record, i int) output {
	return output{
		number:  i,
		name:    r.Text(1306+10*i, 10),
		unit:    r.Text(1346+8*i, 8),
		holding: r.Float32(1394 + 4*i),
	}
}

func extendedOutput(r packed.Record, i int) output {
	o := version1Output(r, i)
	if r.Int16(2296+2*i) != 0 {
		o.source = r.Int16(2300 + 2*i)
	}
	o.keepsLastLevel = r.Int16(2304+2*i) != 0
	for number := range version1Epochs {
		k := i*version1Epochs + number
		o.epochs = append(o.epochs, epoch{
			number:            number,
			shape:             r.Int16(2308 + 2*k),
			level:             r.Float32(2348 + 4*k),
			levelIncrement:    r.Float32(2428 + 4*k),
			duration:          r.Int32(2508 + 4*k),
			durationIncrement: r.Int32(2588 + 4*k),
			period:            r.Int32(2136 + 4*k),
			width:             r.Int32(2216 + 4*k),
		})
	}
	o.file = stimulusFile{
		scale:   r.Float32(2708 + 4*i),
		offset:  r.Float32(2716 + 4*i),
		sweep:   r.Int32(2724 + 4*i),
		channel: r.Int16(2732 + 2*i),
		path:    r.Text(2736+256*i, 256),
	}
	if r.Int16(3360+2*i) != 0 {
		o.list = newUserList(r.Int16(3368+2*i), version1Epochs, r.Text(3376+256*i, 256), r.Int16(4400+2*i) != 0)
	}
	return o
}

// oldOutput reads the one waveform of a file from before version 1.6.
func oldOutput(r packed.Record) output {
	o := version1Output(r, r.Int16(1440)&3)
	o.source = r.Int16(1438)
	o.keepsLastLevel = r.Int16(1442) != 0
	for k := range version1Epochs {
		o.epochs = append(o.epochs, epoch{
			number:            k,
			shape:             r.Int16(1444 + 2*k),
			level:             r.Float32(1464 + 4*k),
			levelIncrement:    r.Float32(1504 + 4*k),
			duration:          r.Int16(1544 + 2*k),
			durationIncrement: r.Int16(1564 + 2*k),
		})
	}
	o.file = stimulusFile{
		scale:   r.Float32(1620),
		offset:  r.Float32(1624),
		sweep:   r.Int16(1630),
		channel: r.Int16(1632),
		path:    r.Text(1634, 84),
	}
	if r.Int16(1966) != 0 {
		o.list = newUserList(r.Int16(1762), version1Epochs, r.Text(1764, 80), false)
	}
	return o
}
