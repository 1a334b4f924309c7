package runner

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"neurofit/reproduce/catalog"
	"neurofit/reproduce/scale"
)

func TestARunReplacesItsOwnFilesAndNoOthers(t *testing.T) {
	root, staging := t.TempDir(), t.TempDir()
	s := Settings{Root: root, Scale: scale.Quick, Log: io.Discard}
	folder := filepath.Join(s.destination(), "figures", "a")
	run := func(tables ...string) error {
		nb := notebookFile{Paper: catalog.Paper{Name: "a"}}
		record := runRecord{Files: map[string]fileRecord{}}
		_ = os.RemoveAll(filepath.Join(staging, "a"))
		writeFile(t, filepath.Join(staging, "a.ipynb"), "{}")
		for _, name := range tables {
			writeFile(t, filepath.Join(staging, "a", name), fmt.Sprintf("x,y\n%d,1\n", len(tables)))
			nb.Items = append(nb.Items, catalog.Item{File: name})
			record.Files[name] = fileRecord{}
		}
		return publish(s, nb, staging, record)
	}
	expect := func(step string, want map[string]string) {
		for name, text := range want {
			if content, _ := os.ReadFile(filepath.Join(folder, name)); string(content) != text {
				t.Errorf("%s: %s holds %q, want %q", step, name, content, text)
			}
		}
	}
	writeFile(t, filepath.Join(folder, "notes.txt"), "mine")
	if err := errors.Join(run("kept.csv", "dropped.csv"), run("kept.csv")); err != nil {
		t.Fatal(err)
	}
	expect("a second run", map[string]string{"notes.txt": "mine", "kept.csv": "x,y\n1,1\n", "dropped.csv": ""})

	writeFile(t, filepath.Join(folder, "new.csv"), "time_ms,voltage_mV\n")
	if err := run("kept.csv", "new.csv"); err == nil || !strings.Contains(err.Error(), "new.csv") {
		t.Errorf("error = %v, want one about the recording that is in the way", err)
	}
	expect("a refused run", map[string]string{"kept.csv": "x,y\n1,1\n", "new.csv": "time_ms,voltage_mV\n"})

	// `make clean` removes what the runs wrote, unless it has been edited.
	writeFile(t, filepath.Join(folder, recordFile), "edited")
	stored := filepath.Join(root, ".cache", "results", "a", strings.Repeat("f", 32)+".parquet")
	own := []string{
		"bin/my-script",
		"dist/neurofit-notes.txt",
		"build/your-recording.html",
		".cache/results/mine.parquet",
	}
	for _, name := range own {
		writeFile(t, filepath.Join(root, name), "mine")
	}
	writeFile(t, stored, "a result")
	clean := exec.CommandContext(t.Context(), "python3", "-B", "../../tools/clean.py")
	clean.Env = append(os.Environ(), "NEUROFIT_WORK="+root)
	if output, err := clean.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	expect("cleaning", map[string]string{
		"notes.txt": "mine",
		"new.csv":   "time_ms,voltage_mV\n",
		"kept.csv":  "",
		recordFile:  "edited",
	})
	for _, name := range own {
		if _, err := os.Stat(filepath.Join(root, name)); err != nil {
			t.Error(err)
		}
	}
	if _, err := os.Stat(stored); err == nil {
		t.Error("cleaning left a stored result")
	}
}
