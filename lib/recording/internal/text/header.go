package text

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"neurofit/lib/recording/internal/limit"
	"neurofit/lib/recording/raw"
)

// heading is a row above the first flawless row of data, split as titles are.
type heading struct {
	record
	titles []string
}

// readHeader finds the names and units of the columns above sample[first], the first flawless row of data.
func (l *layout) readHeader(sample []record, first int, lines []string) error {
	var above []heading // Nearest to the data first.
	for _, r := range slices.Backward(sample[:first]) {
		isNear := len(above) < 2
		titles := l.splitTitles(r, lines[r.line-1], isNear)
		above = append(above, heading{record: r, titles: trimEmpty(titles)})
	}
	names, units, used := l.pickRows(above)
	if names == nil && l.areNumberedTitles(sample[first:]) {
		l.firstLine = sample[first].line + 1
		l.notef("line %d was read as the numbers of the columns, not as data", sample[first].line)
		names = trimEmpty(sample[first].cells)
		if names[0] == "0" || names[0] == "" { // pandas numbers the columns that have no names.
			names = nil
		}
	}
	l.placeRowsAbove(sample[first], above, used, names)

	topLine := sample[first].line // Where the header begins.
	if len(used) > 0 {
		topLine = above[slices.Max(used)].line
		if l.separator != ' ' { // A row of bare separators, or of "", right below the titles is a gap.
			l.takeEmptyRows(lines, above[slices.Min(used)].line)
		}
	}
	if names == nil {
		return nil
	}
	columns := len(sample[first].cells)
	if len(names) > 2*columns+2 && !l.hasLists {
		const note = "line %d has %d titles for %d columns, so it was left out; give each column one"
		l.notef(note, topLine, len(names), columns)
		return nil
	}
	if err := limit.Check(int64(len(names)), 0); err != nil {
		return fmt.Errorf("line %d: %w", topLine, err)
	}
	l.setTitles(names, units)
	return nil
}

// placeRowsAbove decides what each row above the first flawless one is. Those that are used make the header. Whatever
// lies between them and the flawless row is data, however damaged. Any other row is named in a note if it could be.
func (l *layout) placeRowsAbove(flawless record, above []heading, used []int, names []string) {
	adjoins := flawless.emptyLine == 0 // Nothing parts the next row up from the data.
	isData := func(i int) bool {
		if len(used) == 0 {
			return adjoins && l.isDamaged(above[i].cells)
		}
		return i < slices.Min(used) && l.isDamagedBelow(above[i].cells, names)
	}
	couldBeData := func(cells []string) bool {
		hasValue := l.separator != ' ' && slices.ContainsFunc(cells, l.isValue)
		return hasValue || len(trimEmpty(cells)) >= l.width
	}
	for i, h := range above {
		switch {
		case slices.Contains(used, i):
			l.header = append(l.header, trimEmpty(h.cells))
		case l.isComment(h.record):
			l.noteStruckOut(h.record)
		case len(h.cells) > 0 && h.cells[0] == "sep=": // Excel's note of the separator.
		case isData(i):
			l.firstLine = h.line
		case couldBeData(h.cells):
			l.notef("line %d, %s, was read as a title, not as data", h.line, h.record)
		}
		adjoins = adjoins && l.firstLine == h.line && h.emptyLine == 0
	}
}

// takeEmptyRows lets the data start with the empty rows that follow the header.
func (l *layout) takeEmptyRows(lines []string, headerLine int) {
	for l.firstLine-1 > headerLine {
		previous := lines[l.firstLine-2] // Lines count from 1.
		if previous == "" || countFilled(l.split(previous)) > 0 {
			return
		}
		l.firstLine--
	}
}

func (l *layout) setTitles(names, units []string) {
	l.width = max(l.width, len(names)) // The last columns may be empty where the layout was sampled.
	l.titles = make([]raw.Signal, l.width)
	for column, name := range names {
		l.titles[column] = raw.Column(name, nil)
		if column >= len(units) {
			continue
		}
		if unit, ok := raw.ParseUnit(units[column]); ok {
			l.titles[column].Unit = unit.Symbol
		} else if raw.IsGarbled(units[column]) || densityUnit.MatchString(units[column]) {
			l.titles[column].Unit = units[column]
		}
	}
}

