// Package folder picks out the files of one recording from those that lie together, and pairs each voltage's file
// with its current's. It reads no samples: package recfile decides what a file holds.
package folder

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"neurofit/internal/filekind"
)

// Listing divides some paths into the files to read and the rest. Hidden files are in neither.
type Listing struct{ Files, Others []string }

// Read lists a folder, but not the folders within it.
func Read(path string) (Listing, error) {
	entries, err := os.ReadDir(path)
	if err != nil {
		return Listing{}, err
	}
	var paths []string
	for _, entry := range entries {
		paths = append(paths, filepath.Join(path, entry.Name()))
	}
	listing := Among(paths)
	files, documents := dataFiles(listing.Files)
	return Listing{Files: files, Others: append(listing.Others, documents...)}, nil
}

var globSigns = regexp.MustCompile(`[*?[]`)

// IsPattern reports whether a path holds one of the signs of a pattern, such as the star in cell/IV_*.ibw.
func IsPattern(path string) bool { return globSigns.MatchString(path) }

// Match lists what a pattern matches. A malformed one matches nothing.
func Match(pattern string) Listing {
	parent := filepath.Dir(pattern)
	if info, err := os.Stat(parent); err == nil && info.IsDir() { // Then any brackets in its name are no pattern.
		pattern = filepath.Join(globSigns.ReplaceAllString(parent, "[$0]"), filepath.Base(pattern))
	}
	paths, _ := filepath.Glob(pattern)
	return Among(paths)
}

// Among sets aside folders, tables of results, and the forecasts that lie among other files.
func Among(paths []string) Listing {
	var listing Listing
	var forecasts []string
	for _, path := range paths {
		if isHidden(path) {
			continue
		}
		info, err := os.Stat(path)
		isNoFile := err == nil && !info.Mode().IsRegular()
		switch {
		case isNoFile, isTableOfResults(path):
			listing.Others = append(listing.Others, path)
		case filekind.Forecast.Holds(path):
			forecasts = append(forecasts, path)
		default:
			listing.Files = append(listing.Files, path)
		}
	}
	if len(listing.Files) == 0 {
		listing.Files = forecasts
	} else {
		listing.Others = append(listing.Others, forecasts...)
	}
	return listing
}

func isTableOfResults(path string) bool {
	return filekind.Trials.Holds(path) || filekind.Probability.Holds(path)
}

// isHidden is true also of the lock that Excel puts beside an open file.
func isHidden(path string) bool {
	name := filepath.Base(path)
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$")
}

var (
	digits = regexp.MustCompile(`\d+`)
	// document matches the names of pictures, notes, programs and an editor's backups.
	document = regexp.MustCompile(`(?i)\.(png|jpe?g|tiff?|svg|pdf|html?|md|docx?|xlsx?|json|toml|model|` +
		`log|ini|db|zip|py|m|ipynb|sha256)$|~$`)
)

// dataFiles sets aside what lies beside the sweeps in a folder: documents, files with no number among numbered ones,
// and files of a rare kind. The paths are sorted.
func dataFiles(paths []string) (files, others []string) {
	files = without(paths, document.MatchString)

	hasNoNumber := func(path string) bool { return !digits.MatchString(filepath.Base(path)) }
	if numbered := without(files, hasNoNumber); 2*len(numbered) > len(files) {
		files = numbered
	}

	counts, most := map[string]int{}, 0 // Of the files of each kind, and of the commonest.
	for _, path := range files {
		counts[kindOf(path)]++
		most = max(most, counts[kindOf(path)])
	}
	files = without(files, func(path string) bool { return 2*counts[kindOf(path)] <= most })

	isKept := func(path string) bool {
		_, found := slices.BinarySearch(files, path)
		return found
	}
	return files, without(paths, isKept)
}

// kindOf returns the extension without its digits, so that .001 and .002 are of one kind.
func kindOf(path string) string {
	extension := strings.ToLower(filepath.Ext(path))
	return digits.ReplaceAllString(extension, "")
}

// OddOnes returns the files whose names, numbers aside, are like no other's. If half or more are, it returns none.
func OddOnes(paths []string) []string {
	stem := func(path string) string { return digits.ReplaceAllString(filepath.Base(path), "#") }
	alike := map[string]int{}
	for _, path := range paths {
		alike[stem(path)]++
	}
	odd := without(paths, func(path string) bool { return alike[stem(path)] > 1 })
	if 2*len(odd) >= len(paths) {
		return nil
	}
	return odd
}

// ByNumbers orders names as people do, with sweep2 before sweep10.
func ByNumbers(a, b string) int {
	padded := func(name string) string {
		return digits.ReplaceAllStringFunc(name, func(number string) string { return fmt.Sprintf("%020s", number) })
	}
	return cmp.Or(cmp.Compare(padded(a), padded(b)), cmp.Compare(a, b))
}

func without(paths []string, drop func(path string) bool) []string {
	return slices.DeleteFunc(slices.Clone(paths), drop)
}

// note matches the names that people give to a text about their data.
var note = regexp.MustCompile(`(?i)^(readme|licen[cs]e|notes?|metadata)(\.|$)`)

// Cells lists a folder in which each file, and each folder, is a recording of its own. Both lists are ByNumbers.
func Cells(path string) (cells, others []string, err error) {
	entries, err := os.ReadDir(path)
	for _, entry := range entries {
		name := filepath.Join(path, entry.Name())
		info, statErr := os.Stat(name)
		isFolder := statErr == nil && info.IsDir()
		isText := document.MatchString(name) || note.MatchString(entry.Name())
		switch {
		case isHidden(name), entry.Name() == "__MACOSX":
		case !isFolder && (isText || filekind.Forecast.Holds(name) || isTableOfResults(name)):
			others = append(others, name)
		default:
			cells = append(cells, name)
		}
	}
	slices.SortFunc(cells, ByNumbers)
	slices.SortFunc(others, ByNumbers)
	return cells, others, err
}
