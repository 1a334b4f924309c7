// Package catalog describes what a paper's notebook makes. Each report package
// has one table, Items, which the notebook, `make reproduce` and the cluster all read.
package catalog

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// Item is one figure or table.
type Item struct {
	File string // As in "fig03.svg" or "table1.csv".
	// Label is the paper's name for it, as in "Fig. 3". For an item of our own it is the place that it bears on.
	Label string

	// The caption, in plain text and whole sentences.
	InPaper string // What the paper shows there. It is empty for an item of our own.
	Caption string // What ours shows.
	Data    string // On which data; empty for a diagram. An Exhibit may name others.

	// Needs lists the costly experiments that Make and Judge read, for a cluster to compute first.
	Needs []store.Task

	// Make returns the figure of an SVG file, or the table of a CSV file, with the claims that cost no more.
	// An error that wraps recordings.ErrUnavailable skips the item; the claims that come with it are kept.
	Make Maker

	// Judge returns further claims, which need more than the file does, so that making
	// the file alone need not wait for them. It may be nil.
	Judge Judger

	// Tuning lets a notebook's cell draw the item with other settings. It is nil if there are none.
	Tuning *Tuning

	// Timed names the columns and the claims that hold a measured time, and so differ from run to run.
	Timed []string
}

// Maker makes an item at a scale.
type Maker = func(context.Context, scale.Scale) (ledger.Exhibit, error)

// Judger judges claims at a scale.
type Judger = func(context.Context, scale.Scale) ([]ledger.Row, error)

// IsTable tells a table from a figure.
func (it Item) IsTable() bool { return filepath.Ext(it.File) == ".csv" }

// Stem returns the file's name without its ending, as in "fig03".
func (it Item) Stem() string { return strings.TrimSuffix(it.File, filepath.Ext(it.File)) }

// Items are a paper's figures and tables, in the order of its notebook.
type Items []Item

// Named returns the items that have a file's name, with or without its ending.
func (items Items) Named(name string) (Items, error) {
	named := each.Where(items, func(it Item) bool { return it.File == name || it.Stem() == name })
	if len(named) == 0 {
		return nil, fmt.Errorf("there is no %q among %s", name, items)
	}
	return named, nil
}

// String lists the files.
func (items Items) String() string {
	if len(items) == 0 {
		return "no figures or tables"
	}
	files := each.Of(items, func(it Item) string { return it.File })
	return strings.Join(files, ", ")
}

// Tasks returns the experiments that the items need, once each and after those whose results they use.
func (items Items) Tasks() []store.Task {
	var ordered []store.Task
	var add func(tasks []store.Task)
	add = func(tasks []store.Task) {
		for _, task := range tasks {
			isSame := func(other store.Task) bool { return other.Experiment.ID() == task.Experiment.ID() }
			if !slices.ContainsFunc(ordered, isSame) {
				add(task.After)
				ordered = append(ordered, task)
			}
		}
	}
	for _, it := range items {
		add(it.Needs)
	}
	return ordered
}
