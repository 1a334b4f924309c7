package page

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
)

const (
	loadedPlots  = "[...document.images].filter(image => image.complete && image.naturalWidth > 0).length"
	showsResults = `document.getElementById("results").checkVisibility()`
)

// TestPageInChromium has one browser for all its parts, since starting one takes longer than most of them.
func TestPageInChromium(t *testing.T) {
	server := httptest.NewServer(newHandler())
	defer server.Close()
	b := openBrowser(t, server.URL)
	part := func(name string, test func(browser)) {
		t.Run(name, func(t *testing.T) {
			b.TB = t
			b.Do(chromedp.Navigate(server.URL))
			test(b)
		})
	}
	part("bad input", checkBadInput)
	part("stg", func(b browser) { checkUploadToExport(b, "stg", "g_CaT", bursts(1), "a bursting neuron") })
	part("da", func(b browser) {
		checkUploadToExport(b, "da", "g_ERG", "[0 1100 2200 3300 4400 5500 6600 7700]", "a spiking neuron")
	})
	part("example", checkExample)
	part("pasted and dropped", func(b browser) { checkPastedAndDropped(b, server.Config.Handler) })
}

func checkBadInput(b browser) {
	b.generate(40)
	b.awaitText("error", "Choose a spike file")
	b.drop("huge.txt", fmt.Sprintf("new Uint8Array(%d)", maxUpload+1))
	b.awaitText("error", "huge.txt is larger than the limit of 16 MB")
	b.drop("seconds.csv", strconv.Quote("spiking_times\n"+bursts(1000)))
	b.generate(40)
	b.awaitText("error", "look like seconds")
	b.Screenshot("error.png")

	// A table that can be read in two ways opens the choice that settles it.
	b.drop("square.csv", strconv.Quote("100,200,300,400\n150,250,350,450\n170,270,370,470\n"))
	b.generate(8)
	b.awaitText("error", "“Trains lie in” to rows or columns")
	b.Await(`document.getElementById("reading-choices").open`, "true")
	b.set("trains", "rows")
	b.generate(8)
	b.awaitText("reading", "4 spikes")

	b.generate(10_000)
	b.awaitText("status", "Simulating")
	b.click("#cancel")
	b.awaitText("status", "Cancelled")
}

// checkUploadToExport follows a train that suits a model, which alone has the channel, to its files.
func checkUploadToExport(b browser, model, channel, train, reading string) {
	const size, id = 8, "<b>Bob's</b>"
	path := filepath.Join(b.TempDir(), "my cells.csv")
	cells := fmt.Sprintf("ID,spiking_times\nquiet,[]\n007,%s\n%s,%s\n", train, id, train)
	if err := os.WriteFile(path, []byte(cells), 0o600); err != nil {
		b.Fatal(err)
	}
	b.Do(chromedp.SetUploadFiles("#file", []string{path}))
	b.awaitText("file-name", "my cells.csv")
	b.set("model", model)
	b.generate(size)
	b.awaitText("outcome", "match 2 of 3 cells")
	b.click("#trains-table tr:first-child button")
	b.awaitText("train-warnings", `"quiet" has no population`)
	b.click("#trains-table tr:last-child button")
	b.awaitText("reading", "Cell "+id)
	b.awaitText("reading", "read as "+reading)
	b.awaitText("descriptors", "rate (Hz)")
	b.Await(loadedPlots, "4")
	b.awaitText("population-command", "population 'my cells.csv' --model "+model)

	annotated := b.table(b.download("#download", "population.csv"))
	plain := b.table(b.download("#download-spike2pop", "spike2pop.csv"))
	if len(annotated) != 1+2*size || len(plain) != 1+2*size {
		b.Fatalf("the tables have %d and %d rows", len(annotated), len(plain))
	}
	const row = 1 + size + 5 // Member 5 of the second population.
	channels := len(plain[0]) - 3
	conductances := plain[row][1:][:channels]
	want := slices.Concat([]string{id, "5", model, "0"}, conductances)
	if !slices.Equal(annotated[row][:len(want)], want) {
		b.Errorf("a row is %q, and should begin %q", annotated[row], want)
	}
	if !slices.Contains(annotated[0], channel+" (mS/cm2)") || !slices.Contains(plain[0], channel) {
		b.Errorf("the titles are %q and %q", annotated[0], plain[0])
	}

	b.set("simulator", "neuroml")
	document := string(b.unpacked(b.download("#export", "neurons.zip"), "cell.nml"))
	if strings.Count(document, "<cell id=") != 2*size || !strings.Contains(document, `_cell_007"`) {
		b.Errorf("the NeuroML lacks some of the %d neurons, or their IDs", 2*size)
	}
	b.set("simulator", "neuron")
	b.set("scope", "member")
	b.set("member", "5")
	b.awaitText("export-command", `--cell '<b>Bob'\''s</b>' --member 5 --to neuron`)
	exported := b.table(b.unpacked(b.download("#export", "neurons.zip"), "population.csv"))
	if len(exported) != 2 || !slices.Equal(exported[1], plain[row][:1+channels]) {
		b.Errorf("the export has %q, want only %q", exported, plain[row][:1+channels])
	}
}