// pickRows prefers the nearest row that names a time, voltage or current, and else takes the nearest row of words.
// It also returns the indices of the rows that it used.
func (l *layout) pickRows(above []heading) (names, units []string, used []int) {
	if stacked := l.stackedTitles(above); stacked != nil {
		for i := range stacked {
			used = append(used, i)
		}
		return stacked, nil, used
	}
	wordRow := -1
	for i, h := range above {
		cells := h.titles
		named := slices.ContainsFunc(cells, namesQuantity) && !l.isDamaged(cells)
		mayBeWider := l.separator != ' ' && !isMarked(h.cells[0]) && (l.width > 1 || len(h.cells) > 1)
		switch {
		case isUnitRow(cells) && units == nil && !l.isDamaged(cells):
			units, used = cells, []int{i}
		case named && (len(cells) == l.width || len(cells) > l.width && mayBeWider):
			return cells, units, append(used, i)
		case named && len(cells) == l.width-1 && len(cells) > 1 && len(h.cells) < l.width && wordRow < 0:
			return slices.Concat([]string{""}, cells), units, append(used, i) // R gives its row names no title.
		case wordRow < 0 && l.isTitleRow(cells) && (len(cells) == l.width || mayBeWider):
			wordRow = i
		}
	}
	if wordRow >= 0 {
		return above[wordRow].titles, units, append(used, wordRow)
	}
	return units, units, used
}

// isTitleRow reports whether cells hold words that reach across the table.
func (l *layout) isTitleRow(cells []string) bool {
	values, words := l.count(cells, 0)
	return values == 0 && words > 0 && len(trimEmpty(cells)) >= l.width && !l.isDamaged(cells)
}

var (
	// damagedNumber matches "about 120", "~120", "120 ms" and "120*".
	damagedNumber = regexp.MustCompile(`(?i)^(ca\.?|approx\.?|about|[~<>≈'])? ?` +
		`[-+−]?[.,]?\p{Nd}[\p{Nd}.,]*( ?[mµu]?s|[^\pL\d]*)$`)
	endsInNumber = regexp.MustCompile(`[\s~<>≈]-?\d[\d.,]*$`)
)

// isDamaged reports whether cells are a row of data with flaws such as "NaN" or "120*", and no title among them.
func (l *layout) isDamaged(cells []string) bool {
	filled := 0
	for column, cell := range cells {
		if cell == "" || l.wordy[column] || column == 0 && isMarked(cell) {
			continue
		}
		_, isUnit := raw.ParseUnit(cell)
		marksMissing := isMissing(cell) && (!isUnit || cell == "NA" || strings.EqualFold(cell, "n/a")) // Not nA.
		if !l.isValue(cell) && !marksMissing && !damagedNumber.MatchString(cell) {
			return false
		}
		filled++
	}
	return filled > 0 && len(cells) >= l.width
}

// isDamagedBelow is isDamaged for a row below the header, where less is needed to take it for data.
func (l *layout) isDamagedBelow(cells, names []string) bool {
	values, words := l.count(cells, 0)
	if values > 0 || words == 0 || l.isDamaged(cells) {
		return true
	}
	statesUnit := func(name string) bool { return raw.Column(name, nil).Unit != "" }
	return slices.ContainsFunc(names, statesUnit) && slices.ContainsFunc(cells, endsInNumber.MatchString)
}

