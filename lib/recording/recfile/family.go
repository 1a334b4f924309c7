package recfile

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"neurofit/internal/filekind"
	"neurofit/internal/num"
	"neurofit/lib/recording/internal/folder"
	"neurofit/lib/recording/internal/limit"
	"neurofit/lib/recording/raw"
)

// A family is a recording that is stored as many files: one for each sweep, or for each sweep and channel.

// mostFiles is the limit on the files of one recording.
const mostFiles = 10_000

// Files returns those that Open reads for a path: the data files of a folder, the matches of a pattern,
// or else the path itself.
func Files(path string) []string {
	listing, _ := listFamily(path)
	if len(listing.Files) == 0 {
		return []string{path}
	}
	return listing.Files
}

// AreChannels reports whether some files are the channels of one recording, and not a recording each:
// whether one of the first or last holds nothing but a current.
func AreChannels(paths []string) bool {
	const largest = 64 << 20 // Bytes. A pipe cannot be read twice, and a large file is not worth it.
	for i, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() > largest {
			return false
		}
		isSampled := i < 3 || i == len(paths)/2 || i >= len(paths)-3
		if !isSampled {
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

// IsLoneTrace reports whether a file holds a single voltage or current, as one sweep of a family may.
func IsLoneTrace(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := openOne(path)
	return err == nil && len(file.Sweeps) == 1 && onlyChannel(file.Sweeps[0]) >= 0
}

// listFamily returns no files for a path that is neither a folder nor a pattern.
func listFamily(path string) (folder.Listing, error) {
	info, err := os.Stat(path)
	switch {
	case err == nil && info.IsDir():
		listing, err := folder.Read(path)
		if err == nil && len(listing.Files) == 0 {
			err = fmt.Errorf("it is a folder with no data files%s; name the folder that holds them, "+
				"since those within it are not searched", describeOthers(", only ", listing.Others))
		}
		return listing, err
	case err != nil && folder.IsPattern(path):
		listing := folder.Match(path)
		if len(listing.Files) == 0 {
			return listing, errors.New("no such file, and none matches it as a pattern")
		}
		return listing, nil
	}
	return folder.Listing{}, nil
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
func openFamily(paths []string) (file *raw.File, others []string, err error) {
	members, file, err := openMembers(slices.SortedFunc(slices.Values(paths), folder.ByNumbers))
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
	} else {
		if file.Sweeps, err = pairChannels(voltages, currents); err != nil {
			return nil, nil, err
		}
		others = pathsOf(byRole(raw.Other))
	}
	read := filter(paths, func(path string) bool { return !slices.Contains(others, path) })
	if odd := folder.OddOnes(read); len(odd) > 0 {
		file.Notes = append(file.Notes, describeOthers("read as sweeps, though named unlike the other files: ", odd))
	}
	return file, others, nil
}

func pathsOf(members []member) (paths []string) {
	for _, m := range members {
		paths = append(paths, m.path)
	}
	return paths
}

const chooseByPattern = "choose the files with a pattern in quotes, such as 'cell/IV_*.ibw'"

// checkFamilySize refuses too many files, or too large ones, before any is read.
func checkFamilySize(paths []string) error {
	var size int64
	for _, path := range paths[:min(len(paths), mostFiles)] {
		if info, err := os.Stat(path); err == nil {
			size += info.Size()
		}
	}
	if len(paths) > mostFiles || size > limit.FileSize {
		const tooMany = "its %d files pass the limit of %d files or %d GiB; %s"
		return fmt.Errorf(tooMany, len(paths), mostFiles, limit.FileSize>>30, chooseByPattern)
	}
	return nil
}

// openMembers reads each file. It also returns their format and their notes, as a file that has no sweeps yet.
func openMembers(paths []string) ([]member, *raw.File, error) {
	if err := checkFamilySize(paths); err != nil {
		return nil, nil, err
	}
	var members []member
	var budget limit.Budget
	formats := map[string]string{} // By their first word, so that two versions of ABF are one format.
	notes := map[string]string{}   // A note is given for the first file that has it.
	for _, path := range paths {
		file, err := openOne(path)
		if err != nil {
			return nil, nil, err
		}
		if len(file.Sweeps) != 1 || slices.ContainsFunc(file.Sweeps[0].Signals, numbersSweeps) {
			const several = "%s has several sweeps, and files are joined only if each has one; name that file, or %s"
			return nil, nil, fmt.Errorf(several, filepath.Base(path), chooseByPattern)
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
		firstWord, _, _ := strings.Cut(file.Format, " ")
		formats[firstWord] = file.Format
		members = append(members, newMember(path, file.Sweeps[0]))
	}
	names := slices.Sorted(maps.Values(formats))
	if len(names) > 1 {
		const mixed = "its files are in several formats (%s), and may be copies of each other; %s"
		return nil, nil, fmt.Errorf(mixed, strings.Join(names, ", "), chooseByPattern)
	}
	return members, &raw.File{
		Format: fmt.Sprintf("%d files of %s", len(paths), names[0]),
		Notes:  slices.Sorted(maps.Values(notes)),
	}, nil
}

// numbersSweeps reports whether a column counts the sweeps of its table, and there are several.
func numbersSweeps(column raw.Signal) bool {
	values := column.Values
	if !sweepColumn.MatchString(column.Name) || column.Quantity() != raw.Other || len(values) < 2 {
		return false
	}
	return slices.IsSorted(values) && num.Finite(values...) && values[len(values)-1] >= values[0]+1
}
