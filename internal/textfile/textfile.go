// Package textfile is the one place where the bytes of a user's file become text.
// It also keeps their text intact in the tables that neurofit writes.
package textfile

import (
	"bufio"
	"errors"
	"io"

	"golang.org/x/net/html/charset"
)

// Type is a media type, which says how to read a file that has no byte-order mark.
type Type string

const (
	// Table is UTF-8 if its first 1024 bytes show that, and otherwise Windows-1252, as Excel saves it.
	Table Type = "text/plain"
	// UTF8 is for the formats that prescribe it: JSON and TOML.
	UTF8 Type = "text/plain; charset=utf-8"
)

// NewReader returns the content as UTF-8, without a byte-order mark.
func NewReader(content io.Reader, t Type) (io.Reader, error) {
	decoded, err := charset.NewReader(content, string(t))
	if errors.Is(err, io.EOF) { // It is empty.
		return content, nil
	} else if err != nil {
		return nil, err
	}
	text := bufio.NewReader(decoded)
	if first, _, err := text.ReadRune(); err == nil && first != '\uFEFF' {
		return text, text.UnreadRune()
	}
	return text, nil
}

// ReadAll returns all that NewReader would.
func ReadAll(content io.Reader, t Type) ([]byte, error) {
	text, err := NewReader(content, t)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(text)
}
