// Package parquet reads and writes flat Apache Parquet tables of numbers.
package parquet

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"neurofit/lib/recording/internal/limit"
	"neurofit/lib/recording/raw"
)

// Read reads a table as one sweep with a signal per column. Nulls become NaN,
// and a column of strings gives labels.
func Read(r io.ReaderAt, size int64) (file *raw.File, err error) {
	defer func() {
		if problem := recover(); problem != nil { // The library trusts a file's own description.
			file, err = nil, fmt.Errorf("it is a damaged Parquet file: %v", problem)
		}
	}()
	table, err := parquet.OpenFile(r, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return nil, fmt.Errorf("it is a damaged or truncated Parquet file: %w", err)
	}
	file = &raw.File{Format: "Parquet", Sweeps: make([]raw.Sweep, 1)}
	var budget limit.Budget
	if err := budget.Spend(int64(len(table.Root().Columns())), table.NumRows()); err != nil {
		return nil, err
	}
	for _, column := range table.Root().Columns() {
		if !column.Leaf() || column.Repeated() {
			file.Notes = append(file.Notes, fmt.Sprintf("the column %q holds lists and was left out", column.Name()))
			continue
		}
		signal, err := readColumn(column, int(table.NumRows()), size)
		if err != nil {
			return nil, fmt.Errorf("its column %q is damaged: %w", column.Name(), err)
		}
		file.Sweeps[0].Signals = append(file.Sweeps[0].Signals, signal)
	}
	return file, nil
}

func readColumn(column *parquet.Column, rows int, size int64) (raw.Signal, error) {
	// A damaged count of rows must not decide how much is set aside.
	signal := raw.Column(column.Name(), make([]float64, 0, min(int64(rows), 4*size)))
	pages := column.Pages()
	defer pages.Close()
	buffer := make([]parquet.Value, 1024)
	for {
		page, err := pages.ReadPage()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return signal, err
		}
		if int64(len(signal.Values))+page.NumValues() > int64(rows) {
			return signal, errors.New("it has more values than the table has rows")
		}
		err = appendPage(&signal, page, buffer)
		parquet.Release(page)
		if err != nil {
			return signal, err
		}
	}
	if len(signal.Values) != rows {
		return signal, fmt.Errorf("it has %d values but the table has %d rows", len(signal.Values), rows)
	}
	if logical := column.Type().LogicalType(); logical != nil {
		if decimal, ok := logical.Value.(*format.DecimalType); ok { // Whole numbers with an implied point.
			for i := range signal.Values {
				signal.Values[i] /= math.Pow10(int(decimal.Scale))
			}
		}
	}
	return signal, nil
}

func appendPage(signal *raw.Signal, page parquet.Page, buffer []parquet.Value) error {
	reader, isText := page.Values(), page.Type().Kind() == parquet.ByteArray
	for {
		n, err := reader.ReadValues(buffer)
		for _, value := range buffer[:n] {
			signal.Values = append(signal.Values, number(value))
			if isText {
				signal.Labels = append(signal.Labels, string(value.ByteArray()))
			}
		}
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

func number(value parquet.Value) float64 {
	switch value.Kind() {
	case parquet.Double:
		return value.Double()
	case parquet.Float:
		return float64(value.Float())
	case parquet.Int32:
		return float64(value.Int32())
	case parquet.Int64:
		return float64(value.Int64())
	}
	return math.NaN()
}

// Write writes columns of equal length as doubles under their names, and names the file's creator.
func Write(w io.Writer, columns []raw.Signal, creator string) error {
	fields := orderedGroup{Group: parquet.Group{}}
	for _, column := range columns {
		fields.Group[column.Name] = parquet.Leaf(parquet.DoubleType)
		fields.names = append(fields.names, column.Name)
	}
	if len(columns) == 0 || len(fields.Group) != len(columns) {
		return fmt.Errorf("the columns need distinct names, not %q", strings.Join(fields.names, ","))
	}
	const rowsPerGroup = 1 << 20
	writer := parquet.NewWriter(w, parquet.NewSchema("recording", fields), parquet.CreatedBy(creator, "1", ""),
		parquet.Compression(&parquet.Snappy), parquet.MaxRowsPerRowGroup(rowsPerGroup))
	batch := make([]parquet.Row, 1024)
	rows := len(columns[0].Values)
	for first := 0; first < rows; first += len(batch) {
		batch = batch[:min(len(batch), rows-first)]
		for i := range batch {
			batch[i] = batch[i][:0]
			for k, column := range columns {
				batch[i] = append(batch[i], parquet.DoubleValue(column.Values[first+i]).Level(0, 0, k))
			}
		}
		if _, err := writer.WriteRows(batch); err != nil {
			return err
		}
	}
	return writer.Close()
}

// orderedGroup keeps the order of its columns, which parquet.Group would sort.
type orderedGroup struct {
	parquet.Group
	names []string
}

func (g orderedGroup) Fields() []parquet.Field {
	fields := g.Group.Fields()
	slices.SortFunc(fields, func(a, b parquet.Field) int {
		return slices.Index(g.names, a.Name()) - slices.Index(g.names, b.Name())
	})
	return fields
}
