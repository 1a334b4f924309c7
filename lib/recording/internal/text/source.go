package text

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"neurofit/internal/textfile"
	"neurofit/lib/recording/internal/limit"
)

const (
	maxLine     = 64 << 20 // Bytes.
	sampleLines = 1000     // Lines that the layout is found from.
	sampleBytes = 4 << 20
)

var errLongLine = fmt.Errorf("it has a line longer than the limit of %d MiB", maxLine>>20)

// source is a file whose first lines are to be taken as empty.
type source struct {
	io.ReaderAt
	size    int64
	skipped int
}

// open returns the text, with LF or CR LF after each line.
func (s source) open() (io.Reader, error) {
	decoded, err := textfile.NewReader(io.NewSectionReader(s, 0, s.size), textfile.Table)
	if err != nil {
		return nil, err
	}
	lines := bufio.NewReader(withoutLoneCR{bufio.NewReader(decoded)})
	for range s.skipped {
		if _, err := lines.ReadString('\n'); err != nil {
			return nil, err
		}
	}
	return io.MultiReader(strings.NewReader(strings.Repeat("\n", s.skipped)), lines), nil
}

// withoutLoneCR turns the line ends of old Macs, which encoding/csv does not know, into LF.
type withoutLoneCR struct{ text *bufio.Reader }

func (w withoutLoneCR) Read(buffer []byte) (int, error) {
	n, err := w.text.Read(buffer)
	for rest := buffer[:n]; ; {
		at := bytes.IndexByte(rest, '\r')
		if at < 0 {
			return n, err
		}
		next := rest[at+1:]
		if len(next) == 0 {
			next, _ = w.text.Peek(1) // An error shows again at the next read.
		}
		if len(next) == 0 || next[0] != '\n' {
			rest[at] = '\n'
		}
		rest = rest[at+1:]
	}
}

func (s source) firstLines() ([]string, error) {
	content, err := s.open()
	if err != nil {
		return nil, err
	}
	var lines []string
	scanner := bufio.NewScanner(content)
	scanner.Buffer(nil, maxLine)
	size, filled := 0, 0 // Bytes, and lines that are neither empty nor remarks.
	for filled < sampleLines && size < sampleBytes && scanner.Scan() {
		line := scanner.Text()
		if strings.Contains(line, "\x00") {
			return nil, ErrNotText
		}
		lines = append(lines, line)
		size += len(line) + 1
		if strings.TrimSpace(line) != "" && !isRemark(line) {
			filled++
		}
	}
	if errors.Is(scanner.Err(), bufio.ErrTooLong) {
		return nil, errLongLine
	}
	return lines, scanner.Err()
}

// countLines returns at least the number of lines, so that memory is set aside once. It gives up past most.
func (s source) countLines(most int) (int, error) {
	content := io.NewSectionReader(s, 0, s.size)
	buffer := make([]byte, 1<<16)
	lines, sinceLineEnd := 1, 0
	for lines <= most {
		n, err := content.Read(buffer)
		part := buffer[:n]
		ends := bytes.Count(part, []byte("\n")) + bytes.Count(part, []byte("\r")) - bytes.Count(part, []byte("\r\n"))
		lines += ends
		sinceLineEnd += n
		if ends > 0 {
			sinceLineEnd = 0
		}
		switch {
		case sinceLineEnd > maxLine:
			return 0, errLongLine
		case errors.Is(err, io.EOF):
			return lines, nil
		case err != nil:
			return 0, err
		}
	}
	return 0, limit.ErrTooManyValues
}
