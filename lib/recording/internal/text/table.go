package text

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"neurofit/lib/recording/internal/limit"
	"neurofit/lib/recording/raw"
)

// table collects rows in one block of memory, column after column.
type table struct {
	*layout
	values         []float64
	rows, capacity int
	dataRows       int               // Rows up to the last that is no footer.
	footerLine     int               // Of the row after those.
	last           []record          // The latest rows, for the notes on a footer and on totals.
	flaws          map[int]*raw.Flaw // By column, the first cell that holds no number.
	labels         map[int][]string  // By column, the text of each row, if the column is labelled.
	lines          []int             // Of each row, if there are labels.
	interned       map[string]string // One copy of each label.
	gaps           []raw.Flaw        // The first of the empty rows.
	gapCount       int               // All of them.
	gapPending     int               // The line of an empty row since the last filled one, or 0.
	shortLine      int               // The first with too few cells, where spaces separate them.
}

func newTable(l *layout, rows int, size int64) (*table, error) {
	// A full row takes a byte per cell at least. Allowing some more than that
	// admits short rows, yet ties the memory to the size of the file.
	rows = max(min(rows, int(4*size)/l.width+1), 1)
	signals, length := l.width, rows
	if l.byRow(rows) {
		signals, length = length, signals
	}
	if err := limit.Check(int64(signals), int64(length)); err != nil {
		return nil, err
	}
	return &table{
		layout:   l,
		values:   make([]float64, rows*l.width),
		capacity: rows,
		flaws:    map[int]*raw.Flaw{},
		labels:   map[int][]string{},
		interned: map[string]string{},
	}, nil
}

func (t *table) column(column, rows int) []float64 {
	first := column * t.capacity
	return t.values[first : first+rows : first+rows]
}

func (t *table) add(r record) error {
	if r.line < t.firstLine {
		return nil
	}
	if r.emptyLine > t.firstLine {
		t.gapPending = cmp.Or(t.gapPending, r.emptyLine)
	}
	if t.addPlain(r.cells) {
		t.endRow(r, true)
		return nil
	}
	filled := trimEmpty(r.cells)
	switch {
	case len(filled) == 0:
		t.gapPending = cmp.Or(t.gapPending, r.line)
		return nil
	case t.isComment(r):
		t.noteStruckOut(r)
		return nil
	case slices.ContainsFunc(t.header, func(row []string) bool { return slices.Equal(row, filled) }):
		return nil
	case t.rows == t.capacity:
		return fmt.Errorf("line %d: most rows have far fewer than the %d columns of the first ones", r.line, t.width)
	case len(filled) > t.width && slices.ContainsFunc(filled[t.width:], t.isValue):
		return fmt.Errorf("line %d has %d values but the table has %d columns: %s", r.line, len(filled), t.width, r)
	case len(filled) > t.width:
		t.noteOnce("line %d has text after the last column, which was left out: %s", r)
	case isMarked(filled[0]) && !startsWithNumber.MatchString(filled[0][1:]):
		t.noteOnce("line %d, %s, was read as data; a comment needs a space after its mark", r)
	}
	isData := t.isData(filled)
	if isData && t.separator == ' ' && len(filled) < t.width {
		t.shortLine = cmp.Or(t.shortLine, r.line)
	}
	for column := range t.width {
		cell := ""
		if column < len(filled) {
			cell = filled[column]
		}
		t.addCell(cell, column, r.line)
	}
	t.endRow(r, isData)
	return nil
}

// addPlain is the fast path, for a row of nothing but plainly written numbers.
func (t *table) addPlain(cells []string) bool {
	if len(t.labelled) > 0 || t.rows == t.capacity || len(trimEmpty(cells)) != t.width {
		return false
	}
	for column, cell := range cells[:t.width] {
		value, ok := t.plainNumber(cell)
		if !ok {
			return false
		}
		t.values[column*t.capacity+t.rows] = value
	}
	return true
}

// isData tells a row, however damaged, from a line of text that may be a footer.
func (t *table) isData(cells []string) bool {
	standsForNumber := func(cell string) bool { return t.isValue(cell) || cell != "" && isMissing(cell) }
	if slices.ContainsFunc(cells, standsForNumber) || t.isDamaged(cells) {
		return true
	}
	fillsEveryColumn := t.width > 1 && len(cells) == t.width && t.separator != ' '
	isIDWithoutList := t.hasLists && cells[0] != "" && !strings.ContainsAny(cells[0], " `")
	return fillsEveryColumn || isIDWithoutList
}

