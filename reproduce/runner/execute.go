package runner

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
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
	reader := journal.Reader{Path: filepath.Join(staging, "journal")}
	cmd := exec.CommandContext(ctx, "jupyter-nbconvert", "--to=notebook", "--execute", "--log-level=WARN",
		"--ExecutePreprocessor.timeout=-1", "--ExecutePreprocessor.record_timing=False", "--ExecutePreprocessor.startup_timeout=300",
		"--CoalesceStreamsPreprocessor.enabled=True", "--output-dir="+staging, nb.path)
	cmd.Env = append(os.Environ(),
		scale.Variable+"="+string(s.Scale), seed.Variable+"="+string(s.Seed),
		notebook.OutputVariable+"="+staging, journal.Variable+"="+reader.Path)
	var output bytes.Buffer
	cmd.Stdout, cmd.Stderr = &output, &output
	cmd.Cancel = func() error { return killTree(cmd.Process) }
	cmd.WaitDelay = 10 * time.Second
	if err := cmd.Start(); err != nil {
		return nil, fmt.Errorf("%w; run this through `make reproduce`, which installs Jupyter", err)
	}
	finished := make(chan error, 1)
	go func() { finished <- cmd.Wait() }()

	watch := watcher{display: progress.NewDisplay(s.Log), settings: s, name: nb.name, expected: len(nb.items)}
	defer watch.display.Clear()
	for {
		select {
		case <-time.After(250 * time.Millisecond):
			_ = watch.catchUp(&reader) // A lasting error is met again at the end.
		case err := <-finished:
			if err != nil {
				return nil, fmt.Errorf("the notebook failed (%w):\n%s", err, cellError(output.String()))
			}
			err = watch.catchUp(&reader)
			return watch.events, err
		}
	}
}

// watcher shows a notebook's events as they come, and keeps them.
type watcher struct {
	display         *progress.Display
	settings        Settings
	name            string
	expected, files int
	events          []journal.Event
}

func (w *watcher) catchUp(reader *journal.Reader) error {
	events, err := reader.Next()
	for _, e := range events {
		if e.Step != nil {
			w.display.Report(*e.Step)
			continue
		}
		w.events = append(w.events, e)
		if e.File != "" {
			w.files++
			w.display.Clear()
			outcome := "wrote " + e.File
			if e.Skipped != "" {
				outcome = fmt.Sprintf("skipped %s: %s", e.File, e.Skipped)
			}
			fmt.Fprintf(w.settings.Log, "  %s %d/%d %s\n", w.name, w.files, w.expected, outcome)
		}
	}
	return err
}

var colourCode = regexp.MustCompile(`\x1b\[[0-9;]*m`)

// cellError cuts nbconvert's output down to the failed cell and its message.
func cellError(output string) string {
	if _, after, found := strings.Cut(output, "CellExecutionError: "); found {
		output = after
	}
	// Go writes a panic a few words at a time, and nbconvert labels each piece.
	output = strings.NewReplacer("\n----- stderr -----\n\n----- stderr -----\n", "\n", "\n----- stderr -----\n", " ").Replace(output)
	return strings.TrimSpace(colourCode.ReplaceAllString(output, ""))
}
