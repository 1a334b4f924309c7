package ledger

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strings"

	"neurofit/reproduce/internal/each"
)

// Table is a table of text, for a CSV file or a page. Format measured values
// with Number.
type Table struct {
	Columns []string
	Rows    [][]string
}

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

// Only returns the table with some of its columns, by name. It panics on a name that it lacks.
func (t Table) Only(columns ...string) Table {
	places := each.Of(columns, func(name string) int {
		place := slices.Index(t.Columns, name)
		if place < 0 {
			panic(fmt.Sprintf("ledger: no column %q among %q", name, t.Columns))
		}
		return place
	})
	pick := func(row []string) []string { return each.Of(places, func(place int) string { return row[place] }) }
	return Table{Columns: columns, Rows: each.Of(t.Rows, pick)}
}

// Where returns the table with those rows that meet a condition.
func (t Table) Where(meets func(row []string) bool) Table {
	return Table{Columns: t.Columns, Rows: each.Where(t.Rows, meets)}
}

// WriteCSV writes the table under a line of column names.
func (t Table) WriteCSV(w io.Writer) error {
	for i, row := range t.Rows {
		if len(row) != len(t.Columns) {
			return fmt.Errorf("row %d has %d cells for %d columns", i+1, len(row), len(t.Columns))
		}
	}
	return csv.NewWriter(w).WriteAll(append([][]string{t.Columns}, t.Rows...))
}

var markdownText = strings.NewReplacer(
	`\`, `\\`, "|", `\|`, "*", `\*`, "`", "\\`", "[", `\[`, "$", `\$`, "~", `\~`, "<", "&lt;", "&", "&amp;", "\n", " ")

// Plain returns Markdown that shows a text as it is.
func Plain(text string) string { return markdownText.Replace(text) }

// Markdown returns the table in Markdown, with every cell kept as plain text.
func (t Table) Markdown() string {
	var out strings.Builder
	for _, row := range append([][]string{t.Columns, slices.Repeat([]string{"---"}, len(t.Columns))}, t.Rows...) {
		for _, cell := range row {
			out.WriteString("| " + Plain(cell) + " ")
		}
		out.WriteString("|\n")
	}
	return out.String()
}

// Counted returns a number with its noun, as in "1 seed" and "3 seeds".
func Counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprint(n, " ", noun, "s")
}
