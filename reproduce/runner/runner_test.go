package runner

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"neurofit/lib/figure"
	"neurofit/reproduce/catalog"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/recordings"
	"neurofit/reproduce/scale"
)

// drawFigure is a cell's way to write what line draws.
const drawFigure = `f := figure.New(1, 1)
f.Panel(0, 0).Trace(0, 1, []float64{1, 2}, figure.Style{})
out.Figure("fig01.svg", f)
`

func line() *figure.Figure {
	f := figure.New(1, 1)
	f.Panel(0, 0).Trace(0, 1, []float64{1, 2}, figure.Style{})
	return f
}

var lineItem = catalog.Item{File: "fig01.svg", Label: "Fig. 1", Caption: "A line.", Make: catalog.Diagram(line)}

// judge returns a cell's code for the claim that x is at least 2.
func judge(x string, control int) string {
	check := fmt.Sprintf(`ledger.Measured("x", %s, ledger.AtLeast(2)).Against("nothing", %d)`, x, control)
	return `out.Claims(ledger.Claim{ID: string(out) + "-x"}.Judge(` + check + "))\n"
}

func writeFile(t *testing.T, path, content string) {
	if os.MkdirAll(filepath.Dir(path), 0o700) != nil || os.WriteFile(path, []byte(content), 0o600) != nil {
		t.Fatal("cannot write", path)
	}
}

// contentOf is empty for a missing file.
func contentOf(path ...string) string {
	content, _ := os.ReadFile(filepath.Join(path...))
	return string(content)
}

func expectIn(t *testing.T, name, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%s lacks %q:\n%.2000s", name, want, text)
		}
	}
}

// commitClaims writes the checkout's ledger, with a verdict for each claim named "notebook-quantity".
func commitClaims(t *testing.T, root string, verdicts map[string]ledger.Verdict) string {
	var claims ledger.Ledger
	for id, verdict := range verdicts {
		notebook, _, _ := strings.Cut(id, "-")
		row := ledger.Row{Claim: ledger.Claim{ID: id}, Method: notebook, Verdict: verdict, Scale: "standard"}
		claims = append(claims, row)
	}
	var text strings.Builder
	if err := claims.Write(&text); err != nil {
		t.Fatal(err)
	}
	writeFile(t, filepath.Join(root, "figures", ledger.ClaimsFile), text.String())
	return text.String()
}

const notebookForm = `{"nbformat": 4, "nbformat_minor": 5,
"metadata": {"kernelspec": {"name": "neurofit", "display_name": "Go"}},
"cells": [
{"cell_type": "markdown", "id": "title", "metadata": {}, "source": "![Verdicts](attachment:verdicts.png)",
 "attachments": {"verdicts.png": {"image/png": "c3RhbGU="}}},
{"cell_type": "code", "id": "setup", "metadata": {}, "outputs": [], "execution_count": null,
 "source": "!neurofit-kernel link\n%%noautoget"},
{"cell_type": "code", "id": "work", "metadata": {}, "outputs": [], "execution_count": null, "source": %s}]}`

const programForm = `import (
	"neurofit/lib/figure"
	"neurofit/reproduce/ledger"
	nb "neurofit/reproduce/notebook"
	"neurofit/reproduce/seed"
)
var _ = seed.For
const out = nb.Output(%q)
%%%%
%s`

// addNotebook writes a notebook of one Go cell that must draw fig01.svg.
func addNotebook(t *testing.T, root, name, body string) catalog.Paper {
	program, _ := json.Marshal(fmt.Sprintf(programForm, name, body))
	writeFile(t, filepath.Join(root, "notebooks", name+".ipynb"), fmt.Sprintf(notebookForm, program))
	return catalog.Paper{Name: name, Items: catalog.Items{lineItem}}
}

// run reproduces at the standard scale.
func run(t *testing.T, s Settings) (log string, err error) {
	var text strings.Builder
	s.Scale, s.Log = scale.Standard, &text
	err = Run(t.Context(), s)
	return text.String(), err
}

func needKernel(t *testing.T) {
	if _, err := exec.LookPath("neurofit-kernel"); err != nil {
		t.Skip("the GoNB kernel is not installed; `make test` installs it")
	}
}

func TestRunInTheRealKernel(t *testing.T) {
	needKernel(t)
	root := t.TempDir()
	papers := catalog.Papers{
		addNotebook(t, root, "panics", drawFigure+`panic("the cell broke")`),
		addNotebook(t, root, "forgets", judge("2", 0)),
		addNotebook(t, root, "regresses", drawFigure+judge("1", 0)),
		addNotebook(t, root, "vacuous", drawFigure+judge("2", 3)),
		addNotebook(t, root, "sound", drawFigure+judge("2", 0)),
	}
	writeFile(t, filepath.Join(root, "figures", "panics", "fig01.svg"), "the old figure")
	commitClaims(t, root, map[string]ledger.Verdict{"regresses-x": ledger.Reproduced, "sound-x": ledger.Reproduced})

	_, err := run(t, Settings{Root: root, Papers: papers})
	if err == nil || strings.Contains(err.Error(), "sound") {
		t.Fatalf("error = %v, want one about the four faulty notebooks", err)
	}
	expectIn(t, "the error", err.Error(),
		"panics: the notebook failed", "panic: the cell broke",
		"forgets: fig01.svg (Fig. 1) is missing",
		"regresses: claim regresses-x no longer reproduces",
		"vacuous: claim vacuous-x tests nothing")
	const soundRow = "sound-x,sound,,,,x = 2,x ≥ 2,reproduced,,standard,result,exact,exact,nothing: x = 0,\n"
	for file, want := range map[string]string{
		"figures/panics/fig01.svg":   "the old figure",
		"figures/sound/fig01.svg":    "<svg",
		"figures/sound/run.json":     `"machine"`,
		"figures/claims.csv":         soundRow,
		"figures/sound/verdicts.svg": "sound-x",
		"figures/README.md":          "![Fig. 1](sound/fig01.svg)",
		"notebooks/sound.ipynb":      `"image/png"`,
	} {
		expectIn(t, file, contentOf(root, file), want)
	}
}

