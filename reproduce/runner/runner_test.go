package runner

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"neurofit/reproduce/internal/journal"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

const (
	drawFigure = `f := figure.New(1, 1); f.Panel(0, 0).Trace(0, 1, []float64{1, 2}, figure.Style{}); out.Figure("fig01.svg", f); `
	judge      = `out.Claims(ledger.Claim{ID: string(out) + "-x"}.Judge(ledger.Measured("x", %v, ledger.AtLeast(2)).Against("nothing", %d))); `
)

func writeFile(t *testing.T, path, content string) {
	if os.MkdirAll(filepath.Dir(path), 0o700) != nil || os.WriteFile(path, []byte(content), 0o600) != nil {
		t.Fatal("cannot write", path)
	}
}

// addNotebook writes a notebook of one Go cell that must draw fig01.svg.
func addNotebook(t *testing.T, root, name, body string) {
	cell := func(id, text string) string {
		quoted, _ := json.Marshal(text)
		return fmt.Sprintf(`{"cell_type": "code", "id": %q, "metadata": {}, "outputs": [], "execution_count": null, "source": %s}`, id, quoted)
	}
	program := fmt.Sprintf(`import (
	"neurofit/lib/figure"
	"neurofit/reproduce/ledger"
	nb "neurofit/reproduce/notebook"
	"neurofit/reproduce/seed"
)
var _ = seed.For
const out = nb.Output(%q)
%%%%
%s`, name, body)
	writeFile(t, filepath.Join(root, "notebooks", name+".ipynb"), fmt.Sprintf(
		`{"nbformat": 4, "nbformat_minor": 5, "metadata": {"kernelspec": {"name": "neurofit", "display_name": "Go"}}, "cells": [%s, %s, %s]}`,
		`{"cell_type": "markdown", "id": "title", "metadata": {}, "source": "Title"}`, cell("setup", "!neurofit-kernel link\n%noautoget"), cell("work", program)))
	writeFile(t, filepath.Join(root, "reproduce", name, "figures.csv"), "file,item,caption\nfig01.svg,Fig. 1,A line.\n")
}

func needKernel(t *testing.T) {
	if _, err := exec.LookPath("neurofit-kernel"); err != nil {
		t.Skip("the GoNB kernel is not installed; `make test` installs it")
	}
}

func TestRunInTheRealKernel(t *testing.T) {
	needKernel(t)
	root := t.TempDir()
	addNotebook(t, root, "panics", drawFigure+`panic("the cell broke")`)
	addNotebook(t, root, "forgets", fmt.Sprintf(judge, 2, 0))
	addNotebook(t, root, "regresses", drawFigure+fmt.Sprintf(judge, 1, 0))
	addNotebook(t, root, "vacuous", drawFigure+fmt.Sprintf(judge, 2, 3))
	addNotebook(t, root, "sound", drawFigure+fmt.Sprintf(judge, 2, 0))
	writeFile(t, filepath.Join(root, "figures", "panics", "fig01.svg"), "the old figure")
	writeFile(t, filepath.Join(root, "figures", "claims.csv"), "id,method,item,claim,paper,ours,criterion,verdict,data,scale\n"+
		"regresses-x,regresses,,,,x = 2,,reproduced,,standard\nsound-x,sound,,,,x = 2,,reproduced,,standard\n")

	err := Run(t.Context(), Settings{Root: root, Scale: scale.Standard, Log: io.Discard})
	if err == nil || strings.Contains(err.Error(), "sound") {
		t.Fatalf("error = %v, want one about the four faulty notebooks", err)
	}
	for _, want := range []string{
		"panics: the notebook failed", "panic: the cell broke",
		"forgets: fig01.svg (Fig. 1) is missing",
		"regresses: claim regresses-x no longer reproduces",
		"vacuous: claim vacuous-x tests nothing",
	} {
		if !strings.Contains(err.Error(), want) {
			t.Errorf("the error lacks %q:\n%v", want, err)
		}
	}
	for file, want := range map[string]string{
		"figures/panics/fig01.svg":   "the old figure",
		"figures/sound/fig01.svg":    "<svg",
		"figures/sound/run.json":     `"machine"`,
		"figures/claims.csv":         "sound-x,sound,,,,x = 2,x ≥ 2,reproduced,,standard,result,exact,exact,nothing: x = 0,\n",
		"figures/sound/verdicts.svg": "sound-x",
		"figures/README.md":          "![Fig. 1](sound/fig01.svg)",
		"notebooks/sound.ipynb":      `"image/png"`,
	} {
		if content, _ := os.ReadFile(filepath.Join(root, file)); !strings.Contains(string(content), want) {
			t.Errorf("%s lacks %q", file, want)
		}
	}
}

