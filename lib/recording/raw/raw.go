// Package raw describes what a data file holds before anyone has decided
// which channel is the voltage: sweeps of named signals in the file's own
// units. Every format package reads into it, and package recfile turns it
// into recordings.
package raw

// MaxSignals is the most that a file may have of columns, or of channels times sweeps.
const MaxSignals = 100_000

// File is the content of one data file.
type File struct {
	Format string // Name and version, such as "ABF 2.6".
	Sweeps []Sweep
	Notes  []string // What the reader assumed or left out.

	// Of a text table.
	Transposed bool // Each signal is one of its rows.
	ShortLine  int  // If spaces separate its cells: the first line with too few, which does not show whose they are.
}

// Sweep holds signals that were recorded together. A table is one sweep with
// a signal per column, of which one may be the time.
type Sweep struct {
	Start   float64 // Time of the first sample, ms.
	Step    float64 // Time between samples, ms; 0 if the file states none.
	Clamp   Clamp
	Signals []Signal
	Files   []string // If the recording is many files: those of this sweep, the voltage's first.
}

// Clamp is the amplifier's mode as far as the file states it.
type Clamp int

// The modes of an amplifier.
const (
	UnknownClamp Clamp = iota
	CurrentClamp
	VoltageClamp
)

// Signal is one channel of one sweep.
type Signal struct {
	Name    string
	Unit    string // As the file spells it; empty if it gives none.
	Values  []float64
	Labels  []string // The cells of a column of text or of names, whose Values are NaN where it has no number.
	Lines   []int    // Of a text file, the line of each label.
	Command bool     // What the rig was told to deliver, not what it measured.
	Missing error    // Why there are no Values, such as an absent stimulus file.
	Flaw    *Flaw    // The first cell of a text file that held no finite number.
	Gaps    []Flaw   // The empty rows among a text file's data. They have no value; each Index is the next row's.
	Zero    float64  // The value of a stored 0, with which a rig may pad a sweep.
}

// Flaw locates a cell that held no finite number.
type Flaw struct {
	Index int // Into Values.
	Line  int // Counted from 1.
	Text  string
}
