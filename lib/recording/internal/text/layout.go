package text

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"neurofit/lib/recording/raw"
)

// layout is what the first lines of a file reveal about all of it.
type layout struct {
	dialect
	width    int
	firstRow int             // Lines before the data.
	titles   []raw.Signal    // Names and units; nil without a header.
	header   map[string]bool // Lines that may be repeated between sweeps.
	wordy    map[int]bool    // Columns of text.
	labels   map[string]bool // Text that stands beside numbers in the data.
	notes    []string
}

// byRow reports whether each row, not each column, is a signal.
func (l layout) byRow(rows int) bool {
	return l.titles == nil && l.width > rows && (l.width > 64 || rows == 1)
}

func findLayout(lines []string) (layout, error) {
	rows := lastRows(lines)
	if !slices.ContainsFunc(lines, func(line string) bool { return strings.TrimSpace(line) != "" }) {
		return layout{}, errEmpty
	}
	d, note, err := findDialect(lines, shortened(rows))
	if err != nil {
		return layout{}, err
	}
	if err := d.checkTitles(lines); err != nil {
		return layout{}, err
	}
	l := layout{dialect: d, header: map[string]bool{}}
	if note != "" {
		l.notes = append(l.notes, note)
	}
	if l.measure(rows); l.width == 0 {
		return layout{}, noNumbers(lines, rows)
	}
	if l.firstRow = l.findFirstRow(lines); l.firstRow < 0 {
		return layout{}, noNumbers(lines, rows)
	}
	l.width = max(l.width, len(trimEmpty(l.split(lines[l.firstRow]))))
	if l.isNumberedHeader(lines[l.firstRow:]) {
		l.firstRow++
		l.notes = append(l.notes, fmt.Sprintf("line %d was read as the numbers of the columns, not as data", l.firstRow))
		return l, nil
	}
	l.readHeader(lines[:l.firstRow])
	l.noteDoubtfulTitle(lines[:l.firstRow])
	return l, nil
}

// checkTitles refuses a header with more titles than the limit of columns. Rows of numbers may be longer: each is a signal.
func (d dialect) checkTitles(lines []string) error {
	for i, line := range lines {
		start := d.split(line[:min(len(line), 200)])
		if len(line) < 2*raw.MaxSignals || len(start) < 3 || !d.isWord(start[1]) {
			continue
		}
		if columns := strings.Count(line, string(d.separator)) + 1; columns > raw.MaxSignals && len(trimEmpty(d.split(line))) > raw.MaxSignals {
			return fmt.Errorf("line %d: %w", i+1, new(raw.Budget).Spend(int64(columns), 0))
		}
	}
	return nil
}

// noteDoubtfulTitle reports a last line of header that could be a damaged row.
func (l *layout) noteDoubtfulTitle(header []string) {
	if len(header) == 0 {
		return
	}
	line := header[len(header)-1]
	cells := l.split(line)
	belowNames := len(header) > 1 && l.namesEveryColumn(header[len(header)-2]) && !isBlank(line, cells) && !isUnitRow(cells)
	if !isComment(line) && !slices.ContainsFunc(cells, namesQuantity) &&
		(slices.ContainsFunc(cells, l.isNumber) || startsWithNumber.MatchString(line) || belowNames) {
		l.notes = append(l.notes, fmt.Sprintf("line %d, %s, was read as a title, not as data", len(header), excerpt(line)))
	}
}

func noNumbers(lines, rows []string) error {
	const problem = "it has no rows of plain numbers"
	if len(rows) == 0 {
		return fmt.Errorf("%s; it starts with %s", problem, excerpt(strings.TrimSpace(strings.Join(lines, " "))))
	}
	return fmt.Errorf("%s; line %d is %s", problem, slices.Index(lines, rows[0])+1, excerpt(rows[0]))
}

// lastRows returns lines that are very likely data: the last ones with a digit.
func lastRows(lines []string) []string {
	const count = 200
	var rows []string
	for _, line := range lines {
		if strings.ContainsAny(line, "0123456789") && !isComment(line) {
			rows = append(rows, line)
		}
	}
	return rows[max(len(rows)-count, 0):]
}

// shortened cuts very long rows, whose start tells as much as the whole.
func shortened(rows []string) []string {
	short := make([]string, len(rows))
	for i, row := range rows {
		short[i] = row[:min(len(row), 1000)]
	}
	return short
}

