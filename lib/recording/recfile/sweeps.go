package recfile

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"neurofit/lib/recording/raw"
)

// source is an open file and the options that it is read with.
type source struct {
	messenger
	Options
	sweeps []sweep

	convertInPlace bool // No stored signal is used twice.
}

type sweep struct {
	raw.Sweep
	number int
	clock  int    // The signal that holds the time, or -1.
	title  string // The step that its column is named after, if any.
}

// columnsAre says what a matrix of like columns holds.
type columnsAre int

const (
	sweepsOfVoltage columnsAre = iota
	sweepsOfCurrent
	cells
)

func openSource(path string, opts Options, columns columnsAre) (*source, error) {
	file, err := opts.open(path)
	if err != nil {
		return nil, err
	}
	return newSource(path, file, opts, columns)
}

func newSource(path string, file *raw.File, opts Options, columns columnsAre) (*source, error) {
	src := &source{messenger: newMessenger(path, opts.Warn, opts.OptionName), Options: opts}
	if err := src.checkOptions(); err != nil {
		return nil, err
	}
	for _, note := range file.Notes {
		src.warnf("%s", note)
	}
	if file.ShortLine > 0 && opts.History == 0 {
		src.warnf("line %d has too few values, which were taken for those of the first columns", file.ShortLine)
	}
	for _, stored := range file.Sweeps {
		s := sweep{Sweep: stored, clock: -1}
		if s.Step == 0 {
			src.takeStepFromScalar(&s)
		}
		if s.Step == 0 {
			s.clock = src.findClock(s.Signals)
		}
		parts := []sweep{s}
		if len(file.Sweeps) == 1 {
			if parts = src.splitSteps(s); len(parts) > 0 {
				src.sweeps = parts
				break
			}
			if parts = src.splitRows(s); len(parts) == 1 && columns != cells {
				parts = src.splitColumns(s, columns)
			}
		}
		src.sweeps = append(src.sweeps, parts...)
	}
	if len(src.sweeps) == 0 {
		return nil, src.errorf("it has no samples")
	}
	for i := range src.sweeps {
		src.sweeps[i].number = i
	}
	return src, nil
}

func (src *source) checkOptions() error {
	for quantity, text := range []string{raw.Time: src.TimeUnit, raw.Voltage: src.VoltageUnit, raw.Current: src.CurrentUnit} {
		if unit, _ := raw.ParseUnit(text); text != "" && unit.Quantity != raw.Quantity(quantity) {
			return src.errorf("%q is not a unit of %s", text, raw.Quantity(quantity))
		}
	}
	for _, duration := range []float64{src.Step, src.Resample, src.History} {
		if !(duration >= 0) || math.IsInf(duration, 0) {
			return src.errorf("a time step or history of %g ms is not possible", duration)
		}
	}
	return nil
}

// chosen returns the sweeps that the options ask for.
func (src *source) chosen() ([]sweep, error) {
	if len(src.Sweeps) == 0 {
		return src.sweeps, nil
	}
	sweeps := make([]sweep, len(src.Sweeps))
	for i, number := range src.Sweeps {
		switch {
		case number < 0 || number >= len(src.sweeps):
			return nil, src.errorf("it has no sweep %d; its sweeps are 0 to %d", number, len(src.sweeps)-1)
		case slices.Contains(src.Sweeps[:i], number):
			return nil, src.errorf("sweep %d was asked for twice", number)
		}
		sweeps[i] = src.sweeps[number]
	}
	return sweeps, nil
}

func (src *source) nameOf(s sweep) string {
	if len(src.sweeps) == 1 {
		return src.path
	}
	if len(s.Files) > 0 {
		return fmt.Sprintf("%s, sweep %d", s.Files[0], s.number)
	}
	if s.title != "" {
		return fmt.Sprintf("%s, sweep %d (%s)", src.path, s.number, s.title)
	}
	return fmt.Sprintf("%s, sweep %d", src.path, s.number)
}

var sweepColumn = regexp.MustCompile(`(?i)^(sweep|trial|episode|trace)[ _]?(number|no\.?|index|id|#)?$`)

