// Package atf reads Axon Text Files, as Clampfit exports them.
package atf

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"neurofit/internal/textfile"
	"neurofit/lib/recording/internal/text"
	"neurofit/lib/recording/raw"
)

// Read reads every sweep. Channels are numbered as in the ABF file that was
// exported, so the time is the last signal of each sweep.
func Read(r io.ReaderAt, size int64) (*raw.File, error) {
	names, lines, err := readRecords(io.NewSectionReader(r, 0, size))
	if err != nil {
		return nil, err
	}
	table, err := text.ReadBelow(r, size, lines)
	if err != nil {
		return nil, err
	}
	file := &raw.File{Format: "ATF", Notes: table.Notes}
	columns := table.Sweeps[0].Signals
	var clock []raw.Signal
	if columns[0].Quantity() == raw.Time {
		clock, columns = columns[:1], columns[1:]
	}
	if len(columns) == 0 {
		file.Sweeps = table.Sweeps
		return file, nil
	}
	for signals := range slices.Chunk(columns, channelCount(columns, names)) {
		for i := range signals {
			signals[i].Name = traceNumber.ReplaceAllString(signals[i].Name, "Trace")
			if len(names) == len(columns) {
				signals[i].Name = names[i]
			}
		}
		sweep := raw.Sweep{Clamp: clampOf(signals), Signals: slices.Concat(signals, clock)}
		file.Sweeps = append(file.Sweeps, sweep)
	}
	return file, nil
}

var traceNumber = regexp.MustCompile(`(?i)(trace|sweep|section) ?#? ?\[?\d+\]?`)

// channelCount returns after how many columns the next sweep begins.
func channelCount(columns []raw.Signal, names []string) int {
	first := traceNumber.FindString(columns[0].Name)
	beginsSweep := func(i int) bool {
		if len(names) == len(columns) {
			return names[i] == names[0]
		}
		return traceNumber.FindString(columns[i].Name) != first
	}
	for i := 1; i < len(columns); i++ {
		if beginsSweep(i) {
			return i
		}
	}
	return len(columns)
}

// clampOf takes a rig that measured a current and no voltage to be in voltage clamp.
func clampOf(signals []raw.Signal) raw.Clamp {
	isVoltage := func(s raw.Signal) bool { return s.Quantity() == raw.Voltage }
	if signals[0].Quantity() == raw.Current && !slices.ContainsFunc(signals, isVoltage) {
		return raw.VoltageClamp
	}
	return raw.UnknownClamp
}

var errNoCounts = errors.New("line 2 of an ATF file must give the numbers of header records and of columns")

// readRecords reads the lines above the column titles. It returns the signal
// name of each column, if they are listed, and the number of those lines.
func readRecords(r io.Reader) (names []string, lines int, err error) {
	decoded, err := textfile.NewReader(r, textfile.Table)
	if err != nil {
		return nil, 0, err
	}
	reader := bufio.NewReader(decoded)
	records := 0
	for line := 1; line <= records+2; line++ {
		content, err := reader.ReadString('\n')
		if err != nil {
			return nil, 0, fmt.Errorf("its ATF header ends early, on line %d", line)
		}
		fields := strings.FieldsFunc(content, func(r rune) bool { return strings.ContainsRune("\t,\"\r\n", r) })
		if line == 2 {
			const mostRecords = 1 << 20
			_, err := fmt.Sscanf(strings.TrimSpace(content), "%d", &records)
			if err != nil || records < 0 || records > mostRecords {
				return nil, 0, errNoCounts
			}
		} else if len(fields) > 0 && fields[0] == "Signals=" {
			names = fields[1:]
		}
	}
	return names, records + 2, nil
}
