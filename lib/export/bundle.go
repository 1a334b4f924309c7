package export

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"neurofit/internal/atomicfile"
	"neurofit/lib/recording"
)

// Bundle is the files of an export.
type Bundle struct {
	Files    map[string][]byte // By name.
	Warnings []string
}

// mark stands in the head of a bundle's main file and of its mechanisms, and so tells an earlier export from the user's own work.
const mark = "Written by neurofit export"

// Write puts the files in a folder, which it creates. It replaces an earlier export of the same kind, but no other file.
func (b Bundle) Write(folder string) error {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return fmt.Errorf("cannot make the folder %s: %w; choose another name", folder, errors.Unwrap(err))
	}
	names := slices.Sorted(maps.Keys(b.Files))
	main := "model.json"
	if b.Files[NeuroMLFile] != nil {
		main = NeuroMLFile
	}
	again := isMarked(filepath.Join(folder, main))
	for _, name := range names {
		if _, err := os.Lstat(filepath.Join(folder, name)); !again && !errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("%s has a file %s of its own, which the export would replace; choose another folder", folder, name)
		}
	}
	for _, name := range slices.Concat([]string{main}, names) { // The main file first, so that an interrupted export can be repeated.
		if err := atomicfile.WriteBytes(filepath.Join(folder, name), b.Files[name]); err != nil {
			return err
		}
	}
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		if main != NeuroMLFile && filepath.Ext(path) == ".mod" && b.Files[entry.Name()] == nil && again && isMarked(path) {
			err = errors.Join(err, os.Remove(path))
		}
	}
	return err
}

func isMarked(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	head := make([]byte, 256)
	n, _ := file.Read(head)
	return bytes.Contains(head[:n], []byte(mark))
}

func exact(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

func table(rows [][]string) []byte {
	var text bytes.Buffer
	_ = csv.NewWriter(&text).WriteAll(rows) // A buffer takes everything.
	return text.Bytes()
}

// referenceTable writes traces as `neurofit convert` would, with the voltage to 0.1 µV.
func referenceTable(sweeps ...recording.Recording) []byte {
	rows := [][]string{{"time_ms", "current_" + string(sweeps[0].Unit), "voltage_mV", "sweep"}}
	for k, r := range sweeps {
		for i, v := range r.Voltage {
			rows = append(rows, []string{fmt.Sprintf("%.10g", r.Time(i)), exact(r.Current[i]), fmt.Sprintf("%.4f", v), strconv.Itoa(k)})
		}
	}
	return table(rows)
}
