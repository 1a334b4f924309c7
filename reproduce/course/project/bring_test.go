package project

import (
	"cmp"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"neurofit/reproduce/course"
	"neurofit/reproduce/course/source"
	"neurofit/reproduce/internal/checkout"
)

// workspace sets up what the kernel does, and returns the folder of the module "mine".
func workspace(t *testing.T, root string) string {
	scratch := course.Must(filepath.EvalSymlinks(t.TempDir()))
	if _, err := exec.LookPath("goimports"); err != nil {
		if output, err := run(root, "go", "build", "-o", scratch, "golang.org/x/tools/cmd/goimports"); err != nil {
			t.Fatal(err, output)
		}
		t.Setenv("PATH", os.Getenv("PATH")+string(os.PathListSeparator)+scratch)
	}
	t.Setenv("GOWORK", "")
	if output, err := run(scratch, "go", "work", "init", root); err != nil {
		t.Fatal(err, output)
	}
	must(addModule(scratch))
	return filepath.Join(scratch, "mine")
}

// studentCopy saves a notebook with other bodies for some exercises, or for all if the name is "*", and more cells.
func studentCopy(t *testing.T, solved string, bodies map[string]string, more ...string) string {
	solution := regexp.MustCompile(`(?s)// BEGIN SOLUTION\n(.*)// END SOLUTION`)
	var sources []string
	for _, c := range course.Must(source.Read(solved)) {
		body := cmp.Or(bodies[c.ID], bodies["*"], "$1")
		sources = append(sources, solution.ReplaceAllString(c.Declarations, body))
	}
	type cell struct {
		Type   string   `json:"cell_type"`
		Source []string `json:"source"`
	}
	var cells []cell
	for _, text := range slices.Concat(sources, more) {
		cells = append(cells, cell{"code", []string{text}})
	}
	path := filepath.Join(t.TempDir(), filepath.Base(solved))
	must(os.WriteFile(path, course.Must(json.Marshal(map[string][]cell{"cells": cells})), 0o600))
	return path
}

// Each report comes after a build of the package, so it also shows that the package compiles.
func TestBringSaysWhoseEachFunctionIs(t *testing.T) {
	root := course.Must(checkout.Root())
	solved, module := filepath.Join(root, "notebooks", "lessons", "2-ddf.ipynb"), workspace(t, root)
	cut := filepath.Join(t.TempDir(), "2-ddf.ipynb")
	must(os.WriteFile(cut, []byte(`{"cells": [`), 0o600))
	copyWith := func(bodies map[string]string, more ...string) string { return studentCopy(t, solved, bodies, more...) }
	for name, c := range map[string]struct {
		notebook string
		says     []string
	}{
		"solved, with a helper and broken scratch cells": {
			copyWith(map[string]string{"embed": "n += int(nothing{}.zero())\n$1"},
				"type nothing struct{}\nfunc (nothing) zero() float64 { return math.Abs(0) }",
				"func scratch() int { return undefined }", "func (", `var loud = func() int { panic("no") }()`),
			[]string{"YOUR OWN", "embed"},
		},
		"untouched": {copyWith(map[string]string{"*": "panic(check.NotWritten)"}), []string{"all OURS", "not written"}},
		"missing":   {filepath.Join(t.TempDir(), "2-ddf.ipynb"), []string{"all OURS", "not in this notebook's folder"}},
		"cut short": {cut, []string{"all OURS", "cannot be read"}},
		"wrong":     {copyWith(map[string]string{"embed": "return nil"}), []string{"PARTLY", "its check: embed"}},
		"mistyped":  {copyWith(map[string]string{"embed": "return 1"}), []string{"PARTLY", "compile: embed"}},
		"unparsed":  {copyWith(map[string]string{"embed": "for {"}), []string{"PARTLY", "syntax error: embed"}},
		"borrowed": {
			copyWith(map[string]string{"embed": "return lesson.Embed.Borrow()(voltage, n, dimension, delay)"}),
			[]string{"PARTLY", "borrows it: embed"},
		},
		"broken learn": {copyWith(nil, "func learn() { return 1 }"), []string{"PARTLY", "compile: learn"}},
	} {
		report := bring(c.notebook, solved, module)
		t.Log(report)
		for _, words := range c.says {
			if !strings.Contains(report, words) {
				t.Errorf("%s: the report lacks %q:\n%s", name, words, report)
			}
		}
	}
}
