package export

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"neurofit/internal/atomicfile"
)

// Bundle is the files of an export.
type Bundle struct {
	Files    map[string][]byte // By name.
	Warnings []string
	// Force lets a write replace files that were edited, or are the user's own. Read-only files still stay.
	Force bool
}

// mark stands in the head of a bundle's main file and of its mechanisms.
const mark = "Written by neurofit export"

// ErrNotOurs refuses to replace a file that is not as an export wrote it.
var ErrNotOurs = errors.New("nothing was written; move that aside, or choose another name")

// listName names the file in which a folder remembers what an export wrote, in the format of sha256sum.
// A folder may hold one export for each simulator.
func (b Bundle) listName() string {
	if b.Files[neuroMLFile] != nil {
		return ".neurofit-neuroml.sha256"
	}
	return ".neurofit-neuron.sha256"
}

func digest(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

// list returns the content of the file that listName names.
func (b Bundle) list() (content []byte) {
	for _, name := range slices.Sorted(maps.Keys(b.Files)) {
		content = fmt.Appendf(content, "%s  %s\n", digest(b.Files[name]), name)
	}
	return content
}

// readList returns the digest of each file of the earlier export, by name.
func readList(path string) map[string]string {
	content, _ := os.ReadFile(path) // Without it, no file is known to be ours.
	digests := map[string]string{}
	for line := range strings.Lines(string(content)) {
		sum, name, ok := strings.Cut(strings.TrimSpace(line), "  ")
		if ok && name == filepath.Base(name) { // A name with a folder in it is none of ours.
			digests[name] = sum
		}
	}
	return digests
}

// Write puts the files in a folder, which it creates. It writes all of them or none. It replaces, or removes, the files
// of an earlier export that are still as that wrote them, and touches no other.
func (b Bundle) Write(folder string) error {
	_, err := os.Stat(folder)
	isNew := err != nil
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return fmt.Errorf("cannot make the folder %s: %w; choose another name", folder, errors.Unwrap(err))
	}
	err = b.writeInto(folder)
	if err != nil && isNew {
		os.Remove(folder)
	}
	return err
}

func (b Bundle) writeInto(folder string) error {
	earlier := readList(filepath.Join(folder, b.listName()))
	if err := b.checkFolder(folder, earlier); err != nil {
		return err
	}
	var batch atomicfile.Batch
	defer batch.Discard()
	for _, name := range slices.Sorted(maps.Keys(b.Files)) {
		if err := batch.Write(filepath.Join(folder, name), atomicfile.Bytes(b.Files[name])); err != nil {
			return err
		}
	}
	for name, sum := range earlier { // Remove what only the earlier export had.
		path := filepath.Join(folder, name)
		content, err := os.ReadFile(path)
		isUntouched := err == nil && digest(content) == sum
		if b.Files[name] != nil || !isUntouched {
			continue
		}
		if err := batch.Remove(path); err != nil {
			return err
		}
	}
	if err := batch.Write(filepath.Join(folder, b.listName()), atomicfile.Bytes(b.list())); err != nil {
		return err
	}
	return batch.Commit()
}

// checkFolder names every file whose content the export would destroy.
func (b Bundle) checkFolder(folder string, earlier map[string]string) error {
	var problems []string
	for _, name := range slices.Sorted(maps.Keys(b.Files)) {
		content, err := os.ReadFile(filepath.Join(folder, name))
		switch {
		case b.Force || errors.Is(err, fs.ErrNotExist) || bytes.Equal(content, b.Files[name]):
			continue
		case earlier[name] == "":
			problems = append(problems, "a file "+name+" of its own")
		case earlier[name] != digest(content):
			problems = append(problems, "a file "+name+" that was edited after the last export")
		}
	}
	if problems != nil {
		return fmt.Errorf("%s has %s, so %w", folder, strings.Join(problems, ", and "), ErrNotOurs)
	}
	return nil
}

// WriteZip writes an archive that unpacks to the folder that Write would make.
func (b Bundle) WriteZip(w io.Writer, folder string) error {
	files := maps.Clone(b.Files)
	files[b.listName()] = b.list()
	archive := zip.NewWriter(w)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		header := &zip.FileHeader{Name: folder + "/" + name, Method: zip.Deflate, Modified: time.Now()}
		file, err := archive.CreateHeader(header)
		if err != nil {
			return err
		}
		if _, err := file.Write(files[name]); err != nil {
			return err
		}
	}
	return archive.Close()
}

// WriteNeuroML writes the NeuroML document alone. It replaces only such a document that is still as it was written.
func (b Bundle) WriteNeuroML(path string) error {
	old, err := os.Stat(path)
	hasContent := err == nil && old.Mode().IsRegular() && old.Size() > 0
	if hasContent && !b.Force {
		if content, _ := os.ReadFile(path); !isSealed(content) {
			return fmt.Errorf("%s is not as an export wrote it, so %w", path, ErrNotOurs)
		}
	}
	return atomicfile.WriteBytes(path, b.Files[neuroMLFile])
}

const sealStart = "<!-- SHA-256 of the lines above: "

// seal ends an XML document with its own digest, by which an edit shows.
func seal(document []byte) []byte {
	return fmt.Appendf(slices.Clip(document), "%s%s -->\n", sealStart, digest(document))
}

func isSealed(content []byte) bool {
	end := bytes.LastIndex(content, []byte(sealStart))
	return end >= 0 && bytes.Equal(content, seal(content[:end]))
}
