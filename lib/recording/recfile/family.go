package recfile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"neurofit/internal/filekind"
	"neurofit/internal/num"
	"neurofit/lib/recording/internal/limit"
	"neurofit/lib/recording/raw"
)

// mostFiles is the limit on the files of one recording.
const mostFiles = 10_000

// Files returns those that Open reads for a path: the data files of a folder, the matches of a pattern, or else the path itself.
func Files(path string) []string {
	files, _, _ := listFamily(path)
	if files == nil {
		return []string{path}
	}
	return files
}

// AreChannels reports whether some files are the channels of one recording, and not a recording each:
// whether one of the first or last holds nothing but a current.
func AreChannels(paths []string) bool {
	const largest = 64 << 20 // Bytes. A pipe cannot be read twice, and a large file is not worth it.
	for i, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() > largest {
			return false
		} else if i >= 3 && i < len(paths)-3 && i != len(paths)/2 {
			continue
		}
		file, err := openOne(path)
		if err != nil || len(file.Sweeps) != 1 {
			return false
		}
		if m := newMember(path, file.Sweeps[0]); m.channel < 0 || m.role == raw.Current {
			return m.role == raw.Current
		}
	}
	return false
}

// listFamily returns nothing for a path that is neither a folder nor a pattern.
func listFamily(path string) (files, others []string, err error) {
	switch info, err := os.Stat(path); {
	case err == nil && info.IsDir():
		entries, err := os.ReadDir(path)
		if err != nil {
			return nil, nil, err
		}
		for _, entry := range entries {
			files = append(files, filepath.Join(path, entry.Name()))
		}
		files, others = recordingsAmong(files)
		files, documents := dataFiles(files)
		if others = append(others, documents...); len(files) == 0 {
			return nil, nil, fmt.Errorf("it is a folder with no data files%s; name the folder that holds them, "+
				"since those within it are not searched", describeOthers(", only ", others))
		}
		return files, others, nil
	case err == nil || !strings.ContainsAny(path, "*?["):
		return nil, nil, nil
	default:
		pattern := path
		if folder, err := os.Stat(filepath.Dir(path)); err == nil && folder.IsDir() { // Its name may hold brackets.
			pattern = filepath.Join(globSigns.ReplaceAllString(filepath.Dir(path), "[$0]"), filepath.Base(path))
		}
		files, _ = filepath.Glob(pattern) // A malformed pattern matches nothing.
		if files, others = recordingsAmong(files); len(files) == 0 {
			return nil, nil, errors.New("no such file, and none matches it as a pattern")
		}
	}
	return files, others, nil
}

var (
	globSigns = regexp.MustCompile(`[*?[]`)
	digits    = regexp.MustCompile(`\d+`)
	noData    = regexp.MustCompile(`(?i)\.(png|jpe?g|tiff?|svg|pdf|html?|md|docx?|xlsx?|json|toml|model|log|ini|db|zip|py|m|ipynb|sha256)$|~$`)
)

// recordingsAmong sets aside folders, and the forecasts that lie among other files. It passes over hidden files.
func recordingsAmong(paths []string) (files, others []string) {
	var forecasts []string
	for _, path := range paths {
		switch info, err := os.Stat(path); {
		case strings.HasPrefix(filepath.Base(path), "."), strings.HasPrefix(filepath.Base(path), "~$"): // The second is Excel's lock.
		case err == nil && !info.Mode().IsRegular(), filekind.Trials.Holds(path), filekind.Probability.Holds(path):
			others = append(others, path)
		case filekind.Forecast.Holds(path):
			forecasts = append(forecasts, path)
		default:
			files = append(files, path)
		}
	}
	if len(files) == 0 {
		return forecasts, others
	}
	return files, append(others, forecasts...)
}

// describeOthers lists paths that are not read, after some words. It returns "" if there are none.
func describeOthers(before string, paths []string) string {
	var names []string
	for _, path := range slices.Sorted(slices.Values(paths)) {
		name := filepath.Base(path)
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			name = "the folder " + name
		} else if filekind.Forecast.Holds(path) {
			name = "the forecast " + name
		}
		names = append(names, name)
	}
	if names == nil {
		return ""
	}
	return before + enumerate(names)
}

// oddOnes returns the files whose names, numbers aside, are like no other's, if most names are.
func oddOnes(paths []string) []string {
	stem := func(path string) string { return digits.ReplaceAllString(filepath.Base(path), "#") }
	alike := map[string]int{}
	for _, path := range paths {
		alike[stem(path)]++
	}
	odd := filter(paths, func(path string) bool { return alike[stem(path)] == 1 })
	if 2*len(odd) >= len(paths) {
		return nil
	}
	return odd
}

