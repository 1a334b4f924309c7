// Package limit bounds what is read from a file. Readers check a size before they set memory aside for it,
// so a damaged or huge file gives an error and does not exhaust the machine.
package limit

import (
	"fmt"

	"neurofit/lib/recording/raw"
)

// The limits on one recording, beside raw.MaxSignals.
const (
	FileSize = 4 << 30     // Bytes.
	Values   = 250_000_000 // Numbers, which take 2 GB in memory.
)

// ErrTooManyValues refuses a file with more than Values numbers.
var ErrTooManyValues = fmt.Errorf("it holds more than the limit of %d million numbers; split it", Values/1_000_000)

// Budget counts what a reader is about to allocate against the limits. The
// zero value has nothing counted.
type Budget struct{ signals, values int64 }

// Spend counts signals of the given length, and fails once a limit is passed.
func (b *Budget) Spend(signals, length int64) error {
	switch {
	case signals < 0 || length < 0:
		return fmt.Errorf("it is damaged: it claims %d signals of %d samples", signals, length)
	case signals > raw.MaxSignals-b.signals:
		const tooMany = "it has more than the limit of %d columns, or channels times sweeps; split it"
		return fmt.Errorf(tooMany, raw.MaxSignals)
	case length > 0 && signals > (Values-b.values)/length: // The product could overflow.
		return ErrTooManyValues
	}
	b.signals += signals
	b.values += signals * length
	return nil
}

// Check is Spend for a reader that allocates only once.
func Check(signals, length int64) error { return new(Budget).Spend(signals, length) }
