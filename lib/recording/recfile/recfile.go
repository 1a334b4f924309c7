// Package recfile loads recordings and spike times from the files that rigs
// and analysis programs write, and saves recordings as CSV or Parquet.
//
// The format is told by the content: Axon ABF and ATF, NWB, Igor waves, MATLAB,
// NumPy, Parquet or text. The voltage and the current are found from their
// units and converted to mV, and to nA or µA/cm². Whatever had to be assumed
// is reported through Options.Warn.
package recfile

import (
	"errors"
)

// Options says how to read a recording. The zero value reads every sweep of a
// file that states its own units and time step.
type Options struct {
	// Files, if there are any, are read as Open reads a folder of them. The path then only names the recording.
	Files []string

	CurrentFile string  // Holds the current, if the recording's own file does not.
	Step        float64 // Time between samples, ms; replaces the file's own.

	// StepTimes gives a recording without a current one: a step that begins at From, and is over at To.
	StepTimes *Window
	// Levels lists the size of that step in each sweep, as in "-200pA,-150pA,-100pA", unless the titles do.
	// Three dots continue a list, to the level after them or else to the last sweep: "-200pA,-150pA,...".
	Levels string

	// Units such as "pA", "V" and "s", for a file that gives none or wrong ones.
	CurrentUnit, VoltageUnit, TimeUnit string

	// Channels by name, or by number from 0; for LoadCircuit, a list with commas
	// and one entry per cell. CurrentChannel may also be "command", for the
	// waveform that the rig was told to deliver, or "none". It refers to
	// CurrentFile if that is set.
	CurrentChannel, VoltageChannel string

	Sweeps []int   // Counted from 0; nil means all.
	Window *Window // The part of each sweep to keep; nil means all.

	// Resample, if positive, is the time step of the result, in ms.
	Resample float64
	// ResampleUneven interpolates an unevenly sampled file at its usual step,
	// with a warning. Without it or Resample, such a file is an error.
	ResampleUneven bool

	// History, if positive, is how much voltage to read from the start of the
	// window, in ms. Later samples may be blank, NaN or anything else: they are
	// replaced by the last one that was read.
	History float64
	// BeforeStimulus lets the history end sooner, where the stimulus begins. The voltage may be blank from there on.
	BeforeStimulus bool

	// KeepCurrent makes LoadAll leave a spike artefact in the current, as dynamic clamp needs.
	KeepCurrent bool

	// AnyClamp also accepts voltage-clamp data, and a current without a voltage.
	AnyClamp bool

	Warn func(message string) // May be nil.
	// OptionName returns what messages call a field of Options, so that a
	// program can name its own flags. If it is nil, they use the field's name.
	OptionName func(field string) string
}

// Window is a stretch of a sweep's own time axis in ms, both ends included.
type Window struct{ From, To float64 }

// Reasons why a readable file is not a current-clamp recording.
var (
	ErrVoltageClamp = errors.New("it is a voltage-clamp recording")
	ErrNoVoltage    = errors.New("it has no membrane potential")
)
