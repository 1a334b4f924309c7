package runner

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"neurofit/reproduce/internal/checkout"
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
	source, err := checkout.Root()
	if err != nil {
		t.Fatal(err)
	}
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
		`{"nbformat": 4, "nbformat_minor": 5, "metadata": {"kernelspec": {"name": "gonb", "display_name": "Go"}}, "cells": [%s, %s]}`,
		cell("setup", fmt.Sprintf("%%noautoget\n!*go work init . %q", source)), cell("work", program)))
	writeFile(t, filepath.Join(root, "reproduce", name, "figures.csv"), "file,item,caption\nfig01.svg,Fig. 1,A line.\n")
}

func needKernel(t *testing.T) {
	if _, err := exec.LookPath("gonb"); err != nil {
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

func TestKillTreeReachesGrandchildren(t *testing.T) {
	cmd := exec.Command("sh", "-c", "(sleep 60 & echo started; wait) & wait")
	output, _ := cmd.StdoutPipe()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	var word string
	if _, err := fmt.Fscan(output, &word); err != nil || killTree(cmd.Process) != nil {
		t.Fatal("cannot start and kill the shell", err)
	}
	// The pipe ends only when every process that holds it has ended.
	_ = output.(*os.File).SetReadDeadline(time.Now().Add(30 * time.Second))
	if _, err := io.ReadAll(output); err != nil || cmd.Wait() == nil {
		t.Errorf("a process survived (%v)", err)
	}
}
