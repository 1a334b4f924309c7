package runner

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"neurofit/reproduce/catalog"
)

// notebookFile is a notebook and what it must write.
type notebookFile struct {
	catalog.Paper
	path    string
	content []byte
}

// Choose returns what only names among a checkout's notebooks. The papers come first, then the notebooks that
// make no items. The index shows the totals of the rest, so it comes last.
func Choose(root string, papers catalog.Papers, only []string) (catalog.Papers, error) {
	entries, err := os.ReadDir(filepath.Join(root, "notebooks"))
	if err != nil {
		return nil, err
	}
	all := slices.Clone(papers)
	var last catalog.Papers
	for _, entry := range entries {
		name, isNotebook := strings.CutSuffix(entry.Name(), ".ipynb")
		isPaper := slices.ContainsFunc(papers, func(p catalog.Paper) bool { return p.Name == name })
		switch {
		case !isNotebook || isPaper:
		case name == "index":
			last = append(last, catalog.Paper{Name: name})
		default:
			all = append(all, catalog.Paper{Name: name})
		}
	}
	return append(all, last...).Choose(only)
}

// readNotebooks keeps each notebook as it is now, so that an edit during the run can be noticed.
func readNotebooks(root string, papers catalog.Papers) ([]notebookFile, error) {
	var notebooks []notebookFile
	for _, paper := range papers {
		path := filepath.Join(root, "notebooks", paper.Name+".ipynb")
		content, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		notebooks = append(notebooks, notebookFile{Paper: paper, path: path, content: content})
	}
	return notebooks, nil
}

// lists reports whether a file is one of the notebook's items.
func (nb notebookFile) lists(file string) bool {
	return slices.ContainsFunc(nb.Items, func(it catalog.Item) bool { return it.File == file })
}

// checkItems compares what a notebook wrote in dir with its items.
func (nb notebookFile) checkItems(dir string, record runRecord) error {
	var problems []error
	for _, it := range nb.Items {
		info, err := os.Stat(filepath.Join(dir, it.File))
		isWritten := err == nil && info.Size() > 0
		if !isWritten && record.Files[it.File].Skipped == "" {
			missing := fmt.Errorf("%s (%s) is missing: no cell wrote or skipped it", it.File, it.Label)
			problems = append(problems, missing)
		}
	}
	for file := range record.Files {
		if !nb.lists(file) {
			problems = append(problems, fmt.Errorf("%s is not among the Items of reproduce/%s/report", file, nb.Name))
		}
	}
	return errors.Join(problems...)
}
