package text

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// record is one row of a file, with its cells out of their quotes and padding.
type record struct {
	line      int // Counted from 1.
	cells     []string
	emptyLine int // The first of the empty lines just above it, or 0.
}

// String returns the row much as the file has it.
func (r record) String() string { return excerpt(strings.Join(trimEmpty(r.cells), ", ")) }

// eachRecord gives visit each row in turn. It must not keep the slice of cells.
func (d dialect) eachRecord(content io.Reader, visit func(record) error) error {
	if d.separator == ' ' {
		content = tabsAsSpaces{content}
	}
	reader := csv.NewReader(content)
	reader.Comma, reader.FieldsPerRecord = d.separator, -1
	reader.LazyQuotes, reader.ReuseRecord = true, true
	reader.TrimLeadingSpace = d.separator != '\t' // Between tabs, that would swallow the empty cells.
	for nextLine := 1; ; {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		line, _ := reader.FieldPos(0)
		r := record{line: line}
		if line > nextLine { // The reader has passed over empty lines.
			r.emptyLine = nextLine
		}
		nextLine = r.line + 1
		for _, cell := range cells {
			if strings.IndexByte(cell, '\n') < 0 {
				continue
			}
			nextLine += strings.Count(cell, "\n")
			if !IsList(cell) && swallowedRow.MatchString(cell) {
				return fmt.Errorf("line %d opens a quote that it does not close; close or remove it", r.line)
			}
		}
		r.cells = d.tidy(cells)
		if err := visit(r); err != nil {
			return err
		}
	}
}

// swallowedRow tells rows of numbers within quotes from a name of several lines.
var swallowedRow = regexp.MustCompile(`\n([^\n]*[,;|\t])?[ "]*[-+.\d]*\d"? *([,;|\t\n]| [-+.\d])`)

// tidy trims the cells in place, and joins a list that was split for want of quotes.
func (d dialect) tidy(cells []string) []string {
	tidied := cells[:0]
	for i := 0; i < len(cells); i++ {
		cell := trimPadding(cells[i])
		if cell != "" && cell[0] == '[' && !closesList(cell) {
			length := slices.IndexFunc(cells[i:], closesList)
			if length < 0 {
				length = len(cells) - 1 - i
			}
			cell = trimPadding(strings.Join(cells[i:i+length+1], string(d.separator)+" "))
			i += length
		}
		if cell != "" || d.separator != ' ' || len(cells) == 1 {
			tidied = append(tidied, cell)
		}
	}
	return tidied
}

func closesList(cell string) bool { return strings.Contains(cell, "]") }

// trimPadding also takes off the mark with which DOS ends a file.
func trimPadding(cell string) string {
	if cell != "" && isVisibleASCII(cell[0]) && isVisibleASCII(cell[len(cell)-1]) { // As nearly all are.
		return cell
	}
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\x1a' })
}

func isVisibleASCII(b byte) bool { return b > ' ' && b <= '~' }

// split returns the cells of a single line.
func (d dialect) split(line string) (cells []string) {
	_ = d.eachRecord(strings.NewReader(line), func(r record) error { // One line, read lazily, cannot fail.
		cells = r.cells
		return nil
	})
	return cells
}

type tabsAsSpaces struct{ io.Reader }

func (t tabsAsSpaces) Read(buffer []byte) (int, error) {
	n, err := t.Reader.Read(buffer)
	for i, b := range buffer[:n] {
		if b == '\t' {
			buffer[i] = ' '
		}
	}
	return n, err
}

func trimEmpty(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

func countFilled(cells []string) (n int) {
	for _, cell := range cells {
		if cell != "" {
			n++
		}
	}
	return n
}

var (
	commentMark = regexp.MustCompile(`^[ \t"]*(#|%|//)`)
	markedName  = regexp.MustCompile(`^[ \t"]*[#%][\pL\d]`)
)

// isMarked tells "# note" and "#2" from a spreadsheet's "#N/A".
func isMarked(text string) bool {
	return commentMark.MatchString(text) && !spreadsheetError.MatchString(strings.TrimLeft(text, " \t\""))
}

// isRemark tells "# note" from "#2", which may be the name of a cell.
func isRemark(text string) bool { return isMarked(text) && !markedName.MatchString(text) }
