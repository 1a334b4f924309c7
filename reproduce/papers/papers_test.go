package papers_test

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"neurofit/reproduce/catalog"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/papers"
)

func TestEveryItemIsCompleteAndCanBeMadeAlone(t *testing.T) {
	for _, paper := range papers.All {
		for _, it := range paper.Items {
			only := paper.Only(it)
			if it.Make == nil || it.Label == "" || it.Caption == "" {
				t.Errorf("%s lacks its Make, Label or Caption", only)
			}
			chosen, err := papers.All.Choose([]string{only})
			if err != nil || chosen[0].Items.String() != it.File {
				t.Errorf("ONLY=%s does not choose its file alone (%v)", only, err)
			}
		}
	}
}

// What may be timed comes from the committed ledger and tables.
func TestTimedNamesAClaimOrAColumn(t *testing.T) {
	claims, err := ledger.Load("../../figures")
	if err != nil {
		t.Fatal(err)
	}
	for _, paper := range papers.All {
		for _, it := range paper.Items {
			known := columns(t, paper, it)
			for _, row := range claims.Of(paper.Name) {
				known = append(known, row.ID)
			}
			for _, name := range it.Timed {
				if !slices.Contains(known, name) {
					t.Errorf("%s times %q, which is no claim or column", paper.Only(it), name)
				}
			}
		}
	}
}

func columns(t *testing.T, paper catalog.Paper, it catalog.Item) []string {
	if !it.IsTable() || len(it.Timed) == 0 {
		return nil
	}
	file, err := os.Open(filepath.Join("../../figures", paper.Name, it.File))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	titles, err := csv.NewReader(file).Read()
	if err != nil {
		t.Fatal(err)
	}
	return titles
}
