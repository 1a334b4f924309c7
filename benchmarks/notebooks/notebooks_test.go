// Package notebooks times the notebooks' cells as a reader meets them: compiled, linked and run through the kernel.
package notebooks

import (
	"bytes"
	"encoding/json"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"neurofit/internal/num"
)

type cell struct {
	Source  string
	Seconds float64
}

// execute runs a notebook without saving it, and returns its code cells.
func execute(b *testing.B, name string) (cells []cell) {
	b.Helper()
	command := exec.CommandContext(b.Context(), "python3", "time_cells.py", "../../notebooks/"+name+".ipynb")
	var log strings.Builder
	command.Stderr = &log
	output, err := command.Output()
	if err != nil {
		b.Fatalf("%s: %v\n%s", name, err, log.String())
	}
	for line := range bytes.Lines(output) {
		var c cell
		if err := json.Unmarshal(line, &c); err != nil {
			b.Fatal(err)
		}
		cells = append(cells, c)
	}
	return cells
}

// fitsLive matches the library's calls that fit a model and store nothing.
var fitsLive = regexp.MustCompile(`\.Fit(Circuit)?\(|\btraining\.Train\(`)

// BenchmarkCellsTwoCores times the second run of each notebook. Cells that fit live are counted apart.
func BenchmarkCellsTwoCores(b *testing.B) {
	var stored, live []float64 // s.
	for _, name := range []string{"ddf", "rpda", "wavenet", "rmm", "dic", "compare"} {
		execute(b, name)
		for _, c := range execute(b, name) {
			switch {
			case !strings.Contains(c.Source, "%%"): // It runs no program.
			case fitsLive.MatchString(c.Source):
				live = append(live, c.Seconds)
			default:
				stored = append(stored, c.Seconds)
			}
		}
	}
	b.ReportMetric(float64(len(stored)), "cells")
	b.ReportMetric(num.UpperMedian(stored), "median-s")
	b.ReportMetric(slices.Max(stored), "slowest-s")
	b.ReportMetric(float64(len(live)), "live-cells")
	b.ReportMetric(slices.Max(live), "slowest-live-s")
}
