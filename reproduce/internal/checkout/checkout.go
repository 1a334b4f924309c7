// Package checkout finds the source tree from which a program was built, and the folders to which it may write.
package checkout

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"golang.org/x/mod/modfile"
)

// Root returns the folder that holds neurofit's go.mod.
func Root() (string, error) {
	_, source, _, _ := runtime.Caller(0)
	working, _ := os.Getwd() // A build with -trimpath does not know its source.
	for _, dir := range []string{filepath.Dir(source), os.Getenv("NEUROFIT_CHECKOUT"), working} {
		for ; filepath.IsAbs(dir) && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
			content, err := os.ReadFile(filepath.Join(dir, "go.mod"))
			if err == nil && modfile.ModulePath(content) == "neurofit" {
				return dir, nil
			}
		}
	}
	return "", errors.New("cannot find the neurofit checkout; run this from inside it")
}

// WorkVariable names the folder that takes the checkout's place for all that is
// written. tools/environment.sh sets it for a user who may not write there.
const WorkVariable = "NEUROFIT_WORK"

// Work returns the folder under which this user writes.
func Work() (string, error) {
	if dir := os.Getenv(WorkVariable); dir != "" {
		return filepath.Abs(dir)
	}
	return Root()
}

// Folders returns where to look for files of one kind, and first of them the
// one to write to. An environment variable may name it; otherwise it is the
// given one under Work. A user with a Work of their own also reads the checkout's.
func Folders(variable, fallback string) ([]string, error) {
	root, rootErr := Root()
	work, err := Work()
	if named := os.Getenv(variable); named != "" {
		dir, err := filepath.Abs(named)
		if work == root || writable(dir) {
			return []string{dir}, err
		}
		return []string{filepath.Join(work, fallback), dir}, err
	}
	return slices.Compact([]string{filepath.Join(work, fallback), filepath.Join(root, fallback)}), cmp.Or(err, rootErr)
}

func writable(dir string) bool {
	_ = os.MkdirAll(dir, 0o777) // If that fails, so does the probe.
	probe, err := os.MkdirTemp(dir, ".probe-")
	return err == nil && os.Remove(probe) == nil
}