// areNumberedTitles recognises a first row such as 0,1,2, which pandas writes, or the numbers of some cells.
func (l *layout) areNumberedTitles(rows []record) bool {
	cells := trimEmpty(rows[0].cells)
	if cells[0] == "" {
		cells = cells[1:]
	}
	if len(rows) < 2 || len(cells) < 2 || l.byRow(len(rows)) {
		return false
	}
	var numbers []int
	countsUp := true
	for column, cell := range cells {
		number, err := strconv.Atoi(cell)
		if err != nil || number < 0 || slices.Contains(numbers, number) {
			return false
		}
		numbers = append(numbers, number)
		countsUp = countsUp && numbers[0] <= 1 && number == numbers[0]+column
	}
	isWhole := func(cell string) bool { return cell != "" && !strings.ContainsRune(cell, l.decimal) }
	isNotWhole := func(cell string) bool { return !isWhole(cell) }
	switch {
	case countsUp && len(cells) > 2:
		return true
	case numbers[0] == 0: // 0,1 may be a time and a value, unless the next row is written otherwise.
		return countsUp && slices.ContainsFunc(rows[1].cells, isNotWhole)
	}

	// Other numbers are titles if none of the full rows below has a whole number in those columns.
	const looked = 20 // Rows.
	width, fullRows := len(rows[0].cells), 0
	for _, r := range rows[1:min(len(rows), looked)] {
		if len(r.cells) < width {
			continue
		}
		if slices.ContainsFunc(r.cells[width-len(cells):], isWhole) {
			return false
		}
		fullRows++
	}
	return fullRows > 0
}

// stackedTitles recognises a header with one line for each column.
func (l *layout) stackedTitles(above []heading) []string {
	if l.width < 2 || len(above) < l.width {
		return nil
	}
	titles := make([]string, l.width)
	for i, h := range above[:l.width] {
		if len(h.titles) != 1 {
			return nil
		}
		title := h.titles[0]
		if _, ok := raw.ParseUnit(title); ok {
			title = "(" + title + ")"
		}
		if !namesQuantity(title) {
			return nil
		}
		titles[l.width-1-i] = title
	}
	return titles
}

func namesQuantity(title string) bool { return raw.Column(title, nil).Quantity() != raw.Other }

// densityUnit is a conductance or a capacitance per area, as in a table of neurons.
var densityUnit = regexp.MustCompile(`^[(\[]?\pL?(S|F|mho)/\S+$`)

// isUnitRow reports whether cells hold units, as in "ms,pA,mV" or "s,V", and
// not names, as in "t,I,V" or "a,b".
func isUnitRow(cells []string) bool {
	evidence := 0
	for _, cell := range cells {
		switch _, ok := raw.ParseUnit(cell); {
		case ok && len(cell) == 1 && cell != "s":
			evidence++
		case ok || densityUnit.MatchString(cell):
			evidence += 2
		case namesQuantity(cell):
			return false
		}
	}
	return evidence >= 2
}

var (
	wideGap     = regexp.MustCompile(`\s{2,}|\t`)
	spacedTitle = regexp.MustCompile(`(\S)\s+([(\[])`)
	spacedUnit  = regexp.MustCompile(`[^()\[\]]+[(\[][^()\[\]]*[)\]]`)
)

// splitTitles splits a header line, which may be commented out. One that is near the data may be separated otherwise.
func (l *layout) splitTitles(r record, line string, isNear bool) []string {
	cells := r.cells
	areNames := len(cells) > 1 && markedName.MatchString(cells[0]) && markedName.MatchString(cells[1]) // As in "#1,#2".
	isCommentedOut := isMarked(line) && !isCountTitle(cells[0]) && !areNames
	if isCommentedOut || l.separator == ' ' {
		line = strings.TrimSpace(line)
		if isMarked(line) {
			line = strings.TrimLeft(line, "#%/ ")
		}
		cells = l.split(line)
	}
	if l.separator != ' ' && (len(cells) > 1 || l.width == 1 || !isNear) {
		return cells
	}
	spaced := dialect{separator: ' '}
	for _, cells := range [][]string{
		dialect{separator: ','}.split(line),
		dialect{separator: ';'}.split(line),
		spaced.split(line),
		wideGap.Split(line, -1),
		spaced.split(spacedTitle.ReplaceAllString(line, "$1$2")),
		spacedUnit.FindAllString(line, -1),
	} {
		partsUnitFromName := l.width != 1 && slices.ContainsFunc(cells, opensBracket) && !opensBracket(line)
		if len(cells) == l.width && !partsUnitFromName {
			return cells
		}
	}
	if l.width == 1 {
		return []string{line}
	}
	return cells
}

// isCountTitle reports whether a first cell is the title of a column of row numbers.
func isCountTitle(cell string) bool { return cell == "#" }

func opensBracket(cell string) bool {
	return strings.HasPrefix(cell, "(") || strings.HasPrefix(cell, "[")
}