func TestAnotherSeedLeavesTheCommittedFilesAlone(t *testing.T) {
	needKernel(t)
	root := t.TempDir()
	// The claim holds only if the cell sees the run's seed.
	addNotebook(t, root, "turns", drawFigure+fmt.Sprintf(judge, "float64(2*len(nb.Must(seed.FromEnvironment())))", 0))
	const committed = "id,method,item,claim,paper,ours,criterion,verdict,data,scale\n" +
		"turns-x,turns,,,,x = 0,,not reproduced,,standard\nturns-gone,turns,,,,,,reproduced,,standard\n"
	writeFile(t, filepath.Join(root, "figures", "claims.csv"), committed)
	notebook, _ := os.ReadFile(filepath.Join(root, "notebooks", "turns.ipynb"))

	var log strings.Builder
	err := Run(t.Context(), Settings{Root: root, Scale: scale.Standard, Seed: "7", Log: &log})
	if err == nil || !strings.Contains(err.Error(), "turns-x turned from not reproduced to reproduced") || strings.Contains(err.Error(), "gone") {
		t.Errorf("error = %v, want one about the reversal alone", err)
	}
	if table := strings.Join(strings.Fields(log.String()), " "); !strings.Contains(table, "turns-x not reproduced reproduced opposite") {
		t.Errorf("the log lacks the table:\n%s", log.String())
	}
	for file, want := range map[string]string{"figures/claims.csv": committed, "notebooks/turns.ipynb": string(notebook), "figures/turns/fig01.svg": ""} {
		if content, _ := os.ReadFile(filepath.Join(root, file)); string(content) != want {
			t.Errorf("%s was changed", file)
		}
	}
	for _, file := range []string{"figures/claims.csv", "figures/turns/fig01.svg", "notebooks/turns.ipynb", comparisonFile} {
		if _, err := os.Stat(filepath.Join(root, "build", "seed-7", file)); err != nil {
			t.Error(err)
		}
	}
}

func TestUnknownNotebookIsRefused(t *testing.T) {
	root := t.TempDir()
	addNotebook(t, root, "ddf", "")
	err := Run(t.Context(), Settings{Root: root, Scale: scale.Quick, Only: []string{"dfd"}, Log: io.Discard})
	if err == nil || !strings.Contains(err.Error(), `no notebook "dfd"; choose from ddf`) {
		t.Errorf("error = %v", err)
	}
}

func TestSkippedFigureIsNotMissing(t *testing.T) {
	nb := notebookFile{name: "ddf", items: []item{{file: "fig03.svg"}}}
	if err := nb.checkItems(t.TempDir(), runRecord{Files: map[string]fileRecord{"fig03.svg": {Skipped: "no recording"}}}); err != nil {
		t.Error(err)
	}
}

func TestACompilersMessageNamesTheCellAndTheLine(t *testing.T) {
	needKernel(t)
	root := t.TempDir()
	addNotebook(t, root, "typo", "x := 1\nprintln(x + misspelt)")
	err := Run(t.Context(), Settings{Root: root, Scale: scale.Standard, Log: io.Discard})
	for _, want := range []string{"notebooks/typo.ipynb, cell 3, line 11", "undefined: misspelt"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error lacks %q:\n%v", want, err)
		}
	}
}

// The folder is no repository, so the second and third runs find the first one's files on disk.
func TestEveryRunIsComparedWithWhatWasCommitted(t *testing.T) {
	needKernel(t)
	root := t.TempDir()
	run := func(body string, only ...string) string {
		addNotebook(t, root, "paper", body)
		var log strings.Builder
		if err := Run(t.Context(), Settings{Root: root, Scale: scale.Standard, Only: only, Log: &log}); err != nil {
			t.Fatal(err)
		}
		return log.String()
	}
	first := drawFigure + fmt.Sprintf(judge, 2, 0)
	run(first)
	if err := os.RemoveAll(filepath.Join(root, originalsFolder)); err != nil { // As in a release's archive.
		t.Fatal(err)
	}
	for range 2 {
		log := run(strings.Replace(drawFigure, "1, 2}", "1, 5}", 1) + fmt.Sprintf(judge, 3, 0))
		page, _ := os.ReadFile(filepath.Join(root, "build", "comparison.html"))
		for _, want := range []string{"x = 2", "x = 3", "the drawing changed", "Changed: 1 of 1 claims, and 1 of 1 figures"} {
			if !strings.Contains(log, want) || !strings.Contains(string(page), want) || strings.Contains(log, "same as committed") {
				t.Errorf("the page or the log lacks %q:\n%s", want, log)
			}
		}
	}
	if log := run(drawFigure+"\npanic(`not needed`)", "paper/fig01"); !strings.Contains(log, "same as committed: 0 claims, and 1 figures") {
		t.Errorf("the first figure, made alone:\n%s", log)
	}
	if claims, _ := os.ReadFile(filepath.Join(root, "figures", "claims.csv")); !strings.Contains(string(claims), "x = 3") {
		t.Errorf("making one figure changed the ledger:\n%s", claims)
	}
}

