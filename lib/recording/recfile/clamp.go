package recfile

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/recording/protocol"
	"neurofit/lib/recording/raw"
)

func (src *source) clampError(why string) error {
	const need = "The methods need current clamp, where the voltage responds to an injected current"
	return src.errorf("%w: %s. %s", ErrVoltageClamp, why, need)
}

// whyVoltageClamp returns the evidence that a sweep was recorded in voltage
// clamp, or "". A command in mV is not enough, since protocols for current
// clamp are often left with that unit.
func (src *source) whyVoltageClamp(s sweep, channels []channel, voltage *channel) string {
	currents := filter(channels, func(c channel) bool { return c.Quantity() == raw.Current && !c.Command })
	commands := filter(channels, func(c channel) bool { return c.Quantity() == raw.Voltage && c.Command })
	switch {
	case len(currents) == 0 || src.VoltageChannel != "" && src.VoltageUnit != "":
		return ""
	case s.Clamp == raw.CurrentClamp:
		return ""
	case (s.Clamp == raw.VoltageClamp || len(commands) > 0) && (voltage == nil || !voltage.looksLikeVoltage()):
		return "it measures a current and no membrane potential"
	case voltage == nil:
		return ""
	case s.Clamp == raw.VoltageClamp && !voltage.swings():
		return "the amplifier was in that mode"
	case slices.ContainsFunc(commands, voltage.follows):
		return "the voltage follows the command"
	}
	a, err := src.axisOf(s)
	if err != nil || a.times != nil {
		return ""
	}
	unit, _ := voltageUnitOf(voltage.traces[0])
	for i, values := range voltage.traces {
		if holdsStepAgainstCurrent(values, currents[0].traces[i], a.step, unit.Scale) {
			return "the voltage moves in square steps and the current responds"
		}
	}
	return ""
}

// follows reports whether c stays within a few mV of a command in every sweep.
func (c channel) follows(command channel) bool {
	unit, _ := raw.ParseUnit(c.Unit)
	commandUnit, _ := raw.ParseUnit(command.Unit)
	return slices.EqualFunc(c.traces, command.traces, func(values, wanted []float64) bool {
		strays := 0
		for i := range min(len(values), len(wanted)) {
			if math.Abs(values[i]*unit.Scale-wanted[i]*commandUnit.Scale) > 3 {
				strays++
			}
		}
		return len(wanted) > 0 && strays <= len(values)/50
	})
}

// swings reports whether c overshoots from rest for a moment, as in a spike.
func (c channel) swings() bool {
	unit, _ := raw.ParseUnit(c.Unit)
	return slices.ContainsFunc(c.traces, func(values []float64) bool {
		_, high := extent(values)
		return (high-quantile(values, 0.9))*unit.Scale > 40
	})
}

// holdsStepAgainstCurrent looks at the sharpest change of the voltage for the
// mark of a clamp: the voltage goes from one level to another within 1 ms,
// while the current overshoots to charge the membrane. In current clamp the
// current is the square one.
func holdsStepAgainstCurrent(voltage, current []float64, step, toMillivolts float64) bool {
	if step > 1 || step < 1e-4 {
		return false
	}
	edge := int(math.Ceil(0.5 / step)) // Samples in the 0.5 ms on either side of the change,
	level := int(math.Ceil(5 / step))  // and in the 5 ms beyond those.
	n := min(len(voltage), len(current))
	at, jump := 0, 0.0
	for i := edge + level; i < n-edge-level; i++ {
		if change := math.Abs(voltage[i] - voltage[i-1]); change > jump {
			at, jump = i, change
		}
	}
	if jump == 0 {
		return false
	}
	before := func(values []float64) []float64 { return values[at-edge-level : at-edge] }
	after := func(values []float64) []float64 { return values[at+edge : at+edge+level] }
	spread := func(values []float64) float64 { return slices.Max(values) - slices.Min(values) }
	height := math.Abs(stat.Mean(after(voltage), nil) - stat.Mean(before(voltage), nil))
	square := height*toMillivolts >= 4 && spread(before(voltage))+spread(after(voltage)) < 0.3*height
	if _, _, isPulse := protocol.Pulse(current[at-edge-level:at+edge+level], step); isPulse {
		return false // A brief pulse charges the membrane as quickly.
	}
	settled := math.Abs(current[at+edge+level-1] - stat.Mean(before(current), nil))
	swing := spread(current[at-edge : at+edge+level])
	overshoots := swing > 1.5*settled+4*spread(before(current))
	return square && overshoots
}
