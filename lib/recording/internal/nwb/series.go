package nwb

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"neurofit/lib/recording/internal/hdf5"
	"neurofit/lib/recording/internal/limit"
	"neurofit/lib/recording/raw"
)

// series is one response or stimulus, or the part of one that a row of the table of recordings names.
type series struct {
	*stored
	from, count int     // Its samples among the stored ones.
	start       float64 // Of the first of them, in s since the session's reference time.
	stimuli     []*series
}

// stored is a TimeSeries.
type stored struct {
	group, data     hdf5.Object
	name, kind      string
	self, electrode hdf5.Reference
	unit            raw.Unit
	sweep           int       // -1 if it has no number.
	rate            float64   // Hz; 0 if it has timestamps.
	stamps          []float64 // s.
	values          []float64 // Once they are read.
}

// findSeries returns the traces of voltage or current in a group, in order.
func findSeries(root hdf5.Object, path string, budget *limit.Budget) ([]*series, error) {
	parent, _ := root.Open(path)
	var found []*series
	for _, name := range parent.Names() {
		group, _ := parent.Open(name)
		data, _ := group.Open("data")
		unit, _ := raw.ParseUnit(data.TextAttribute("unit"))
		s := &series{stored: &stored{
			group: group,
			data:  data,
			name:  name,
			kind:  group.TextAttribute("neurodata_type"),
			unit:  unit,
			sweep: -1,
		}}
		shape := data.Shape()
		isOneTrace := data.HoldsNumbers() && len(shape) > 0 && int64(shape[0]) == data.Len() && data.Len() > 0
		isElectrical := unit.Quantity == raw.Voltage || unit.Quantity == raw.Current
		isExtracellular := s.kind == "ElectricalSeries"
		if !isOneTrace || !isElectrical || isExtracellular {
			continue
		}
		s.self, s.electrode = parent.ReferenceTo(name), group.ReferenceTo("electrode")
		if number, ok := group.NumberAttribute("sweep_number"); ok {
			s.sweep = int(number)
		}
		found = append(found, s)
	}
	isPatchClamp := func(s *series) bool { return strings.Contains(s.kind, "Clamp") }
	if slices.ContainsFunc(found, isPatchClamp) { // Plain time series count only where there is nothing better.
		found = slices.DeleteFunc(found, func(s *series) bool { return !isPatchClamp(s) })
	}
	for _, s := range found {
		if err := budget.Spend(1, s.data.Len()); err != nil {
			return nil, err
		}
		if err := s.readTiming(budget); err != nil {
			return nil, err
		}
	}
	sortSeries(found)
	return found, nil
}

func sortSeries(all []*series) {
	slices.SortStableFunc(all, func(a, b *series) int {
		return cmp.Or(
			cmp.Compare(a.sweep, b.sweep),
			cmp.Compare(a.start, b.start),
			strings.Compare(padded(a.name), padded(b.name)),
		)
	})
}

// readTiming reads the start and the rate, or else the timestamps.
func (s *series) readTiming(budget *limit.Budget) (err error) {
	s.count = int(s.data.Len())
	if start, ok := s.group.Open("starting_time"); ok {
		s.start = s.scalar("starting_time")
		s.rate, _ = start.NumberAttribute("rate")
	}
	stamps, ok := s.group.Open("timestamps")
	if s.rate > 0 || !ok {
		return nil
	}
	if stamps.Len() != s.data.Len() {
		const problem = "%s has %d timestamps for %d samples; write it again with one for each"
		return fmt.Errorf(problem, s.name, stamps.Len(), s.data.Len())
	}
	if err := budget.Spend(1, stamps.Len()); err != nil {
		return err
	}
	if s.stamps, err = stamps.Numbers(); err != nil {
		return fmt.Errorf("%s: %w", s.name, err)
	}
	s.start = s.stamps[0]
	return nil
}

// timed reports whether the series says when each sample was taken.
func (s *series) timed() bool { return s.rate > 0 || s.stamps != nil }

// elapsed returns the time from its first sample to another, in s.
func (s *series) elapsed(sample int) float64 {
	if s.stamps != nil {
		return s.stamps[s.from+sample] - s.stamps[s.from]
	}
	return float64(sample) / s.rate
}

// duration counts the last sample as long as the one before it.
func (s *series) duration() float64 {
	if s.stamps == nil {
		return s.elapsed(s.count)
	}
	return 2*s.elapsed(s.count-1) - s.elapsed(max(s.count-2, 0))
}

// overlap returns the time, in s, that two series share.
func (s *series) overlap(other *series) float64 {
	const rounding = 1e-7
	if !s.timed() || !other.timed() {
		return 0
	}
	shared := min(s.start+s.duration(), other.start+other.duration()) - max(s.start, other.start)
	if !(shared > rounding) {
		return 0
	}
	return shared
}

// part returns count samples from one on.
func (s *series) part(from, count float64) (*series, error) {
	if !(from >= 0 && count >= 1 && from+count <= float64(s.count)) {
		return nil, fmt.Errorf("its table of recordings names %g samples from sample %g of %s, which has %d; "+
			"write the table again", count, from, s.name, s.count)
	}
	part := &series{stored: s.stored, from: int(from), count: int(count), start: s.start}
	if s.timed() {
		part.start += s.elapsed(int(from))
	}
	return part, nil
}

// samples returns data × conversion + offset, and the offset.
func (s *series) samples() (values []float64, offset float64, err error) {
	offset, _ = s.data.NumberAttribute("offset")
	if s.values == nil {
		if s.values, err = s.data.Numbers(); err != nil {
			return nil, 0, fmt.Errorf("%s: %w", s.name, err)
		}
		conversion, ok := s.data.NumberAttribute("conversion")
		if !ok {
			conversion = 1
		}
		for i, value := range s.values {
			s.values[i] = value*conversion + offset
		}
	}
	return s.values[s.from:][:s.count:s.count], offset, nil
}

var digits = regexp.MustCompile(`\d+`)

// padded makes "sweep_2" sort before "sweep_10".
func padded(name string) string {
	return digits.ReplaceAllStringFunc(name, func(number string) string { return fmt.Sprintf("%012s", number) })
}

// scalar returns a dataset of the series that is one number, or 0.
func (s *series) scalar(name string) float64 {
	if dataset, ok := s.group.Open(name); ok && dataset.Len() == 1 {
		if values, err := dataset.Numbers(); err == nil && !math.IsNaN(values[0]) {
			return values[0]
		}
	}
	return 0
}

func (s *series) clamp() raw.Clamp {
	switch s.kind {
	case "CurrentClampSeries", "IZeroClampSeries":
		return raw.CurrentClamp
	case "VoltageClampSeries":
		return raw.VoltageClamp
	}
	return raw.UnknownClamp
}

// setTime gives a sweep the step of the series, or its timestamps as a signal.
func (s *series) setTime(sweep *raw.Sweep) {
	if s.rate > 0 {
		sweep.Step = 1000 / s.rate
	} else if s.stamps != nil {
		times := make([]float64, s.count)
		for i := range times {
			times[i] = s.elapsed(i)
		}
		sweep.Signals = append(sweep.Signals, raw.Signal{Name: "time", Unit: "s", Values: times})
	}
}
