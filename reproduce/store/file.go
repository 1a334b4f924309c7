package store

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"

	"github.com/parquet-go/parquet-go"

	"neurofit/internal/atomicfile"
)

// formatVersion is stored in each result's metadata, beside its settings and its cost.
const formatVersion = "1"

func write[S, R any](path string, settings S, result R, spent cost) error {
	shares, err := json.Marshal(spent.shares)
	if err != nil {
		return err
	}
	text, err := json.Marshal(settings)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		return parquet.Write(w, []R{result}, parquet.Compression(&parquet.Snappy),
			parquet.KeyValueMetadata("format_version", formatVersion),
			parquet.KeyValueMetadata("settings", string(text)),
			parquet.KeyValueMetadata("shares", string(shares)),
			parquet.KeyValueMetadata("seconds", strconv.FormatFloat(spent.seconds, 'f', 3, 64)))
	})
}

func read[R any](path string) (result R, spent cost, err error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return result, spent, err
	}
	file, err := parquet.OpenFile(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return result, spent, err
	}
	if result, err = onlyRow[R](file); err != nil {
		return result, spent, fmt.Errorf("%s: %w", path, err)
	}
	text, _ := file.Lookup("seconds")
	spent.seconds, err = strconv.ParseFloat(text, 64)
	if shares, found := file.Lookup("shares"); !found || json.Unmarshal([]byte(shares), &spent.shares) != nil {
		spent.shares = map[string]float64{filepath.Base(path): spent.seconds}
	}
	return result, spent, err
}

// onlyRow decodes a file's one row. That can hold millions of values, so its buffer is made whole rather than grown.
func onlyRow[R any](file *parquet.File) (result R, err error) {
	if file.NumRows() != 1 {
		return result, fmt.Errorf("it has %d rows, not 1", file.NumRows())
	}
	var values int64
	for _, column := range file.RowGroups()[0].ColumnChunks() {
		values += column.NumValues()
	}
	reader := parquet.NewGenericReader[R](file)
	defer func() { err = errors.Join(err, reader.Close()) }()
	rows := []parquet.Row{make(parquet.Row, 0, values)}
	if n, err := reader.ReadRows(rows); n != 1 {
		return result, cmp.Or(err, io.ErrUnexpectedEOF)
	}
	err = reader.Schema().Reconstruct(&result, rows[0])
	return result, err
}

// checkTypes refuses, before any work is done, settings that would not be
// hashed whole and results that would not be stored whole.
func checkTypes[S, R any]() (err error) {
	defer func() {
		if cause := recover(); cause != nil { // That is how parquet-go rejects a type.
			result := reflect.TypeFor[R]()
			err = fmt.Errorf("cannot store a %s (%v); see store.Experiment for the tags to use", result, cause)
		}
	}()
	parquet.SchemaOf(new(R))
	return errors.Join(
		checkExported(reflect.TypeFor[S](), true, map[reflect.Type]bool{}),
		checkExported(reflect.TypeFor[R](), false, map[reflect.Type]bool{}))
}

func checkExported(t reflect.Type, asJSON bool, seen map[reflect.Type]bool) error {
	if seen[t] || asJSON && reflect.PointerTo(t).Implements(reflect.TypeFor[json.Marshaler]()) {
		return nil
	}
	seen[t] = true
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
		return checkExported(t.Elem(), asJSON, seen)
	case reflect.Struct:
		for field := range t.Fields() {
			tag := field.Tag.Get("parquet")
			if asJSON && field.Tag.Get("json") == "-" || !asJSON && tag == "-" {
				continue
			}
			if !field.IsExported() && !field.Anonymous {
				return fmt.Errorf("the unexported field %s of %s would be lost; export it", field.Name, t)
			}
			if err := checkExported(field.Type, asJSON || strings.Contains(tag, ",json"), seen); err != nil {
				return err
			}
		}
	}
	return nil
}
