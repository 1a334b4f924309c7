//go:build unix

package tools_test

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

func TestEveryLinkLeadsSomewhere(t *testing.T) {
	for _, broken := range brokenLinks(t, os.DirFS(checkout(t))) {
		t.Error(broken)
	}
}

// Each link of this small checkout is broken if and only if it holds the word "gone".
func TestBrokenLinksAreFound(t *testing.T) {
	const manual = "docs/" // Apart from the names, so that this file mentions no missing page.
	files := fstest.MapFS{}
	for name, text := range map[string]string{
		manual + "a.md": "# Top\n[1](#top) [2](#gone) [3](../notebooks/n.ipynb#A-Cell) [4](../gone.svg)",
		"README.md":     "[1](" + manual + "a.md#top) [2](" + manual + "a.md#gone) [3](https://example.org/x.md)",
		"notebooks/n.ipynb": `{"cells": [{"cell_type": "markdown", "source": ["# A Cell\n", "[1](gone.md)"]},
			{"cell_type": "code", "source": ["f[0](x) // See ` + manual + `gone.md."]}]}`,
		"lib/x.go": "// See " + manual + "a.md, and " + manual + "a.md#gone.",
	} {
		files[name] = &fstest.MapFile{Data: []byte(text)}
	}
	broken := strings.Join(brokenLinks(t, files), "\n") + "\n"
	if strings.Count(broken, "\n") != 6 || len(regexp.MustCompile(`gone.*\n`).FindAllString(broken, -1)) != 6 {
		t.Errorf("want the six links to what is gone, got\n%s", broken)
	}
}

// brokenLinks checks the links of every page and notebook, and the pages that programs name.
func brokenLinks(t *testing.T, files fs.FS) (broken []string) {
	for _, name := range projectFiles(t, files) {
		prose, code := proseAndCode(t, files, name)
		for _, target := range parseMarkdown(prose).links {
			if fault := follow(t, files, name, target); fault != "" {
				broken = append(broken, fmt.Sprintf("%s links to %s: %s", name, target, fault))
			}
		}
		for _, target := range pagesNamedIn(code) {
			if fault := follow(t, files, ".", target); fault != "" {
				broken = append(broken, fmt.Sprintf("%s names %s: %s", name, target, fault))
			}
		}
	}
	return broken
}

// projectFiles lists the files of a checkout, less what make and the tools write there.
func projectFiles(t *testing.T, files fs.FS) (names []string) {
	written := []string{"bin", "build", "course", "dist"}
	err := fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == "." {
			return err
		}
		hidden := strings.HasPrefix(entry.Name(), ".") && name != ".ci"
		if entry.IsDir() && (hidden || slices.Contains(written, name)) {
			return fs.SkipDir
		}
		if entry.Type().IsRegular() {
			names = append(names, name)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return names
}

var programFile = regexp.MustCompile(`\.(go|py|sh|mk|toml|txtar)$|^Makefile$|^\.ci/`)

// proseAndCode returns a file's Markdown, and its program text. Other kinds of file have neither.
func proseAndCode(t *testing.T, files fs.FS, name string) (prose, code string) {
	extension := path.Ext(name)
	if extension != ".md" && extension != ".ipynb" && !programFile.MatchString(name) {
		return "", ""
	}
	text, err := fs.ReadFile(files, name)
	if err != nil {
		t.Fatal(err)
	}
	switch extension {
	case ".md":
		return string(text), ""
	case ".ipynb":
		return notebookCells(t, name, text)
	}
	return "", string(text)
}

// notebookCells returns the text cells of a notebook, joined, and its code cells.
func notebookCells(t *testing.T, name string, text []byte) (prose, code string) {
	var notebook struct {
		Cells []struct {
			Type   string   `json:"cell_type"`
			Source []string `json:"source"`
		} `json:"cells"`
	}
	if err := json.Unmarshal(text, &notebook); err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	for _, cell := range notebook.Cells {
		source := strings.Join(cell.Source, "") + "\n"
		if cell.Type == "markdown" {
			prose += source
		} else {
			code += source
		}
	}
	return prose, code
}

var (
	webAddress = regexp.MustCompile(`https?://\S+`)
	pageName   = regexp.MustCompile(`\bdocs/[\w-]+\.md(#[\w-]+)?`)
)

// pagesNamedIn returns each mention of a page of the manual, as in "docs/files.md#flags".
func pagesNamedIn(code string) []string {
	if !strings.Contains(code, "docs/") {
		return nil
	}
	return pageName.FindAllString(webAddress.ReplaceAllString(code, ""), -1)
}

// follow says what is wrong with a link in the file from, or nothing. Links to other sites are not followed.
func follow(t *testing.T, files fs.FS, from, target string) (fault string) {
	address, err := url.Parse(target)
	if err != nil {
		return err.Error()
	}
	if address.IsAbs() || address.Host != "" {
		return ""
	}
	name := from
	if fromTop, is := strings.CutPrefix(address.Path, "/"); is { // As GitHub, the book and `make lab` read it.
		name = fromTop
	} else if address.Path != "" {
		name = path.Join(path.Dir(from), address.Path)
	}
	if _, err := fs.Stat(files, name); err != nil {
		return "there is no such file"
	}
	if address.Fragment == "" {
		return ""
	}
	anchor := address.Fragment
	if path.Ext(name) == ".ipynb" { // Jupyter keeps a heading's capitals and punctuation.
		anchor = anchorOf(anchor)
	}
	prose, _ := proseAndCode(t, files, name)
	if !slices.Contains(parseMarkdown(prose).anchors, anchor) {
		return "there is no such heading"
	}
	return ""
}
