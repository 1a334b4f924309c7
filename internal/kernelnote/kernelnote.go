// Package kernelnote passes short texts between the notebooks' kernel and the
// program of the cell that it is running. Each is a file in a folder of the kernel's.
package kernelnote

import (
	"os"
	"path/filepath"
)

// Variable is the environment variable in which the kernel names the folder.
const Variable = "NEUROFIT_NOTES"

// Note is one kind of text. The kernel resets all of them before each cell.
type Note string

// The notes.
const (
	Failure  Note = "failure"  // From the cell: why it is about to fail.
	Progress Note = "progress" // From the cell: how far it is.
	Stale    Note = "stale"    // From the kernel: a changed declaration that is not in force.
)

// Write replaces the note, and reports whether there is a kernel to read it.
func (n Note) Write(text string) bool {
	path := n.path()
	return path != "" && os.WriteFile(path+".new", []byte(text), 0o600) == nil && os.Rename(path+".new", path) == nil
}

// Read returns the note, or "" if there is none.
func (n Note) Read() string {
	text, _ := os.ReadFile(n.path())
	return string(text)
}

func (n Note) path() string {
	if folder := os.Getenv(Variable); folder != "" {
		return filepath.Join(folder, string(n))
	}
	return ""
}
