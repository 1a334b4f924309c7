// Package text reads tables of numbers as people and programs save them, and
// writes plain CSV.
//
// The separator, the decimal mark, the encoding and the header are all found
// from the content. A cell that holds no number becomes NaN, and the first
// such cell of each column is kept with its line for the error message.
package text

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"neurofit/internal/num"
	"neurofit/lib/recording/raw"
)

// Read reads a table as one sweep with a signal per column. A table without a
// header that is much wider than long is read with a signal per row.
func Read(r io.ReaderAt, size int64) (*raw.File, error) {
	sample, err := firstLines(decoded(r, size))
	if err != nil {
		return nil, err
	}
	layout, err := findLayout(sample)
	if err != nil {
		return nil, err
	}
	lines, err := countLines(decoded(r, size), raw.MaxValues/layout.width+len(sample))
	if err != nil {
		return nil, err
	}
	table, err := newTable(layout, lines-layout.firstRow, size)
	if err != nil {
		return nil, err
	}
	scanner := newScanner(decoded(r, size))
	for line := 1; scanner.Scan(); line++ {
		if line <= layout.firstRow {
			continue
		}
		if err := table.add(scanner.Bytes(), line); err != nil {
			return nil, err
		}
	}
	if err := scanError(scanner); err != nil {
		return nil, err
	}
	file := table.file()
	if err := takeUnitsFromCells(file.Sweeps[0].Signals); err != nil {
		return nil, err
	}
	return file, nil
}

// table collects rows in one block of memory, column after column.
type table struct {
	layout
	values            []float64
	rows, capacity    int
	numericRows       int // Rows up to the last that held a number.
	footer            int // The first line after those rows.
	flaws             map[int]*raw.Flaw
	gaps              []raw.Flaw
	gapCount, lastGap int // The latter is one more than the row that the last gap lay before.
	labels            map[int][]string
	interned          map[string]string
}

func newTable(l layout, rows int, size int64) (*table, error) {
	// A full row takes a byte per cell at least. Allowing some more than that
	// admits short rows, yet ties the memory to the size of the file.
	rows = min(rows, int(4*size)/l.width+1)
	var budget raw.Budget
	signals, length := l.width, rows
	if l.byRow(rows) {
		signals, length = length, signals
	}
	if err := budget.Spend(int64(signals), int64(length)); err != nil {
		return nil, err
	}
	return &table{
		layout: l, values: make([]float64, rows*l.width), capacity: rows,
		flaws: map[int]*raw.Flaw{}, labels: map[int][]string{}, interned: map[string]string{},
	}, nil
}

func (t *table) add(line []byte, number int) error {
	if t.rows < t.capacity && t.addPlain(line) {
		t.rows++
		t.numericRows = t.rows
		return nil
	}
	text := toUTF8(line)
	cells := t.split(text)
	if isComment(text) || t.header[text] {
		return nil
	}
	if isBlank(text, cells) {
		t.addGap(number)
		return nil
	}
	if t.rows == t.capacity {
		return fmt.Errorf("line %d: most rows have far fewer than the %d columns of the first ones", number, t.width)
	}
	if used := len(trimEmpty(cells)); used > t.width && slices.ContainsFunc(cells[t.width:], t.isNumber) {
		return fmt.Errorf("line %d has %d values but the table has %d columns: %s", number, used, t.width, excerpt(text))
	}
	if t.numericRows == t.rows {
		t.footer = number
	}
	for column := range t.width {
		cell := ""
		if column < len(cells) {
			cell = cells[column]
		}
		t.addCell(cell, column, number)
	}
	t.rows++
	return nil
}

// addGap notes the first empty line before each row.
func (t *table) addGap(line int) {
	if t.lastGap == t.rows+1 {
		return
	}
	if t.lastGap, t.gapCount = t.rows+1, t.gapCount+1; len(t.gaps) < raw.MaxSignals {
		t.gaps = append(t.gaps, raw.Flaw{Index: t.rows, Line: line})
	}
}

// innerGaps returns those that lie before a row of data. A gap after every row is only the file's spacing.
func (t *table) innerGaps(rows int) []raw.Flaw {
	if rows > 2 && t.gapCount >= rows-1 {
		return nil
	}
	return slices.DeleteFunc(t.gaps, func(gap raw.Flaw) bool { return gap.Index >= rows })
}

