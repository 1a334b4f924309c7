// Package stimulus makes currents to inject into a cell or a model.
//
// Times are in ms. A generator returns evenly spaced samples that start at
// time zero, and equal settings give equal currents.
package stimulus

import "neurofit/lib/recording"

// checked returns a current as a stimulus, with an error under the given name if it is not finite or has no unit.
func checked(name string, step float64, current []float64, unit recording.CurrentUnit) (recording.Stimulus, error) {
	made := recording.Recording{Name: name, Step: step, Current: current, Unit: unit}
	return made.Stimulus(), made.Check()
}
