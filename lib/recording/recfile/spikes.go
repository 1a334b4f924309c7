package recfile

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"neurofit/internal/num"
	"neurofit/lib/recording"
	"neurofit/lib/recording/raw"
)

// SpikeOptions says how to read spike times. The zero value reads every cell
// of a file that states its unit of time.
type SpikeOptions struct {
	TimeUnit string   // "s", "ms" or "us", for a file that gives none or a wrong one.
	Step     float64  // If positive, the file counts samples this many ms apart.
	Column   string   // The column or variable with the times, by name or number from 0.
	Cells    []string // The trains to keep, by name; nil means all.

	Warn       func(message string)      // May be nil.
	OptionName func(field string) string // As in Options.
}

// LoadSpikes reads spike times, with one train per cell. A file may hold one
// list of times, a list per column or row, or a column of times beside one of
// cell numbers or names. Times are sorted and repeats dropped, with a warning.
func LoadSpikes(path string, opts SpikeOptions) ([]recording.SpikeTrain, error) {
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
	for _, note := range file.Notes {
		src.warnf("%s", note)
	}
	columns := spikeColumns(file)
	if len(columns) == 0 {
		return nil, src.errorf("it holds no spike times")
	}
	if len(file.Sweeps) > 1 || file.Sweeps[0].Step > 0 && !rises(columns[0].Values) || slices.ContainsFunc(columns, isTrace) {
		return nil, src.errorf("it holds sampled traces, not spike times; detect the spikes first")
	}
	times, cell, err := src.sortOut(columns)
	if err != nil {
		return nil, err
	}
	var trains []recording.SpikeTrain
	for _, column := range times {
		values, err := src.milliseconds(column, cell == nil && len(times) > 1)
		if err != nil {
			return nil, err
		}
		if cell == nil {
			name := cmp.Or(column.Name, strconv.Itoa(column.index))
			if len(times) == 1 {
				name = "0"
			}
			trains = append(trains, recording.SpikeTrain{Name: name, Times: values})
		} else if trains, err = src.group(values, *cell); err != nil {
			return nil, err
		}
	}
	return src.finish(trains)
}

// spikeColumns returns the columns that are not empty, nor a table's own index.
func spikeColumns(file *raw.File) []channel {
	var columns []channel
	if len(file.Sweeps) == 0 {
		return nil
	}
	for i, signal := range file.Sweeps[0].Signals {
		empty := !num.AnyFinite(signal.Values)
		if !empty || signal.Labels != nil || signal.Quantity() == raw.Time && len(signal.Values) > 0 {
			columns = append(columns, channel{Signal: signal, index: i})
		}
	}
	return prefer(columns, func(c channel) bool {
		isSetting := len(c.Values) == 1 && (rateName.MatchString(c.Name) || stepName.MatchString(c.Name))
		return !isSetting && (!isCounter(c.Values) || c.Quantity() == raw.Time || cellColumn.MatchString(c.Name))
	})
}

func isTrace(c channel) bool {
	const fewestSamples = 100
	unnamed := c.Name == "" && len(c.Values) > fewestSamples && !rises(c.Values)
	return (unnamed || c.NamedQuantity() == raw.Voltage) && looksLikeVoltage(c.Values)
}

var (
	cellColumn  = regexp.MustCompile(`(?i)^(cell|neuron|unit|cluster|channel|trial|sweep|id|label|name|gid|sender)s?([ _]?(id|number|no\.?|name|index|#))?$`)
	spikeColumn = regexp.MustCompile(`(?i)spike|spk`)
)

// sortOut tells the columns of times from the column of cells, if there is one.
func (src spikeSource) sortOut(columns []channel) (times []channel, cell *channel, err error) {
	if i := slices.IndexFunc(columns, func(c channel) bool { return cellColumn.MatchString(c.Name) }); i >= 0 && len(columns) > 1 {
		cell = &columns[i]
		columns = without(columns, *cell)
	}
	times = prefer(columns, func(c channel) bool { return c.Quantity() == raw.Time })
	times = prefer(times, func(c channel) bool { return c.Labels == nil })
	times = prefer(times, func(c channel) bool { return spikeColumn.MatchString(c.Name) })
	if src.Column != "" {
		c, err := (&source{messenger: src.messenger}).named(columns, src.Column)
		return []channel{c}, cell, err
	}
	if len(times) == 2 && cell == nil && len(times[0].Values) == len(times[1].Values) {
		if i := slices.IndexFunc(times, repeatsWholeNumbers); i >= 0 {
			return src.timesAndNumbers(times[1-i], times[i])
		}
	}
	labelled := filter(without(columns, times...), func(c channel) bool { return c.Labels != nil && c.Name == "" })
	if cell == nil && len(labelled) == 1 {
		cell = &labelled[0]
	}
	unordered := func(c channel) bool {
		return !slices.IsSorted(filter(c.Values, func(v float64) bool { return num.Finite(v) }))
	}
	if len(times) > 1 && (cell != nil || slices.ContainsFunc(times, unordered)) {
		return nil, nil, src.errorf("the spike times could be any of %s; pick one with %s", list(times), src.option("Column"))
	}
	return times, cell, nil
}

