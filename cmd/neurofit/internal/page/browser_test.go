package page

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
)

// browser drives the page in headless Chromium. Run the test with
// -artifacts -outputdir FOLDER to keep its screenshots.
type browser struct {
	*testing.T
	ctx       context.Context
	downloads string // The folder that they go to.
}

func openBrowser(t *testing.T, address string) browser {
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
		// The browser may reach nothing but the test's own server.
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-background-networking", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-sync", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	)
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // Chromium does not start as root otherwise.
	}
	ctx, stop := context.WithTimeout(context.WithoutCancel(t.Context()), 5*time.Minute)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)
	b := browser{t, ctx, t.TempDir()}
	allowDownloads := chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, cdpbrowser.SetDownloadBehavior, cdpbrowser.SetDownloadBehaviorParams{
			Behavior:     cdpbrowser.SetDownloadBehaviorBehaviorAllow,
			DownloadPath: b.downloads,
		})
		return err
	})
	b.do(allowDownloads, chromedp.EmulateViewport(1280, 800), chromedp.Navigate(address))
	return b
}

func (b browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.Fatal(err)
	}
}

func (b browser) evaluate(script string) string {
	b.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+script+")"))
	if err != nil {
		b.Fatal(err)
	}
	return value
}

// await waits until the script's value contains want.
func (b browser) await(script, want string) {
	b.Helper()
	deadline := time.Now().Add(time.Minute)
	for !strings.Contains(b.evaluate(script), want) {
		if time.Now().After(deadline) {
			page := b.evaluate("document.body.innerText")
			b.Fatalf("%s is %q, want %q; the page says:\n%s", script, b.evaluate(script), want, page)
		}
		time.Sleep(50 * time.Millisecond)
	}
}

func (b browser) awaitText(id, want string) {
	b.Helper()
	const ifVisible = "(e => e.checkVisibility() ? e.innerText : '')"
	b.await(fmt.Sprintf("%s(document.getElementById(%q))", ifVisible, id), want)
}

// drop drops a file whose content is the value of a script.
func (b browser) drop(name, content string) {
	b.evaluate(fmt.Sprintf(`(() => {
		const dataTransfer = new DataTransfer();
		dataTransfer.items.add(new File([%s], %q));
		document.getElementById("drop").dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
	})()`, content, name))
}

// set changes a field as a user's edit does.
func (b browser) set(id, value string) {
	b.evaluate(fmt.Sprintf(`Object.assign(document.getElementById(%q), {value: %q})
		.dispatchEvent(new Event("input", {bubbles: true}))`, id, value))
}

func (b browser) click(selector string) {
	b.Helper()
	b.await(fmt.Sprintf("document.querySelector(%q)?.checkVisibility()", selector), "true")
	b.evaluate(fmt.Sprintf("document.querySelector(%q).click()", selector))
}

func (b browser) generate(size int) {
	b.set("size", strconv.Itoa(size))
	b.await(`document.getElementById("generate").disabled`, "false")
	b.click("#generate")
}

// download clicks a button, and returns the file that the browser saves.
func (b browser) download(selector, name string) []byte {
	b.Helper()
	b.click(selector)
	path := filepath.Join(b.downloads, name)
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(50 * time.Millisecond) {
		if content, _ := os.ReadFile(path); len(content) > 0 && os.Remove(path) == nil {
			return content
		}
	}
	b.Fatalf("%s was not saved; the page says:\n%s", name, b.evaluate("document.body.innerText"))
	return nil
}

func (b browser) screenshot(name string) {
	b.Helper()
	image, err := chromedp.Run(b.ctx, chromedp.FullScreenshot(100))
	if err == nil {
		err = os.WriteFile(filepath.Join(b.ArtifactDir(), name), image, 0o600)
	}
	if err != nil {
		b.Fatal(err)
	}
}