func TestOnlyAListedTimeMayDifferUnremarked(t *testing.T) {
	root := t.TempDir()
	nb := notebookFile{name: "a", items: []item{{file: "t.csv"}, {file: "u.csv"}}, timed: []string{"speed", "t.csv: took", "u.csv: took"}}
	for file, content := range map[string]string{
		"figures/a/t.csv": "x,took\n1,2\n", "work/build/standard/figures/a/t.csv": "x,took\n1,3\n",
		"figures/a/u.csv": "x,took\n1,2\n", "work/build/standard/figures/a/u.csv": "x,took\n<b>,3\n",
	} {
		writeFile(t, filepath.Join(root, file), content)
	}
	row := func(id, ours string) ledger.Row {
		return ledger.Row{Claim: ledger.Claim{ID: id}, Ours: ours, Verdict: ledger.Reproduced}
	}
	s := Settings{Root: root, Work: filepath.Join(root, "work"), Scale: scale.Standard, Log: io.Discard, committed: committed{root: root}}
	var c comparison
	c.addClaims(nb, ledger.Ledger{row("speed", "1"), row("score", "1")}, ledger.Ledger{row("speed", "2"), row("score", "2")})
	c.addFiles(t.Context(), s, nb)
	if got := [...]change{c.Claims[0].How, c.Claims[1].How, c.Files[0].How, c.Files[1].How}; got != [...]change{otherTime, otherContent, otherTime, otherContent} {
		t.Errorf("the changes are %v", got)
	}
	err := c.conclude(s)
	page, _ := os.ReadFile(filepath.Join(s.buildFolder(), "comparison.html"))
	if text := string(page); err != nil || !strings.Contains(text, "<mark>&lt;b&gt;</mark>") || strings.Index(text, "a/u.csv") > strings.Index(text, "a/t.csv") {
		t.Errorf("the page must mark a changed cell, as text, and put changes first (%v)", err)
	}
}

// A figure costs what its cell read, each result once; the next in that cell shares it unless it reads its own.
func TestSecondsAlone(t *testing.T) {
	cell := time.Unix(0, 0)
	at := func(seconds int, e journal.Event) journal.Event {
		e.Cell, e.Time = cell, cell.Add(time.Duration(seconds)*time.Second)
		return e
	}
	got := secondsAlone([]journal.Event{
		at(0, journal.Event{Job: "a", Reused: true, Costs: map[string]float64{"a": 10, "data": 100}}),
		at(5, journal.Event{Job: "b", Costs: map[string]float64{"b": 5, "data": 100}}),
		at(6, journal.Event{File: "first"}), at(8, journal.Event{File: "second"}),
		at(8, journal.Event{Job: "c", Reused: true, Costs: map[string]float64{"c": 7}}), at(9, journal.Event{File: "third"}),
	})
	if want := map[string]float64{"first": 116, "second": 117, "third": 8}; !maps.Equal(got, want) {
		t.Errorf("%v, want %v", got, want)
	}
}

func TestARunReplacesItsOwnFilesAndNoOthers(t *testing.T) {
	root, staging := t.TempDir(), t.TempDir()
	s := Settings{Root: root, Scale: scale.Quick, Log: io.Discard}
	folder := filepath.Join(s.destination(), "figures", "a")
	run := func(tables ...string) error {
		nb, record := notebookFile{name: "a"}, runRecord{Files: map[string]fileRecord{}}
		_ = os.RemoveAll(filepath.Join(staging, "a"))
		writeFile(t, filepath.Join(staging, "a.ipynb"), "{}")
		for _, name := range tables {
			writeFile(t, filepath.Join(staging, "a", name), fmt.Sprintf("x,y\n%d,1\n", len(tables)))
			nb.items, record.Files[name] = append(nb.items, item{file: name}), fileRecord{}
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
	own := []string{"bin/my-script", "dist/neurofit-notes.txt", "build/your-recording.html", ".cache/results/mine.parquet"}
	for _, name := range own {
		writeFile(t, filepath.Join(root, name), "mine")
	}
	writeFile(t, stored, "a result")
	clean := exec.CommandContext(t.Context(), "python3", "-B", "../../tools/clean.py")
	clean.Env = append(os.Environ(), "NEUROFIT_WORK="+root)
	if output, err := clean.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	expect("cleaning", map[string]string{"notes.txt": "mine", "new.csv": "time_ms,voltage_mV\n", "kept.csv": "", recordFile: "edited"})
	for _, name := range own {
		if _, err := os.Stat(filepath.Join(root, name)); err != nil {
			t.Error(err)
		}
	}
	if _, err := os.Stat(stored); err == nil {
		t.Error("cleaning left a stored result")
	}
}
