package page

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// browser drives the page in headless Chromium. Run the test with
// -artifacts -outputdir FOLDER to keep its screenshots.
type browser struct {
	*testing.T
	ctx context.Context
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
	b := browser{t, ctx}
	b.do(chromedp.EmulateViewport(1100, 800), chromedp.Navigate(address))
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
	b.await(fmt.Sprintf("document.getElementById(%q).innerText", id), want)
}

// drop drops a file whose content is the value of a script.
func (b browser) drop(name, content string) {
	b.evaluate(fmt.Sprintf(`(() => {
		const dataTransfer = new DataTransfer();
		dataTransfer.items.add(new File([%s], %q));
		document.getElementById("drop").dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
	})()`, content, name))
}

func (b browser) generate(size int) {
	b.do(chromedp.SetValue("#size", strconv.Itoa(size)), chromedp.Click("#generate"))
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

func TestPageInChromium(t *testing.T) {
	server := httptest.NewServer(newHandler())
	defer server.Close()
	b := openBrowser(t, server.URL)
	const loadedPlots = "[...document.images].filter(image => image.complete && image.naturalWidth > 0).length"

	b.generate(40)
	b.awaitText("error", "Choose a spike file")
	b.drop("huge.txt", fmt.Sprintf("new Uint8Array(%d)", maxUpload+1))
	b.awaitText("error", "huge.txt is larger than the limit of 16 MB")
	b.drop("seconds.csv", strconv.Quote("spiking_times\n"+bursts(1000)))
	b.generate(40)
	b.awaitText("error", "look like seconds")
	b.screenshot("error.png")

	// A table that can be read in two ways opens the choice that settles it.
	b.drop("square.csv", strconv.Quote("100,200,300,400\n150,250,350,450\n170,270,370,470\n"))
	b.generate(8)
	b.awaitText("error", "“Trains lie in” to rows or columns")
	b.await(`document.getElementById("reading-choices").open`, "true")
	b.screenshot("question.png")
	b.do(chromedp.SendKeys("#trains", "r"))
	b.generate(8)
	b.awaitText("reading", "4 spikes")
	b.evaluate(`document.getElementById("trains").value = ""`)

	cells := "ID,spiking_times\n" +
		"<b>LP</b>," + bursts(1) + "\n" +
		"quiet,[]\n" +
		"tonic,[0 70 140 210 280 350 420]\n"
	b.drop("cells.csv", strconv.Quote(cells))
	b.generate(10_000)
	b.awaitText("status", "Simulating")
	b.do(chromedp.Click("#cancel"))
	b.awaitText("status", "Cancelled")

	b.generate(40)
	b.awaitText("reading", "100 spikes, read as a bursting neuron")
	b.awaitText("warnings", `"quiet" has no population`)
	b.awaitText("train", "<b>LP</b>")
	b.awaitText("descriptors", "spikes per burst")
	b.await(loadedPlots, "4")
	b.screenshot("bursting.png")
	checkDownload(t, b.evaluate(`document.getElementById("download").href`))

	b.do(chromedp.SendKeys("#train", "t"), chromedp.EmulateViewport(420, 800))
	b.awaitText("reading", "7 spikes, read as a spiking neuron")
	b.await(loadedPlots, "4")
	b.await("document.documentElement.scrollWidth <= innerWidth", "true")
	b.screenshot("narrow.png")
}

func checkDownload(t *testing.T, address string) {
	t.Helper()
	answer, err := http.Get(address)
	if err != nil {
		t.Fatal(err)
	}
	defer answer.Body.Close()
	content, err := io.ReadAll(answer.Body)
	if err != nil {
		t.Fatal(err)
	}
	const wantLines = 1 + 2*40 // The titles, and 40 neurons for each of two trains.
	lines := strings.Count(string(content), "\n")
	if !strings.HasPrefix(string(content), "ID,g_Na,g_Kd,") || lines != wantLines {
		t.Errorf("the download is %.100q with %d lines", content, lines)
	}
}
