package textfile

import (
	"strconv"
	"strings"
	"unicode"
)

// MarkFor returns what a table must start with if it holds these names: a byte-order mark if any of them is not ASCII.
// Without it, a spreadsheet would take the table for Windows-1252, and so might NewReader.
func MarkFor(names ...string) string {
	if strings.ContainsFunc(strings.Join(names, ""), func(r rune) bool { return r > unicode.MaxASCII }) {
		return "\uFEFF"
	}
	return ""
}

// Inert puts an apostrophe before a cell that a spreadsheet would run as a formula.
func Inert(cell string) string {
	if _, err := strconv.ParseFloat(cell, 64); err != nil && strings.IndexAny(cell, "=+-@\t\r") == 0 {
		return "'" + cell
	}
	return cell
}
