// Package book times the explorables as a reader meets them, in Chromium.
package book

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"neurofit/explore"
	"neurofit/internal/fortests/chromium"
	"neurofit/internal/num"
)

const folder = "../../build/book"

// compressedSize is that of a file as a host would send it, in bytes.
func compressedSize(b *testing.B, name string) int64 {
	content, err := os.ReadFile(filepath.Join(folder, name))
	var compressed bytes.Buffer
	writer := gzip.NewWriter(&compressed)
	_, _ = writer.Write(content) // A buffer takes everything.
	if err != nil || writer.Close() != nil {
		b.Error(name, err)
	}
	return int64(compressed.Len())
}

// secondsUntilDrawn times something that asks for a picture.
func secondsUntilDrawn(tab chromium.Tab, ask func()) float64 {
	start := time.Now()
	ask()
	tab.Await(`document.querySelector(".explorable").ariaBusy`, "false")
	return time.Since(start).Seconds()
}

// timeExplorable opens one, and then moves each control in turn to both its ends and its middle.
func timeExplorable(b *testing.B, name string) {
	if _, err := os.Stat(folder); err != nil {
		b.Fatal("run `make book` first")
	}
	requests := make(chan string, 1000)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		requests <- r.URL.Path
		http.FileServer(http.Dir(folder)).ServeHTTP(w, r)
	}))
	defer server.Close()
	tab := chromium.Open(b)
	open := func() { tab.Do(chromedp.Navigate(server.URL + "/explore/" + name + ".html")) }
	b.ReportMetric(secondsUntilDrawn(tab, open), "open-s")

	var seconds []float64
	for _, control := range explore.All[name].Controls {
		last := len(control.Stops) - 1
		for _, stop := range []int{0, last / 2, last, slices.Index(control.Stops, control.Start)} {
			const move = `Object.assign(document.getElementById("control-%s"), {value: %d}).oninput()`
			ask := func() { tab.Evaluate(fmt.Sprintf(move, control.Name, stop)) }
			seconds = append(seconds, secondsUntilDrawn(tab, ask))
		}
	}
	b.ReportMetric(num.UpperMedian(seconds), "median-s")
	b.ReportMetric(slices.Max(seconds), "slowest-s")

	var loaded int64
	for range len(requests) {
		loaded += compressedSize(b, <-requests)
	}
	b.ReportMetric(float64(loaded)/1e6, "loaded-MB")
}

func BenchmarkDDF(b *testing.B)     { timeExplorable(b, "ddf") }
func BenchmarkRPDA(b *testing.B)    { timeExplorable(b, "rpda") }
func BenchmarkWavenet(b *testing.B) { timeExplorable(b, "wavenet") }
func BenchmarkRMM(b *testing.B)     { timeExplorable(b, "rmm") }
func BenchmarkDIC(b *testing.B)     { timeExplorable(b, "dic") }
