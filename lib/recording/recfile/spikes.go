package recfile

import (
	"cmp"
	"fmt"
	"os"
	"slices"

	"neurofit/internal/num"
	"neurofit/lib/recording"
	"neurofit/lib/recording/raw"
)

// Layout says which way the trains of a table run.
type Layout string

// The layouts. The empty one lets the table show it.
const (
	InColumns Layout = "columns"
	InRows    Layout = "rows"
)

// SpikeOptions says how to read spike times. The zero value reads every cell
// of a file that states its unit of time.
type SpikeOptions struct {
	TimeUnit string  // "s", "ms" or "us", for a file that gives none or a wrong one.
	Step     float64 // If positive, the file counts samples this many ms apart.
	// AssumeMilliseconds reads times without a unit as ms, with a warning. Otherwise they are an error.
	AssumeMilliseconds bool
	// KeepStatedUnit applies TimeUnit and Step only to times whose file states no unit.
	KeepStatedUnit bool
	Stated         func() // Called if the file states a unit. May be nil.

	// These settle a table that can be read in two ways. Columns go by name, or by number from 0.
	Column      string   // The column or variable with the times.
	CellColumns []string // Those that tell the cells apart, or "none".
	Trains      Layout   // Each column, or each row, is a train.

	Cells []string // The trains to keep, by name; nil means all.

	Warn       func(message string)      // May be nil.
	OptionName func(field string) string // As in Options.
}

// maxSpikeFile bounds a file of spike times, in bytes.
const maxSpikeFile = 256 << 20

// LoadSpikes reads spike times, with one train per cell. A file may hold one list of times; a list per column or row;
// a column of times beside those that name the cell; or, as Spike2Pop's tables do, a list in brackets in each row.
// Times are sorted and repeats dropped, with a warning. Another warning names any column that is not used.
func LoadSpikes(path string, opts SpikeOptions) ([]recording.SpikeTrain, error) {
	if info, err := os.Stat(path); err == nil && info.Size() > maxSpikeFile {
		return nil, fmt.Errorf("%s: a file of spike times may have at most %d MB; split it", path, maxSpikeFile>>20)
	}
	file, err := Open(path)
	if err != nil {
		return nil, err
	}
	return spikesOf(path, file, opts)
}

// spikeSource is an open file of spike times.
type spikeSource struct {
	messenger
	SpikeOptions
}

func spikesOf(path string, file *raw.File, opts SpikeOptions) ([]recording.SpikeTrain, error) {
	src := spikeSource{newMessenger(path, opts.Warn, opts.OptionName), opts}
	if unit, _ := raw.ParseUnit(opts.TimeUnit); opts.TimeUnit != "" && unit.Quantity != raw.Time {
		return nil, src.errorf("%q is not a unit of time; use s, ms or us", opts.TimeUnit)
	}
	if !slices.Contains([]Layout{"", InColumns, InRows}, opts.Trains) {
		return nil, src.errorf("%s is %q; give %s or %s", src.option("Trains"), opts.Trains, InColumns, InRows)
	}
	for _, note := range file.Notes {
		src.warnf("%s", note)
	}
	columns := spikeColumns(file)
	if len(columns) == 0 {
		return nil, src.errorf("it holds no spike times")
	}
	isSampled := file.Sweeps[0].Step > 0 && !rises(columns[0].Values)
	if len(file.Sweeps) > 1 || isSampled || slices.ContainsFunc(columns, isTrace) {
		return nil, src.errorf("it holds sampled traces, not spike times; detect the spikes first")
	}
	plan, err := src.plan(file, columns)
	if err != nil {
		return nil, err
	}
	trains, err := src.read(plan)
	if err != nil {
		return nil, err
	}
	if !plan.transposed {
		used := slices.Concat(plan.times, plan.cells)
		src.warnOfUnused(without(allChannels(file.Sweeps[0].Signals), used...))
	}
	src.warnOfTwins(trains)
	return src.finish(trains)
}

// spikeColumns returns the columns that are not empty, nor a table's own index.
func spikeColumns(file *raw.File) []channel {
	if len(file.Sweeps) == 0 {
		return nil
	}
	columns := filter(allChannels(file.Sweeps[0].Signals), func(c channel) bool {
		return num.AnyFinite(c.Values) || c.Labels != nil || c.Quantity() == raw.Time && len(c.Values) > 0
	})
	return prefer(columns, func(c channel) bool {
		isSetting := len(c.Values) == 1 && (rateName.MatchString(c.Name) || stepName.MatchString(c.Name))
		return !isSetting && (!isCounter(c.Values) || c.Quantity() == raw.Time || namesCells(c))
	})
}

func isTrace(c channel) bool {
	const fewestSamples = 100
	unnamed := c.Name == "" && len(c.Values) > fewestSamples && !rises(c.Values)
	return (unnamed || c.NamedQuantity() == raw.Voltage) && looksLikeVoltage(c.Values)
}

