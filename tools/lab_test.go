//go:build linux

package tools_test

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
)

// lab is `make lab`, open in headless Chromium. Run the test with -artifacts -outputdir FOLDER to keep its screenshots.
type lab struct {
	*testing.T
	ctx context.Context
}

// panel is the script for the notebook in front.
const panel = "jupyterapp.shell.currentWidget"

// serveLab returns the address that `make lab` prints.
func serveLab(t *testing.T, s shell) string {
	cmd := s.command(`exec make lab LAB_FLAGS="--no-browser --allow-root --expose-app-in-browser"`)
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGTERM) }
	log, err := cmd.StderrPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	var said strings.Builder
	for lines := bufio.NewScanner(io.TeeReader(log, &said)); lines.Scan(); {
		if address := regexp.MustCompile(`http://127\S+token=\w+`).FindString(lines.Text()); address != "" {
			ended := make(chan error)
			go func() {
				_, _ = io.Copy(io.Discard, log) // Until Jupyter and its kernels have gone.
				ended <- cmd.Wait()
			}()
			t.Cleanup(func() { <-ended })
			return address
		}
	}
	t.Fatalf("make lab printed no address: %v\n%s", cmd.Wait(), &said)
	return ""
}

func openLab(t *testing.T, s shell) lab {
	path, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip(err)
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(path),
		chromedp.DisableGPU,
		chromedp.WSURLReadTimeout(2*time.Minute),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // Chromium does not start as root otherwise.
		// The browser may reach nothing but the test's own server.
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	)
	ctx, stop := chromedp.NewExecAllocator(context.WithoutCancel(t.Context()), options...)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)
	focused := emulation.SetFocusEmulationEnabledParams{Enabled: true} // As if the window were in front.
	if _, err := chromedp.Call(ctx, emulation.SetFocusEmulationEnabled, focused); err != nil {
		t.Fatal(err)
	}
	address := serveLab(t, s)
	if err := chromedp.Do(ctx, chromedp.EmulateViewport(1280, 1400), chromedp.Navigate(address)); err != nil {
		t.Fatal(err)
	}
	return lab{t, ctx}
}

func (l lab) evaluate(script string) string {
	l.Helper()
	value, err := chromedp.Run(l.ctx, chromedp.Evaluate[string]("String("+script+")"))
	if err != nil {
		l.Fatal(script, err)
	}
	return value
}

func (l lab) await(script, want string) {
	l.Helper()
	isMet := false
	defer func() {
		if !isMet {
			l.Log("the page says:\n", l.evaluate("document.body.innerText.slice(-2000)"))
		}
	}()
	await(l.T, want+" in "+script, func() bool {
		isMet = strings.Contains(l.evaluate(script), want)
		return isMet
	})
}

func (l lab) command(name string) { l.evaluate(fmt.Sprintf("jupyterapp.commands.execute(%q)", name)) }

// edit replaces the source of a cell, counted from 0.
func (l lab) edit(cell int, source string) {
	l.evaluate(fmt.Sprintf("%s.model.cells.get(%d).sharedModel.setSource(%q)", panel, cell, source))
}

// rewrite replaces the notebook's cells.
func (l lab) rewrite(sources ...string) {
	list, _ := json.Marshal(sources)
	l.evaluate(fmt.Sprintf(`(book => {
		book.deleteCellRange(0, book.cells.length);
		book.insertCells(0, %s.map(source => ({cell_type: "code", source})));
	})(%s.model.sharedModel)`, list, panel))
}

// shown is a script for the outputs of the cells, one string each, with red ones marked.
const shown = `JSON.stringify(` + panel + `.model.toJSON().cells.map(cell => cell.outputs.map(o =>
	o.traceback ? "error: " + o.traceback.join("\n") :
	o.name === "stderr" ? "red: " + o.text : o.text ?? o.data["text/plain"]).join("|")))`

// run gives a command and, once no cell is marked as running and the kernel is idle, returns what each cell shows.
func (l lab) run(command string, meanwhile func()) (outputs []string) {
	l.Helper()
	l.evaluate(fmt.Sprintf("(window.done = false, jupyterapp.commands.execute(%q).then(() => done = true))", command))
	meanwhile()
	l.await("done && [..."+panel+".model.cells].every(cell => cell.executionState === 'idle')", "true")
	l.await(panel+".sessionContext.kernelDisplayStatus", "idle")
	if err := json.Unmarshal([]byte(l.evaluate(shown)), &outputs); err != nil {
		l.Fatal(err)
	}
	return outputs
}

