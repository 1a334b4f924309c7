package main

import (
	_ "embed"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

//go:embed preface.md
var preface string

// fromDocs makes the links of a text that lies two folders deep hold from docs/.
var fromDocs = strings.NewReplacer("](../../docs/", "](", "](../../", "](../")

// leadingSections open the page, in this order. The others follow by name.
var leadingSections = []string{"ddf", "rpda", "drug", "wavenet", "rmm", "dic", "cells", "batch"}

// foldersWith returns the names of the folders under root that hold a file, sorted.
func foldersWith(root, file string) ([]string, error) {
	paths, err := filepath.Glob(filepath.Join(root, "*", file))
	var names []string
	for _, path := range paths {
		names = append(names, filepath.Base(filepath.Dir(path)))
	}
	return names, err
}

// sectionNames returns the folders under root that have a text or a table, in the order of the page.
func sectionNames(root string) ([]string, error) {
	withText, textErr := foldersWith(root, "about.md")
	withTable, tableErr := foldersWith(root, "targets.csv")
	names := slices.Concat(withText, withTable)
	slices.Sort(names)
	names = slices.Compact(names)

	rank := func(name string) int {
		if place := slices.Index(leadingSections, name); place >= 0 {
			return place
		}
		return len(leadingSections)
	}
	slices.SortStableFunc(names, func(a, b string) int { return rank(a) - rank(b) })
	return names, errors.Join(textErr, tableErr)
}

// performancePage returns docs/performance.md, with a section for each folder of benchmarks under root.
func performancePage(root string) (string, error) {
	names, err := sectionNames(root)
	if err != nil {
		return "", err
	}
	var links, sections []string
	for _, name := range names {
		dir := filepath.Join(root, name)
		text, textErr := aboutText(dir)
		table, tableErr := resultsTable(dir)
		if err := errors.Join(textErr, tableErr); err != nil {
			return "", err
		}
		links = append(links, fmt.Sprintf("[%s](#%[1]s)", name))
		sections = append(sections, "\n## "+name+"\n"+text+table)
	}
	contents := "\n" + strings.Join(links, " · ") + "\n"
	return fromDocs.Replace(preface) + contents + strings.Join(sections, ""), nil
}

// aboutText returns a folder's about.md, if it has one.
func aboutText(dir string) (string, error) {
	text, err := os.ReadFile(filepath.Join(dir, "about.md"))
	if errors.Is(err, os.ErrNotExist) {
		return "", nil
	}
	return "\n" + fromDocs.Replace(string(text)), err
}

// resultsTable returns the table of a folder's last run under a line that names the machine,
// or nothing if the folder has no results.
func resultsTable(dir string) (string, error) {
	results, err := os.ReadFile(filepath.Join(dir, "results.txt"))
	if errors.Is(err, os.ErrNotExist) {
		return "", nil
	}
	targetsPath := filepath.Join(dir, "targets.csv")
	targets, targetsErr := os.ReadFile(targetsPath)
	if err := errors.Join(err, targetsErr); err != nil {
		return "", err
	}
	table, err := readMeasurements(string(results)).judge(targets)
	if err != nil {
		return "", fmt.Errorf("%s: %w", targetsPath, err)
	}
	firstLine, _, _ := strings.Cut(string(results), "\n")
	machine := strings.TrimPrefix(firstLine, "machine: ")
	return fmt.Sprintf("\n`make bench ONLY=%s`: %s.\n\n%s", filepath.Base(dir), machine, table.Markdown()), nil
}
