package runner

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"neurofit/lib/device"
	"neurofit/lib/progress"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/internal/journal"
	"neurofit/reproduce/notebook"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
)

// execute runs a notebook through nbconvert, showing its progress. The
// executed copy and everything its cells write go under staging.
func execute(ctx context.Context, s Settings, nb notebookFile, staging string) ([]journal.Event, error) {
	path, cells, err := prepare(nb, staging)
	if err != nil {
		return nil, err
	}
	reader := journal.Reader{Path: filepath.Join(staging, "journal")}
	cmd := exec.CommandContext(ctx, "jupyter-nbconvert", "--to=notebook", "--execute", "--log-level=WARN",
		"--ExecutePreprocessor.timeout=-1", "--ExecutePreprocessor.record_timing=False", "--ExecutePreprocessor.startup_timeout=300",
		"--CoalesceStreamsPreprocessor.enabled=True", "--output-dir="+staging, path)
	cmd.Env = append(os.Environ(),
		scale.Variable+"="+string(s.Scale), seed.Variable+"="+string(s.Seed),
		notebook.OutputVariable+"="+staging, journal.Variable+"="+reader.Path)
	var output bytes.Buffer
	cmd.Stdout, cmd.Stderr = &output, &output
	cmd.WaitDelay = 10 * time.Second // For the kernel, which ends with nbconvert and holds its output until it has cleaned up.
	if err := cmd.Start(); err != nil {
		return nil, fmt.Errorf("%w; run this through `make reproduce`, which installs Jupyter", err)
	}
	finished := make(chan error, 1)
	go func() { finished <- cmd.Wait() }()

	watch := watcher{display: progress.NewDisplay(s.Log), settings: s, notebook: nb}
	defer watch.display.Clear()
	for {
		select {
		case <-time.After(250 * time.Millisecond):
			_ = watch.catchUp(&reader) // A lasting error is met again at the end.
		case err := <-finished:
			if err != nil {
				return nil, fmt.Errorf("the notebook failed %s", explain(nb.name, cells, cmp.Or(output.String(), err.Error())))
			}
			err = watch.catchUp(&reader)
			return watch.events, err
		}
	}
}

// watcher shows a notebook's events as they come, and keeps them.
type watcher struct {
	display  *progress.Display
	settings Settings
	notebook notebookFile
	files    int
	events   []journal.Event
}

func (w *watcher) catchUp(reader *journal.Reader) error {
	events, err := reader.Next()
	for _, e := range events {
		if e.Step != nil {
			w.display.Report(*e.Step)
			continue
		}
		w.events = append(w.events, e)
		if slices.ContainsFunc(w.notebook.items, func(it item) bool { return it.file == e.File }) {
			w.files++
			w.display.Clear()
			outcome := "wrote " + e.File
			if e.Skipped != "" {
				outcome = fmt.Sprintf("skipped %s: %s", e.File, e.Skipped)
			}
			fmt.Fprintf(w.settings.Log, "  %s %d/%d %s\n", w.notebook.name, w.files, len(w.notebook.items), outcome)
		}
	}
	return err
}

// prepare returns the notebook to execute, which for some files alone is an excerpt in staging, and its code.
func prepare(nb notebookFile, staging string) (path string, cells []cell, err error) {
	code, err := nb.code()
	if err != nil || !nb.partial {
		return nb.path, code.Cells, err
	}
	chosen, _ := device.Choose("") // A cell that needs the device reports its error.
	if code, err = code.excerpt(each.Of(nb.items, func(it item) string { return it.file }), chosen.UsesXLA()); err != nil {
		return "", nil, err
	}
	content, err := json.Marshal(code)
	path = filepath.Join(staging, nb.name+".ipynb")
	return path, code.Cells, errors.Join(err, os.WriteFile(path, content, 0o666))
}
