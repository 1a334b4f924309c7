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

// publish puts the executed notebook and its figures in their places, all or none. Of an excerpt it takes the chosen
// files alone. Whatever else lies among the figures is a reader's own, and stays.
func publish(s Settings, nb notebookFile, staging string, record runRecord) error {
	publishing.Lock()
	defer publishing.Unlock()
	executed, err := os.ReadFile(filepath.Join(staging, nb.name+".ipynb"))
	if err != nil {
		return err
	}
	if len(executed) > maxNotebookSize {
		return fmt.Errorf("the executed notebook has %d bytes, more than %d; show fewer or smaller images", len(executed), maxNotebookSize)
	}
	from, to := filepath.Join(staging, nb.name), filepath.Join(s.destination(), "figures", nb.name)
	files := map[string][]byte{}
	for _, it := range nb.items {
		if reason := record.Files[it.file].Skipped; nb.partial && reason != "" {
			return fmt.Errorf("%s cannot be made: %s", it.file, reason)
		}
		content, _ := os.ReadFile(filepath.Join(from, it.file)) // It may have been skipped.
		if err := s.preserve(nb.name+"/"+it.file, content); err != nil {
			return err
		}
		if content != nil {
			files[filepath.Join(to, it.file)] = content
		}
	}
	if nb.partial {
		return s.write(files)
	}

	for _, name := range slices.Concat(lastWritten(to), []string{ledger.ClaimsFile, ledger.ChecksFile, verdictsFile}) {
		content, _ := os.ReadFile(filepath.Join(from, name)) // What this run did not write is out of date.
		files[filepath.Join(to, name)] = content
	}
	if files[filepath.Join(to, recordFile)], err = record.encode(); err != nil {
		return err
	}
	target := filepath.Join(s.destination(), "notebooks", nb.name+".ipynb")
	if current, err := os.ReadFile(target); err == nil && target == nb.path && !bytes.Equal(current, nb.content) {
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
	for _, it := range nb.items {
		err = errors.Join(err, atomicfile.CheckWritable(filepath.Join(s.destination(), "figures", nb.name, it.file)))
	}
	return err
}
