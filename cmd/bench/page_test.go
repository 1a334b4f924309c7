package main

import (
	"os"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"
)

// pageOf returns the page that some folders of benchmarks give.
func pageOf(t *testing.T, files map[string]string) string {
	t.Helper()
	folders := fstest.MapFS{}
	for name, content := range files {
		folders[name] = &fstest.MapFile{Data: []byte(content)}
	}
	root := t.TempDir()
	if err := os.CopyFS(root, folders); err != nil {
		t.Fatal(err)
	}
	page, err := performancePage(root)
	if err != nil {
		t.Fatal(err)
	}
	return page
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// The peer takes 6 s and the fit 2 s, so the ratio is 3.
func TestPageJudgesRatios(t *testing.T) {
	page := pageOf(t, map[string]string{
		"ddf/results.txt": "machine: a laptop\n" +
			"BenchmarkFitTwoCores-2 1 2e9 cpu-ns/op 700 peak-MB\n" +
			"BenchmarkPeer 1 6e9 cpu-ns/op\n",
		"ddf/targets.csv": "quantity,numerator,denominator,target\n" +
			"speed,Peer cpu-s/op,FitTwoCores cpu-s/op,≥ 2.5\n" +
			"memory,FitTwoCores peak-MB,,≤ 600\n" +
			"other,Absent ns/op,,≤ 1\n",
	})
	for _, want := range []string{
		"a laptop",
		"| speed | 3 | ≥ 2.5 | met |",
		"| memory | 700 | ≤ 600 | missed |",
		"| other | not run |",
	} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %q:\n%s", want, page)
		}
	}
}

// The texts lie two folders deep and the page one, and the papers come first.
func TestPageTakesInTheTexts(t *testing.T) {
	page := pageOf(t, map[string]string{
		"arm/about.md": "See [files](../../docs/files.md) and [data](../../data).\n",
		"rmm/about.md": "Whole epochs.\n",
	})
	const want = "\n## rmm\n\nWhole epochs.\n\n## arm\n\nSee [files](files.md) and [data](../data).\n"
	if !strings.HasSuffix(page, want) {
		t.Errorf("the page does not end in\n%s\nbut is\n%s", want, page)
	}
}

func TestTheCommittedPageIsUpToDate(t *testing.T) {
	page, err := performancePage("../../benchmarks")
	if err != nil {
		t.Fatal(err)
	}
	if page != read(t, "../../docs/performance.md") {
		t.Error("docs/performance.md differs from its sources; run `go run ./cmd/bench -page`")
	}
}

// The expected text is testdata/readme-speeds.txt, in which each {quantity} stands for
// the figure that the performance page gives it.
func TestTheREADMEHasTheSpeedsOfThePage(t *testing.T) {
	page := read(t, "../../docs/performance.md")
	figureOf := func(placeholder string) string {
		quantity := strings.Trim(placeholder, "{}")
		_, restOfRow, found := strings.Cut(page, "\n| "+quantity+" | ")
		if !found {
			t.Fatalf("the performance page has no row %q", quantity)
		}
		figure, _, _ := strings.Cut(restOfRow, " |")
		return figure
	}
	placeholders := regexp.MustCompile(`\{.*?\}`)
	want := placeholders.ReplaceAllStringFunc(read(t, "testdata/readme-speeds.txt"), figureOf)
	if !strings.Contains(read(t, "../../README.md"), want) {
		t.Errorf("README.md needs this text:\n%s", want)
	}
}
