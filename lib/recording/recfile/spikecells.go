package recfile

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"neurofit/internal/num"
	"neurofit/lib/recording"
	"neurofit/lib/recording/internal/folder"
	"neurofit/lib/recording/raw"
)

var (
	remarkColumn = regexp.MustCompile(`(?i)note|comment|remark|quality|flag`)
	zeroDecimals = regexp.MustCompile(`^(\d+)[.,]0+$`)
)

func namesCells(c channel) bool { return raw.NamesCells(c.Name) || sweepColumn.MatchString(c.Name) }

// cellColumns returns those that the options or the titles give. Together they name a cell, as an animal and a number
// do. One that tells no more cells apart is dropped.
func (src spikeSource) cellColumns(all, columns []channel) (cells []channel, err error) {
	if slices.Equal(src.CellColumns, []string{"none"}) || src.Trains == InColumns {
		return nil, nil
	}
	for _, name := range src.CellColumns {
		c, err := src.named(all, name)
		if err != nil {
			return nil, err
		}
		cells = append(cells, c)
	}
	if cells != nil {
		return cells, nil
	}
	cells = filter(columns, namesCells)
	if len(cells) == len(columns) { // Then each is a cell's own column of times.
		return nil, nil
	}
	if !slices.ContainsFunc(columns, holdsLists) {
		cells = filter(cells, func(c channel) bool { return !isCounter(c.Values) }) // That numbers the spikes.
	}
	for _, c := range slices.Clone(cells) {
		if rest := without(cells, c); len(rest) > 0 && countGroups(rest) == countGroups(cells) {
			cells = rest
		}
	}
	return cells, nil
}

// withUntitledCells looks among the other columns for one that tells more cells apart,
// though its title does not say so.
func (src spikeSource) withUntitledCells(p spikePlan, others []channel) ([]channel, error) {
	times := p.times[0]
	splitters := filter(others, func(c channel) bool {
		mayName := len(c.Values) == len(times.Values) && isCategory(c) && !remarkColumn.MatchString(c.Name)
		return mayName && !hasOtherUnit(c) && countGroups(append(slices.Clone(p.cells), c)) > countGroups(p.cells)
	})
	if len(splitters) == 0 {
		return p.cells, nil
	}
	c, finer := splitters[0], slices.Concat(p.cells, splitters[:1])
	wasOrdered := inOrder(times.Values, p.cells)
	switch {
	case len(splitters) > 1:
	case c.Name == "" && len(p.cells) == 0 && (isText(c) || c.index < times.index), // By convention.
		!wasOrdered && inOrder(times.Values, finer):
		return finer, nil
	case wasOrdered && !isText(c) && (c.Name == "" || inOrder(c.Values, p.cells)): // A count, or the burst's number.
		src.warnf("%s was left out; if it numbers the cells, name it in %s", c, src.option("CellColumns"))
		return p.cells, nil
	}
	otherwise := "none"
	if len(p.cells) > 0 {
		otherwise = numbersOf(p.cells)
	}
	all := slices.Concat(p.cells, splitters)
	const unclear = "it holds %s, or %d if %s tells cells apart; set %s to %s for the first or to %s for the second"
	trains, option := plural(countGroups(p.cells), "train", "trains"), src.option("CellColumns")
	return nil, src.errorf(unclear, trains, countGroups(all), list(splitters), option, otherwise, numbersOf(all))
}

func numbersOf(columns []channel) string {
	var numbers []string
	for _, c := range columns {
		numbers = append(numbers, strconv.Itoa(c.index))
	}
	return strings.Join(numbers, ",")
}

// isCategory reports whether a column repeats a few words or whole numbers.
func isCategory(c channel) bool {
	const fewRows = 10
	if !isText(c) && !allWhole(c.Values) {
		return false
	}
	distinct, rows := countGroups([]channel{c}), len(c.Values)
	return distinct < rows && (distinct <= rows/2 || rows < fewRows)
}

// nameOfRow joins a row's cells in some columns, as in "rat1/2".
func nameOfRow(columns []channel, row int) string {
	parts := make([]string, len(columns))
	for k, c := range columns {
		switch {
		case row >= len(c.Values):
		case c.Labels == nil:
			parts[k] = strconv.FormatFloat(c.Values[row], 'f', -1, 64)
		case num.Finite(c.Values[row]):
			parts[k] = zeroDecimals.ReplaceAllString(c.Labels[row], "$1")
		default:
			parts[k] = norm.NFC.String(c.Labels[row])
		}
	}
	return strings.Join(parts, "/")
}

func countGroups(columns []channel) int {
	if len(columns) == 0 {
		return 1
	}
	names := map[string]bool{}
	for row := range columns[0].Values {
		names[nameOfRow(columns, row)] = true
	}
	return len(names)
}

// inOrder reports whether values never fall within any of the groups that some columns make.
func inOrder(values []float64, columns []channel) bool {
	last := map[string]float64{}
	for row, value := range values {
		name := nameOfRow(columns, row)
		if before, seen := last[name]; seen && value < before {
			return false
		}
		last[name] = value
	}
	return true
}

// checkNames refuses a row that names no cell.
func (src spikeSource) checkNames(cells []channel, rows int) error {
	for _, c := range cells {
		if len(c.Values) != rows {
			return src.errorf("it has %d spike times but %d cell numbers", rows, len(c.Values))
		}
		if row := slices.Index(c.Labels, ""); row >= 0 {
			return src.errorf("%s: the ID is empty in %s; give every row one", placeOf(c, row), c)
		}
		if row := slices.IndexFunc(c.Values, num.NotFinite); row >= 0 && c.Labels == nil {
			return src.errorf("a cell's number is %s; put a plain number there", describeFlaw(c.Signal, row))
		}
	}
	return nil
}

func placeOf(c channel, row int) string {
	if c.Lines == nil {
		return fmt.Sprint("row ", row+1)
	}
	return fmt.Sprint("line ", c.Lines[row])
}

// group deals times out to their cells, in order of number or of name.
func (src spikeSource) group(times []float64, cells []channel) (trains []recording.SpikeTrain, err error) {
	if err := src.checkNames(cells, len(times)); err != nil {
		return nil, err
	}
	byCell := map[string][]float64{}
	for row, time := range times {
		name := nameOfRow(cells, row)
		byCell[name] = append(byCell[name], time)
	}
	for _, name := range slices.SortedFunc(maps.Keys(byCell), folder.ByNumbers) {
		trains = append(trains, recording.SpikeTrain{Name: name, Times: byCell[name]})
	}
	return trains, nil
}

// warnOfTwins names cells that may be one, typed in two ways.
func (src spikeSource) warnOfTwins(trains []recording.SpikeTrain) {
	isStrayMark := func(r rune) bool { return r == '.' || r == ',' || unicode.IsControl(r) }
	first := map[string]string{} // By plain spelling, the first name that has it.
	for _, train := range trains {
		folded := strings.ToLower(norm.NFKC.String(train.Name))
		plain := strings.TrimRightFunc(folded, isStrayMark)
		if twin, seen := first[plain]; seen && twin != train.Name {
			const twins = "%q and %q were read as two cells; if they are one, spell it alike in every row"
			src.warnf(twins, twin, train.Name)
		} else {
			first[plain] = train.Name
		}
	}
}
