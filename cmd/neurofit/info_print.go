package main

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"
	"unicode"
)

func (s fileSummary) print(out io.Writer) {
	w := newTable(out)
	s.printTotals(w)
	printChannels(w, s.Channels)
	if len(s.PerSweep) > 0 {
		printSweeps(w, s.PerSweep)
	}
	if len(s.Cells) > 0 {
		printCells(w, s.Cells)
	}
	_ = w.Flush() // run reports a failure of standard output.
}

func (s fileSummary) printTotals(w io.Writer) {
	fmt.Fprintf(w, "file\t%s\n", s.File)
	fmt.Fprintf(w, "format\t%s\n", s.Format)
	if s.Kind != "" {
		fmt.Fprintf(w, "kind\t%s\n", s.Kind)
	}
	if s.Sweeps > 0 {
		fmt.Fprintf(w, "rate\t%.7g Hz (step %.7g ms)\n", s.Rate, s.Step)
		fmt.Fprintf(w, "sweeps\t%d\n", s.Sweeps)
		fmt.Fprintf(w, "duration\t%.10g ms (%d samples)\n", s.Duration, s.Samples)
	}
	if len(s.Cells) > 0 {
		fmt.Fprintf(w, "cells\t%d\n", len(s.Cells))
		fmt.Fprintf(w, "duration\t%.10g ms (to the last spike)\n", s.Duration)
	}
	if s.Spikes != nil {
		fmt.Fprintf(w, "spikes\t%d\n", *s.Spikes)
	}
	if s.Artefact != nil {
		fmt.Fprintln(w, "current\tholds a spike artefact")
	}
}

func printChannels(w io.Writer, channels []channelSummary) {
	fmt.Fprint(w, "\nchannel\tname\tunit\trange\tread as\n")
	for _, c := range channels {
		name := cmp.Or(oneLine(c.Name), "-")
		if c.Command {
			name += " (command)"
		}
		unit := cmp.Or(oneLine(c.Unit), "-")
		readAs := cmp.Or(c.ReadAs, "-")
		fmt.Fprintf(w, "%d\t%s\t%s\t%s\t%s\n", c.Number, name, unit, formatRange(c.Range, 4, ""), readAs)
	}
}

func printSweeps(w io.Writer, sweeps []sweepSummary) {
	titles := "sweep\tduration\tcurrent\tspikes\tthreshold\tabove 0 mV"
	switch len(sweeps[0].Files) {
	case 1:
		titles += "\tfile"
	case 2:
		titles += "\tvoltage from\tcurrent from"
	}
	fmt.Fprintf(w, "\n%s\n", titles)
	for _, sweep := range sweeps {
		name := strconv.Itoa(sweep.Number)
		if sweep.Title != "" {
			name += " (" + oneLine(sweep.Title) + ")"
		}
		details := "-\t-\t-\t-"
		if sweep.response != nil {
			current := formatRange(sweep.Current, 4, sweep.Unit)
			details = fmt.Sprintf("%s\t%d\t%g mV\t%d", current, sweep.Spikes, sweep.Threshold, sweep.Overshoots)
		}
		for _, file := range sweep.Files {
			details += "\t" + oneLine(filepath.Base(file))
		}
		fmt.Fprintf(w, "%s\t%.10g ms\t%s\n", name, sweep.Duration, details)
	}
}

func printCells(w io.Writer, cells []cellSummary) {
	fmt.Fprint(w, "\ncell\tspikes\ttimes\n")
	for _, cell := range cells {
		fmt.Fprintf(w, "%s\t%d\t%s\n", oneLine(cell.Name), cell.Spikes, formatRange(cell.Range, 8, "ms"))
	}
}

func formatRange(ends []float64, digits int, unit string) string {
	if ends == nil {
		return "-"
	}
	return strings.TrimSpace(fmt.Sprintf("%.*g to %.*g %s", digits, ends[0], digits, ends[1], unit))
}

// oneLine blanks the control characters of a name that was read from a file.
// They could move the cursor, or break the table.
func oneLine(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, name)
}
