package runner

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"neurofit/internal/atomicfile"
	"neurofit/internal/filekind"
)

// writtenList names what runs have written under build/, in the format of sha256sum. `make clean` goes by it.
const writtenList = ".written.sha256"

// write replaces files by path, all or none, and each only by one of its kind. No content removes a file.
func (s Settings) write(files map[string][]byte) error {
	var batch atomicfile.Batch
	defer batch.Discard()
	for _, path := range slices.Sorted(maps.Keys(files)) {
		if err := addTo(&batch, path, files[path]); err != nil {
			return err
		}
	}
	if err := batch.Commit(); err != nil {
		return err
	}
	return s.noteWritten(files)
}

func addTo(batch *atomicfile.Batch, path string, content []byte) error {
	if content == nil {
		if _, err := os.Stat(path); err != nil || filepath.Ext(path) == ".svg" && !filekind.Figure.Holds(path) {
			return nil //nolint:nilerr // It is gone already, or a reader has edited it.
		}
		return batch.Remove(path)
	}
	err := filekind.Like(content).Check(path)
	if errors.As(err, new(*filekind.OtherKindError)) {
		return fmt.Errorf("%s is not as a run writes it, so nothing was replaced; move it aside, and run again", path)
	}
	if err := errors.Join(err, os.MkdirAll(filepath.Dir(path), 0o777)); err != nil {
		return err
	}
	return batch.Write(path, atomicfile.Bytes(content))
}

func (s Settings) noteWritten(files map[string][]byte) error {
	build := filepath.Join(cmp.Or(s.Work, s.Root), "build")
	var lines bytes.Buffer
	for path, content := range files {
		if inside, err := filepath.Rel(build, path); err == nil && filepath.IsLocal(inside) && content != nil {
			fmt.Fprintf(&lines, "%x  %s\n", sha256.Sum256(content), filepath.ToSlash(inside))
		}
	}
	if lines.Len() == 0 {
		return nil
	}
	list, err := os.OpenFile(filepath.Join(build, writtenList), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return err
	}
	_, err = lines.WriteTo(list)
	return errors.Join(err, list.Close())
}
