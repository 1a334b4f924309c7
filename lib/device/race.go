package device

import "fmt"

// Estimate times a little of some work, and returns the seconds that all of it would take.
type Estimate func() (seconds float64, err error)

// Race returns this GPU if it works and would finish sooner than the cores, and otherwise the CPU. Either has a Note.
//
// To open a GPU and compile for it takes about start seconds. If the cores need no longer, it is left alone.
func (d Device) Race(start float64, onCores, onCard Estimate) Device {
	cores, err := onCores()
	if err != nil {
		return Device{Kind: CPU} // Training will meet the same error, and report it.
	}
	if cores <= start {
		return passOver("the cores need about %.0f s, and it needs %.0f s to start", max(cores, 1), start)
	}
	card, err := onCard()
	switch {
	case err != nil:
		return passOver("%v", err)
	case card < cores:
		d.Untried = false
		d.Note = fmt.Sprintf("it needs about %.0f s, and the cores %.0f s", card, cores)
		return d
	}
	return passOver("it needs about %.0f s, and the cores %.0f s", card, cores)
}
