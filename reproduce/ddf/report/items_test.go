package report

import (
	"errors"
	"slices"
	"testing"

	"neurofit/reproduce/ledger"
	"neurofit/reproduce/recordings"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

func makeItem(t *testing.T, file string) (ledger.Exhibit, error) {
	t.Helper()
	items, err := Items.Named(file)
	if err != nil {
		t.Fatal(err)
	}
	return items[0].Make(t.Context(), scale.Quick)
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
		exhibit, err := makeItem(t, file)
		if !errors.Is(err, recordings.ErrUnavailable) {
			t.Errorf("%s: the error is %v, want one that says the recordings are missing", file, err)
		}
		claims = append(claims, exhibit.Claims...)
	}
	expect(t, "real cells", claims, slices.Repeat([]ledger.Verdict{ledger.Skipped}, len(papersCell)+len(hvcTargets))...)
}

func TestTheAuthorsExampleIsSkippedWithoutItsFiles(t *testing.T) {
	t.Setenv(recordings.Variable, t.TempDir())
	t.Setenv(store.Variable, t.TempDir())
	exhibit, err := makeItem(t, "authors.svg")
	if !errors.Is(err, recordings.ErrUnavailable) {
		t.Errorf("the error is %v, want one that says the files are missing", err)
	}
	expect(t, "the authors' example", exhibit.Claims, ledger.Skipped)
}
