package text

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"neurofit/lib/recording/raw"
)

// layout is what the first lines of a file reveal about all of it.
type layout struct {
	dialect
	width     int
	firstLine int          // Of the data.
	titles    []raw.Signal // Names and units; nil without a header.
	header    [][]string   // Rows that may be repeated between sweeps.
	wordy     map[int]bool // Columns of text.
	labelled  map[int]bool // Columns whose text is kept: those of text, of lists and of names.
	hasLists  bool
	// marksAreText says that "#2" at the start of a full row is a name, and no comment.
	marksAreText bool
	notes        []string
	noted        map[string]int // How often each note on a row was due.
}

// byRow reports whether each row, not each column, is a signal.
func (l *layout) byRow(rows int) bool {
	const mostColumns = 64
	return l.titles == nil && !l.hasLists && l.width > rows && (l.width > mostColumns || rows == 1)
}

func (l *layout) notef(format string, args ...any) {
	l.notes = append(l.notes, fmt.Sprintf(format, args...))
}

func findLayout(lines []string) (*layout, error) {
	if !slices.ContainsFunc(lines, func(line string) bool { return strings.TrimSpace(line) != "" }) {
		return nil, errors.New("it is empty")
	}
	d, note, err := findDialect(lines)
	if err != nil {
		return nil, err
	}
	l := &layout{dialect: d}
	if note != "" {
		l.notes = append(l.notes, note)
	}
	sample, err := d.filledRecords(lines)
	if err != nil {
		return nil, err
	}
	body := l.body(sample)
	widths := l.measure(body)
	first := l.findFirstRow(sample)
	if first < 0 {
		return nil, noNumbers(lines)
	}
	l.firstLine = sample[first].line
	l.width = max(l.width, len(trimEmpty(sample[first].cells)))
	if err := l.readHeader(sample, first, lines); err != nil {
		return nil, err
	}
	isRagged := len(slices.Compact(widths)) > 2
	if l.titles == nil && (isRagged || l.width > len(body)) { // The rows may be lists of unequal length.
		l.width = max(l.width, slices.Max(widths))
	}
	return l, l.settleColumns(body)
}

// filledRecords returns the rows that are not empty. A row of bare separators counts as an empty line.
func (d dialect) filledRecords(lines []string) (records []record, err error) {
	emptyLine := 0
	err = d.eachRecord(strings.NewReader(strings.Join(lines, "\n")), func(r record) error {
		if countFilled(r.cells) == 0 {
			emptyLine = r.line
			return nil
		}
		r.cells = slices.Clone(r.cells)
		r.emptyLine = max(r.emptyLine, emptyLine)
		emptyLine = 0
		records = append(records, r)
		return nil
	})
	return records, err
}

func noNumbers(lines []string) error {
	const problem = "it has no rows of plain numbers"
	rows := likelyRows(lines)
	if len(rows) == 0 {
		start := strings.TrimSpace(strings.Join(lines, " "))
		return fmt.Errorf("%s; it starts with %s", problem, excerpt(start))
	}
	last := rows[len(rows)-1]
	line := slices.IndexFunc(lines, func(line string) bool { return strings.HasPrefix(line, last) }) + 1
	return fmt.Errorf("%s: line %d is %s; put numbers alone in the cells, and units in the titles",
		problem, line, excerpt(last))
}

// body returns rows that are very likely data: the last that have a value. Marked ones count if there are no others.
func (l *layout) body(sample []record) []record {
	const count = 200
	var plain, marked []record
	for _, r := range sample {
		switch {
		case !slices.ContainsFunc(r.cells, l.isValue) || isRemark(r.cells[0]):
		case isMarked(r.cells[0]):
			marked = append(marked, r)
		default:
			plain = append(plain, r)
		}
	}
	if len(plain) == 0 {
		plain = marked
	}
	return plain[max(len(plain)-count, 0):]
}

// measure finds the usual number of columns, and what each holds. It returns the rows' widths, sorted.
func (l *layout) measure(body []record) (widths []int) {
	const mostColumns = 256 // That are looked at.
	l.wordy, l.labelled = map[int]bool{}, map[int]bool{}
	l.marksAreText = true
	wordsOverValues := map[int]int{}
	for _, r := range body {
		cells := trimEmpty(r.cells)
		widths = append(widths, len(cells))
		for column, cell := range cells[:min(len(cells), mostColumns)] {
			switch {
			case IsList(cell):
				l.hasLists = true
				l.labelled[column] = true
				wordsOverValues[column]--
			case l.isNumber(cell):
				wordsOverValues[column]--
			case !isMissing(cell):
				wordsOverValues[column]++
			}
		}
		if first, ok := l.number(cells[0]); ok && first != math.Trunc(first) {
			l.marksAreText = false // The first column is a measurement, so #0.5 is a row that was struck out.
		}
	}
	for column, excess := range wordsOverValues {
		if excess > 0 {
			l.wordy[column], l.labelled[column] = true, true
		}
	}
	slices.Sort(widths)
	if len(widths) > 0 {
		l.width = widths[(len(widths)-1)/2]
	}
	return widths
}