func (b browser) table(content []byte) [][]string {
	b.Helper()
	rows, err := csv.NewReader(bytes.NewReader(content)).ReadAll()
	if err != nil {
		b.Fatal(err)
	}
	return rows
}

// unpacked returns a file of an export.
func (b browser) unpacked(archive []byte, name string) []byte {
	b.Helper()
	files, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err != nil {
		b.Fatal(err)
	}
	content, err := fs.ReadFile(files, "neurons/"+name)
	if err != nil {
		b.Fatal(err)
	}
	return content
}

// The example's pacemaker fires near 1 Hz, which only DA can; its short bursts only STG can make.
func checkExample(b browser) {
	b.Evaluate(`document.getElementById("size").defaultValue = 16`) // The example starts from the defaults.
	b.click("#example")
	b.awaitText("outcome", "The STG neurons match 2 of 3 cells")
	b.awaitText("trains-table", "pacemaker\tdoes not match; try DA")
	b.Await(loadedPlots, "4")
	b.Screenshot("example.png")

	b.set("model", "da")
	b.awaitText("status", "The settings have changed")
	b.Await(showsResults, "false")
	b.set("model", "stg")
	b.Await(showsResults, "true")

	b.click("#other-model")
	b.awaitText("trains-table", "pacemaker\tmatches")
	b.awaitText("trains-table", "burster\tdoes not match; try STG")
}

func checkPastedAndDropped(b browser, server http.Handler) {
	column := "time (ms)\n"
	for spike := range 2000 {
		column += fmt.Sprintln(80 * spike)
	}
	b.Do(chromedp.EmulateViewport(400, 800))
	b.Evaluate(fmt.Sprintf(`(() => {
		const clipboardData = new DataTransfer();
		clipboardData.setData("text", %q);
		document.body.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
	})()`, column))
	b.set("unit", "s")
	b.generate(8)
	b.awaitText("warnings", "it states that its times are in ms")
	b.awaitText("descriptors", "spiking rate (Hz)\t12.5") // One spike in 80 ms.
	b.Await(loadedPlots, "4")
	b.Await("document.documentElement.scrollWidth <= innerWidth", "true")
	b.Screenshot("narrow.png")

	for range keptRuns { // As from another tab.
		ask(b.Context(), server, http.MethodPost, "/runs?model=stg&size=1", strings.NewReader("0\n80\n160\n"))
	}
	b.Do(chromedp.EmulateViewport(1280, 800)) // The plots are drawn again.
	b.awaitText("error", "This result is no longer kept")
	b.Await(showsResults, "false")
}
