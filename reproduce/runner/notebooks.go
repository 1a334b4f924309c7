package runner

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// papers gives the order of the papers' notebooks. The others follow them,
// and the index, which shows their totals, comes last.
var papers = []string{"ddf", "rpda", "wavenet", "rmm", "dic"}

// notebookFile is a notebook and what it must write.
type notebookFile struct {
	name, path string
	content    []byte
	items      []item
	partial    bool // Only some of its items were asked for, and are listed.
	// The lines of reproduce/NAME/timed.txt: claims, and columns as "file: column", that hold a measured time.
	timed []string
}

// item is one line of reproduce/NAME/figures.csv: a figure or a table.
type item struct {
	file    string // As in "fig02.svg".
	label   string // The paper's name for it, as in "Fig. 2".
	caption string
}

func findNotebooks(root string) ([]notebookFile, error) {
	dir := filepath.Join(root, "notebooks")
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var found []notebookFile
	for _, entry := range entries {
		name, isNotebook := strings.CutSuffix(entry.Name(), ".ipynb")
		if !isNotebook {
			continue
		}
		nb := notebookFile{name: name, path: filepath.Join(dir, entry.Name())}
		if nb.content, err = os.ReadFile(nb.path); err != nil {
			return nil, err
		}
		if nb.items, err = readItems(filepath.Join(root, "reproduce", name, "figures.csv")); err != nil {
			return nil, err
		}
		timed, _ := os.ReadFile(filepath.Join(root, "reproduce", name, "timed.txt")) // Most have none.
		nb.timed = strings.FieldsFunc(string(timed), func(r rune) bool { return r == '\n' || r == '\r' })
		found = append(found, nb)
	}
	slices.SortStableFunc(found, func(a, b notebookFile) int { return cmp.Compare(a.rank(), b.rank()) })
	return found, nil
}

func (nb notebookFile) rank() int {
	if i := slices.Index(papers, nb.name); i >= 0 {
		return i
	} else if nb.name == "index" {
		return len(papers) + 1
	}
	return len(papers)
}

// readItems returns nothing for a notebook that has no list.
func readItems(path string) ([]item, error) {
	content, err := os.ReadFile(path)
	if errors.Is(err, os.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	records, err := csv.NewReader(bytes.NewReader(content)).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(records) == 0 || !slices.Equal(records[0], []string{"file", "item", "caption"}) {
		return nil, fmt.Errorf("%s: the first line must be file,item,caption", path)
	}
	var items []item
	for _, f := range records[1:] {
		items = append(items, item{file: f[0], label: f[1], caption: f[2]})
	}
	return items, nil
}

// checkItems compares what a notebook wrote in dir with its list.
func (nb notebookFile) checkItems(dir string, record runRecord) error {
	var problems []error
	for _, it := range nb.items {
		info, err := os.Stat(filepath.Join(dir, it.file))
		if (err != nil || info.Size() == 0) && record.Files[it.file].Skipped == "" {
			problems = append(problems, fmt.Errorf("%s (%s) is missing: no cell wrote or skipped it", it.file, it.label))
		}
	}
	for file := range record.Files {
		if !nb.partial && !slices.ContainsFunc(nb.items, func(it item) bool { return it.file == file }) {
			problems = append(problems, fmt.Errorf("%s is not listed in reproduce/%s/figures.csv", file, nb.name))
		}
	}
	return errors.Join(problems...)
}
