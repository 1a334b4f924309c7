package batch

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"neurofit/internal/atomicfile"
	"neurofit/lib/figure"
	"neurofit/lib/method"
)

// The files that sum up a batch, in its folder of results.
const (
	TableName = "cells.csv"
	PageName  = "index.html"
)

const (
	recordFolder  = ".neurofit-batch" // Holds a record for each cell, and one for the summary.
	summaryRecord = "summary"
)

const remedy = "move it aside, choose another folder, or add --force to replace it"

// results is the folder that a batch writes.
type results struct {
	folder string
	force  bool
}

// record remembers what was written, so that a later run can go on, and can tell its own files from the user's.
type record struct {
	Cell    Cell
	Digests map[string]string // By the file's name.
}

func (c Cell) modelName() string  { return c.Name + ".model" }
func (c Cell) recordName() string { return c.Name + ".json" }

// PictureName returns that of the cell's picture, in the folder of results.
func (c Cell) PictureName() string { return c.Name + ".png" }

func holdsResults(folder string) bool {
	_, err := os.Stat(filepath.Join(folder, recordFolder))
	return err == nil
}

func (r results) prepare() error {
	if err := r.check(summaryRecord, TableName, PageName); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Join(r.folder, recordFolder), 0o777); err != nil {
		return fmt.Errorf("cannot make the folder %s: %w; choose another name", r.folder, errors.Unwrap(err))
	}
	return nil
}

// record returns an empty one if there is none, and then no file is known to be ours.
func (r results) record(name string) (stored record) {
	content, err := os.ReadFile(filepath.Join(r.folder, recordFolder, name))
	if err != nil || json.Unmarshal(content, &stored) != nil {
		return record{}
	}
	return stored
}

func digest(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

// check reports the first of some files that may not be replaced.
func (r results) check(recordName string, names ...string) error {
	digests := r.record(recordName).Digests
	for _, name := range names {
		path := filepath.Join(r.folder, name)
		content, err := os.ReadFile(path)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err := atomicfile.CheckWritable(path); err != nil {
			return err
		}
		if !r.force && digests[name] != digest(content) {
			return fmt.Errorf("%s is not as a batch wrote it, so it is left as it is; %s", path, remedy)
		}
	}
	return nil
}

// checkCell also refuses to replace the model of a namesake from another folder.
func (r results) checkCell(c Cell) error {
	path := filepath.Join(r.folder, c.modelName())
	stored := r.record(c.recordName()).Cell
	isOtherCell := stored.Source != "" && stored.Source != c.Source && stored.Data != c.Data
	if _, err := os.Stat(path); err == nil && isOtherCell && !r.force {
		return fmt.Errorf("%s is the model of another cell, %s; %s", path, stored.Source, remedy)
	}
	return r.check(c.recordName(), c.modelName(), c.PictureName())
}

// earlier returns what an earlier run found for a cell, if its data, its settings and its model are still the same.
func (r results) earlier(c Cell) (Cell, bool) {
	stored := r.record(c.recordName())
	content, err := os.ReadFile(filepath.Join(r.folder, c.modelName()))
	if err != nil {
		return Cell{}, false
	}
	_, err = os.Stat(filepath.Join(r.folder, c.PictureName()))
	isWhole := err == nil && digest(content) == stored.Digests[c.modelName()]
	stored.Cell.Name, stored.Cell.Path, stored.Cell.Kept = c.Name, c.Path, true
	return stored.Cell, isWhole && stored.Cell.Data == c.Data && stored.Cell.Recipe == c.Recipe
}

// save writes some files and their record, all or none. It checks again, since one may have appeared meanwhile.
func (r results) save(recordName string, c Cell, files map[string][]byte) error {
	var all atomicfile.Batch
	defer all.Discard()
	stored := record{Cell: c, Digests: map[string]string{}}
	for name, content := range files {
		if err := r.check(recordName, name); err != nil {
			return err
		}
		if err := all.Write(filepath.Join(r.folder, name), atomicfile.Bytes(content)); err != nil {
			return err
		}
		stored.Digests[name] = digest(content)
	}
	content, err := json.Marshal(stored)
	if err != nil {
		return err
	}
	if err := all.Write(filepath.Join(r.folder, recordFolder, recordName), atomicfile.Bytes(content)); err != nil {
		return err
	}
	return all.Commit()
}

func (r results) saveCell(c Cell, fitted *method.Model, picture *figure.Figure) error {
	var file bytes.Buffer
	image, err := picture.PNG()
	if err := errors.Join(err, fitted.Encode(&file)); err != nil {
		return err
	}
	return r.save(c.recordName(), c, map[string][]byte{c.modelName(): file.Bytes(), c.PictureName(): image})
}

func (r results) saveSummary(cells []Cell) error {
	page, err := pageOf(cells)
	if err != nil {
		return err
	}
	return r.save(summaryRecord, Cell{}, map[string][]byte{TableName: tableOf(cells), PageName: page})
}
