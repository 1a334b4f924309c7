package main

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"io"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"neurofit/cmd/neurofit/internal/page"
)

// The page's files are held to those that its own commands write, when a shell runs them.
func TestThePagesCommandsMakeItsFiles(t *testing.T) {
	const (
		name  = "-Bob's $cells.csv"
		cells = "ID,spiking_times\nquiet,[]\n=é,[0 1.1 2.2 3.3 4.4 5.5 6.6]\n=é,[.1 0 .2 .3 .4]\n"
	)
	started := make(chan string, 1)
	go func() {
		_ = page.Serve(t.Context(), 0, func(address string) { started <- address })
		close(started)
	}()
	address := <-started
	fetch := func(method, path, body string) []byte {
		request, err := http.NewRequestWithContext(t.Context(), method, address+path, strings.NewReader(body))
		stopOn(t, err)
		answer, err := http.DefaultClient.Do(request)
		stopOn(t, err)
		defer answer.Body.Close()
		content, err := io.ReadAll(answer.Body)
		stopOn(t, err)
		return bytes.TrimSpace(content)
	}
	for _, model := range []string{"stg", "da"} {
		query := "&size=2&seed=3&unit=s&simulate&name=" + url.QueryEscape(name)
		events := fetch(http.MethodPost, "runs?model="+model+query, cells)
		var last struct{ Result struct{ Run, Command string } }
		stopOn(t, json.Unmarshal(events[bytes.LastIndexByte(events, '\n')+1:], &last))

		// The second train of that ID has its members 2 and 3.
		const export = "neurofit export population.csv --cell =é --member 3 --to neuroml -o neurons"
		shell := exec.CommandContext(t.Context(), "sh", "-ec", last.Result.Command+"\n"+export)
		shell.Dir = t.TempDir()
		stopOn(t, os.WriteFile(filepath.Join(shell.Dir, name), []byte(cells), 0o600))
		if output, err := shell.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", last.Result.Command, err, output)
		}

		run := "runs/" + last.Result.Run
		archive := fetch(http.MethodGet, run+"/neurons.zip?to=neuroml&train=2&member=1", "")
		files, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
		stopOn(t, err)
		document, err := fs.ReadFile(files, "neurons/cell.nml")
		stopOn(t, err)
		table := fetch(http.MethodGet, run+"/population.csv", "")
		for file, want := range map[string][]byte{"population.csv": table, "neurons/cell.nml": document} {
			got, err := os.ReadFile(filepath.Join(shell.Dir, file))
			stopOn(t, err)
			if withoutSpelling(got) != withoutSpelling(want) {
				t.Errorf("%s: the command's %s is\n%.1500s\nand the page's\n%.1500s", model, file, got, want)
			}
		}
	}
}

// withoutSpelling leaves out what depends on how a warning spells the file's name: its start, and a checksum.
func withoutSpelling(content []byte) string {
	text, _, _ := strings.Cut(string(content), "<!-- SHA-256")
	return strings.TrimSpace(strings.NewReplacer("./-Bob", "-Bob", "'-Bob", "-Bob", "&#39;-Bob", "-Bob").Replace(text))
}

func stopOn(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