// settleColumns keeps the text of names such as 007, and refuses units that spaces have parted from their numbers.
func (l *layout) settleColumns(body []record) error {
	if l.titles != nil && l.titles[0].Quantity() != raw.Other {
		l.marksAreText = false
	}
	for column, title := range l.titles {
		isNegative := func(r record) bool { return column < len(r.cells) && strings.HasPrefix(r.cells[column], "-") }
		if raw.NamesCells(title.Name) && !slices.ContainsFunc(body, isNegative) { // A voltage may be titled "cell".
			l.labelled[column] = true
		}
	}
	last := body[len(body)-1]
	for column, cell := range last.cells {
		isUntitled := l.titles == nil || column >= len(l.titles) || l.titles[column].Name == ""
		_, isUnit := raw.ParseUnit(cell)
		if isUnit && cell != "A" && column > 0 && l.wordy[column] && isUntitled { // A is more often a name.
			const problem = "line %d, %s, has a unit beside its number; give the unit in the title only"
			return fmt.Errorf(problem, last.line, last)
		}
	}
	return nil
}

// isComment tells a comment from a row whose name starts with the same mark.
func (l *layout) isComment(r record) bool {
	if len(r.cells) == 0 || !isMarked(r.cells[0]) {
		return false
	}
	return !l.marksAreText || isRemark(r.cells[0]) || !l.looksLikeRow(r)
}

// looksLikeRow reports whether a record is a row of data, but for its first cell.
func (l *layout) looksLikeRow(r record) bool {
	values, words := l.count(r.cells, 1)
	fits := l.separator != ' ' || len(r.cells) == l.width
	return values > 0 && words == 0 && fits
}

// count returns how many cells hold values and how many words, from one column on and outside those of text.
func (l *layout) count(cells []string, from int) (values, words int) {
	for column := from; column < len(cells); column++ {
		switch {
		case l.wordy[column]:
		case l.isValue(cells[column]):
			values++
		case !isMissing(cells[column]):
			words++
		}
	}
	return values, words
}

// findFirstRow returns the index of the first flawless row of data, or −1.
func (l *layout) findFirstRow(sample []record) int {
	isFlawless := func(r record) bool {
		values, words := l.count(r.cells, 0)
		isFull := len(r.cells) >= l.width || values > 2
		return values > 0 && words == 0 && isFull && !l.isComment(r)
	}
	first := slices.IndexFunc(sample, isFlawless)
	if first < 0 {
		return first
	}
	if header := l.headerBelowDetails(sample, first); header >= 0 {
		if next := slices.IndexFunc(sample[header:], isFlawless); next >= 0 {
			return header + next
		}
	}
	return first
}

// headerBelowDetails looks past a few rows such as "Rate,2000", which pass for data in a narrow table.
// It returns the index of the header that follows them, or −1.
func (l *layout) headerBelowDetails(sample []record, first int) int {
	const mostDetails = 20
	isTitleRow := func(r record) bool { return l.isTitleRow(r.cells) && !isMarked(r.cells[0]) }
	titledAbove := slices.ContainsFunc(sample[:first], isTitleRow)
	keys := map[string]bool{}
	for i := first; i < min(first+mostDetails, len(sample)) && l.width > 1; i++ {
		r := sample[i]
		if isTitleRow(r) {
			repeats := func(above record) bool { return slices.Equal(above.cells, r.cells) }
			standsOut := !titledAbove || r.emptyLine > 0 || slices.ContainsFunc(r.cells, namesQuantity)
			if standsOut && !slices.ContainsFunc(sample[:first], repeats) {
				return i
			}
		}
		// A detail is one cell, or a word and its value. No two details have the same key.
		key, filled := r.cells[0], countFilled(r.cells)
		isDetail := filled < 2 || filled == 2 && !l.isValue(key)
		if !isDetail || keys[key] {
			break
		}
		keys[key] = true
	}
	return -1
}
