package recfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"neurofit/internal/num"
	"neurofit/lib/recording"
	"neurofit/lib/recording/internal/limit"
	"neurofit/lib/recording/protocol"
	"neurofit/lib/recording/raw"
)

// track is one signal on its time axis.
type track struct {
	raw.Signal
	axis
	unit raw.Unit
	path string
}

func (src *source) trackOf(s sweep, p *pick, a axis) (*track, error) {
	if p == nil {
		return nil, nil
	}
	signal := s.Signals[p.index]
	switch {
	case signal.Missing != nil:
		return nil, src.errorf("the %s cannot be rebuilt: %w. You can also give it with %s, or set %s to none",
			p.unit.Quantity, signal.Missing, src.option("CurrentFile"), src.option("CurrentChannel"))
	case len(signal.Values) == 0:
		return nil, src.errorf("it has no samples")
	case a.length > 0 && a.length != len(signal.Values):
		const unequal = "the time has %d samples but the %s has %d"
		return nil, src.errorf(unequal, a.length, p.unit.Quantity, len(signal.Values))
	}
	return &track{Signal: signal, axis: a, unit: p.unit, path: src.path}, nil
}

// readable returns how many of n samples of voltage may be looked at.
func (src *source) readable(a axis, n int) int {
	if src.History == 0 {
		return n
	}
	from, _ := a.span(src.Window, n)
	return a.through(a.time(from)+src.History, n)
}

// historyEnd is readable, but stops where the stimulus begins if the options ask for that.
func (src *source) historyEnd(voltage, current *track, from, to int) int {
	end := src.readable(voltage.axis, len(voltage.Values))
	if !src.BeforeStimulus || current == nil || voltage.times != nil || !num.Finite(current.Values[from:to]...) {
		return end
	}
	// Whatever was recorded in that time is kept, since cleaning or resampling the current can still move its onset.
	if blank := slices.IndexFunc(voltage.Values[from:end], num.NotFinite); blank > 0 {
		drive := recording.Recording{Step: current.step, Current: current.Values[from:to]}
		if drive.Samples(protocol.History(drive)) <= blank {
			return from + blank
		}
	}
	return end
}

// assemble joins a voltage and a current, of which one may be nil, into a
// checked recording.
func (src *source) assemble(name string, voltage, current *track) (recording.Recording, error) {
	rec := recording.Recording{Name: name}
	lead := voltage
	if voltage == nil {
		lead = current
	} else if current != nil {
		if err := src.align(name, voltage, current); err != nil {
			return rec, err
		}
	}
	n := len(lead.Values)
	from, to := lead.span(src.Window, n)
	to, err := src.withoutPadding(name, voltage, current, to)
	if err != nil {
		return rec, err
	}
	if from >= to {
		const empty = "%s: the window from %g to %g ms holds no samples; the recording runs from %g to %g ms"
		last := cmp.Or(to, n) - 1
		return rec, fmt.Errorf(empty, name, src.Window.From, src.Window.To, lead.time(0), tidy(lead.time(last)))
	}
	if err := src.checkGaps(voltage, current, to); err != nil {
		return rec, err
	}
	rec.Start, rec.Step = tidy(lead.time(from)), lead.step
	if voltage != nil {
		if src.History > 0 {
			voltage.holdAfter(src.historyEnd(voltage, current, from, to))
		}
		if rec.Voltage, err = src.samples(voltage, from, to); err != nil {
			return rec, err
		}
	}
	if current != nil {
		if rec.Current, err = src.samples(current, from, to); err != nil {
			return rec, err
		}
		rec.Unit = recording.Nanoampere
		if current.unit.Density {
			rec.Unit = recording.MicroamperePerCm2
		}
	}
	var times []float64
	if lead.times != nil {
		times = lead.times[from:to]
	}
	if rec, err = src.regrid(rec, times); err != nil {
		return rec, err
	}
	return rec, rec.Check()
}

