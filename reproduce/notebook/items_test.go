package notebook

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"neurofit/reproduce/catalog"
	"neurofit/reproduce/internal/journal"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

type squareSettings struct{ Side int }

func (s squareSettings) Check() error {
	if s.Side < 1 {
		return errors.New("the side must be 1 or more")
	}
	return nil
}

// square is a table of an area, with a claim that fails and blames the paper.
func square(_ context.Context, _ scale.Scale, s squareSettings) (ledger.Exhibit, error) {
	area := s.Side * s.Side
	claim := ledger.Claim{ID: "toy-area", Cause: ledger.InPaper}
	return ledger.Exhibit{
		Table:  ledger.Table{Columns: []string{"area"}, Rows: [][]string{{fmt.Sprint(area)}}},
		Claims: []ledger.Row{claim.Judge(ledger.Measured("area", float64(area), ledger.AtMost(1)))},
	}, nil
}

var squareItems = catalog.Items{{
	File: "table1.csv", Label: "Table 1", InPaper: "An area.", Caption: "Our area.", Data: "A square.",
	Make: func(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
		return square(ctx, s, squareSettings{3})
	},
	Tuning: catalog.Tune(squareSettings{Side: 3}, square),
}}

// makeSquare runs a cell with some settings. It returns what that shows, and the folder to which it writes.
func makeSquare(t *testing.T, s scale.Scale, settings catalog.Settings) (shown, folder string, failure any) {
	t.Helper()
	folder = t.TempDir()
	t.Setenv(OutputVariable, folder)
	t.Setenv(scale.Variable, string(s))
	screen, err := os.Create(filepath.Join(t.TempDir(), "screen"))
	if err != nil {
		t.Fatal(err)
	}
	terminal := os.Stdout
	os.Stdout = screen
	func() {
		defer func() { os.Stdout, failure = terminal, recover() }()
		Output("toy").MakeWith(settings, squareItems, "table1.csv")
	}()
	return string(Must(os.ReadFile(screen.Name()))), filepath.Join(folder, "toy"), failure
}

func expectIn(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in:\n%s", want, text)
		}
	}
}

func TestTheProtocolsSettingsGiveTheCaptionTheFileAndTheVerdict(t *testing.T) {
	shown, folder, _ := makeSquare(t, scale.Standard, squareSettings{3})
	expectIn(t, shown, "**Table 1.** *In the paper:* An area. *Here:* Our area. *Data:* A square.", "Not reproduced")
	expectIn(t, string(Must(os.ReadFile(filepath.Join(folder, "table1.csv")))), "area\n9\n")
	if rows := Must(ledger.Load(folder)); len(rows) != 1 || rows[0].Cause != ledger.InPaper {
		t.Errorf("the ledger is %+v", rows)
	}
}

func TestOtherSettingsAreComputedButNeitherWrittenNorJudged(t *testing.T) {
	shown, folder, _ := makeSquare(t, scale.Standard, squareSettings{5})
	expectIn(t, shown, "no longer the paper's protocol: Side is 5 in place of 3", "| 25 |")
	if files, _ := os.ReadDir(folder); len(files) > 0 || strings.Contains(shown, "eproduced") {
		t.Errorf("it wrote %v, and showed:\n%s", files, shown)
	}
}

func TestAQuickRunBlamesOnlyItsScale(t *testing.T) {
	shown, folder, _ := makeSquare(t, scale.Quick, squareSettings{3})
	expectIn(t, shown, "Reduced run: criterion not met", "Committed verdict: none")
	if rows := Must(ledger.Load(folder)); rows[0].Cause != ledger.ReducedScale {
		t.Errorf("the cause is %q", rows[0].Cause)
	}
}

func TestBadSettingsAndARunOnChangedOnesAreRefused(t *testing.T) {
	_, _, failure := makeSquare(t, scale.Standard, squareSettings{0})
	expectIn(t, fmt.Sprint(failure), "table1.csv: the side must be 1 or more")
	_, _, failure = makeSquare(t, scale.Standard, &squareSettings{3})
	expectIn(t, fmt.Sprint(failure), "takes a notebook.squareSettings")
	t.Setenv(journal.Variable, filepath.Join(t.TempDir(), "journal"))
	_, _, failure = makeSquare(t, scale.Standard, squareSettings{5})
	expectIn(t, fmt.Sprint(failure), "Side is 5 in place of 3; restore them")
}
