package page

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"

	"neurofit/internal/fortests/chromium"
)

// browser drives the page.
type browser struct {
	chromium.Tab
	downloads string // The folder that they go to.
}

func openBrowser(t *testing.T, address string) browser {
	b := browser{chromium.Open(t), t.TempDir()}
	allowDownloads := chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, cdpbrowser.SetDownloadBehavior, cdpbrowser.SetDownloadBehaviorParams{
			Behavior:     cdpbrowser.SetDownloadBehaviorBehaviorAllow,
			DownloadPath: b.downloads,
		})
		return err
	})
	b.Do(allowDownloads, chromedp.Navigate(address))
	return b
}

func (b browser) awaitText(id, want string) {
	b.Helper()
	const ifVisible = "(e => e.checkVisibility() ? e.innerText : '')"
	b.Await(fmt.Sprintf("%s(document.getElementById(%q))", ifVisible, id), want)
}

// drop drops a file whose content is the value of a script.
func (b browser) drop(name, content string) {
	b.Evaluate(fmt.Sprintf(`(() => {
		const dataTransfer = new DataTransfer();
		dataTransfer.items.add(new File([%s], %q));
		document.getElementById("drop").dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
	})()`, content, name))
}

// set changes a field as a user's edit does.
func (b browser) set(id, value string) {
	b.Evaluate(fmt.Sprintf(`Object.assign(document.getElementById(%q), {value: %q})
		.dispatchEvent(new Event("input", {bubbles: true}))`, id, value))
}

func (b browser) click(selector string) {
	b.Helper()
	b.Await(fmt.Sprintf("document.querySelector(%q)?.checkVisibility()", selector), "true")
	b.Evaluate(fmt.Sprintf("document.querySelector(%q).click()", selector))
}

func (b browser) generate(size int) {
	b.set("size", strconv.Itoa(size))
	b.Await(`document.getElementById("generate").disabled`, "false")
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
	b.Fatalf("%s was not saved; the page says:\n%s", name, b.Evaluate("document.body.innerText"))
	return nil
}
