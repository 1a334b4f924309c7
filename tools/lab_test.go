//go:build linux

package tools_test

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"neurofit/internal/fortests/chromium"
)

// lab is `make lab`, open in a browser.
type lab struct{ chromium.Tab }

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
			awaitListener(t, address)
			return address
		}
	}
	t.Fatalf("make lab printed no address: %v\n%s", cmd.Wait(), &said)
	return ""
}

// awaitListener is needed since Jupyter prints its address before it listens there.
func awaitListener(t *testing.T, address string) {
	parsed, err := url.Parse(address)
	if err != nil {
		t.Fatal(err)
	}
	for range 1200 {
		var connection net.Conn
		if connection, err = net.Dial("tcp", parsed.Host); err == nil {
			_ = connection.Close()
			return
		}
		time.Sleep(100 * time.Millisecond)
	}
	t.Fatal(err)
}

func openLab(t *testing.T, s shell) lab {
	l := lab{chromium.Open(t)}
	s = s.with("JUPYTERLAB_WORKSPACES_DIR=" + t.TempDir())             // Or it would open the tabs of its last user.
	focused := emulation.SetFocusEmulationEnabledParams{Enabled: true} // As if the window were in front.
	if _, err := chromedp.Call(l.Ctx, emulation.SetFocusEmulationEnabled, focused); err != nil {
		t.Fatal(err)
	}
	l.Do(chromedp.EmulateViewport(1280, 1400), chromedp.Navigate(serveLab(t, s)))
	return l
}

func (l lab) command(name string) { l.Evaluate(fmt.Sprintf("jupyterapp.commands.execute(%q)", name)) }

// edit replaces the source of a cell, counted from 0.
func (l lab) edit(cell int, source string) {
	l.Evaluate(fmt.Sprintf("%s.model.cells.get(%d).sharedModel.setSource(%q)", panel, cell, source))
}

// rewrite replaces the notebook's cells.
func (l lab) rewrite(sources ...string) {
	list, _ := json.Marshal(sources)
	l.Evaluate(fmt.Sprintf(`(book => {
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
	l.Evaluate(fmt.Sprintf("(window.done = false, jupyterapp.commands.execute(%q).then(() => done = true))", command))
	meanwhile()
	l.Await("done && [..."+panel+".model.cells].every(cell => cell.executionState === 'idle')", "true")
	l.Await(panel+".sessionContext.kernelDisplayStatus", "idle")
	if err := json.Unmarshal([]byte(l.Evaluate(shown)), &outputs); err != nil {
		l.Fatal(err)
	}
	return outputs
}

func (l lab) runAll() []string { return l.run("notebook:run-all-cells", func() {}) }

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
	l.Await("document.querySelector('.jp-Notebook')?.innerText", "To learn the methods")
	l.Do(chromedp.Click(".jp-Notebook h1")) // Commands act on what has the focus.
	l.Await("document.getElementById('jp-main-statusbar')?.innerText", "Go (neurofit) | Idle")

	expectShown := func(name string, got []string, want ...string) {
		t.Helper()
		l.Screenshot(name + ".png")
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
		l.Await(shown, `"","","fitting: 0 of 2",""`)
		l.Screenshot("progress.png")
		l.command("notebook:interrupt-kernel")
	})
	expectShown("interrupt", interrupted, "", "", `Stopped after \w+\.\|error: Interrupted\.`, "")

	l.edit(1, fmt.Sprintf(fileCell, `short" +`))
	expectShown("typo", l.runAll(), "", "error: .*", "", "")
	l.Evaluate(panel + ".content.activeCellIndex = 3")
	const refusal = `red: .*const file = "~/long".*\|error: nothing is computed or written until then`
	expectShown("stale", l.run("notebook:run-cell", func() {}), "", "error: .*", "", refusal)

	s.run(`printf old >"$1/report"`, home)
	l.edit(1, fmt.Sprintf(fileCell, "short"))
	expectShown("mended", l.runAll(), "", "", "", "")
}
