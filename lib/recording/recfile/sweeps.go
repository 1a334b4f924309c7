package recfile

import (
	"math"
	"regexp"
	"slices"
	"sort"
	"strings"

	"neurofit/lib/recording/raw"
)

// split finds the sweeps within one table. They may be columns titled by their steps, runs of rows, or like columns.
func (src *source) split(s sweep, columns columnsAre) []sweep {
	if parts := src.splitSteps(s); len(parts) > 0 {
		return parts
	}
	if parts := src.splitRows(s); len(parts) > 1 || columns == cells && src.StepTimes == nil {
		return parts
	}
	return src.splitColumns(s, columns)
}

var sweepColumn = regexp.MustCompile(`(?i)^(sweep|trial|episode|trace)[ _]?(number|no\.?|index|id|#)?$`)

// namesSweeps reports whether a column says which sweep each row belongs to. A voltage may be titled "trace" too.
func namesSweeps(column raw.Signal) bool {
	if !sweepColumn.MatchString(column.Name) {
		return false
	}
	return column.Labels != nil || allWhole(column.Values) && !looksLikeVoltage(column.Values)
}

// splitRows cuts a table wherever its sweep column changes or, without one,
// its time starts again.
func (src *source) splitRows(s sweep) []sweep {
	starts := []int{0}
	key := slices.IndexFunc(s.Signals, namesSweeps)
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

// cut returns the rows of a signal from one up to another.
func cut(signal raw.Signal, from, to int) raw.Signal {
	to = min(to, len(signal.Values))
	from = min(from, to)
	signal.Values = signal.Values[from:to:to]
	signal.Labels = nil

	// Only the first gap is kept. One between two sweeps belongs to neither.
	gaps := signal.Gaps
	signal.Gaps = nil
	first := sort.Search(len(gaps), func(i int) bool { return gaps[i].Index > from })
	if first < len(gaps) && gaps[first].Index < to {
		signal.Gaps = []raw.Flaw{{Index: gaps[first].Index - from, Line: gaps[first].Line}}
	}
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
		key := src.likenessOf(signal)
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
		alike := len(groups[src.likenessOf(c.Signal)])
		return alike > 1 && alike != count && c.index != s.clock
	}))
	if columns == sweepsOfVoltage {
		const split = "its %d columns of voltage were read as sweeps; %s picks one column instead"
		src.warnf(split, count, src.option("VoltageChannel"))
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

// likenessOf returns what the titles of a matrix's columns share. Beside a list of levels, any voltages are one matrix.
func (src *source) likenessOf(column raw.Signal) string {
	if src.Levels != "" && looksLikeVoltage(column.Values) && !isStepped(column.Values) {
		return "voltage*"
	}
	return sweepNumber.ReplaceAllString(column.Name, "*")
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