func repeatsWholeNumbers(c channel) bool {
	distinct := slices.Compact(slices.Sorted(slices.Values(c.Values)))
	return allWhole(c.Values) && len(distinct) < len(c.Values) && (len(distinct) <= len(c.Values)/2 || len(c.Values) < 10)
}

// timesAndNumbers decides what an unnamed column of small whole numbers is.
// Before the times it is the cell, by convention. After them it might be
// anything, and is taken for the cell only if the times require it.
func (src spikeSource) timesAndNumbers(times, numbers channel) ([]channel, *channel, error) {
	if numbers.index > times.index && slices.IsSorted(times.Values) {
		src.warnf("%s was left out; if it numbers the cells, title it \"cell\"", numbers)
		return []channel{times}, nil, nil
	}
	return []channel{times}, &numbers, nil
}

// milliseconds converts a column. A padded one may end in empty cells.
func (src spikeSource) milliseconds(c channel, padded bool) ([]float64, error) {
	values := c.Values
	for padded && len(values) > 0 && num.NotFinite(values[len(values)-1]) {
		values = values[:len(values)-1]
	}
	if i := slices.IndexFunc(values, num.NotFinite); i >= 0 {
		return nil, src.errorf("a spike time is %s; put a plain number there or delete the row", describeFlaw(c.Signal, i))
	}
	values = slices.Clone(values)
	if src.Step > 0 {
		for i := range values {
			values[i] *= src.Step
		}
		return values, nil
	}
	unit, _ := raw.ParseUnit(cmp.Or(src.TimeUnit, c.Unit))
	if unit.Quantity != raw.Time {
		low, high := extent(values)
		return nil, src.errorf("the spike times, which run from %g to %g, have no known unit; set %s to s or ms, or %s if they count samples",
			low, high, src.option("TimeUnit"), src.option("Step"))
	}
	unit.Convert(values)
	return values, nil
}

// group deals times out to their cells, in order of number or of name.
func (src spikeSource) group(times []float64, cell channel) ([]recording.SpikeTrain, error) {
	if len(cell.Values) != len(times) {
		return nil, src.errorf("it has %d spike times but %d cell numbers", len(times), len(cell.Values))
	}
	byCell, numbers := map[string][]float64{}, map[string]float64{}
	for i, t := range times {
		name := strconv.FormatFloat(cell.Values[i], 'f', -1, 64)
		if cell.Labels != nil {
			name = cell.Labels[i]
		} else if num.NotFinite(cell.Values[i]) {
			return nil, src.errorf("a cell's number is %s", describeFlaw(cell.Signal, i))
		}
		byCell[name], numbers[name] = append(byCell[name], t), cell.Values[i]
	}
	var trains []recording.SpikeTrain
	for _, name := range slices.SortedFunc(maps.Keys(byCell), func(a, b string) int {
		return cmp.Or(cmp.Compare(numbers[a], numbers[b]), strings.Compare(a, b))
	}) {
		trains = append(trains, recording.SpikeTrain{Name: name, Times: byCell[name]})
	}
	return trains, nil
}

// finish keeps the trains that were asked for and puts each in order.
func (src spikeSource) finish(trains []recording.SpikeTrain) ([]recording.SpikeTrain, error) {
	if len(src.Cells) > 0 {
		var kept []recording.SpikeTrain
		for _, name := range src.Cells {
			i := slices.IndexFunc(trains, func(train recording.SpikeTrain) bool { return train.Name == name })
			if i < 0 {
				return nil, src.errorf("it has no cell %q; its %d cells run from %q to %q", name, len(trains), trains[0].Name, trains[len(trains)-1].Name)
			}
			kept = append(kept, trains[i])
		}
		trains = kept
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
		src.warnf("a usual interval of %.3g ms between spikes is implausible; check %s", interval, src.option("TimeUnit"))
	}
	return trains, nil
}

func plural(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}
