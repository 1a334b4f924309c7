package runner

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"neurofit/lib/progress"
	"neurofit/reproduce/internal/journal"
	"neurofit/reproduce/notebook"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
)

// execute runs a notebook through nbconvert, showing its progress. The
// executed copy and everything its cells write go under staging.
func execute(ctx context.Context, s Settings, nb notebookFile, staging string) ([]journal.Event, error) {
	cells, err := nb.code()
	if err != nil {
		return nil, err
	}
	reader := journal.Reader{Path: filepath.Join(staging, "journal")}
	cmd := exec.CommandContext(ctx, "jupyter-nbconvert", "--to=notebook", "--execute", "--log-level=WARN",
		"--ExecutePreprocessor.timeout=-1",
		"--ExecutePreprocessor.record_timing=False",
		"--ExecutePreprocessor.startup_timeout=300",
		"--CoalesceStreamsPreprocessor.enabled=True",
		"--output-dir="+staging, nb.path)
	cmd.Env = append(os.Environ(),
		scale.Variable+"="+string(s.Scale), seed.Variable+"="+string(s.Seed),
		notebook.OutputVariable+"="+staging, journal.Variable+"="+reader.Path)
	var output bytes.Buffer
	cmd.Stdout, cmd.Stderr = &output, &output
	// The kernel ends with nbconvert, and holds its output open until it has cleaned up.
	cmd.WaitDelay = 10 * time.Second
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
				message := cmp.Or(output.String(), err.Error())
				return nil, fmt.Errorf("the notebook failed %s", explain(nb.Name, cells, message))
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
		if e.Said != "" {
			w.display.Clear()
			fmt.Fprintf(w.settings.Log, "  %s: %s\n", w.notebook.Name, e.Said)
			continue
		}
		w.events = append(w.events, e)
		if w.notebook.lists(e.File) {
			w.files++
			w.display.Clear()
			outcome := "wrote " + e.File
			if e.Skipped != "" {
				outcome = fmt.Sprintf("skipped %s: %s", e.File, e.Skipped)
			}
			fmt.Fprintf(w.settings.Log, "  %s %d/%d %s\n", w.notebook.Name, w.files, len(w.notebook.Items), outcome)
		}
	}
	return err
}
