package recfile

import (
	"fmt"
	"math"
	"slices"

	"neurofit/lib/recording/raw"
)

// source is an open file and the options that it is read with.
type source struct {
	messenger
	Options
	sweeps []sweep
	levels map[int]step // Those of Options.Levels, by sweep.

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
		if len(file.Sweeps) == 1 {
			src.sweeps = src.split(s, columns)
		} else {
			src.sweeps = append(src.sweeps, s)
		}
	}
	if len(src.sweeps) == 0 {
		return nil, src.errorf("it has no samples")
	}
	for i := range src.sweeps {
		src.sweeps[i].number = i
	}
	return src, src.readLevels()
}

func (src *source) checkOptions() error {
	units := []string{raw.Time: src.TimeUnit, raw.Voltage: src.VoltageUnit, raw.Current: src.CurrentUnit}
	for quantity, text := range units {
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