// read returns the trains in ms, as they lie in the file.
func (src spikeSource) read(p spikePlan) (trains []recording.SpikeTrain, err error) {
	if holdsLists(p.times[0]) {
		return src.readLists(p.times[0], p.cells)
	}
	stated := statedUnit(p.times)
	for _, column := range p.times {
		times := column.Values
		if len(p.times) > 1 {
			times = unpadded(column)
		}
		if i := slices.IndexFunc(times, num.NotFinite); i >= 0 {
			flaw := describeFlaw(column.Signal, i)
			return nil, src.errorf("a spike time in %s is %s; put a plain number there, or remove it", column, flaw)
		}
		if times, err = src.milliseconds(times, cmp.Or(unitOfTimes(column), stated)); err != nil {
			return nil, err
		}
		switch {
		case len(p.cells) > 0:
			return src.group(times, p.cells)
		case len(p.times) == 1 && !p.transposed:
			return []recording.SpikeTrain{{Name: "0", Times: times}}, src.checkOneList(column)
		}
		trains = append(trains, recording.SpikeTrain{Name: cmp.Or(column.Name, fmt.Sprint(column.index)), Times: times})
	}
	return trains, nil
}

// unpadded returns the values of a column down to the last that is not empty. A mistyped last one stays, as NaN.
func unpadded(c channel) []float64 {
	n := len(c.Values)
	for n > 0 && num.NotFinite(c.Values[n-1]) {
		n--
	}
	if c.Flaw != nil && c.Flaw.Index == n && !isPadding(c.Flaw.Text) {
		n++
	}
	return c.Values[:n]
}

// checkOneList refuses a list whose times start again after an empty row.
func (src spikeSource) checkOneList(c channel) error {
	for _, gap := range c.Gaps {
		if gap.Index > 0 && c.Values[gap.Index] < c.Values[gap.Index-1] {
			return src.errorf("the times start again after the empty line %d, so it may hold one train or several; "+
				"give each cell a column, or delete the line if there is only one", gap.Line)
		}
	}
	return nil
}

// unitOfTimes returns the unit in a column's title, and passes over brackets that hold something else.
func unitOfTimes(c channel) string {
	if unit, _ := raw.ParseUnit(c.Unit); unit.Quantity == raw.Time || raw.IsGarbled(c.Unit) {
		return c.Unit
	}
	return ""
}

// statedUnit returns the unit of the columns that state one, if they agree. It serves the others too.
func statedUnit(columns []channel) (stated string) {
	for _, c := range columns {
		unit := unitOfTimes(c)
		if unit != "" && stated != "" && unit != stated {
			return ""
		}
		stated = cmp.Or(stated, unit)
	}
	return stated
}

// milliseconds returns a converted copy of times, whose file gives their unit or else "".
func (src spikeSource) milliseconds(times []float64, stated string) ([]float64, error) {
	times = slices.Clone(times)
	if own, _ := raw.ParseUnit(stated); own.Quantity == raw.Time {
		src = src.givenStated(own)
	}
	if src.Step > 0 {
		for i := range times {
			times[i] *= src.Step
		}
		return times, nil
	}
	unit, _ := raw.ParseUnit(cmp.Or(src.TimeUnit, stated))
	unitOption, stepOption := src.option("TimeUnit"), src.option("Step")
	switch {
	case unit.Quantity == raw.Time:
		unit.Convert(times)
	case stated != "":
		return nil, src.garbledUnit(stated, "TimeUnit")
	case src.AssumeMilliseconds:
		src.warnf("the spike times have no unit and were assumed to be in ms; set %s, or %s if they count samples",
			unitOption, stepOption)
	default:
		low, high := extent(times)
		return nil, src.errorf("the spike times, which run from %g to %g, have no known unit; "+
			"set %s to s or ms, or %s if they count samples", low, high, unitOption, stepOption)
	}
	return times, nil
}

// givenStated returns the options for times whose file states their unit, and warns of one that contradicts it.
func (src spikeSource) givenStated(stated raw.Unit) spikeSource {
	if src.Stated != nil {
		src.Stated()
	}
	asked, _ := raw.ParseUnit(src.TimeUnit)
	option := src.option("TimeUnit")
	if src.Step > 0 {
		option = src.option("Step")
	} else if src.TimeUnit == "" || asked.Symbol == stated.Symbol {
		return src
	}
	if src.KeepStatedUnit {
		src.warnf("it states that its times are in %s, so %s was not used", stated.Symbol, option)
		src.TimeUnit, src.Step = "", 0
	} else {
		src.warnf("it states that its times are in %s, but they were read as %s says", stated.Symbol, option)
	}
	return src
}

// finish keeps the trains that were asked for and puts each in order.
func (src spikeSource) finish(all []recording.SpikeTrain) (trains []recording.SpikeTrain, err error) {
	if len(src.Cells) == 0 {
		trains = all
	}
	for _, name := range src.Cells {
		named := filter(all, func(train recording.SpikeTrain) bool { return train.Name == name })
		if len(named) == 0 {
			first, last := all[0].Name, all[len(all)-1].Name
			return nil, src.errorf("it has no cell %q; its %d cells run from %q to %q", name, len(all), first, last)
		}
		trains = append(trains, named...)
	}
	repeats := 0
	var intervals []float64
	for i := range trains {
		times := trains[i].Times
		if !slices.IsSorted(times) {
			src.warnf("the spike times were out of order and were sorted")
			slices.Sort(times)
		}
		trains[i].Times = slices.Compact(times)
		repeats += len(times) - len(trains[i].Times)
		if len(trains[i].Times) > 2 {
			intervals = append(intervals, usualStep(trains[i].Times))
		}
	}
	if repeats > 0 {
		src.warnf("%s dropped", plural(repeats, "repeated spike time was", "repeated spike times were"))
	}
	if interval := quantile(intervals, 0.5); interval < 1 || interval > 20_000 {
		const implausible = "a usual interval of %.3g ms between spikes is implausible; check %s"
		src.warnf(implausible, interval, src.option("TimeUnit"))
	}
	return trains, nil
}