func (t *table) addCell(cell string, column, line int) {
	value, ok := t.number(cell)
	t.values[column*t.capacity+t.rows] = value
	if !ok && t.flaws[column] == nil {
		t.flaws[column] = &raw.Flaw{Index: t.rows, Line: line, Text: cell}
	}
	if !t.labelled[column] {
		return
	}
	label, seen := t.interned[cell]
	if !seen {
		label = strings.Clone(cell) // The cell would keep its whole line in memory.
	}
	if !seen && len(t.interned) < raw.MaxSignals {
		t.interned[label] = label
	}
	t.labels[column] = append(t.labels[column], label)
}

func (t *table) endRow(r record, isData bool) {
	if t.gapPending > 0 {
		t.addGap()
	}
	if len(t.labelled) > 0 {
		t.lines = append(t.lines, r.line)
	}
	t.remember(r)
	t.rows++
	if isData {
		t.dataRows = t.rows
	}
	// Each line is garbage once read. Left alone, the collector would wait until that matches the table in size.
	const rowsPerCollection = 1 << 20
	if t.rows%rowsPerCollection == 0 {
		runtime.GC()
	}
}

// addGap records the empty row that came before the row being added.
func (t *table) addGap() {
	t.gapCount++
	if len(t.gaps) < raw.MaxSignals {
		t.gaps = append(t.gaps, raw.Flaw{Index: t.rows, Line: t.gapPending})
	}
	t.gapPending = 0
}

// noteStruckOut names a comment that could have been a row of data.
func (l *layout) noteStruckOut(r record) {
	cells := slices.Clone(r.cells)
	cells[0] = strings.TrimLeft(cells[0], "#%/ ")
	if cells[0] == "" && l.separator == ' ' { // The mark stood alone.
		cells = cells[1:]
	}
	if values, words := l.count(cells, 0); values > 0 && words == 0 && len(trimEmpty(cells)) <= l.width {
		l.noteOnce("line %d, %s, was left out as a comment", r)
	}
}

// noteOnce describes the first few rows of which the same is to be said, and then says that there are more.
func (l *layout) noteOnce(format string, r record) {
	const most = 3
	if l.noted == nil {
		l.noted = map[string]int{}
	}
	l.noted[format]++
	switch {
	case l.noted[format] < most:
		l.notef(format, r.line, r)
	case l.noted[format] == most:
		l.notef(format+"; so for any more like it", r.line, r)
	}
}

func (t *table) file() *raw.File {
	rows := t.withoutTotals(t.withoutFooter())
	file := &raw.File{Format: "text", Transposed: t.byRow(rows)}
	if file.Transposed {
		file.Sweeps = []raw.Sweep{{Signals: t.rowSignals(rows)}}
		if t.width > raw.MaxSignals && rows > 1 {
			const note = "it has %d columns, past the limit of %d, so each row was read as a signal"
			t.notef(note, t.width, raw.MaxSignals)
		}
	} else {
		file.Sweeps = []raw.Sweep{{Signals: t.columnSignals(rows)}}
		file.ShortLine = t.shortLine
	}
	file.Notes = t.notes
	return file
}

func (t *table) columnSignals(rows int) []raw.Signal {
	signals := make([]raw.Signal, t.width)
	gaps := t.innerGaps(rows)
	for column := range signals {
		signal := &signals[column]
		if t.titles != nil {
			*signal = t.titles[column]
		}
		signal.Values, signal.Gaps = t.column(column, rows), gaps
		if labels := t.labels[column]; labels != nil {
			signal.Labels, signal.Lines = labels[:rows], t.lines[:rows]
		}
		if flaw := t.flaws[column]; flaw != nil && flaw.Index < rows {
			signal.Flaw = flaw
		}
	}
	return signals
}

// innerGaps returns those that lie before a row of data. A gap after every row is only the file's spacing.
func (t *table) innerGaps(rows int) []raw.Flaw {
	if rows > 2 && t.gapCount >= rows-1 {
		return nil
	}
	return slices.DeleteFunc(t.gaps, func(gap raw.Flaw) bool { return gap.Index >= rows })
}

// rowSignals takes a first column of text for the names of the rows.
func (t *table) rowSignals(rows int) []raw.Signal {
	signals := make([]raw.Signal, rows)
	first := 0 // The first column of numbers.
	if t.wordy[0] {
		first = 1
	}
	for row := range signals {
		values := make([]float64, t.width-first)
		for i := range values {
			values[i] = t.values[(first+i)*t.capacity+row]
		}
		signals[row].Values = values
		if t.wordy[0] {
			signals[row] = raw.Column(t.labels[0][row], values)
		}
	}
	for column, flaw := range t.flaws {
		if flaw.Index >= rows || column < first {
			continue
		}
		if earlier := signals[flaw.Index].Flaw; earlier == nil || column-first < earlier.Index {
			signals[flaw.Index].Flaw = &raw.Flaw{Index: column - first, Line: flaw.Line, Text: flaw.Text}
		}
	}
	return signals
}
