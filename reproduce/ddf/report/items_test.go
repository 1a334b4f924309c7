package report

import (
	"errors"
	"slices"
	"testing"

	"neurofit/reproduce/catalog"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/recordings"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

func itemOf(t *testing.T, file string) catalog.Item {
	t.Helper()
	items, err := Items.Named(file)
	if err != nil {
		t.Fatal(err)
	}
	return items[0]
}

func makeItem(t *testing.T, file string) (ledger.Exhibit, error) {
	t.Helper()
	return itemOf(t, file).Make(t.Context(), scale.Quick)
}

// Appendix B.2 prints the rise and decay times that the receptors must show.
func TestReceptorsItemMeetsThePrintedTimes(t *testing.T) {
	exhibit, err := makeItem(t, "receptors.svg")
	if err != nil || exhibit.Figure == nil {
		t.Fatalf("no figure (%v)", err)
	}
	expect(t, "receptors", exhibit.Claims, pass)
}

func TestRealCellsAreSkippedWithoutRecordings(t *testing.T) {
	t.Setenv(recordings.Variable, t.TempDir()) // An empty folder, which also stops any download.
	t.Setenv(store.Variable, t.TempDir())
	var claims []ledger.Row
	for _, file := range HVCFiles {
		_, err := makeItem(t, file)
		if !errors.Is(err, recordings.ErrUnavailable) {
			t.Errorf("%s: the error is %v, want one that says the recordings are missing", file, err)
		}
		if judge := itemOf(t, file).Judge; judge != nil {
			rows, err := judge(t.Context(), scale.Quick)
			if err != nil {
				t.Fatal(err)
			}
			claims = append(claims, rows...)
		}
	}
	// The paper has two results on its cell, and we have three targets.
	expect(t, "real cells", claims, slices.Repeat([]ledger.Verdict{ledger.Skipped}, 5)...)
}

func TestTheAuthorsExampleIsSkippedWithoutItsFiles(t *testing.T) {
	t.Setenv(recordings.Variable, t.TempDir())
	t.Setenv(store.Variable, t.TempDir())
	exhibit, err := makeItem(t, "authors.svg")
	if !errors.Is(err, recordings.ErrUnavailable) {
		t.Errorf("the error is %v, want one that says the files are missing", err)
	}
	expect(t, "the authors' example", exhibit.Claims, ledger.Skipped, ledger.Skipped)
}
