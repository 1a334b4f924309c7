// Package atomicfile writes files so that a reader, a crash or a signal leaves either the old content or all of the
// new. It never replaces a read-only file. Package filekind decides which other files may be replaced.
package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// Fill writes the content of a file.
type Fill = func(io.Writer) error

// Bytes returns the Fill of content that is already in memory.
func Bytes(content []byte) Fill {
	return func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	}
}

// Write replaces the file at path with what fill writes. If fill fails, the old file stays and nothing is left behind.
// The folder must exist. A stream is written directly.
func Write(path string, fill Fill) error {
	var b Batch
	defer b.Discard()
	if err := b.Write(path, fill); err != nil {
		return err
	}
	return b.Commit()
}

// WriteBytes is Write for content that is already in memory.
func WriteBytes(path string, content []byte) error { return Write(path, Bytes(content)) }

// IsStream reports whether writing to path replaces nothing: it is a device, a pipe, or this program's standard
// output, as /dev/stdout is.
func IsStream(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir() && (!info.Mode().IsRegular() || isStandardOutput(info))
}

func isStandardOutput(info fs.FileInfo) bool {
	standard, err := os.Stdout.Stat()
	return err == nil && os.SameFile(info, standard)
}

// CheckWritable refuses a folder, and a file that is read-only. A rename would replace such a file without asking.
func CheckWritable(path string) error {
	info, err := os.Stat(path)
	switch {
	case err != nil || IsStream(path):
		return nil //nolint:nilerr // What is not there cannot be lost.
	case info.IsDir():
		return fmt.Errorf("cannot write %s: it is a folder; name a file in it", path)
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		_ = file.Close() // Nothing was written.
	}
	const writeBits = 0o222 // The superuser can open a file without them.
	if errors.Is(err, fs.ErrPermission) || info.Mode()&writeBits == 0 {
		return fmt.Errorf("cannot write %s: it is read-only; choose another name, or make it writable", path)
	}
	return nil
}

// Batch changes several files, all or none. Defer its Discard.
type Batch struct{ changes []change }

// change puts a finished temporary file in the place of another, or removes that one if there is no temporary file.
type change struct{ path, temporary string }

// Write prepares the new content of a file, beside it.
func (b *Batch) Write(path string, fill Fill) error {
	if err := CheckWritable(path); err != nil {
		return err
	}
	if IsStream(path) {
		return explain(path, stream(path, fill))
	}
	target := path
	if linked, err := filepath.EvalSymlinks(path); err == nil {
		target = linked
	}
	file, err := createBeside(target)
	if err != nil {
		return explain(path, err)
	}
	if old, err := os.Stat(target); err == nil {
		_ = file.Chmod(old.Mode().Perm()) // Not every file system keeps modes.
	}
	b.changes = append(b.changes, change{target, file.Name()})
	err = buffered(file, fill)
	if err == nil {
		err = file.Sync()
	}
	return explain(path, errors.Join(err, file.Close()))
}

// Remove prepares the removal of a file.
func (b *Batch) Remove(path string) error {
	b.changes = append(b.changes, change{path: path})
	return CheckWritable(path)
}

// Commit makes the changes. If one fails, it takes back those before it.
func (b *Batch) Commit() error {
	pending.Lock() // A signal waits for the renames, which take no time.
	defer pending.Unlock()
	if pending.stopped.Load() {
		return ErrStopped
	}
	var undo []func() error
	for i, c := range b.changes {
		if i < len(b.changes)-1 {
			spare := temporaryName(c.path)
			defer os.Remove(spare)
			undo = append(undo, keep(c.path, spare))
		}
		if err := c.apply(); err != nil {
			for _, restore := range slices.Backward(undo[:i]) {
				err = errors.Join(err, restore())
			}
			return explain(c.path, err)
		}
	}
	return nil
}

func (c change) apply() error {
	if c.temporary == "" {
		return os.Remove(c.path)
	}
	return os.Rename(c.temporary, c.path)
}

// keep gives a file a spare name, and returns what puts it back.
func keep(path, spare string) func() error {
	if errors.Is(os.Link(path, spare), fs.ErrNotExist) {
		return func() error { return os.Remove(path) }
	}
	return func() error { return os.Rename(spare, path) }
}

// Discard removes what was prepared and not committed.
func (b *Batch) Discard() {
	pending.Lock()
	defer pending.Unlock()
	for _, c := range b.changes {
		if c.temporary != "" {
			os.Remove(c.temporary)
			delete(pending.files, c.temporary)
		}
	}
}

func stream(path string, fill Fill) error {
	if info, err := os.Stat(path); err == nil && isStandardOutput(info) {
		return buffered(os.Stdout, fill) // Opened again, a file after >> would be overwritten from its start.
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(buffered(file, fill), file.Close())
}

func buffered(file io.Writer, fill Fill) error {
	w := bufio.NewWriterSize(stoppable{file}, 1<<16)
	if err := fill(w); err != nil {
		return err
	}
	return w.Flush()
}

func explain(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err // Its path is the temporary file's, which means nothing to a user.
	}
	switch {
	case err == nil:
		return nil
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("cannot write %s: %w; create its folder first", path, err)
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
