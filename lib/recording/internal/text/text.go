// Package text reads tables as people and programs save them, and writes plain CSV. It is the one reader of text
// tables, whether they hold traces, spike times or the quantities of a population.
//
// The first lines give the layout: the separator, the decimal mark, the header and what each column holds. Every later
// row then becomes a row of the table, or is named in a note, or is an error. A cell that holds no number becomes NaN,
// and the first such cell of each column is kept with its line for the error message.
package text

import (
	"errors"
	"fmt"
	"io"

	"neurofit/lib/recording/internal/limit"
	"neurofit/lib/recording/raw"
)

// ErrNotText is returned for binary content.
var ErrNotText = errors.New("it is not a text file")

// Read reads a table as one sweep with a signal per column. A table without a
// header that is much wider than long is read with a signal per row.
func Read(r io.ReaderAt, size int64) (*raw.File, error) { return ReadBelow(r, size, 0) }

// ReadBelow is Read for a table below so many lines of something else.
func ReadBelow(r io.ReaderAt, size int64, skipped int) (*raw.File, error) {
	src := source{ReaderAt: r, size: size, skipped: skipped}
	lines, err := src.firstLines()
	if err != nil {
		return nil, err
	}
	layout, err := findLayout(lines)
	if err != nil {
		return nil, err
	}
	count, err := src.countLines(limit.Values/layout.width + len(lines))
	if err != nil {
		return nil, err
	}
	table, err := newTable(layout, count-layout.firstLine+1, size)
	if err != nil {
		return nil, err
	}
	content, err := src.open()
	if err != nil {
		return nil, err
	}
	if err := layout.eachRecord(content, table.add); err != nil {
		return nil, err
	}
	return table.file(), nil
}

func excerpt(text string) string { return fmt.Sprintf("%.60q", text) }