// dataFiles sets aside what lies beside the sweeps in a folder: documents, files of a rare kind, and those with no number among numbered ones.
func dataFiles(paths []string) (files, others []string) {
	files = filter(paths, func(path string) bool { return !noData.MatchString(path) })
	numbered := filter(files, func(path string) bool { return digits.MatchString(filepath.Base(path)) })
	if 2*len(numbered) > len(files) {
		files = numbered
	}
	kind := func(path string) string { return digits.ReplaceAllString(strings.ToLower(filepath.Ext(path)), "") }
	kinds, most := map[string]int{}, 0
	for _, path := range files {
		kinds[kind(path)]++
		most = max(most, kinds[kind(path)])
	}
	files = filter(files, func(path string) bool { return 2*kinds[kind(path)] > most })
	return files, filter(paths, func(path string) bool { _, found := slices.BinarySearch(files, path); return !found })
}

// byNumbers orders names as people do, with sweep2 before sweep10.
func byNumbers(a, b string) int {
	padded := func(name string) string {
		return digits.ReplaceAllStringFunc(name, func(number string) string { return fmt.Sprintf("%020s", number) })
	}
	return cmp.Or(cmp.Compare(padded(a), padded(b)), cmp.Compare(a, b))
}

// member is one file of a family.
type member struct {
	path string
	raw.Sweep
	channel int          // Its one signal other than the time, or -1 if it has several.
	role    raw.Quantity // Of that signal.
}

func (m member) name() string { return filepath.Base(m.path) }

// openFamily reads files of one sweep each, or of one channel of one sweep, as one recording.
// It also returns the files that hold neither channel.
func openFamily(paths []string) (_ *raw.File, others []string, _ error) {
	members, file, err := openMembers(slices.SortedFunc(slices.Values(paths), byNumbers))
	if err != nil {
		return nil, nil, err
	}
	byRole := func(role raw.Quantity) []member {
		return filter(members, func(m member) bool { return m.role == role })
	}
	voltages, currents := byRole(raw.Voltage), byRole(raw.Current)
	if len(voltages) == 0 || len(currents) == 0 {
		for _, m := range members {
			file.Sweeps = append(file.Sweeps, m.alone())
		}
	} else if file.Sweeps, err = pairChannels(voltages, currents); err != nil {
		return nil, nil, err
	} else {
		for _, m := range byRole(raw.Other) {
			others = append(others, m.path)
		}
	}
	if odd := oddOnes(filter(paths, func(path string) bool { return !slices.Contains(others, path) })); len(odd) > 0 {
		file.Notes = append(file.Notes, describeOthers("read as sweeps, though named unlike the other files: ", odd))
	}
	return file, others, nil
}

func openMembers(paths []string) ([]member, *raw.File, error) {
	const remedy = "choose the files with a pattern in quotes, such as 'cell/IV_*.ibw'"
	var size int64
	for _, path := range paths[:min(len(paths), mostFiles)] {
		if info, err := os.Stat(path); err == nil {
			size += info.Size()
		}
	}
	if len(paths) > mostFiles || size > limit.FileSize {
		return nil, nil, fmt.Errorf("its %d files pass the limit of %d files or %d GiB; %s", len(paths), mostFiles, limit.FileSize>>30, remedy)
	}
	var members []member
	var budget limit.Budget
	formats, notes := map[string]string{}, map[string]string{} // A note is given for the first file that has it.
	for _, path := range paths {
		file, err := openOne(path)
		if err != nil {
			return nil, nil, err
		} else if len(file.Sweeps) != 1 || slices.ContainsFunc(file.Sweeps[0].Signals, numbersSweeps) {
			return nil, nil, fmt.Errorf("%s has several sweeps, and files are joined only if each has one; name that file, or %s",
				filepath.Base(path), remedy)
		}
		for _, signal := range file.Sweeps[0].Signals {
			if err := budget.Spend(1, int64(len(signal.Values))); err != nil {
				return nil, nil, err
			}
		}
		for _, note := range file.Notes {
			if notes[note] == "" {
				notes[note] = filepath.Base(path) + ": " + note
			}
		}
		formats[strings.Fields(file.Format + " -")[0]] = file.Format
		members = append(members, newMember(path, file.Sweeps[0]))
	}
	names := slices.Sorted(maps.Values(formats))
	if len(names) > 1 {
		return nil, nil, fmt.Errorf("its files are in several formats (%s), and may be copies of each other; %s", strings.Join(names, ", "), remedy)
	}
	return members, &raw.File{Format: fmt.Sprintf("%d files of %s", len(paths), names[0]), Notes: slices.Sorted(maps.Values(notes))}, nil
}

func numbersSweeps(column raw.Signal) bool {
	values := column.Values
	return sweepColumn.MatchString(column.Name) && column.Quantity() == raw.Other && len(values) > 1 &&
		slices.IsSorted(values) && num.Finite(values...) && values[len(values)-1] >= values[0]+1
}
