package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestFailedWriteKeepsTheOldFile(t *testing.T) {
	dir := t.TempDir()
	path, failure := filepath.Join(dir, "out.csv"), errors.New("failed")
	if err := WriteBytes(path, []byte("old")); err != nil {
		t.Fatal(err)
	}
	err := Write(path, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<20))
		return failure
	})
	content, _ := os.ReadFile(path)
	entries, _ := os.ReadDir(dir)
	if !errors.Is(err, failure) || string(content) != "old" || len(entries) != 1 {
		t.Errorf("error %v, %d bytes, %d files", err, len(content), len(entries))
	}
}

func TestErrorNamesTheTarget(t *testing.T) {
	err := WriteBytes(filepath.Join(t.TempDir(), "absent", "out.csv"), nil)
	if err == nil || !strings.Contains(err.Error(), "out.csv") || strings.Contains(err.Error(), "partial") {
		t.Errorf("error = %v", err)
	}
}

func TestABatchChangesAllOrNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"replaced", "removed"} {
		if err := WriteBytes(name, []byte("old")); err != nil {
			t.Fatal(err)
		}
	}
	var b Batch
	content := Bytes([]byte("new"))
	if err := errors.Join(
		b.Write("replaced", content),
		b.Remove("removed"),
		b.Write("added", content),
		b.Write("last", content),
	); err != nil {
		t.Fatal(err)
	}
	if err := os.MkdirAll("last/in the way", 0o700); err != nil {
		t.Fatal(err)
	}
	err := b.Commit()
	b.Discard()
	replaced, _ := os.ReadFile("replaced")
	removed, _ := os.ReadFile("removed")
	files, _ := os.ReadDir(".")
	if err == nil || string(replaced) != "old" || string(removed) != "old" || len(files) != 3 {
		t.Errorf("error %v; the old files hold %q and %q, among %v", err, replaced, removed, files)
	}
}

func TestAReadOnlyFileStays(t *testing.T) {
	path := filepath.Join(t.TempDir(), "raw.abf")
	if err := os.WriteFile(path, []byte("old"), 0o400); err != nil {
		t.Fatal(err)
	}
	err := WriteBytes(path, []byte("new"))
	if content, _ := os.ReadFile(path); err == nil || string(content) != "old" {
		t.Errorf("error %v, and the file holds %q", err, content)
	}
}
