package batch

import (
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"

	"neurofit/lib/internal/numeric/pool"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/recording/protocol"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/spike"
	"neurofit/lib/training"
)

// Read reads every cell, and takes over the results of an earlier run that still hold.
func (b *Batch) Read(ctx context.Context) error {
	var done atomic.Int64
	return pool.Each(ctx, b.settings.Workers, len(b.Cells), func(ctx context.Context, i int) error {
		c := &b.Cells[i]
		if _, err := b.read(c); err != nil {
			c.Error = err.Error()
		} else if earlier, holds := b.out.earlier(*c); holds {
			*c = earlier
		} else if err := b.out.checkCell(*c); err != nil {
			c.Error = err.Error()
		} else {
			c.Replaces = earlier.Method
		}
		b.settings.Progress.Report(progress.Step{Stage: "reading cells", Done: int(done.Add(1)), Total: len(b.Cells)})
		return ctx.Err()
	})
}

// read returns a cell's sweeps, and describes them in c.
func (b *Batch) read(c *Cell) ([]recording.Recording, error) {
	load := func(options recfile.Options) ([]recording.Recording, error) {
		c.Warnings = nil
		options.Warn = func(message string) { c.Warnings = append(c.Warnings, message) }
		return loadCell(c.Path, options)
	}
	withoutStep := b.settings.Reading
	withoutStep.StepTimes, withoutStep.Levels = nil, ""
	sweeps, err := load(withoutStep)
	isStepGiven := b.settings.Reading.StepTimes != nil || b.settings.Reading.Levels != ""
	if isStepGiven && !slices.ContainsFunc(sweeps, hasCurrent) {
		sweeps, err = load(b.settings.Reading)
	}
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(sweeps, func(r recording.Recording) bool { return r.Current == nil }) {
		return nil, fmt.Errorf("%s: it has no injected current; describe its step, as in --step 100ms:400ms, "+
			"or put it in a sub-folder with the file of its current", c.Path)
	}
	if err := recording.CheckTraining(sweeps); err != nil {
		return nil, err
	}
	c.Protocol, c.Unit, c.Sweeps, c.Seconds, c.Spikes = "varying", sweeps[0].Unit, len(sweeps), 0, 0
	if protocol.AreSteps(sweeps) {
		c.Protocol = "steps"
	}
	digest := sha256.New()
	threshold := training.Threshold(sweeps)
	for _, sweep := range sweeps {
		c.Seconds += sweep.Duration() / 1000
		c.Spikes += len(spike.Times(sweep, threshold))
		fmt.Fprintln(digest, sweep.Hash(), sweep.Step, sweep.Unit)
	}
	c.Data = fmt.Sprintf("%x", digest.Sum(nil))
	c.Recipe = fmt.Sprintln(b.settings.Method.Name, b.settings.Seed, b.settings.Label)
	c.Source, err = filepath.Abs(c.Path)
	return sweeps, err
}

// loadCell reads a file, or a folder of one recording's sweeps. Failing that, each file in a folder is a recording.
func loadCell(path string, options recfile.Options) ([]recording.Recording, error) {
	sweeps, err := recfile.LoadAll(recfile.Input{Path: path, Options: options})
	if err == nil {
		return sweeps, nil
	}
	files, _, _ := recfile.Cells(path)
	if len(files) < 2 {
		return nil, err
	}
	var inputs []recfile.Input
	for _, file := range files {
		if info, statErr := os.Stat(file); statErr != nil || info.IsDir() || recfile.IsLoneTrace(file) {
			return nil, err
		}
		inputs = append(inputs, recfile.Input{Path: file, Options: options})
	}
	options.Warn(fmt.Sprintf("its %d recordings were taken for one cell", len(files)))
	return recfile.LoadAll(inputs...)
}

func hasCurrent(sweep recording.Recording) bool {
	return slices.ContainsFunc(sweep.Current, func(current float64) bool { return current != 0 })
}
