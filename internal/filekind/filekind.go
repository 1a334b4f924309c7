// Package filekind keeps a writer from replacing any file but one of the kind that it writes: a model by a model, a
// forecast by a forecast, and a recording by neither. A file's kind is told by its content, never by its name.
package filekind

import (
	"fmt"
	"io"
	"os"

	"neurofit/internal/atomicfile"
)

// Kind is a sort of file that neurofit writes.
type Kind struct {
	Name string // With its article, as in "a model".
	// Fits gets the first and the last few kB of a file.
	Fits func(head, tail []byte) bool
}

// Anything is the kind to give where the user has asked to replace a file, whatever it holds.
var Anything = Kind{"a file", func(_, _ []byte) bool { return true }}

// Holds reports whether the file at path is of this kind.
func (k Kind) Holds(path string) bool {
	const reach = 8 << 10 // Bytes.
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() { // Reading a pipe would empty it.
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	head, headErr := io.ReadAll(io.NewSectionReader(file, 0, reach))
	tail, tailErr := io.ReadAll(io.NewSectionReader(file, max(info.Size()-reach, 0), reach))
	return headErr == nil && tailErr == nil && k.Fits(head, tail)
}

// OtherKindError refuses to replace a file.
type OtherKindError struct {
	Path string
	Kind Kind // That was to be written.
}

func (e *OtherKindError) Error() string {
	return fmt.Sprintf("%s exists and is not %s that neurofit wrote, so it is left as it is; choose another name",
		e.Path, e.Kind.Name)
}

// Check reports why a file of this kind may not be written at path. An empty file has nothing to lose.
func (k Kind) Check(path string) error {
	if err := atomicfile.CheckWritable(path); err != nil {
		return err
	}
	if info, err := os.Stat(path); err == nil && info.Size() > 0 && !atomicfile.IsStream(path) && !k.Holds(path) {
		return &OtherKindError{path, k}
	}
	return nil
}

// Write is atomicfile.Write, after Check.
func (k Kind) Write(path string, fill atomicfile.Fill) error {
	if err := k.Check(path); err != nil {
		return err
	}
	return atomicfile.Write(path, fill)
}
