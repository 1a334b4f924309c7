package neuron

import (
	"fmt"
	"math"
)

// VoltageLimit is the size, in mV, past which a forecast has diverged: no
// membrane survives it.
const VoltageLimit = 500

// Diverged reports whether a forecast voltage is past VoltageLimit or NaN.
func Diverged(voltage float64) bool { return !(math.Abs(voltage) <= VoltageLimit) }

// DivergedError reports a free run that ran away.
type DivergedError struct {
	Time    float64 // Since the first sample of the drive, ms.
	Voltage float64 // mV.
}

func (e *DivergedError) Error() string {
	return fmt.Sprintf("the forecast diverged %.6g ms after the start (it reached %.4g mV); "+
		"check the current's unit, or fit on data that cover this range of current", e.Time, e.Voltage)
}