// checkGaps refuses an empty row before a sample that is read, where no time tells whether it stands for one.
func (src *source) checkGaps(voltage, current *track, to int) error {
	for _, t := range []*track{voltage, current} {
		if t == nil || len(t.Gaps) == 0 || t.length > 0 {
			continue
		}
		if gap := t.Gaps[0]; gap.Index < to && (t != voltage || gap.Index < src.readable(t.axis, to)) {
			return fmt.Errorf("%s: line %d is empty, and no column of times tells whether a sample is missing there; "+
				"fill it in if one is, and otherwise delete the line", t.path, gap.Line)
		}
	}
	return nil
}

// align checks that a current covers the same samples as the voltage. One that
// was sampled at another rate is moved to the voltage's.
func (src *source) align(name string, voltage, current *track) error {
	const remedy = "give both from the same sweep"
	n := len(voltage.Values)
	areEven := voltage.times == nil && current.times == nil
	if areEven && !recording.SameStep(voltage.step, current.step) {
		mismatch := math.Abs(float64(n)*voltage.step - float64(len(current.Values))*current.step) // Of the lengths, ms.
		if mismatch > 1.5*max(voltage.step, current.step) {
			const unequal = "%s: the voltage has %d samples %g ms apart but the current has %d samples %g ms apart; %s"
			return fmt.Errorf(unequal, name, n, voltage.step, len(current.Values), current.step, remedy)
		}
		src.warnf("the current was resampled from its step of %g ms to the voltage's %g ms", current.step, voltage.step)
		current.Values = recording.Resample(current.Values, current.step, voltage.step, n)
		current.step = voltage.step
		current.Flaw = nil // Its index counted the old samples.
	}
	// A voltage that holds the whole history may end there. Its last value fills the rest.
	length := len(current.Values)
	if src.History > 0 && n < length && src.readable(voltage.axis, length) <= n+1 && voltage.times == nil {
		voltage.Values = slices.Concat(voltage.Values, slices.Repeat(voltage.Values[n-1:], length-n))
		n = length
	}
	switch {
	case n != length:
		const unequal = "%s: unequal lengths: the voltage has %d samples but the current in %s has %d; %s"
		return fmt.Errorf(unequal, name, n, current.path, length, remedy)
	case !slices.Equal(voltage.times, current.times):
		return fmt.Errorf("%s: the current in %s was sampled at other times than the voltage", name, current.path)
	case math.Abs(voltage.start-current.start) > voltage.step/2:
		const shifted = "its time starts at %g ms but that of %s at %g ms; their first samples were paired"
		src.warnf(shifted, voltage.start, current.path, current.start)
	}
	return nil
}

// holdAfter replaces all but the first n values by the last of those. The
// sample on the boundary may itself be missing.
func (t *track) holdAfter(n int) {
	if n > 1 && num.NotFinite(t.Values[n-1]) {
		n--
	}
	t.Values = slices.Clone(t.Values) // The file's own may be read again.
	for i := max(n, 1); i < len(t.Values); i++ {
		t.Values[i] = t.Values[i-1]
	}
}

// samples returns part of a track in the standard unit.
func (src *source) samples(t *track, from, to int) ([]float64, error) {
	values := t.Values[from:to:to]
	if i := slices.IndexFunc(values, num.NotFinite); i >= 0 {
		return nil, src.flawError(t, from+i)
	}
	if t.unit.Scale != 1 && !src.convertInPlace {
		values = slices.Clone(values)
	}
	t.unit.Convert(values)
	return values, nil
}

