// Package journal carries events from a notebook's cells, which are separate
// programs, to the runner. They share a file with one JSON event per line.
package journal

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"neurofit/lib/progress"
)

// Variable is the environment variable in which the runner names the file.
const Variable = "NEUROFIT_JOURNAL"

// Event is one thing that a cell did. One of Step, Said, Job, BeginsItem and File is set.
type Event struct {
	Time time.Time
	Cell time.Time // When the cell's program started.

	Step *progress.Step `json:",omitempty"`
	Said string         `json:",omitempty"` // A line for whoever watches the run.

	Job     string  `json:",omitempty"` // The key of a result that was used.
	Reused  bool    `json:",omitempty"` // It came from the store.
	Seconds float64 `json:",omitempty"` // What it took when it was computed.
	// By key, the seconds of wall time that it and the results under it would take to compute again.
	Costs map[string]float64 `json:",omitempty"`

	BeginsItem bool `json:",omitempty"` // What follows is for the next file.

	File    string `json:",omitempty"` // A figure or table that was written,
	Skipped string `json:",omitempty"` // or the reason why it was not.
}

var started = time.Now()

// Active reports whether a runner is listening.
func Active() bool { return os.Getenv(Variable) != "" }

// Record appends e to the journal, if there is one.
func Record(e Event) error {
	if !Active() {
		return nil
	}
	file, err := os.OpenFile(os.Getenv(Variable), os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	e.Time, e.Cell = time.Now(), started
	return errors.Join(json.NewEncoder(file).Encode(e), file.Close())
}

// Say shows a line to whoever watches the run or the cell. Under a runner, the notebook does not keep it.
func Say(line string) error {
	if Active() {
		return Record(Event{Said: line})
	}
	_, err := fmt.Println(line)
	return err
}

// Reader follows a journal as it grows.
type Reader struct {
	Path   string
	offset int
}

// Next returns the events completed since the last call.
func (r *Reader) Next() ([]Event, error) {
	content, err := os.ReadFile(r.Path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	end := bytes.LastIndexByte(content, '\n') + 1
	var events []Event
	for line := range bytes.Lines(content[r.offset:end]) {
		var e Event
		if err := json.Unmarshal(line, &e); err != nil {
			return nil, err
		}
		events = append(events, e)
	}
	r.offset = end
	return events, nil
}