// measure finds the number of columns, and those that hold text.
func (l *layout) measure(rows []string) {
	wordsOverNumbers := map[int]int{}
	l.labels = map[string]bool{}
	var widths []int
	for _, row := range rows {
		cells := trimEmpty(l.split(row))
		if !slices.ContainsFunc(cells, l.isNumber) {
			continue
		}
		widths = append(widths, len(cells))
		for column, cell := range cells[:min(len(cells), 64)] {
			if l.isNumber(cell) {
				wordsOverNumbers[column]--
			} else if !isMissing(cell) {
				wordsOverNumbers[column]++
				l.labels[cell] = true
			}
		}
	}
	if len(widths) == 0 {
		return
	}
	slices.Sort(widths)
	l.width = widths[len(widths)/2]
	l.wordy = map[int]bool{}
	for column, excess := range wordsOverNumbers {
		if excess > 0 && column < l.width {
			l.wordy[column] = true
		}
	}
}

var endsInNumber = regexp.MustCompile(`(^|[\s~<>≈])-?\d[\d.,]*$`)

// findFirstRow returns the index of the first line of data, or -1.
func (l *layout) findFirstRow(lines []string) int {
	afterNames, emptyRow := false, -1 // The latter is the first of separators alone since the names.
	afterWords := false               // The line above has a word in every column, with or without units.
	for i, line := range lines {
		cells := l.split(line)
		if isBlank(line, cells) && afterNames && emptyRow < 0 && len(cells) > 1 {
			emptyRow = i
		}
		if isComment(line) || isBlank(line, cells) || line == `""` && !afterNames {
			continue
		}
		numbers, words := 0, 0
		for column, cell := range cells {
			if l.isNumber(cell) {
				numbers++
			} else if !isMissing(cell) && !l.wordy[column] {
				words++
			}
		}
		full := len(cells) >= l.width || l.width > 64
		switch {
		case full && numbers > words,
			// A damaged first row must not pass for one more line of header.
			full && numbers == 0 && l.lacksItsNumbers(cells, words, afterNames),
			afterWords && full && numbers > 0 && !slices.ContainsFunc(cells, l.isPureWord),
			afterNames && (numbers > 0 || l.width == 1 && endsInNumber.MatchString(line)):
			if emptyRow >= 0 {
				return emptyRow
			}
			return i
		}
		afterNames, emptyRow = numbers == 0 && full && (l.namesEveryColumn(line) || afterNames && isUnitRow(cells)), -1
		afterWords = numbers == 0 && words >= l.width
	}
	return -1
}

// isPureWord tells a title from a number, even one with a remark before it, such as "about 120".
func (l *layout) isPureWord(cell string) bool {
	return !l.isNumber(cell) && (!endsInNumber.MatchString(cell) || namesQuantity(cell))
}

// lacksItsNumbers tells a row of data without a number, such as "NaN,NaN" or "LP,#DIV/0!", from a title or a row of units.
func (l *layout) lacksItsNumbers(cells []string, words int, afterNames bool) bool {
	marked, labelled := false, false
	for column, cell := range cells {
		if _, isUnit := raw.ParseUnit(cell); isUnit && cell != "NA" && !strings.EqualFold(cell, "n/a") && !l.wordy[column] {
			return false
		}
		marked = marked || cell != "" && isMissing(cell) && !l.wordy[column]
		labelled = labelled || l.wordy[column] && l.labels[cell] && !namesQuantity(cell)
	}
	return words == 0 && (marked || afterNames) || labelled && afterNames
}

func (l *layout) namesEveryColumn(line string) bool {
	cells := trimEmpty(l.splitTitles(line))
	return len(cells) >= l.width && slices.ContainsFunc(cells, func(cell string) bool { return raw.Column(cell, nil).Unit != "" && namesQuantity(cell) })
}

// isNumberedHeader recognises "0,1,2", which pandas writes for unnamed columns.
func (l *layout) isNumberedHeader(lines []string) bool {
	cells := l.split(lines[0])
	if len(cells) > 0 && cells[0] == "" {
		cells = cells[1:]
	}
	for column, cell := range cells {
		if cell != strconv.Itoa(column) {
			return false
		}
	}
	return l.firstRow == 0 && l.width > 1 && l.width <= 64 && len(lines) > 1 && strings.Contains(lines[1], ".")
}