// flawError refuses sample i of a track, which is not a finite number.
func (src *source) flawError(t *track, i int) error {
	isEmptyCell := t.Flaw != nil && t.Flaw.Index == i && t.Flaw.Text == ""
	if isEmptyCell && i > 0 && !num.AnyFinite(t.Values[i:]) {
		const short = "%s: unequal lengths: the %s is missing from line %d (%.8g ms) on, after %d of %d rows; " +
			"fill it in, or leave those rows out with %s"
		quantity, rows := t.unit.Quantity, len(t.Values)
		return fmt.Errorf(short, t.path, quantity, t.Flaw.Line, t.time(i), i, rows, src.option("Window"))
	}
	const flawed = "%s: the %s is %s (%.8g ms); put a plain number there, or leave that part out with %s"
	return fmt.Errorf(flawed, t.path, t.unit.Quantity, describeFlaw(t.Signal, i), t.time(i), src.option("Window"))
}

func describeFlaw(signal raw.Signal, i int) string {
	flaw := signal.Flaw
	switch {
	case flaw == nil || flaw.Index != i:
		return fmt.Sprintf("%g at sample %d", signal.Values[i], i)
	case flaw.Text == "":
		return fmt.Sprintf("missing (NaN) on line %d", flaw.Line)
	}
	return fmt.Sprintf("%.40q on line %d", flaw.Text, flaw.Line)
}

// regrid resamples rec if it was taken at uneven times, or the options ask.
func (src *source) regrid(rec recording.Recording, times []float64) (recording.Recording, error) {
	if len(times) > 1 {
		var err error
		if rec, err = src.evenOut(rec, times); err != nil {
			return rec, err
		}
	}
	if src.Resample > 0 {
		if rec.Duration()/src.Resample > limit.Values/2 {
			const tooFine = "a step of %g ms would pass the limit of %d million numbers"
			return rec, src.errorf(tooFine, src.Resample, limit.Values/1_000_000)
		}
		rec = rec.Resample(src.Resample)
	}
	return rec, nil
}

// evenOut interpolates a recording whose samples were taken at uneven times, if the options allow that.
func (src *source) evenOut(rec recording.Recording, times []float64) (recording.Recording, error) {
	if step, stray := evenStep(times); stray <= 0.02*step { // The window avoids the uneven part.
		rec.Step = step
		return rec, nil
	}
	problem := describeUneven(times)
	if src.Step > 0 {
		rec.Step = src.Step
	}
	if src.Resample == 0 && !src.ResampleUneven {
		return rec, src.errorf("%s; to interpolate it, use %s %.7gms", problem, src.option("Resample"), rec.Step)
	}
	finalStep := rec.Step
	if src.Resample > 0 { // To a coarser step it is averaged afterwards, by regrid.
		finalStep = src.Resample
		rec.Step = min(rec.Step, src.Resample)
	}
	steps := (times[len(times)-1]-times[0])/rec.Step + 1e-6
	if steps > min(1000*float64(len(times)), limit.Values/2) {
		const tooUneven = "%s, too uneven to interpolate at %g ms; pick an unbroken part with %s"
		return rec, src.errorf(tooUneven, problem, rec.Step, src.option("Window"))
	}
	const resampled = "%s; it was resampled to %.7g ms by linear interpolation (%s sets the step)"
	src.warnf(resampled, problem, finalStep, src.option("Resample"))
	n := int(steps) + 1
	rec.Voltage = interpolate(times, rec.Voltage, rec, n)
	rec.Current = interpolate(times, rec.Current, rec, n)
	return rec, nil
}

// describeUneven gives the range of the steps between times, and where one first differs from the first by 1%.
func describeUneven(times []float64) string {
	first := times[1] - times[0]
	least, greatest := math.Inf(1), 0.0
	change := 0 // The sample before that step.
	for i := 1; i < len(times); i++ {
		step := times[i] - times[i-1]
		if change == 0 && math.Abs(step-first) > 0.01*first {
			change = i - 1
		}
		least, greatest = min(least, step), max(greatest, step)
	}
	const uneven = "the sampling is uneven, with steps from %.4g to %.4g ms (the first change is at %.8g ms)"
	return fmt.Sprintf(uneven, least, greatest, times[change])
}
