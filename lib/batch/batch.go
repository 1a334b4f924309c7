// Package batch fits every cell in a folder, and writes a model for each, a table and a page.
//
//	b, err := batch.Open("cells", "results", batch.Settings{Method: method.Auto()})
//	err = b.Read(ctx)  // Fills in how each cell was read.
//	err = b.Fit(ctx)   // Fits those that an earlier run has not.
//
// It holds the samples of only the cells that it is working on. A cell that fails has its error in its Cell.
package batch

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	"neurofit/lib/internal/numeric/pool"
	"neurofit/lib/model"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
)

// Settings says how to read and fit each cell.
type Settings struct {
	Method model.Method
	model.Options
	// Reading applies to every cell, except that its step is only for those without a current.
	Reading recfile.Options
	// Label is any text that changes with the method's own settings. A cell is fitted again if it does.
	Label string
	// Force replaces files that were edited, or are the user's own.
	Force bool
}

// Cell is one file or sub-folder, and what has become of it.
type Cell struct {
	Name     string `json:"-"` // Of its model and its picture, without their endings.
	Path     string `json:"-"`
	Kept     bool   `json:"-"` // An earlier run fitted it, to the same data and with the same settings.
	Replaces string `json:"-"` // The method of an earlier model of it that no longer holds, if there is one.

	// How it was read.
	Protocol string // "steps" or "varying".
	Unit     recording.CurrentUnit
	Sweeps   int
	Seconds  float64
	Spikes   int
	Source   string // Its absolute path.
	Data     string // A digest of its samples.
	Recipe   string // The method and its settings.

	// How it was fitted.
	Method   string        // Empty if it has no model.
	HeldOut  *model.Scores // Nil if the data are too few.
	Passive  Passive
	Warnings []string
	Error    string
}

// Batch is a folder of cells, and the folder for their results.
type Batch struct {
	Cells   []Cell
	Ignored []string // The paths that are no cells.

	settings Settings
	out      results
}

// Open lists the cells. It refuses at once if the table or the page could not be written in the end.
func Open(folder, out string, s Settings) (*Batch, error) {
	if info, err := os.Stat(folder); err != nil || !info.IsDir() {
		return nil, fmt.Errorf("%s is no folder; give one that has a file or a sub-folder for each cell", folder)
	}
	if isSameFile(folder, out) {
		return nil, fmt.Errorf("%s holds the cells; give the results a folder of their own", out)
	}
	paths, ignored, err := recfile.Cells(folder)
	if err != nil {
		return nil, err
	}
	b := &Batch{Ignored: ignored, settings: s, out: results{folder: out, force: s.Force}}
	for _, path := range paths {
		if holdsNoRecording(path) {
			b.Ignored = append(b.Ignored, path)
		} else {
			b.Cells = append(b.Cells, Cell{Path: path})
		}
	}
	switch {
	case len(b.Cells) == 0:
		return nil, fmt.Errorf("%s holds no recordings; it needs a file or a sub-folder for each cell", folder)
	case slices.ContainsFunc(b.Cells, func(c Cell) bool { return isSameFile(c.Path, out) }):
		return nil, fmt.Errorf("%s is one of the cells; give the results a folder of their own", out)
	}
	nameCells(b.Cells)
	return b, b.out.prepare()
}

func isSameFile(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}

// holdsNoRecording reports whether a path is a folder of results, or of nothing but notes and pictures.
func holdsNoRecording(path string) bool {
	if holdsResults(path) {
		return true
	}
	within, _, err := recfile.Cells(path)
	mayBeRecording := func(path string) bool { return !holdsNoRecording(path) }
	return err == nil && !slices.ContainsFunc(within, mayBeRecording)
}

// nameCells names each cell after its folder, or its file without the ending. Namesakes keep their endings.
// Names differ by more than their case, which some disks ignore.
func nameCells(cells []Cell) {
	count := map[string]int{}
	for i, c := range cells {
		name := filepath.Base(c.Path)
		if info, err := os.Stat(c.Path); err != nil || !info.IsDir() {
			name = strings.TrimSuffix(name, filepath.Ext(name))
		}
		cells[i].Name = name
		count[strings.ToLower(name)]++
	}
	taken := map[string]bool{}
	for i, c := range cells {
		name := c.Name
		if count[strings.ToLower(name)] > 1 {
			name = filepath.Base(c.Path)
		}
		for taken[strings.ToLower(name)] {
			name += "_"
		}
		taken[strings.ToLower(name)] = true
		cells[i].Name = name
	}
}

// Fit fits the cells that Read could read and did not keep, several at once. Each is saved as soon as it
// is done. At the end it writes the table and the page.
func (b *Batch) Fit(ctx context.Context) error {
	var waiting []*Cell
	for i, c := range b.Cells {
		if !c.Kept && c.Error == "" {
			waiting = append(waiting, &b.Cells[i])
		}
	}
	report := func(done int) {
		b.settings.Progress.Report(progress.Step{Stage: "fitting cells", Done: done, Total: len(waiting)})
	}
	report(0)
	var done atomic.Int64
	err := pool.Each(ctx, b.settings.Workers, len(waiting), func(ctx context.Context, i int) error {
		// The last cells of the queue will outlast the others, so each may use every core.
		options := model.Options{Seed: b.settings.Seed, Workers: 1}
		if len(waiting)-i <= pool.Size(b.settings.Workers) {
			options.Workers = b.settings.Workers
		}
		if err := b.fit(ctx, waiting[i], options); err != nil {
			waiting[i].Error = err.Error()
		}
		report(int(done.Add(1)))
		return ctx.Err()
	})
	if err != nil {
		return err
	}
	return b.out.saveSummary(b.Cells)
}

// Failed returns the cells that have an error.
func (b *Batch) Failed() []Cell {
	return slices.DeleteFunc(slices.Clone(b.Cells), func(c Cell) bool { return c.Error == "" })
}
