package runner_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"neurofit/reproduce/ledger"
)

// Students keep copies of the notebooks, so whatever those call must stay.
func TestReleasedNotebooksStillCompile(t *testing.T) {
	folders, err := filepath.Glob("testdata/released/*")
	if err != nil || len(folders) != 8 {
		t.Fatalf("found %v (%v)", folders, err)
	}
	build := exec.CommandContext(t.Context(), "go", "build")
	for _, folder := range folders {
		build.Args = append(build.Args, "./"+folder)
	}
	if output, err := build.CombinedOutput(); err != nil {
		t.Errorf("%v:\n%s", err, output)
	}
}

func TestTheREADMECountsTheCommittedLedger(t *testing.T) {
	claims, err := ledger.Load("../../figures")
	if err != nil {
		t.Fatal(err)
	}
	page, err := os.ReadFile("../../README.md")
	if want := claims.Headline().Markdown(); err != nil || !strings.Contains(string(page), want) {
		t.Errorf("README.md needs this table (%v):\n%s", err, want)
	}
}
