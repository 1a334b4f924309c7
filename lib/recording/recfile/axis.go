package recfile

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"sort"

	"neurofit/internal/num"
	"neurofit/lib/recording/raw"
)

// axis gives the time of each sample, in ms.
type axis struct {
	start, step float64
	times       []float64 // Only if the sampling is uneven; step is then the usual one.
	length      int       // Of the time column, or 0 without one.
}

func (a axis) time(i int) float64 {
	if a.times != nil {
		return a.times[min(i, len(a.times)-1)]
	}
	return a.start + float64(i)*a.step
}

// through returns how many of n samples lie at or before time t.
func (a axis) through(t float64, n int) int {
	return sort.Search(n, func(i int) bool { return a.time(i) > t+1e-6*a.step })
}

// span returns the samples, of n, that lie in a window.
func (a axis) span(w *Window, n int) (from, to int) {
	if w == nil {
		return 0, n
	}
	return a.through(w.From-2e-6*a.step, n), a.through(w.To, n)
}

var (
	rateName = regexp.MustCompile(`(?i)(^|\.)(fs|sr|sf|rate|sampl(e|ing)_?(rate|freq(uency)?))(_?(k?hz))?$`)
	stepName = regexp.MustCompile(`(?i)(^|\.)(dt|time_?step|(sampl(e|ing)_?)?interval)(_?[mu]?s)?$`)
)

// takeStepFromScalar drops single numbers that are stored beside the traces,
// as in a MATLAB workspace, after looking among them for a rate or a step.
func (src *source) takeStepFromScalar(s *sweep) {
	isScalar := func(signal raw.Signal) bool { return len(signal.Values) == 1 }
	traces := slices.DeleteFunc(slices.Clone(s.Signals), isScalar)
	if len(traces) == 0 {
		return
	}
	scalars := filter(allChannels(s.Signals), func(c channel) bool { return isScalar(c.Signal) })
	s.Signals = traces
	if src.Step > 0 || src.findClock(traces) >= 0 {
		src.warnOfUnused(scalars)
		return
	}
	for _, scalar := range scalars {
		if step, ok := src.stepIn(scalar.Signal); ok {
			s.Step = step
			const taken = "the time step of %.7g ms was taken from %q; %s overrides it"
			src.warnf(taken, step, scalar.Name, src.option("Step"))
			scalars = without(scalars, scalar)
			break
		}
	}
	src.warnOfUnused(scalars)
}

// stepIn returns the time step, in ms, that a single number gives if it is named as a rate or a step.
func (src *source) stepIn(scalar raw.Signal) (step float64, ok bool) {
	const lowestRate = 500 // Hz. A smaller number may be in kHz.
	value := scalar.Values[0]
	if !(value > 0) {
		return 0, false
	}
	if match := rateName.FindStringSubmatch(scalar.Name); match != nil {
		rateUnit := match[len(match)-1] // Hz or kHz in any case, or empty.
		if len(rateUnit) == len("kHz") {
			return 1 / value, true
		}
		if value >= lowestRate {
			return 1000 / value, true
		}
	}
	unit, ok := src.timeUnit(scalar, value)
	return value * unit.Scale, ok && stepName.MatchString(scalar.Name)
}

// findClock returns the signal that holds the time or the sample number, or -1.
func (src *source) findClock(signals []raw.Signal) int {
	best, bestRank := -1, noClock
	for i := range signals {
		if rank := src.clockRank(signals, i); rank > bestRank {
			best, bestRank = i, rank
		}
	}
	return best
}

// How sure it is that a signal is the clock, from least to most.
const (
	noClock = iota
	risingWholeNumbers
	risingFractions
	timeByNameOrUnit
	timeByNameAndUnit
)

func (src *source) clockRank(signals []raw.Signal, i int) int {
	signal := signals[i]
	quantity, values := signal.Quantity(), signal.Values
	switch {
	case spikeColumn.MatchString(signal.Name):
		return noClock
	case quantity == raw.Time && signal.NamedQuantity() == raw.Time && signal.Unit != "":
		return timeByNameAndUnit
	case quantity == raw.Time && (signal.Unit != "" || signal.Labels == nil):
		return timeByNameOrUnit
	case quantity != raw.Other || len(signals) == 1 || !rises(values) || sweepColumn.MatchString(signal.Name):
		return noClock
	case i > 0 && looksLikeVoltage(values), values[0] < 0 && allWhole(values):
		return noClock
	case allWhole(values):
		return risingWholeNumbers
	case src.Step == 0 || scaleToStep(usualStep(values), src.Step) > 0:
		return risingFractions
	}
	return noClock // It rises by something other than the given step, as a ramp of current does.
}

// rises reports whether nearly every value exceeds the one before.
func rises(values []float64) bool {
	exceptions := 0
	for i := 1; i < len(values); i++ {
		if values[i] <= values[i-1] {
			exceptions++
			if exceptions > len(values)/20 {
				return false
			}
		}
	}
	return len(values) > 1
}

// isCounter reports whether values number the rows, from 0 or 1.
func isCounter(values []float64) bool { return len(values) > 2 && num.CountsUp(values) }

// usualStep returns the median difference between successive values.
func usualStep(values []float64) float64 {
	var steps []float64
	for i := 1; i < len(values); i += len(values)/10_000 + 1 {
		steps = append(steps, values[i]-values[i-1])
	}
	return quantile(steps, 0.5)
}

// scaleToStep returns the scale, of ms, s or µs, that makes a stored step
// equal to one in ms, or 0.
func scaleToStep(stored, step float64) float64 {
	for _, scale := range []float64{1, 1e3, 1e-3} {
		if math.Abs(stored*scale/step-1) < 0.02 {
			return scale
		}
	}
	return 0
}

