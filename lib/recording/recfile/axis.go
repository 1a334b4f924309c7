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
	defer func() { src.warnOfUnused(scalars) }()
	if s.Signals = traces; src.Step > 0 || src.findClock(traces) >= 0 {
		return
	}
	for _, scalar := range scalars {
		signal := scalar.Signal
		if !(signal.Values[0] > 0) {
			continue
		}
		value := signal.Values[0]
		if match := rateName.FindStringSubmatch(signal.Name); match != nil && len(match[7]) == len("kHz") {
			s.Step = 1 / value
		} else if match != nil && value >= 500 {
			s.Step = 1000 / value
		} else if unit, ok := src.timeUnit(signal, value); ok && stepName.MatchString(signal.Name) {
			s.Step = value * unit.Scale
		} else {
			continue
		}
		src.warnf("the time step of %.7g ms was taken from %q; %s overrides it", s.Step, signal.Name, src.option("Step"))
		scalars = without(scalars, scalar)
		return
	}
}

// findClock returns the signal that holds the time or the sample number, or -1.
func (src *source) findClock(signals []raw.Signal) int {
	best, bestRank := -1, 0
	for i, signal := range signals {
		rank := 0
		switch quantity := signal.Quantity(); {
		case spikeColumn.MatchString(signal.Name):
		case quantity == raw.Time && signal.NamedQuantity() == raw.Time && signal.Unit != "":
			rank = 5
		case quantity == raw.Time && (signal.Unit != "" || signal.Labels == nil):
			rank = 4
		case quantity != raw.Other || len(signals) == 1 || !rises(signal.Values) || sweepColumn.MatchString(signal.Name):
		case i > 0 && looksLikeVoltage(signal.Values) || signal.Values[0] < 0 && allWhole(signal.Values):
		case allWhole(signal.Values):
			rank = 1
		case src.Step == 0 || scaleToStep(usualStep(signal.Values), src.Step) > 0: // Else it is a ramp of current.
			rank = 2
		}
		if rank > bestRank {
			best, bestRank = i, rank
		}
	}
	return best
}

// rises reports whether nearly every value exceeds the one before.
func rises(values []float64) bool {
	exceptions := 0
	for i := 1; i < len(values); i++ {
		if values[i] <= values[i-1] {
			if exceptions++; exceptions > len(values)/20 {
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
			src.warnf("its own time step of %.7g ms was replaced by the %g ms of %s", a.step, src.Step, src.option("Step"))
		}
		a.step = src.Step
	}
	if !(a.step > 0) || math.IsInf(a.step+a.start, 0) || math.IsNaN(a.start) {
		return axis{}, src.errorf("it does not give the time between samples; set %s, for example to 0.1ms", src.option("Step"))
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
		for i := 1; i < len(stored); i++ {
			if stored[i] < stored[i-1] || i == len(stored)-1 && stored[i] == stored[0] {
				return axis{}, src.errorf("the time goes from %g to %g at data row %d; it must increase, so sort the rows, "+
					"or save the times with more digits", stored[i-1], stored[i], i+1)
			}
		}
		if step, even = src.roundedStep(clock); !even {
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
	if len(times)-len(slices.Compact(slices.Clone(times))) < fewestRepeats || !roundsTo(times, step, digit) {
		return 0, false
	}
	src.warnf("its times have too few digits and repeat, so the samples were taken as evenly spaced; %s sets the step", src.option("Step"))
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
		src.warnf("%s has no unit and was read as the time in %s; %s overrides that", label(clock, column), unit.Symbol, src.option("TimeUnit"))
	}
	return 0, unit.Scale, nil
}
