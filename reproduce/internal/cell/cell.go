// Package cell holds what the cells of the papers' notebooks and of the lessons do alike.
package cell

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/janpfeifer/gonb/gonbui"

	"neurofit/internal/kernelnote"
	"neurofit/lib/figure"
)

// GuardedVariable is set in a lesson's cell, whose panics another process turns into advice for the student.
const GuardedVariable = "NEUROFIT_GUARDED"

// failing lets only the first of several goroutines say why the cell fails.
var failing sync.Mutex

// Check fails the cell with one line, unless err is nil. It panics instead
// where something else reports the failure: in a lesson, and outside a notebook.
func Check(err error) {
	if err == nil {
		return
	}
	err = withFolder(err)
	if !gonbui.IsNotebook || os.Getenv(GuardedVariable) != "" {
		panic(err)
	}
	failing.Lock()
	if !kernelnote.Failure.Write(err.Error()) {
		fmt.Fprintln(os.Stderr, err)
	}
	os.Exit(1)
}

// withFolder says where a missing file was sought, unless the message has a whole path.
func withFolder(err error) error {
	hasWholePath := strings.Contains(" "+err.Error(), " "+string(filepath.Separator))
	if !errors.Is(err, fs.ErrNotExist) || hasWholePath {
		return err
	}
	return fmt.Errorf("%w (looked in %s)", err, Path("."))
}

// Path spells a reader's path out, so that a message says where we looked. It knows ~/, as a shell does.
// An empty path stays empty.
func Path(path string) string {
	if home, err := os.UserHomeDir(); err == nil && (path == "~" || strings.HasPrefix(path, "~/")) {
		return filepath.Join(home, path[1:])
	}
	if whole, err := filepath.Abs(path); err == nil && path != "" {
		return whole
	}
	return path
}

// Show displays a figure as a PNG, which viewers show even in a notebook that they do not trust.
func Show(f *figure.Figure) {
	image, err := f.PNG()
	Check(err)
	gonbui.DisplayPNG(image)
	gonbui.Sync()
}