func (l lab) runAll() []string { return l.run("notebook:run-all-cells", func() {}) }

func (l lab) screenshot(name string) {
	image, err := chromedp.Run(l.ctx, chromedp.FullScreenshot(100))
	if err == nil {
		err = os.WriteFile(filepath.Join(l.ArtifactDir(), name), image, 0o600)
	}
	if err != nil {
		l.Fatal(err)
	}
}

// The cells of a small your-recording. The file's text says how long the work takes.
const (
	setUpCell = "!neurofit-kernel link\n%noautoget"
	fileCell  = `import (
	"os"
	"time"

	"neurofit/lib/progress"
	nb "neurofit/reproduce/notebook"
	"neurofit/reproduce/store"
)

const file = "~/%s"
`
	workCell = `%%
length := nb.Must(time.ParseDuration(string(nb.Must(os.ReadFile(nb.Path(file))))))
store.Progress(nb.Context()).Report(progress.Step{Stage: "fitting", Total: 2})
time.Sleep(length)`
	reportCell = `%%
nb.Context()
nb.Check(os.WriteFile(nb.Path("~/report"), []byte(file), 0o600))`
)

// inJupyterLab expects of Run All what ipykernel does: no cell runs after one that fails or is interrupted.
func inJupyterLab(t *testing.T, s shell) {
	home := t.TempDir()
	caches := strings.Fields(s.run(`for name in GOCACHE GOPATH GOMODCACHE; do echo "$name=$(go env $name)"; done`))
	s.run(`printf 0s >"$1/short"; printf 1h >"$1/long"`, home)
	l := openLab(t, s.with(caches...).with("HOME="+home))
	l.await("document.querySelector('.jp-Notebook')?.innerText", "To learn the methods")
	if err := chromedp.Do(l.ctx, chromedp.Click(".jp-Notebook h1")); err != nil { // Commands act on what has the focus.
		t.Fatal(err)
	}
	l.await("document.getElementById('jp-main-statusbar')?.innerText", "Go (neurofit) | Idle")

	expectShown := func(name string, got []string, want ...string) {
		t.Helper()
		l.screenshot(name + ".png")
		if !slices.EqualFunc(got, want, func(text, pattern string) bool {
			return regexp.MustCompile("^(?s)" + pattern + "$").MatchString(text)
		}) {
			t.Errorf("%s: the cells show %q, want %q", name, got, want)
		}
		if report := s.run(`cat "$1/report"`, home); report != "~/short" {
			t.Fatalf("%s: the report is of %q", name, report)
		}
	}
	l.rewrite(setUpCell, fmt.Sprintf(fileCell, "short"), workCell, reportCell)
	expectShown("success", l.runAll(), "", "", "", "")

	l.edit(1, fmt.Sprintf(fileCell, "absent"))
	expectShown("wrong-path", l.runAll(), "", "", "error: open "+home+"/absent: no such file or directory", "")

	l.edit(1, fmt.Sprintf(fileCell, "long"))
	interrupted := l.run("notebook:run-all-cells", func() {
		l.await(shown, `"","","fitting: 0 of 2",""`)
		l.screenshot("progress.png")
		l.command("notebook:interrupt-kernel")
	})
	expectShown("interrupt", interrupted, "", "", `Stopped after \w+\.\|error: Interrupted\.`, "")

	l.edit(1, fmt.Sprintf(fileCell, `short" +`))
	expectShown("typo", l.runAll(), "", "error: .*", "", "")
	l.evaluate(panel + ".content.activeCellIndex = 3")
	const refusal = `red: .*const file = "~/long".*\|error: nothing is computed or written until then`
	expectShown("stale", l.run("notebook:run-cell", func() {}), "", "error: .*", "", refusal)

	s.run(`printf old >"$1/report"`, home)
	l.edit(1, fmt.Sprintf(fileCell, "short"))
	expectShown("mended", l.runAll(), "", "", "", "")
}