func TestAnotherSeedLeavesTheCommittedFilesAlone(t *testing.T) {
	needKernel(t)
	root := t.TempDir()
	// The claim holds only if the cell sees the run's seed.
	paper := addNotebook(t, root, "turns", drawFigure+judge("float64(2*len(nb.Must(seed.FromEnvironment())))", 0))
	verdicts := map[string]ledger.Verdict{"turns-x": ledger.NotReproduced, "turns-gone": ledger.Reproduced}
	before := map[string]string{
		"figures/claims.csv":      commitClaims(t, root, verdicts),
		"notebooks/turns.ipynb":   contentOf(root, "notebooks/turns.ipynb"),
		"figures/turns/fig01.svg": "",
	}

	log, err := run(t, Settings{Root: root, Papers: catalog.Papers{paper}, Seed: "7"})
	if err == nil || strings.Contains(err.Error(), "gone") {
		t.Fatalf("error = %v, want one about the reversal alone", err)
	}
	expectIn(t, "the error", err.Error(), "turns-x turned from not reproduced to reproduced")
	expectIn(t, "the log", strings.Join(strings.Fields(log), " "), "turns-x not reproduced reproduced opposite")
	for file, want := range before {
		if contentOf(root, file) != want {
			t.Errorf("%s was changed", file)
		}
		if contentOf(root, "build/seed-7", file) == "" {
			t.Errorf("the seed's folder lacks %s", file)
		}
	}
	expectIn(t, comparisonFile, contentOf(root, "build/seed-7", comparisonFile), "turns-x")
}

func TestSkippedFigureIsNotMissing(t *testing.T) {
	nb := notebookFile{Paper: catalog.Paper{Name: "ddf", Items: catalog.Items{lineItem}}}
	record := runRecord{Files: map[string]fileRecord{lineItem.File: {Skipped: "no recording"}}}
	if err := nb.checkItems(t.TempDir(), record); err != nil {
		t.Error(err)
	}
}

func TestACompilersMessageNamesTheCellAndTheLine(t *testing.T) {
	needKernel(t)
	root := t.TempDir()
	paper := addNotebook(t, root, "typo", "x := 1\nprintln(x + misspelt)")
	_, err := run(t, Settings{Root: root, Papers: catalog.Papers{paper}})
	expectIn(t, "the error", fmt.Sprint(err), "notebooks/typo.ipynb, cell 3, line 11", "undefined: misspelt")
}

// The folder is no repository, so the later runs find the first one's files on disk.
func TestEveryRunIsComparedWithWhatWasCommitted(t *testing.T) {
	needKernel(t)
	root := t.TempDir()
	logOf := func(body string, only ...string) string {
		paper := addNotebook(t, root, "paper", body)
		log, err := run(t, Settings{Root: root, Papers: catalog.Papers{paper}, Only: only})
		if err != nil {
			t.Fatal(err)
		}
		return log
	}
	logOf(drawFigure + judge("2", 0))
	if err := os.RemoveAll(filepath.Join(root, originalsFolder)); err != nil { // As in a release's archive.
		t.Fatal(err)
	}
	changes := []string{"x = 2", "x = 3", "the drawing changed", "Changed: 1 of 1 claim, and 1 of 1 file"}
	for range 2 {
		log := logOf(strings.Replace(drawFigure, "1, 2}", "1, 5}", 1) + judge("3", 0))
		expectIn(t, "the log", log, changes...)
		expectIn(t, "the page", contentOf(root, "build", "comparison.html"), changes...)
	}
	const png = `"image/png": "iVBOR` // How one starts in base 64.
	if executed := contentOf(root, "notebooks", "paper.ipynb"); strings.Count(executed, png) != 2 {
		t.Errorf("the notebook needs its figure, and its own verdicts in place of the stale picture:\n%.900s", executed)
	}
	alone := logOf("panic(`not needed`)", "paper/fig01")
	expectIn(t, "the log of one figure", alone, "same as committed: 1 file.")
	expectIn(t, "the ledger after it", contentOf(root, "figures", "claims.csv"), "x = 3")
}

func TestAnItemIsMadeAlone(t *testing.T) {
	root := t.TempDir()
	paper := addNotebook(t, root, "paper", "panic(`not needed`)")
	paper.Items[0].Judge = func(context.Context, scale.Scale) ([]ledger.Row, error) { panic("not needed") }
	lacksData := func(context.Context, scale.Scale) (ledger.Exhibit, error) {
		return ledger.Exhibit{}, recordings.ErrUnavailable
	}
	paper.Items = append(paper.Items, catalog.Item{File: "real.csv", Make: lacksData})
	s := Settings{Root: root, Papers: catalog.Papers{paper}, Scale: scale.Quick, Log: io.Discard}
	const made = "build/quick/figures/paper/fig01.svg"

	s.Only = []string{"paper/fig01", "paper/real.csv"}
	err := Run(t.Context(), s)
	if !errors.Is(err, recordings.ErrUnavailable) || contentOf(root, made) != "" {
		t.Errorf("error = %v; want the missing recording, and no file", err)
	}
	s.Only = []string{"paper/fig01"}
	if err := Run(t.Context(), s); err != nil {
		t.Fatal(err)
	}
	expectIn(t, made, contentOf(root, made), "quick scale: reduced sizes")
}
