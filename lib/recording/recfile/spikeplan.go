package recfile

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"

	"neurofit/internal/num"
	"neurofit/lib/recording/raw"
)

// spikePlan says what the columns of a table of spikes are. With cells there is one column of times.
type spikePlan struct {
	times, cells []channel
	transposed   bool // The times are the table's rows.
}

var spikeColumn = regexp.MustCompile(`(?i)spike|spiking|spk`)

// plan goes by the options, then by the titles and the values. Where those leave two readings, it names both.
func (src spikeSource) plan(file *raw.File, columns []channel) (p spikePlan, err error) {
	all := allChannels(file.Sweeps[0].Signals) // An option may name any.
	switch {
	case slices.ContainsFunc(columns, holdsLists):
		return src.planLists(all, columns)
	case file.Transposed && (src.Trains == InRows || src.Trains == "" && src.Column == "" && src.CellColumns == nil):
		rows, err := src.nameRows(columns)
		return spikePlan{times: rows, transposed: len(rows) > 1}, cmp.Or(err, src.checkOrdered(rows))
	case file.Transposed && src.Trains == InColumns:
		return spikePlan{times: transpose(columns, nil), transposed: true}, nil
	}
	if p, err = src.planRows(columns); err != nil {
		return p, err
	}
	if p.transposed {
		hasRowNumbers := columns[0].index == 1 && isCounter(all[0].Values)
		if hasRowNumbers && p.times[0].Name == "" { // They serve as IDs.
			return spikePlan{times: transpose(columns, all[:1]), transposed: true}, nil
		}
		p.times, err = src.nameRows(p.times)
		return p, err
	}
	if p.cells, err = src.cellColumns(all, columns); err != nil {
		return p, err
	}
	others := without(columns, p.cells...)
	if p.times, err = src.timeColumns(all, others, len(p.cells) > 0); err != nil {
		return p, err
	}
	if file.ShortLine > 0 {
		return p, src.errorf("line %d has too few values, and spaces do not show whose they are; "+
			"separate the columns with tabs or commas, or fill the gaps with NaN", file.ShortLine)
	}
	if len(p.times) == 1 && src.CellColumns == nil {
		p.cells, err = src.withUntitledCells(p, without(others, p.times...))
	}
	return p, err
}

// timeColumns chooses among the columns that do not name cells. Beside any that do, there is only one.
func (src spikeSource) timeColumns(all, columns []channel, besideCells bool) ([]channel, error) {
	if src.Column != "" {
		c, err := src.named(all, src.Column)
		return []channel{c}, err
	}
	saysTime := func(c channel) bool { return c.Quantity() == raw.Time }
	saysSpikes := func(c channel) bool { return spikeColumn.MatchString(c.Name) }
	times := prefer(columns, func(c channel) bool { return saysTime(c) || !isText(c) })
	if len(times) == 0 {
		return nil, src.errorf("it has no column of spike times beside those that name the cells")
	}
	if src.Trains == InColumns {
		return times, nil
	}
	times = prefer(times, func(c channel) bool { return saysTime(c) || !isCategory(c) && !hasOtherUnit(c) })
	isPadded := slices.ContainsFunc(times, func(c channel) bool { return len(unpadded(c)) < len(c.Values) })
	switch {
	case besideCells:
		times = prefer(prefer(times, saysTime), saysSpikes)
	case !isPadded && slices.ContainsFunc(times, func(c channel) bool { return saysTime(c) || saysSpikes(c) }):
		// Beside times, what does not rise is something else about each spike, such as its height.
		times = prefer(times, func(c channel) bool { return ascends(c) || saysTime(c) })
		if len(filter(times, saysTime)) == 1 && len(filter(times, ascends)) == 0 {
			times = filter(times, saysTime)
		}
	}
	areAlike := allOrNone(times, saysTime) && allOrNone(times, saysSpikes)
	switch {
	case len(times) == 1:
	case besideCells:
		return nil, src.pickOneError(times)
	case !isPadded && !areAlike:
		return nil, src.oneOrAll(times)
	default:
		return times, src.checkOrdered(times)
	}
	return times, nil
}

func (src spikeSource) checkOrdered(times []channel) error {
	if len(times) > 1 && len(filter(times, ascends)) < len(times) {
		return src.oneOrAll(times)
	}
	return nil
}

func (src spikeSource) pickOneError(times []channel) error {
	return src.errorf("the spike times could be any of %s; pick one with %s", list(times), src.option("Column"))
}

func (src spikeSource) oneOrAll(times []channel) error {
	const unclear = "the spike times could be one of %s, or each could be a train; pick one with %s, or set %s to %s"
	return src.errorf(unclear, list(times), src.option("Column"), src.option("Trains"), InColumns)
}

func allOrNone(columns []channel, test func(channel) bool) bool {
	passed := len(filter(columns, test))
	return passed == 0 || passed == len(columns)
}

func ascends(c channel) bool { return slices.IsSorted(filter(c.Values, isFinite)) }

func isFinite(v float64) bool { return num.Finite(v) }

func isText(c channel) bool { return c.Labels != nil && !allFinite(c.Values) }

func allFinite(values []float64) bool { return num.Finite(values...) }

