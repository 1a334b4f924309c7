package matlab

import (
	"errors"
	"slices"
	"strings"

	"neurofit/lib/recording/internal/hdf5"
	"neurofit/lib/recording/raw"
)

// ReadVersion73 reads a file saved with -v7.3. Such a file is HDF5, so the
// HDF5 library must be installed.
func ReadVersion73(name string) (*raw.File, error) {
	var w walker
	if err := hdf5.View(name, func(root hdf5.Object) error { return w.visit(root, path{}) }); err != nil {
		return nil, err
	}
	return w.file("MATLAB 7.3")
}

type walker struct {
	collector
	visits int // Bounded, since references can form a loop.
}

func (w *walker) visit(object hdf5.Object, at path) error {
	w.visits++
	if w.visits > 2*raw.MaxSignals {
		return errors.New("it has too many variables; save the recording on its own")
	}
	class := object.TextAttribute("MATLAB_class")
	if _, empty := object.NumberAttribute("MATLAB_empty"); empty || at.depth > maxDepth {
		return nil
	}
	switch {
	case object.IsGroup() && (class == "struct" || at.depth == 0):
		for _, name := range object.Names() {
			if child, ok := object.Open(name); ok && !strings.HasPrefix(name, "#") {
				if err := w.visit(child, at.field(name)); err != nil {
					return err
				}
			}
		}
	case object.HoldsNumbers() && (class == "double" || class == "single" || strings.Contains(class, "int")):
		shape := object.Shape()
		slices.Reverse(shape)
		return w.add(at, shape, func(int) ([]float64, error) { return object.Numbers() })
	default: // A cell array, or a field of an array of structures.
		references := object.References("")
		for i, reference := range references {
			if member, ok := object.Follow(reference); ok {
				if err := w.visit(member, at.member(i, len(references))); err != nil {
					return err
				}
			}
		}
	}
	return nil
}
