package papers

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"neurofit/reproduce/catalog"
	"neurofit/reproduce/ledger"
)

// lines is a text in a notebook's file.
type lines []string

func (l lines) String() string { return strings.Join(l, "") }

// article is a notebook as it is committed, with its outputs.
type article struct {
	Cells []struct {
		Type        string `json:"cell_type"`
		Source      lines
		Attachments map[string]json.RawMessage
		Outputs     []struct {
			Data struct {
				Markdown lines `json:"text/markdown"`
			}
		}
	}
}

func readArticle(t *testing.T, paper catalog.Paper) (a article) {
	t.Helper()
	content, err := os.ReadFile(filepath.Join("..", "..", "notebooks", paper.Name+".ipynb"))
	if err == nil {
		err = json.Unmarshal(content, &a)
	}
	if err != nil {
		t.Fatal(err)
	}
	return a
}

// texts returns the Markdown that was written by hand, and that which cells display.
func (a article) texts() (prose, displayed string) {
	for _, cell := range a.Cells {
		if cell.Type == "markdown" {
			prose += cell.Source.String() + "\n"
		}
		for _, output := range cell.Outputs {
			displayed += output.Data.Markdown.String() + "\n"
		}
	}
	return prose, displayed
}

func TestEachItemAppearsInItsNotebookWithItsCaptionAndInOrder(t *testing.T) {
	for _, paper := range All {
		_, rest := readArticle(t, paper).texts()
		for _, item := range paper.Items {
			item.Data = "" // A run may name other data.
			_, after, found := strings.Cut(rest, item.CaptionOf(ledger.Exhibit{}))
			if !found || item.Caption == "" {
				t.Errorf("%s/%s has no caption at its place; run make reproduce ONLY=%[1]s", paper.Name, item.File)
				continue
			}
			rest = after
		}
	}
}

var (
	tableLine = regexp.MustCompile(`(?m)^\|.*$`)
	word      = regexp.MustCompile(`[^\s|]*[\pL\pN][^\s|]*`)
)

func words(text string) int { return len(word.FindAllString(text, -1)) }

func TestAPapersProseHasMoreWordsThanItsTables(t *testing.T) {
	for _, paper := range All {
		written, displayed := readArticle(t, paper).texts()
		prose := words(tableLine.ReplaceAllString(written, ""))
		tables := words(strings.Join(tableLine.FindAllString(written+displayed, -1), "\n"))
		if prose <= tables || tables == 0 {
			t.Errorf("%s has %d words of prose, and %d in tables", paper.Name, prose, tables)
		}
	}
}

func TestAPapersNotebookOpensWithItsVerdicts(t *testing.T) {
	for _, paper := range All {
		if len(ledgerOf(t, paper).Results()) == 0 { // Our own comparison judges no paper.
			continue
		}
		first := readArticle(t, paper).Cells[0]
		const leastPicture = 5000 // Bytes; a placeholder has far fewer.
		isShown := strings.Contains(first.Source.String(), "(attachment:verdicts.png)")
		if !isShown || len(first.Attachments["verdicts.png"]) < leastPicture {
			t.Errorf("%s does not open with the picture of its verdicts", paper.Name)
		}
	}
}

func ledgerOf(t *testing.T, paper catalog.Paper) ledger.Ledger {
	t.Helper()
	rows, err := ledger.Load(filepath.Join("..", "..", "figures", paper.Name))
	if err != nil || len(rows) == 0 {
		t.Fatalf("%s has no ledger: %v", paper.Name, err)
	}
	return rows
}

func TestEachProtocolPassesItsOwnCheck(t *testing.T) {
	for _, paper := range All {
		for _, item := range paper.Items {
			if item.Tuning == nil {
				continue
			}
			if changes, err := item.Changes(item.Tuning.Protocol); err != nil || len(changes) > 0 {
				t.Errorf("%s/%s: %v, changes %q", paper.Name, item.File, err, changes)
			}
		}
	}
}