func (t *table) addCell(cell string, column, line int) {
	value, ok := t.number(cell)
	if ok || isMissing(cell) && cell != "" {
		t.numericRows = t.rows + 1
	}
	t.values[column*t.capacity+t.rows] = value
	if !num.Finite(value) && t.flaws[column] == nil {
		t.flaws[column] = &raw.Flaw{Index: t.rows, Line: line, Text: cell}
	}
	if t.wordy[column] {
		if _, seen := t.interned[cell]; !seen && len(t.interned) < raw.MaxSignals {
			t.interned[cell] = cell
		}
		t.labels[column] = append(t.labels[column], t.interned[cell])
	}
}

// addPlain is the fast path, for a row of nothing but plainly written numbers.
func (t *table) addPlain(line []byte) bool {
	if len(t.wordy) > 0 {
		return false
	}
	at := 0
	for column := range t.width {
		at = t.skipPadding(line, at)
		quoted := at < len(line) && line[at] == '"'
		if quoted {
			at++
		}
		value, n := scanNumber(line[at:], t.decimal)
		if at += n; n == 0 || quoted && !bytes.HasPrefix(line[at:], []byte{'"'}) {
			return false
		}
		if quoted {
			at++
		}
		t.values[column*t.capacity+t.rows] = value
		next := t.skipPadding(line, at)
		switch {
		case next == len(line):
			return column == t.width-1
		case line[next] == t.separator:
			at = next + 1
		case t.separator != ' ' || next == at:
			return false
		}
	}
	return at == len(line)
}

func (t *table) file() *raw.File {
	notes := t.notes
	if t.numericRows < t.rows {
		notes = append(notes, fmt.Sprintf("the text from line %d on holds no numbers and was left out", t.footer))
	}
	rows := t.numericRows
	var signals []raw.Signal
	if t.byRow(rows) {
		if signals = t.rowSignals(rows); t.width > raw.MaxSignals && rows > 1 {
			notes = append(notes, fmt.Sprintf("it has %d columns, past the limit of %d, so each row was read as a signal", t.width, raw.MaxSignals))
		}
	} else {
		signals = t.columnSignals(rows)
	}
	file := raw.Table("text", signals)
	file.Notes = notes
	return file
}

func (t *table) columnSignals(rows int) []raw.Signal {
	signals, gaps := make([]raw.Signal, t.width), t.innerGaps(rows)
	for column := range signals {
		first := column * t.capacity
		signal := &signals[column]
		if t.titles != nil {
			*signal = t.titles[column]
		}
		signal.Values, signal.Gaps = t.values[first:first+rows:first+rows], gaps
		if labels := t.labels[column]; labels != nil {
			signal.Labels = labels[:rows]
		}
		if flaw := t.flaws[column]; flaw != nil && flaw.Index < rows {
			signal.Flaw = flaw
		}
	}
	return signals
}

func (t *table) rowSignals(rows int) []raw.Signal {
	signals := make([]raw.Signal, rows)
	for row := range signals {
		values := make([]float64, t.width)
		for column := range values {
			values[column] = t.values[column*t.capacity+row]
		}
		signals[row].Values = values
	}
	for column, flaw := range t.flaws {
		if flaw.Index < rows {
			if first := signals[flaw.Index].Flaw; first == nil || column < first.Index {
				signals[flaw.Index].Flaw = &raw.Flaw{Index: column, Line: flaw.Line, Text: flaw.Text}
			}
		}
	}
	return signals
}

// takeUnitsFromCells handles "3 ms", which spaces part into two columns.
func takeUnitsFromCells(signals []raw.Signal) error {
	for i := 1; i < len(signals); i++ {
		labels := signals[i].Labels
		if len(labels) == 0 || signals[i-1].Labels != nil || signals[i].Name != "" || labels[0] == "A" {
			continue
		}
		unit, ok := raw.ParseUnit(labels[0])
		if !ok {
			continue
		}
		if row := slices.IndexFunc(labels, func(label string) bool { return label != labels[0] }); row >= 0 {
			return fmt.Errorf("the unit changes from %s to %s at data row %d; use one unit throughout", labels[0], excerpt(labels[row]), row+1)
		}
		signals[i-1].Unit, signals[i].Labels = unit.Symbol, nil
	}
	return nil
}

var errEmpty = errors.New("it is empty")

func excerpt(text string) string { return fmt.Sprintf("%.60q", text) }