func hasOtherUnit(c channel) bool {
	unit, known := raw.ParseUnit(c.Unit)
	return known && unit.Quantity != raw.Time && !ascends(c)
}

// planRows returns a plan that is transposed if each row is a train, as the option or the table's shape may say.
func (src spikeSource) planRows(columns []channel) (spikePlan, error) {
	var names []channel
	numbers := columns
	if isText(columns[0]) || namesCells(columns[0]) {
		names, numbers = columns[:1], columns[1:]
	}
	const fewestSpikes = 3
	isOpen := src.Trains == "" && src.Column == "" && src.CellColumns == nil && len(numbers) >= fewestSpikes
	if src.Trains != InRows && !isOpen || len(numbers) == 0 {
		return spikePlan{}, nil
	}
	isOtherLength := func(c channel) bool { return len(c.Values) != len(numbers[0].Values) }
	if slices.ContainsFunc(columns, isOtherLength) || len(numbers[0].Values) > raw.MaxSignals {
		return spikePlan{}, nil
	}
	rows := transpose(numbers, names)
	byRow := spikePlan{times: rows, transposed: true}
	if src.Trains == InRows {
		return byRow, nil
	}
	areTrains := func(lists []channel) bool {
		return !slices.ContainsFunc(lists, func(c channel) bool { return !ascends(c) || !allFinite(unpadded(c)) })
	}
	hasOwnNames := names != nil && countGroups(names) == len(rows)
	rowsMayBeTrains := areTrains(rows) || opensWithIDs(rows) && areTrains(namedByFirst(rows))
	const clearly = 2 // A train has many more spikes than a table has cells.
	switch {
	case !rowsMayBeTrains || names != nil && !hasOwnNames || names == nil && numbers[0].Name != "":
		return spikePlan{}, nil
	case slices.ContainsFunc(numbers, isCategory) && len(rows) > len(numbers):
		return spikePlan{}, nil
	case !areTrains(numbers) || len(numbers) >= clearly*len(rows):
		return byRow, nil
	case len(rows) >= clearly*len(numbers) && names == nil:
		return spikePlan{}, nil
	}
	const unclear = "each of its %d rows could be a train, or each of its %d columns; set %s to %s or %s"
	return spikePlan{}, src.errorf(unclear, len(rows), len(numbers), src.option("Trains"), InRows, InColumns)
}

// opensWithIDs reports whether rows without names could open with their IDs: numbers that are whole,
// unlike the times, and all different.
func opensWithIDs(rows []channel) bool {
	isFraction := func(v float64) bool { return isFinite(v) && v != math.Trunc(v) }
	seen := map[float64]bool{}
	for _, row := range rows {
		if row.Name != "" || len(row.Values) < 2 {
			return false
		}
		id := row.Values[0]
		if !isFinite(id) || isFraction(id) || seen[id] {
			return false
		}
		seen[id] = true
	}
	hasFraction := func(row channel) bool { return slices.ContainsFunc(row.Values, isFraction) }
	return len(rows) > 1 && (slices.ContainsFunc(rows, hasFraction) || len(filter(rows, ascends)) < len(rows))
}

// namedByFirst takes each row's first number for its name.
func namedByFirst(rows []channel) []channel {
	named := slices.Clone(rows)
	for i, row := range rows {
		named[i].Name = strconv.FormatFloat(row.Values[0], 'f', -1, 64)
		named[i].Values = row.Values[1:]
		if flaw := row.Flaw; flaw != nil {
			named[i].Flaw = &raw.Flaw{Index: flaw.Index - 1, Line: flaw.Line, Text: flaw.Text}
		}
	}
	return named
}

// nameRows settles whether each train's first number is its ID or its first spike.
func (src spikeSource) nameRows(rows []channel) ([]channel, error) {
	firsts := make([]float64, len(rows))
	for i, row := range rows {
		firsts[i] = row.Values[0]
	}
	switch {
	case slices.Equal(src.CellColumns, []string{"0"}) && rows[0].Name == "" && allFinite(firsts):
		return namedByFirst(rows), nil
	case src.CellColumns != nil || !opensWithIDs(rows):
		return rows, nil
	case isCounter(firsts) || len(filter(rows, ascends)) < len(rows):
		return namedByFirst(rows), nil
	}
	const unclear = "the first number of each row could be its ID or its first spike; set %s to %s, and %s to 0 or none"
	return nil, src.errorf(unclear, src.option("Trains"), InRows, src.option("CellColumns"))
}

// transpose makes a column of each row, with its name from a column of names if there is one.
func transpose(columns, names []channel) []channel {
	rows := make([]channel, len(columns[0].Values))
	unit := statedUnit(columns)
	for i := range rows {
		row := channel{index: i}
		if names != nil {
			row.Signal = raw.Column(nameOfRow(names, i), nil)
		}
		if unit != "" {
			row.Unit = unit
		}
		row.Values = slices.Repeat([]float64{math.NaN()}, len(columns))
		for k, c := range columns {
			if i < len(c.Values) {
				row.Values[k] = c.Values[i]
			}
			if c.Flaw != nil && c.Flaw.Index == i && row.Flaw == nil {
				row.Flaw = &raw.Flaw{Index: k, Line: c.Flaw.Line, Text: c.Flaw.Text}
			}
		}
		rows[i] = row
	}
	return rows
}
