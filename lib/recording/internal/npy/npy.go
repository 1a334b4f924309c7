// Package npy reads NumPy's .npy arrays and .npz archives of them.
package npy

import (
	"archive/zip"
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"codeberg.org/sbinet/npyio/npy"

	"neurofit/lib/recording/internal/limit"
	"neurofit/lib/recording/internal/packed"
	"neurofit/lib/recording/raw"
)

// Read reads an array as one sweep. A matrix gives a signal for each column or
// row, whichever are fewer, and an array of records one for each field.
func Read(r io.ReaderAt, size int64) (*raw.File, error) {
	signals, err := readArray(io.NewSectionReader(r, 0, size), "", size, new(limit.Budget))
	if err != nil {
		return nil, err
	}
	return &raw.File{Format: "npy", Sweeps: []raw.Sweep{{Signals: signals}}}, nil
}

// ErrNoArrays is returned for a zip archive that is not an .npz file.
var ErrNoArrays = errors.New("it is a zip archive without NumPy arrays")

// ReadArchive reads the numeric arrays of an .npz file, under their names.
func ReadArchive(r io.ReaderAt, size int64) (*raw.File, error) {
	archive, err := zip.NewReader(r, size)
	if err != nil {
		return nil, fmt.Errorf("it is a damaged archive: %w", err)
	}
	var (
		all    []raw.Signal
		budget limit.Budget
	)
	for _, member := range archive.File {
		name, isArray := strings.CutSuffix(member.Name, ".npy")
		if !isArray {
			continue
		}
		content, err := member.Open()
		if err != nil {
			return nil, fmt.Errorf("its array %q: %w", name, err)
		}
		signals, err := readArray(content, name, size, &budget)
		err = errors.Join(err, content.Close())
		if err != nil && !errors.Is(err, errNotNumbers) {
			return nil, fmt.Errorf("its array %q: %w", name, err)
		}
		all = append(all, signals...)
	}
	if all == nil {
		return nil, ErrNoArrays
	}
	return &raw.File{Format: "npz", Sweeps: []raw.Sweep{{Signals: all}}}, nil
}

var errNotNumbers = errors.New("it holds objects, text or complex numbers; save an array of real numbers")

// readArray trusts a header with no more than fileSize bytes of memory.
func readArray(r io.Reader, name string, fileSize int64, budget *limit.Budget) ([]raw.Signal, error) {
	content := bufio.NewReader(r)
	header, err := readHeader(content)
	if err != nil {
		return nil, err
	}
	fields, recordSize := parseFields(header.Descr.Type)
	if fields == nil {
		return nil, errNotNumbers
	}
	array := packed.Array{Shape: header.Descr.Shape}
	if !header.Descr.Fortran {
		slices.Reverse(array.Shape)
	}
	var (
		all  []raw.Signal
		data bytes.Buffer
	)
	for _, f := range fields {
		array.Name = strings.Trim(name+"."+f.name, ".")
		signals, err := array.Signals(budget, func(count int) ([]float64, error) {
			missing := int64(count*recordSize - data.Len())
			data.Grow(int(min(missing, fileSize)) + bytes.MinRead)
			if _, err := io.CopyN(&data, content, missing); err != nil {
				held := data.Len() / recordSize
				return nil, fmt.Errorf("it is truncated or damaged: it holds %d of its %d values", held, count)
			}
			return f.Decode(data.Bytes()[f.offset:], count, recordSize), nil
		})
		if err != nil {
			return nil, err
		}
		all = append(all, signals...)
	}
	if _, err := content.Peek(1); errors.Is(err, zip.ErrChecksum) {
		return nil, fmt.Errorf("it is damaged: %w", err)
	}
	return all, nil
}

func readHeader(r *bufio.Reader) (header npy.Header, err error) {
	damaged := errors.New("its npy header is damaged")
	defer func() {
		if recover() != nil { // The library slices a malformed header out of range.
			err = damaged
		}
	}()
	const versionAt, lengthAt, longest = 6, 8, 1 << 20
	start, _ := r.Peek(lengthAt + 4)
	if len(start) < lengthAt+4 {
		return header, damaged
	}
	hasLongLength := start[versionAt] > 1 // Version 1 has only 16 bits for the header's length.
	if hasLongLength && binary.LittleEndian.Uint32(start[lengthAt:]) > longest {
		return header, damaged
	}
	reader, err := npy.NewReader(r)
	if err != nil {
		return header, fmt.Errorf("%w: %w", damaged, err)
	}
	return reader.Header, nil
}

type field struct {
	packed.Type
	name   string
	offset int
}

var fieldPattern = regexp.MustCompile(`(?:\('([^']*)', )?'([<>|])([fiu])(\d)'\)?`)

// parseFields reads a type such as '<f8' or [('t', '<f8'), ('v', '<f4')]. It
// returns nil unless every field is a real number.
func parseFields(description string) (fields []field, size int) {
	if strings.Trim(fieldPattern.ReplaceAllString(description, ""), "[], ") != "" {
		return nil, 0
	}
	for _, match := range fieldPattern.FindAllStringSubmatch(description, -1) {
		f := field{name: match[1], offset: size, Type: packed.Type{Kind: match[3][0], Order: binary.LittleEndian}}
		if match[2] == ">" {
			f.Order = binary.BigEndian
		}
		f.Size, _ = strconv.Atoi(match[4]) // One digit.
		if !f.Valid() {
			return nil, 0
		}
		fields = append(fields, f)
		size += f.Size
	}
	return fields, size
}
