// Package response checks that a voltage follows a step of current which was not recorded, but described by the user.
package response

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"neurofit/lib/recording"
)

// Check takes sweeps whose current is 0 but for one step, at the same times in each. It objects only to what is plain.
func Check(sweeps []recording.Recording) error {
	sweeps = slices.DeleteFunc(slices.Clone(sweeps), func(r recording.Recording) bool { return level(r) == 0 })
	if len(sweeps) == 0 {
		return nil
	}
	t := newTrace(sweeps)
	if t.given.on == 0 || t.given.off-t.given.on < 2 {
		return nil // There is nothing before the step to compare with, or it is too brief to judge.
	}
	if err := t.checkTimes(); err != nil {
		return err
	}
	return t.checkDirections(sweeps)
}

// level returns the size of a sweep's step.
func level(sweep recording.Recording) float64 {
	return slices.Min(sweep.Current) + slices.Max(sweep.Current)
}

// span is the bins from one up to another.
type span struct{ on, off int }

// trace is the response that the sweeps have in common, in mV at the size of their strongest step.
type trace struct {
	voltage      []float64 // By bin.
	start, width float64   // Of the bins, ms.
	samples      int       // In a bin.
	given        span
}

// newTrace regresses the voltage on the level, bin by bin. Strong steps thus weigh most, and both signs add up.
func newTrace(sweeps []recording.Recording) trace {
	const mostBins, narrowest = 1000, 1 // The width is in ms.
	first, length, strongest, squares := sweeps[0], sweeps[0].Len(), 0.0, 0.0
	for _, sweep := range sweeps {
		length = min(length, sweep.Len())
		strongest = max(strongest, math.Abs(level(sweep)))
		squares += level(sweep) * level(sweep)
	}
	t := trace{start: first.Start, samples: max(first.Samples(narrowest), length/mostBins, 1)}
	t.width = float64(t.samples) * first.Step
	t.voltage = make([]float64, length/t.samples)
	for _, sweep := range sweeps {
		floats.AddScaled(t.voltage, strongest*level(sweep)/squares, t.binned(sweep))
	}
	on := slices.Index(first.Current, level(first))
	off := on + floats.Count(func(current float64) bool { return current != 0 }, first.Current)
	t.given = span{on: min(on/t.samples, len(t.voltage)), off: min(off/t.samples, len(t.voltage))}
	return t
}

// binned returns a sweep's mean voltage in each bin, with the spikes cut off.
func (t trace) binned(sweep recording.Recording) []float64 {
	const ceiling = -20 // mV.
	means := make([]float64, len(t.voltage))
	for i, v := range sweep.Voltage[:len(means)*t.samples] {
		means[i/t.samples] += min(v, ceiling) / float64(t.samples)
	}
	return means
}

func (t trace) time(bin int) float64 { return math.Round(t.start + float64(bin)*t.width) }

// explained returns the share of the trace's variance that a passive membrane explains under a step, at its best τ.
func (t trace) explained(step span) (best float64) {
	passive := make([]float64, len(t.voltage))
	for tau := 2.0; tau < 200; tau *= 1.5 { // ms.
		share, v := -math.Expm1(-t.width/tau), 0.0
		for bin := range passive {
			drive := 0.0
			if bin >= step.on && bin < step.off {
				drive = 1
			}
			v += share * (drive - v)
			passive[bin] = v
		}
		if r := stat.Correlation(passive, t.voltage, nil); r*r > best {
			best = r * r
		}
	}
	return best
}

// bestSpan tries every pair of edges on a coarse grid, and then moves each edge bin by bin.
func (t trace) bestSpan() (best span, explained float64) {
	const coarse = 16 // Points of the grid.
	try := func(s span) {
		if s.on <= 0 || s.on >= s.off || s.off > len(t.voltage) {
			return
		}
		if share := t.explained(s); share > explained {
			best, explained = s, share
		}
	}
	try(t.given)
	stride := max(len(t.voltage)/coarse, 1)
	for on := stride / 2; on < len(t.voltage); on += stride {
		for off := on + stride; off < len(t.voltage)+stride; off += stride {
			try(span{on, min(off, len(t.voltage))})
		}
	}
	for range 2 {
		from := best
		for shift := -stride; shift <= stride; shift++ {
			try(span{from.on + shift, best.off})
		}
		for shift := -stride; shift <= stride; shift++ {
			try(span{best.on, from.off + shift})
		}
	}
	return best, explained
}

// checkTimes objects if a step at other times explains the voltage well, and far better; or if nothing happens at all.
func (t trace) checkTimes() error {
	const (
		well, hardly = 0.6, 0.1 // Shares of the variance.
		farBetter    = 2        // Times less is left unexplained.
		nearby       = 10       // ms. Sag and adaptation move the best edges by less.
		leastChange  = 1        // mV.
	)
	given := t.explained(t.given)
	best, explained := t.bestSpan()
	shift := max(math.Abs(float64(best.on-t.given.on)), math.Abs(float64(best.off-t.given.off))) * t.width
	switch {
	case explained > well && 1-given > farBetter*(1-explained) && shift > max(nearby, 3*t.width):
		return fmt.Errorf("the voltage responds from about %g to %g ms", t.time(best.on), t.time(best.off))
	case given < hardly && math.Abs(t.change(t.voltage)) < leastChange:
		return errors.New("the voltage does not respond")
	}
	return nil
}

// change returns the mean of binned voltages during the step, less that before it.
func (t trace) change(voltage []float64) float64 {
	return stat.Mean(voltage[t.given.on:t.given.off], nil) - stat.Mean(voltage[:t.given.on], nil)
}

// checkDirections objects to a sweep that moves clearly against its step.
func (t trace) checkDirections(sweeps []recording.Recording) error {
	const clearly = 5 // mV.
	for _, sweep := range sweeps {
		change := t.change(t.binned(sweep))
		if change*level(sweep) < 0 && math.Abs(change) > clearly {
			return fmt.Errorf("the voltage of %s moves by %+.0f mV under a step of %+.3g %s",
				sweep.Name, change, level(sweep), sweep.Unit.Symbol())
		}
	}
	return nil
}
