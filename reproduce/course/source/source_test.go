package source_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"neurofit/reproduce/course/source"
)

// The rules are those of GoNB's tutorial: declarations carry over, the latest wins, and %% begins main.
func TestAFileHoldsWhatTheKernelWouldRemember(t *testing.T) {
	const notebook = `{"cells": [
		{"cell_type": "markdown", "source": ["func prose() {}"]},
		{"cell_type": "code", "source": ["!echo shell\n", "%noautoget"]},
		{"cell_type": "code", "source": ["func f() int { return 1 }\n", "const c = 2\n", "%%\n", "inMain()"]},
		{"cell_type": "code", "source": ["func broken( {"]},
		{"cell_type": "code", "source": ["import \"fmt\"\n", "func f() int { return 3 }"],
			"metadata": {"nbgrader": {"grade_id": "f", "solution": true}}}]}`
	path := filepath.Join(t.TempDir(), "lesson.ipynb")
	if err := os.WriteFile(path, []byte(notebook), 0o600); err != nil {
		t.Fatal(err)
	}
	cells, err := source.Read(path)
	if err != nil {
		t.Fatal(err)
	}
	got := strings.Join(strings.Fields(source.File("p", cells)), " ")
	if want := `package p import "fmt" const c = 2 func f() int { return 3 }`; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if cells[1].Main != "inMain()" || cells[1].IsExercise || !cells[3].IsExercise || cells[3].ID != "f" {
		t.Errorf("the cells are %+v", cells)
	}
}
