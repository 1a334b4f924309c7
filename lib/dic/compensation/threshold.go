package compensation

import (
	"errors"

	"neurofit/lib/neuron/conductance"
)

// ErrNoThreshold means that g_t never falls through zero between −80 and 0 mV.
var ErrNoThreshold = errors.New("the neuron has no threshold between -80 and 0 mV")

// Threshold returns the lowest voltage at which g_t falls through zero, to
// within 1e-6 mV. It scans 100 voltages from −80 to 0 mV, then bisects.
func Threshold(m *conductance.Model, g []float64) (float64, error) {
	const from, to, points = -80.0, 0.0, 100
	first, err := Analyze(m, from)
	if err = errors.Join(err, m.CheckConductances(g)); err != nil {
		return 0, err
	}
	restorative := func(v float64) bool { return analyze(m, v).DIC(g).Total() > 0 }
	low := from
	lowRestorative := first.DIC(g).Total() > 0
	for i := 1; i < points; i++ {
		high := from + (to-from)*float64(i)/(points-1)
		highRestorative := restorative(high)
		if highRestorative || !lowRestorative {
			low, lowRestorative = high, highRestorative
			continue
		}
		for high-low > 1e-6 {
			if middle := (low + high) / 2; restorative(middle) {
				low = middle
			} else {
				high = middle
			}
		}
		return (low + high) / 2, nil
	}
	return 0, ErrNoThreshold
}