// splitRows cuts a table wherever its sweep column changes or, without one,
// its time starts again.
func (src *source) splitRows(s sweep) []sweep {
	starts := []int{0}
	key := slices.IndexFunc(s.Signals, func(signal raw.Signal) bool {
		return sweepColumn.MatchString(signal.Name) && (signal.Labels != nil || allWhole(signal.Values) && !looksLikeVoltage(signal.Values))
	})
	switch {
	case key >= 0:
		values, labels := s.Signals[key].Values, s.Signals[key].Labels
		for i := 1; i < len(values); i++ {
			if labels == nil && values[i] != values[i-1] || labels != nil && labels[i] != labels[i-1] {
				starts = append(starts, i)
			}
		}
	case s.clock >= 0:
		key = s.clock
		times := s.Signals[key].Values
		for i := 2; i < len(times)-1; i++ {
			if times[i] == times[0] && times[i-1] > times[0] && times[i+1] == times[1] {
				starts = append(starts, i)
			}
		}
	}
	if len(starts) == 1 || len(starts)*len(s.Signals) > raw.MaxSignals {
		return []sweep{s}
	}
	if key == s.clock {
		src.warnf("its time starts %d times, so it was read as that many sweeps", len(starts))
	}
	parts := make([]sweep, len(starts))
	for i, from := range starts {
		to := math.MaxInt
		if i+1 < len(starts) {
			to = starts[i+1]
		}
		parts[i] = s
		parts[i].Signals = make([]raw.Signal, len(s.Signals))
		for k, signal := range s.Signals {
			parts[i].Signals[k] = cut(signal, from, to)
		}
	}
	return parts
}

func cut(signal raw.Signal, from, to int) raw.Signal {
	to = min(to, len(signal.Values))
	from = min(from, to)
	signal.Values, signal.Labels = signal.Values[from:to:to], nil
	var gaps []raw.Flaw // One between two sweeps belongs to neither.
	first, _ := slices.BinarySearchFunc(signal.Gaps, from+1, func(gap raw.Flaw, index int) int { return gap.Index - index })
	if first < len(signal.Gaps) && signal.Gaps[first].Index < to {
		gaps = []raw.Flaw{{Index: signal.Gaps[first].Index - from, Line: signal.Gaps[first].Line}}
	}
	signal.Gaps = gaps
	if flaw := signal.Flaw; flaw != nil {
		signal.Flaw = &raw.Flaw{Index: flaw.Index - from, Line: flaw.Line, Text: flaw.Text}
	}
	return signal
}

var sweepNumber = regexp.MustCompile(`(?i)\[\d+\]$|(sweep|trace|trial|episode)[ _#]*\d+`)

// splitColumns makes a sweep of each column of a matrix of voltages, or of
// columns titled "sweep 1", "sweep 2" and so on. Other matrices as wide are
// dealt out likewise, and single columns go to every sweep.
func (src *source) splitColumns(s sweep, columns columnsAre) []sweep {
	groups, order := map[string][]int{}, []string{}
	for i, signal := range s.Signals {
		key := sweepNumber.ReplaceAllString(signal.Name, "*")
		if i == s.clock {
			key = "\x00"
		}
		if groups[key] == nil {
			order = append(order, key)
		}
		groups[key] = append(groups[key], i)
	}
	count := 0
	for _, key := range order {
		if len(groups[key]) > 1 && src.areSweeps(s, groups[key], columns) {
			count = len(groups[key])
		}
	}
	if count == 0 || count*len(order) > raw.MaxSignals {
		return []sweep{s}
	}
	src.warnOfUnused(filter(allChannels(s.Signals), func(c channel) bool {
		alike := len(groups[sweepNumber.ReplaceAllString(c.Name, "*")])
		return alike > 1 && alike != count && c.index != s.clock
	}))
	if columns == sweepsOfVoltage {
		src.warnf("its %d columns of voltage were read as sweeps; %s picks one column instead", count, src.option("VoltageChannel"))
	}
	parts := make([]sweep, count)
	for i := range parts {
		parts[i] = s
		parts[i].Signals = nil
		for _, key := range order {
			member := groups[key][0]
			if len(groups[key]) == count {
				member = groups[key][i]
			} else if len(groups[key]) > 1 {
				continue
			}
			if member == s.clock {
				parts[i].clock = len(parts[i].Signals)
			}
			signal := s.Signals[member]
			signal.Name = strings.TrimSpace(strings.ReplaceAll(key, "*", ""))
			if len(groups[key]) == 1 {
				signal.Name = s.Signals[member].Name
			}
			parts[i].Signals = append(parts[i].Signals, signal)
		}
	}
	return parts
}

func (src *source) areSweeps(s sweep, members []int, columns columnsAre) bool {
	voltages := len(filter(members, func(i int) bool {
		return looksLikeVoltage(s.Signals[i].Values) && !isStepped(s.Signals[i].Values)
	}))
	if columns == sweepsOfCurrent {
		return src.CurrentChannel == "" && voltages == 0
	}
	quantity := s.Signals[members[0]].Quantity()
	holdsCurrent := src.CurrentUnit != "" && src.CurrentFile == "" && quantity == raw.Other && len(members) == 2
	if src.VoltageChannel != "" || src.CurrentChannel != "" && src.CurrentFile == "" || holdsCurrent {
		return false
	}
	return quantity == raw.Voltage || quantity == raw.Other && voltages == len(members)
}

func allWhole(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v != math.Trunc(v) })
}
