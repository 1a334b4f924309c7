// Package chromium drives pages in a headless browser, which can reach nothing but 127.0.0.1.
// Run a test with -artifacts -outputdir FOLDER to keep its screenshots.
package chromium

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// Tab is a browser's one tab. Its methods end the test on an error.
type Tab struct {
	testing.TB
	Ctx context.Context // For chromedp.
}

// Open starts a browser that lasts as long as the test, or skips the test if there is none.
func Open(t testing.TB) Tab {
	path, err := exec.LookPath("chromium")
	if err != nil {
		path, err = exec.LookPath("chromium-browser")
	}
	if err != nil {
		t.Skip("needs chromium on PATH")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(path),
		chromedp.DisableGPU,
		chromedp.WSURLReadTimeout(2*time.Minute),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // Chromium does not start as root otherwise.
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	)
	ctx, stop := chromedp.NewExecAllocator(context.WithoutCancel(t.Context()), options...)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)
	tab := Tab{t, ctx}
	tab.Do(chromedp.EmulateViewport(1280, 800))
	return tab
}

// Do takes some steps.
func (t Tab) Do(steps ...chromedp.Action[chromedp.Void]) {
	t.Helper()
	if err := chromedp.Do(t.Ctx, steps...); err != nil {
		t.Fatal(err)
	}
}

// Evaluate returns a script's value as text.
func (t Tab) Evaluate(script string) string {
	t.Helper()
	value, err := chromedp.Run(t.Ctx, chromedp.Evaluate[string]("String("+script+")"))
	if err != nil {
		t.Fatal(script, err)
	}
	return value
}

// Await waits until a script's value contains want. The page may be replaced meanwhile.
func (t Tab) Await(script, want string) {
	t.Helper()
	for deadline := time.Now().Add(3 * time.Minute); ; time.Sleep(20 * time.Millisecond) {
		value, err := chromedp.Run(t.Ctx, chromedp.Evaluate[string]("String("+script+")"))
		if err == nil && strings.Contains(value, want) {
			return
		}
		if time.Now().After(deadline) {
			page := t.Evaluate("document.body.innerText.slice(-3000)")
			t.Fatalf("%s is %q (%v), want %q; the page says:\n%s", script, value, err, want, page)
		}
	}
}

// Screenshot keeps a picture of the whole page.
func (t Tab) Screenshot(name string) {
	t.Helper()
	t.Keep(name, chromedp.FullScreenshot(100))
}

// Keep writes what a step captures among the test's artifacts.
func (t Tab) Keep(name string, capture chromedp.Action[[]byte]) {
	t.Helper()
	image, err := chromedp.Run(t.Ctx, capture)
	if err == nil {
		err = os.WriteFile(filepath.Join(t.ArtifactDir(), name), image, 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
}
