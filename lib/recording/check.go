package recording

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"neurofit/internal/num"
)

// Check reports the first reason why r is not a well-formed recording: no
// samples, no time step, unequal lengths, a current without a unit, or a value
// that is not finite.
func (r Recording) Check() error {
	switch {
	case r.Len() == 0:
		return r.errorf("it has no samples")
	case !(r.Step > 0) || math.IsInf(r.Step, 0):
		return r.errorf("the time step is %g ms; it must be positive", r.Step)
	case r.Voltage != nil && r.Current != nil && len(r.Voltage) != len(r.Current):
		return r.errorf("the voltage has %d samples but the current has %d; give both from the same sweep",
			len(r.Voltage), len(r.Current))
	case r.Current != nil && r.Unit != Nanoampere && r.Unit != MicroamperePerCm2:
		return r.errorf("the current has no known unit (got %q); use %s or %s",
			r.Unit, Nanoampere, MicroamperePerCm2)
	}
	for _, series := range []Series{{Name: "voltage", Values: r.Voltage}, {Name: "current", Values: r.Current}} {
		if i := slices.IndexFunc(series.Values, num.NotFinite); i >= 0 {
			return r.errorf("the %s is %g at sample %d (%.6g ms); repair it, or choose a window without it",
				series.Name, series.Values[i], i, r.Time(i))
		}
	}
	return nil
}

// CheckTraining reports why sweeps cannot be fitted together: one is
// malformed or lacks a voltage or a current, they differ in step or unit, or
// the voltage never changes.
func CheckTraining(sweeps []Recording) error {
	if len(sweeps) == 0 {
		return errors.New("no recording to fit")
	}
	first, varies := sweeps[0], false
	for _, r := range sweeps {
		if err := r.Check(); err != nil {
			return err
		}
		switch {
		case r.Voltage == nil:
			return r.errorf("it has no voltage to fit")
		case r.Current == nil:
			return r.errorf("it has no injected current, which a fit needs; give the current with the voltage")
		case r.Unit != first.Unit:
			return r.errorf("its current is in %s but that of %s is in %s; fit recordings of one kind together",
				r.Unit.Symbol(), first.Name, first.Unit.Symbol())
		case !SameStep(r.Step, first.Step):
			return r.errorf("its step is %g ms but that of %s is %g ms; resample one of them",
				r.Step, first.Name, first.Step)
		}
		varies = varies || slices.Min(r.Voltage) != slices.Max(r.Voltage)
	}
	if !varies {
		const flat = "the voltage is flat at %g mV, so there is nothing to fit; check the channel and the window"
		return first.errorf(flat, first.Voltage[0])
	}
	return nil
}

// SameStep reports whether two time steps agree to within the rounding of a
// file that stores them in single precision.
func SameStep(a, b float64) bool { return math.Abs(a-b) <= 1e-6*math.Max(a, b) }

func (r Recording) errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %s", cmp.Or(r.Name, "recording"), fmt.Sprintf(format, args...))
}
