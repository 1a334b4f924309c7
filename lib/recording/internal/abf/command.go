package abf

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"neurofit/lib/recording/raw"
)

// Sources of an output's waveform.
const (
	holdingOnly = iota
	epochTable
	fromFile
)

// output is a command channel as the protocol describes it.
type output struct {
	number         int
	name, unit     string
	holding        float64
	source         int
	keepsLastLevel bool // Between sweeps, rather than returning to holding.
	epochs         []epoch
	list           userList
	file           stimulusFile
}

// stimulusFile is a waveform played from another file as value × scale + offset.
type stimulusFile struct {
	path          string
	scale, offset float64
	sweep         int // From 1; 0 plays all in turn, and -1 all after a blank sweep.
	channel       int
}

// command rebuilds an output's waveform sweep after sweep.
type command struct {
	output
	alternate bool
	level     float64 // Where the last sweep left the output.
	stimulus  *raw.File
	missing   error
}

// commands returns the outputs in use: the first, and any with a waveform.
func (h *header) commands(open StimulusOpener) []*command {
	var commands []*command
	for i, o := range h.outputs {
		o.epochs = slices.DeleteFunc(o.epochs, func(e epoch) bool { return e.shape == disabled })
		if h.mode != episodic || o.source == epochTable && len(o.epochs) == 0 {
			o.source = holdingOnly
		}
		if o.unit == "" || i > 0 && o.source == holdingOnly {
			continue
		}
		c := &command{output: o, level: o.holding, alternate: h.alternate && o.number < 2}
		switch o.source {
		case holdingOnly:
		case epochTable:
			c.missing = c.checkEpochs()
		case fromFile:
			c.stimulus, c.missing = o.file.open(open)
		default:
			c.missing = fmt.Errorf("its waveform has the unknown source %d", o.source)
		}
		commands = append(commands, c)
	}
	return commands
}

func (c *command) checkEpochs() error {
	for _, e := range c.epochs {
		if !slices.Contains([]int{step, ramp, pulseTrain, triangleTrain, cosineTrain, biphasicTrain}, e.shape) {
			return fmt.Errorf("its protocol has an epoch of the unknown type %d", e.shape)
		}
		if c.alternate && (e.levelIncrement != 0 || e.durationIncrement != 0 || c.list.values != nil) {
			return errors.New("its protocol both alternates between outputs and changes from sweep to sweep")
		}
	}
	return c.list.err
}

func (f stimulusFile) open(open StimulusOpener) (*raw.File, error) {
	name := f.path[strings.LastIndexAny(f.path, `\/:`)+1:]
	if open == nil || name == "" {
		return nil, fmt.Errorf("it is played from the stimulus file %q", name)
	}
	file, err := open(name)
	if err != nil {
		const absent = "it is played from the stimulus file %q, which must lie beside the recording (%w)"
		return nil, fmt.Errorf(absent, name, err)
	}
	if len(file.Sweeps) < max(f.sweep, 1) || len(file.Sweeps[0].Signals) == 0 {
		return nil, fmt.Errorf("the stimulus file %q has no sweep %d", name, max(f.sweep, 1))
	}
	return file, nil
}

// signal returns the waveform of the next sweep.
func (c *command) signal(sweep, length int) raw.Signal {
	signal := raw.Signal{Name: c.name, Unit: c.unit, Command: true, Missing: c.missing}
	if c.missing != nil {
		return signal
	}
	signal.Values = slices.Repeat([]float64{c.level}, length)
	switch {
	case c.alternate && sweep%2 != c.number:
	case c.source == epochTable:
		c.playEpochs(signal.Values, sweep)
	case c.source == fromFile:
		c.playFile(signal.Values, sweep)
	}
	return signal
}

func (c *command) playEpochs(values []float64, sweep int) {
	const holdingFraction = 64 // A sweep opens with this share at the level before it.
	rest := values[max(len(values)/holdingFraction, 1):]
	for _, e := range c.epochs {
		if len(rest) == 0 {
			break
		}
		e = c.list.apply(e.inSweep(sweep), sweep)
		if e.duration <= 0 {
			continue
		}
		n := min(e.duration, len(rest))
		for i := range rest[:n] {
			rest[i] = c.level + (e.level-c.level)*e.share(i)
		}
		rest = rest[n:]
		c.level = e.level
	}
	if !c.keepsLastLevel {
		c.level = c.holding
	}
	for i := range rest {
		rest[i] = c.level
	}
}

func (c *command) playFile(values []float64, sweep int) {
	switch {
	case c.file.sweep > 0:
		sweep = c.file.sweep - 1
	case c.file.sweep < 0 && sweep == 0:
		return
	case c.file.sweep < 0:
		sweep--
	}
	signals := c.stimulus.Sweeps[sweep%len(c.stimulus.Sweeps)].Signals
	isNoWaveform := func(s raw.Signal) bool { return s.Command || s.Quantity() == raw.Time }
	signals = slices.DeleteFunc(slices.Clone(signals), isNoWaveform)
	if len(signals) == 0 {
		return
	}
	source := signals[min(max(c.file.channel, 0), len(signals)-1)].Values
	for i := range min(len(values), len(source)) {
		values[i] = source[i]*c.file.scale + c.file.offset
	}
}
