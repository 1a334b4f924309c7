package recfile

import (
	"slices"

	"neurofit/lib/recording/raw"
)

// holdsSpikes reports whether a file is a table of nothing but lists of times
// and, perhaps, the cells that they belong to.
func holdsSpikes(file *raw.File) bool {
	if len(file.Sweeps) != 1 || file.Sweeps[0].Step > 0 {
		return false
	}
	columns := spikeColumns(file)
	if len(columns) == 0 || slices.ContainsFunc(allChannels(file.Sweeps[0].Signals), isTraceOfCell) {
		return false
	}
	saysSo := func(c channel) bool {
		return spikeColumn.MatchString(c.Name) || raw.NamesCells(c.Name) || holdsLists(c)
	}
	byRow, doubt := spikeSource{messenger: newMessenger("", nil, nil)}.planRows(columns)
	if slices.ContainsFunc(columns, saysSo) || byRow.transposed || doubt != nil {
		return true
	}
	mayBeTimes := func(c channel) bool { return !isText(c) && (!isCategory(c) || quantile(c.Values, 0) < 0) }
	times := filter(columns, mayBeTimes)
	if len(times) == 1 && len(columns) > 1 {
		return !isEven(times[0].Values)
	}
	isUnevenTime := func(c channel) bool { // Beside it may stand the height of each spike.
		step, stray := evenStep(c.Values)
		unit, _ := raw.ParseUnit(c.Unit)
		isPacemaker := step*unit.Scale >= 10 && stray > step/200 // Too slow for samples, and not quite even.
		return c.Quantity() == raw.Time && len(c.Values) < 100_000 && (stray > step/2 || isPacemaker)
	}
	falls := func(c channel) bool { return len(c.Values) > 1 && !rises(c.Values) }
	return len(times) > 0 && !slices.ContainsFunc(times, falls) || slices.ContainsFunc(times, isUnevenTime)
}

// isTraceOfCell reports whether a column is a voltage or a current, by its title or by its values.
func isTraceOfCell(c channel) bool {
	isNamed := c.NamedQuantity() == raw.Voltage || c.Quantity() == raw.Current
	// R calls the columns of any table V1, V2 and so on, so a name alone is not enough.
	if isNamed && (!ascends(c) || c.Unit != "" || quantile(c.Values, 0) < 0) {
		return true
	}
	return looksLikeVoltage(c.Values) && !rises(c.Values)
}

// isEven reports whether times are those of samples, and not of spikes.
func isEven(times []float64) bool {
	const fewest = 1000 // A cell may fire like a clock for a while.
	if len(times) < fewest {
		return false
	}
	step, stray := evenStep(times)
	return stray < step/2
}
