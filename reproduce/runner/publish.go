package runner

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"neurofit/internal/atomicfile"
	"neurofit/reproduce/ledger"
)

// maxNotebookSize keeps executed notebooks small enough to commit, in bytes.
const maxNotebookSize = 3_000_000

// publishing keeps the summary from reading a folder while it is replaced.
var publishing sync.Mutex

// preserve keeps the committed form of a file under figures/ that is about to get new content.
func (s Settings) preserve(path string, content []byte) error {
	if s.destination() != s.Root {
		return nil
	}
	return s.committed.preserve("figures/"+path, content)
}

// stagedItems returns the content of each item that was written, by its place among the figures.
func stagedItems(s Settings, nb notebookFile, staging string) (map[string][]byte, error) {
	files := map[string][]byte{}
	for _, it := range nb.Items {
		content, _ := os.ReadFile(filepath.Join(staging, nb.Name, it.File)) // It may have been skipped.
		if err := s.preserve(nb.Name+"/"+it.File, content); err != nil {
			return nil, err
		}
		if content != nil {
			files[filepath.Join(s.destination(), "figures", nb.Name, it.File)] = content
		}
	}
	return files, nil
}

// publishItems puts a notebook's figures and tables in their places, all or none.
func publishItems(s Settings, nb notebookFile, staging string) error {
	publishing.Lock()
	defer publishing.Unlock()
	files, err := stagedItems(s, nb, staging)
	if err != nil {
		return err
	}
	return s.write(files)
}

// publish puts the executed notebook, its items, its claims and the record of the run in their places, all or none.
// Whatever else lies among the figures is a reader's own, and stays.
func publish(s Settings, nb notebookFile, staging string, record runRecord) error {
	publishing.Lock()
	defer publishing.Unlock()
	executed, err := os.ReadFile(filepath.Join(staging, nb.Name+".ipynb"))
	if err != nil {
		return err
	}
	if size := len(executed); size > maxNotebookSize {
		const remedy = "show fewer or smaller images"
		return fmt.Errorf("the executed notebook has %d bytes, more than %d; %s", size, maxNotebookSize, remedy)
	}
	files, err := stagedItems(s, nb, staging)
	if err != nil {
		return err
	}
	from := filepath.Join(staging, nb.Name)
	to := filepath.Join(s.destination(), "figures", nb.Name)
	for _, name := range append(lastWritten(to), ledger.ClaimsFile, ledger.ChecksFile, verdictsFile) {
		content, _ := os.ReadFile(filepath.Join(from, name)) // What this run did not write is out of date.
		files[filepath.Join(to, name)] = content
	}
	if files[filepath.Join(to, recordFile)], err = record.encode(); err != nil {
		return err
	}
	target := filepath.Join(s.destination(), "notebooks", nb.Name+".ipynb")
	current, err := os.ReadFile(target)
	if err == nil && target == nb.path && !bytes.Equal(current, nb.content) {
		fmt.Fprintf(s.Log, "%s was edited during the run, so it is left as it is\n", target)
	} else {
		files[target] = executed
	}
	return s.write(files)
}

// lastWritten names the figures and tables that the last run put in a folder.
func lastWritten(dir string) []string {
	last, _ := readRecord(dir) // There may have been none.
	return slices.DeleteFunc(slices.Collect(maps.Keys(last.Files)), func(name string) bool {
		return last.Files[name].Skipped != "" || name != filepath.Base(name)
	})
}

// checkWritable finds, before the long work, a read-only file that the run would have to replace.
func (s Settings) checkWritable(nb notebookFile) (err error) {
	for _, it := range nb.Items {
		err = errors.Join(err, atomicfile.CheckWritable(filepath.Join(s.destination(), "figures", nb.Name, it.File)))
	}
	return err
}
