package catalog

import (
	"fmt"
	"path/filepath"
	"strings"

	"neurofit/internal/atomicfile"
	"neurofit/lib/figure"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// Save writes what the item's Make returned into a folder.
func (it Item) Save(dir string, made ledger.Exhibit, s scale.Scale) error {
	path := filepath.Join(dir, it.File)
	if it.IsTable() {
		return atomicfile.Write(path, made.Table.WriteCSV)
	}
	return SaveFigure(path, made.Figure, s)
}

// SaveFigure writes a figure. At the quick scale it first says in the title that the sizes are reduced.
func SaveFigure(path string, f *figure.Figure, s scale.Scale) error {
	if f == nil {
		return fmt.Errorf("there is nothing to draw in %s: the fit that it shows has failed", filepath.Base(path))
	}
	MarkScale(f, s)
	return f.Save(path)
}

// MarkScale says in a figure's title if its sizes are reduced.
func MarkScale(f *figure.Figure, s scale.Scale) {
	if s == scale.Quick {
		f.Title = strings.TrimSpace(f.Title + " (quick scale: reduced sizes)")
	}
}
