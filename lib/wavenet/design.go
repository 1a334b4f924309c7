package wavenet

import (
	"cmp"
	"fmt"
	"math"

	"neurofit/internal/num"
)

// Target says what the weighted sum of wavelons stands for. A network returns
// the next state whichever is chosen.
type Target string

// The targets.
const (
	NextState  Target = ""           // The next state in its own unit, as in the paper.
	Normalised Target = "normalised" // The next state above the low end of its range.
	Increment  Target = "increment"  // The change over one step, usually far more accurate.
)

// Design fixes the shape of a network.
type Design struct {
	Frame Frame `json:"frame"`
	// Ranges holds the interval that is mapped to [0, 1] for each input: the
	// states, then the current. The frame reaches half a range past each end.
	Ranges []Range `json:"ranges"`
	// Outputs is the number of leading states that the network predicts. The
	// other states are earlier values of those: see Network.FreeRun.
	Outputs int    `json:"outputs"`
	Target  Target `json:"target,omitempty"`
	// MemoryLimit is the most bytes that training may need; 0 means 4 GB.
	MemoryLimit float64 `json:"-"`
}

// TooLargeError reports a design that does not fit in its memory limit.
type TooLargeError struct {
	Frame        Frame
	Inputs       int
	Bytes, Limit float64
}

func (e *TooLargeError) Error() string {
	const format = "the frame (%s) on %d inputs has %.10g wavelons " +
		"and needs %.3g GB of memory, over the limit of %.3g GB; " +
		"use fewer levels, displaced functions or inputs (lags), or raise the limit"
	return fmt.Sprintf(format, e.Frame, e.Inputs, e.Frame.Wavelons(e.Inputs), e.Bytes/1e9, e.Limit/1e9)
}

// check validates everything but the size.
func (d Design) check() error {
	if err := d.Frame.check(); err != nil {
		return err
	}
	if d.Outputs < 1 || d.Outputs >= len(d.Ranges) {
		const rule = "the inputs are at least one state per output, then the current"
		return fmt.Errorf("%d outputs do not suit %d inputs; %s", d.Outputs, len(d.Ranges), rule)
	}
	if d.Target != NextState && d.Target != Normalised && d.Target != Increment {
		return fmt.Errorf("unknown target %q; use %q, %q or none", d.Target, Normalised, Increment)
	}
	for i, r := range d.Ranges {
		if !r.valid() || !num.Finite(1/r.width()) {
			return fmt.Errorf("input %d has the range %g to %g; it must be finite and rising", i, r.Lo, r.Hi)
		}
	}
	return nil
}

// fits reports a *TooLargeError if so many numbers pass the memory limit.
func (d Design) fits(numbers float64) error {
	bytes := 8 * numbers
	limit := cmp.Or(d.MemoryLimit, 4e9)
	if !(bytes <= limit) {
		return &TooLargeError{Frame: d.Frame, Inputs: len(d.Ranges), Bytes: bytes, Limit: limit}
	}
	return nil
}

// tableSize counts the numbers in a network's table of spline coefficients.
func (d Design) tableSize() float64 {
	side := 2*d.Frame.cellsPerUnit() + float64(d.Frame.Spline.degree())
	return math.Pow(side, float64(len(d.Ranges))) * float64(d.Outputs)
}

// solveSize counts the numbers that solving needs if the data reach every
// wavelon: the normal equations, and the table with its scratch copy.
func (d Design) solveSize() float64 {
	return math.Pow(d.Frame.distinct(len(d.Ranges)), 2) + 2*d.tableSize()
}

// baseline returns what is added to the sum of wavelons to give an output.
func (d *Design) baseline(output int, inputs []float64) float64 {
	switch d.Target {
	case Normalised:
		return d.Ranges[output].Lo
	case Increment:
		return inputs[output]
	default:
		return 0
	}
}
