package recfile

import (
	"math"
	"path/filepath"
	"slices"
	"strings"

	"neurofit/lib/recording"
	"neurofit/lib/recording/internal/response"
	"neurofit/lib/recording/raw"
)

// This file makes the current of a recording that has none, from Options.StepTimes and Options.Levels.

// readLevels finds the level of each chosen sweep in Options.Levels. They are listed for all the file's sweeps,
// or else for the chosen ones.
func (src *source) readLevels() error {
	switch {
	case src.StepTimes != nil && src.CurrentFile != "":
		return src.errorf("%s and %s both give its current; keep one",
			src.option("StepTimes"), src.option("CurrentFile"))
	case src.Levels == "":
		return nil
	case src.StepTimes == nil:
		return src.errorf("%s needs the step's times too, in %s", src.option("Levels"), src.option("StepTimes"))
	}
	list, err := parseLevels(src.Levels)
	if err != nil {
		return src.errorf("%s: %w", src.option("Levels"), err)
	}
	if list.goesOn {
		for k, number := range src.Sweeps {
			if number != k {
				const unclear = "%s ends in dots, which could run over all %d sweeps or only over those of %s; " +
					"end the list with its last level"
				return src.errorf(unclear, src.option("Levels"), len(src.sweeps), src.option("Sweeps"))
			}
		}
		list.extend(len(src.sweeps))
	}
	numbers := src.Sweeps
	if len(list.values) == len(src.sweeps) {
		numbers = make([]int, len(src.sweeps))
		for k := range numbers {
			numbers[k] = k
		}
	}
	if len(list.values) != len(numbers) {
		return src.errorf("it has %s, but %s lists %d; give a level for each, in the order that `neurofit info` shows",
			plural(len(src.sweeps), "sweep", "sweeps"), src.option("Levels"), len(list.values))
	}
	src.levels = map[int]step{}
	for k, number := range numbers {
		src.levels[number] = step{level: list.values[k], unit: standardUnit(list.density)}
	}
	return nil
}

func standardUnit(density bool) raw.Unit {
	symbol := "nA"
	if density {
		symbol = "uA/cm2"
	}
	unit, _ := raw.ParseUnit(symbol)
	return unit
}

// levelOf returns the size of a sweep's step: from the options, or else from its column's title or its file's name.
func (src *source) levelOf(s sweep, voltage *track) (step, error) {
	file := src.path
	if len(s.Files) > 0 {
		file = s.Files[0]
	}
	titles := []string{s.title, voltage.Name}
	if len(src.sweeps) == 1 || len(s.Files) > 0 {
		titles = append(titles, strings.TrimSuffix(filepath.Base(file), filepath.Ext(file)))
	}
	listed, isListed := src.levels[s.number]
	var titled step
	for _, title := range titles {
		if titled.unit.Quantity != raw.Current {
			titled, _ = stepOf(title)
		}
	}
	isTitled := titled.unit.Quantity == raw.Current
	switch {
	case !isListed && !isTitled:
		const untitled = "no title gives the size of the step in sweep %d; list the sizes in %s, " +
			"as in -200pA,-150pA,..."
		return step{}, src.errorf(untitled, s.number, src.option("Levels"))
	case !isListed:
		return titled, nil
	case isTitled && math.Abs(inStandardUnit(titled.level, titled.unit)-listed.level) > 1e-9:
		src.warnf("%s replaces the levels in its titles, which differ", src.option("Levels"))
	}
	return listed, nil
}

// stepFor returns the current that the options describe, on a voltage's time axis. own is the file's, or nil.
func (src *source) stepFor(s sweep, voltage, own *track) (*track, error) {
	if own != nil && slices.ContainsFunc(own.Values, func(current float64) bool { return current != 0 }) {
		return nil, src.errorf("it has a current of its own; leave out %s, or set %s to none",
			src.option("StepTimes"), src.option("CurrentChannel"))
	}
	if voltage == nil {
		return nil, src.errorf("%w", ErrNoVoltage)
	}
	size, err := src.levelOf(s, voltage)
	if err != nil {
		return nil, err
	}
	n, times := len(voltage.Values), *src.StepTimes
	first, end := voltage.time(0), voltage.time(n-1)+voltage.step
	isOutside := func(t float64) bool { return !math.IsInf(t, 0) && (t < first-voltage.step || t > end+voltage.step) }
	if isOutside(times.From) || isOutside(times.To) {
		const outside = "the step from %g to %g ms does not lie within sweep %d, which runs from %g to %g ms; check %s"
		return nil, src.errorf(outside, times.From, times.To, s.number, tidy(first), tidy(end), src.option("StepTimes"))
	}
	current := make([]float64, n)
	for i := range current {
		// A time that rounding has put just before an edge counts as on it.
		if t := voltage.time(i) + 0.01*voltage.step; t >= times.From && t < times.To {
			current[i] = size.level
		}
	}
	return &track{Signal: raw.Signal{Values: current}, axis: voltage.axis, unit: size.unit, path: src.path}, nil
}

// checkResponse refuses a given step that the voltage plainly does not follow.
func (src *source) checkResponse(sweeps []recording.Recording) error {
	if src.StepTimes == nil || src.History > 0 { // After a history there is no voltage to look at.
		return nil
	}
	err := response.Check(sweeps)
	if err == nil {
		return nil
	}
	return src.errorf("the step is given from %g to %g ms, but %w; check %s and %s against the protocol",
		src.StepTimes.From, src.StepTimes.To, err, src.option("StepTimes"), src.option("Levels"))
}