// timeUnit returns the stated unit of a time, or the only one that makes its
// step a rate at which voltage is recorded.
func (src *source) timeUnit(signal raw.Signal, step float64) (raw.Unit, bool) {
	for _, text := range []string{src.TimeUnit, signal.Unit} {
		if unit, ok := raw.ParseUnit(text); ok {
			return unit, true
		}
	}
	return raw.UnitOfStep(step)
}

func (src *source) axisOf(s sweep) (axis, error) {
	a := axis{start: tidy(s.Start), step: tidy(s.Step)}
	if s.clock >= 0 {
		var err error
		if a, err = src.readClock(s); err != nil {
			return axis{}, err
		}
	}
	if src.Step > 0 && a.times == nil {
		if a.step > 0 && math.Abs(a.step/src.Step-1) > 1e-4 {
			const replaced = "its own time step of %.7g ms was replaced by the %g ms of %s"
			src.warnf(replaced, a.step, src.Step, src.option("Step"))
		}
		a.step = src.Step
	}
	if !(a.step > 0) || math.IsInf(a.step+a.start, 0) || math.IsNaN(a.start) {
		const noStep = "it does not give the time between samples; set %s, for example to 0.1ms"
		return axis{}, src.errorf(noStep, src.option("Step"))
	}
	const shortest, longest = 5e-4, 10 // ms: 2 MHz and 100 Hz.
	if a.step < shortest || a.step >= longest {
		option := src.option("TimeUnit")
		if src.Step > 0 || s.clock < 0 {
			option = src.option("Step")
		}
		src.warnf("a time step of %g ms is implausible for a neuron; check %s", a.step, option)
	}
	return a, nil
}

func (src *source) readClock(s sweep) (axis, error) {
	clock := s.Signals[s.clock]
	stored := clock.Values
	if i := slices.IndexFunc(stored, num.NotFinite); i >= 0 {
		return axis{}, src.errorf("the time is %s; repair or delete that row", describeFlaw(clock, i))
	}
	if len(stored) < 2 {
		return axis{length: len(stored)}, nil
	}
	step, stray := evenStep(stored)
	even := step > 0 && stray <= 0.02*step+roundingOf(stored, step)
	if !even {
		if err := src.checkIncreases(stored); err != nil {
			return axis{}, err
		}
		step, even = src.roundedStep(clock)
		if !even {
			step = usualStep(slices.Compact(slices.Clone(stored)))
			step = roundStep(step, 1e-6*step)
		}
	}
	origin, scale, err := src.clockScale(clock, s.clock, step)
	if err != nil {
		return axis{}, err
	}
	a := axis{start: tidy((stored[0] - origin) * scale), step: tidy(step * scale), length: len(stored)}
	if !even {
		a.times = make([]float64, len(stored))
		for i, t := range stored {
			a.times[i] = (t - origin) * scale
		}
	}
	return a, nil
}

// checkIncreases refuses times that fall, or that never move. Some may repeat, as rounded ones do.
func (src *source) checkIncreases(times []float64) error {
	for i := 1; i < len(times); i++ {
		neverMoves := i == len(times)-1 && times[i] == times[0]
		if times[i] < times[i-1] || neverMoves {
			const problem = "the time goes from %g to %g at data row %d; " +
				"it must increase, so sort the rows, or save the times with more digits"
			return src.errorf(problem, times[i-1], times[i], i+1)
		}
	}
	return nil
}

// roundedStep returns the step, in the clock's unit, of times that were saved with too few digits to look even.
// Without Options.Step, only many repeats show that.
func (src *source) roundedStep(clock raw.Signal) (float64, bool) {
	const fewestRepeats = 3
	times, digit := clock.Values, resolution(clock.Values)
	intervals := float64(len(times) - 1)
	mean := (times[len(times)-1] - times[0]) / intervals
	if src.Step > 0 {
		scales := []float64{1, 1e3, 1e-3}
		if unit, stated := raw.ParseUnit(cmp.Or(src.TimeUnit, clock.Unit)); stated {
			scales = []float64{unit.Scale}
		}
		for _, scale := range scales {
			if roundsTo(times, src.Step/scale, digit) {
				return src.Step / scale, true
			}
		}
		return 0, false
	}
	step := roundStep(mean, digit/intervals)
	repeats := len(times) - len(slices.Compact(slices.Clone(times)))
	if repeats < fewestRepeats || !roundsTo(times, step, digit) {
		return 0, false
	}
	src.warnf("its times have too few digits and repeat, so the samples were taken as evenly spaced; "+
		"%s sets the step", src.option("Step"))
	return step, true
}

// clockScale returns how a clock's values become ms: (value - origin) × scale.
func (src *source) clockScale(clock raw.Signal, column int, step float64) (origin, scale float64, err error) {
	_, stated := raw.ParseUnit(clock.Unit)
	stated = stated || src.TimeUnit != ""
	if !stated && raw.IsGarbled(clock.Unit) {
		return 0, 0, src.garbledUnit(clock.Unit, "TimeUnit")
	}
	if !stated && src.Step > 0 {
		if scale := scaleToStep(step, src.Step); scale > 0 {
			return 0, scale, nil
		}
		if allWhole(clock.Values) {
			return clock.Values[0], src.Step / step, nil
		}
	}
	unit, ok := src.timeUnit(clock, step)
	switch {
	case !ok:
		return 0, 0, src.errorf("%s rises by %g and has no unit; set %s if it counts samples, or %s if it is the time",
			label(clock, column), step, src.option("Step"), src.option("TimeUnit"))
	case !stated:
		const assumed = "%s has no unit and was read as the time in %s; %s overrides that"
		src.warnf(assumed, label(clock, column), unit.Symbol, src.option("TimeUnit"))
	}
	return 0, unit.Scale, nil
}
