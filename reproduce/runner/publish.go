package runner

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"

	"neurofit/internal/atomicfile"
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

// publish moves the executed notebook and its figures out of staging. Of an excerpt it moves the chosen files alone.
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
	notebooks := filepath.Join(s.destination(), "notebooks")
	for _, dir := range []string{from, to, notebooks} {
		if err := os.MkdirAll(dir, 0o777); err != nil {
			return err
		}
	}
	for _, it := range nb.items {
		content, _ := os.ReadFile(filepath.Join(from, it.file)) // It may have been skipped.
		if reason := record.Files[it.file].Skipped; nb.partial && reason != "" {
			return fmt.Errorf("%s cannot be made: %s", it.file, reason)
		}
		if err := s.preserve(nb.name+"/"+it.file, content); err != nil {
			return err
		}
		if nb.partial {
			err = errors.Join(err, atomicfile.WriteBytes(filepath.Join(to, it.file), content))
		}
	}
	if nb.partial {
		return err
	}
	if err := record.write(from); err != nil {
		return err
	}
	if err := errors.Join(os.RemoveAll(to), os.Rename(from, to)); err != nil {
		return err
	}
	target := filepath.Join(notebooks, nb.name+".ipynb")
	if current, err := os.ReadFile(target); err == nil && target == nb.path && !bytes.Equal(current, nb.content) {
		fmt.Fprintf(s.Log, "%s was edited during the run, so it is left as it is\n", target)
		return nil
	}
	return atomicfile.WriteBytes(target, executed)
}
