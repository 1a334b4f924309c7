package ledger

import (
	"bytes"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"neurofit/reproduce/interval"
)

func ExampleClaim_Judge() {
	claim := Claim{ID: "ddf-voltage-only", Item: "Sec. 6.1", Text: "The map forecasts the spikes.", Data: Rebuilt}
	coincidences := []float64{0.91, 0.78, 0.95, 0.93, 0.88}
	check := Estimated("Γ", interval.Median(coincidences), AtLeast(0.8))
	row := claim.Judge(check.Against("a model that never fires", 0))
	fmt.Printf("%s (%s), needs %s: %s\n", row.Ours, row.Interval, row.Criterion, row.Verdict)
	// Output: Γ = 0.91 (0.78 to 0.95), needs Γ ≥ 0.8: inconclusive
}

func spanning(low, high float64, criterion Criterion) Check {
	return Estimated("x", interval.Estimate{Value: (low + high) / 2, Low: low, High: high, Repeats: 5}, criterion)
}

func TestCriteriaAtTheirEdges(t *testing.T) {
	for _, c := range []struct {
		criterion    Criterion
		holds, fails float64
	}{
		{AtLeast(1), 1, 0.999}, {AtMost(1), 1, 1.001}, {Above(1), 1.001, 1}, {Below(1), 0.999, 1},
		{Between(1, 2), 2, 0.999}, {Within(0.5, 1), 0.5, 1.501}, {WithinPercent(10, -20), -22, -17.9},
	} {
		if !c.criterion.holds(c.holds) || c.criterion.holds(c.fails) || c.criterion.holds(math.NaN()) {
			t.Errorf("%s must hold for %g but not for %g or NaN", c.criterion.text, c.holds, c.fails)
		}
	}
}

func TestTheWholeIntervalDecides(t *testing.T) {
	for i, c := range []struct {
		check Check
		want  Verdict
	}{
		{spanning(1, 2, AtLeast(1)), Reproduced}, {spanning(1, 2, Above(1)), Inconclusive},
		{spanning(0, 1, AtLeast(1)), Inconclusive}, {spanning(0, 1, Above(1)), NotReproduced},
		{spanning(0, 3, Between(1, 2)), Inconclusive}, {spanning(2.1, 3, Between(1, 2)), NotReproduced},
		{spanning(-endless, endless, AtLeast(1)), Inconclusive},
		{spanning(math.NaN(), math.NaN(), AtLeast(1)), Inconclusive},
		{Measured("x", math.NaN(), AtLeast(1)), NotReproduced}, {Measured("x", endless, AtMost(1)), NotReproduced},
	} {
		if got := c.check.Verdict(); got != c.want {
			t.Errorf("case %d: %s, want %s", i, got, c.want)
		}
	}
}

func TestEveryCheckMustHoldAndAllElseHasACause(t *testing.T) {
	good, bad, open := Measured("a", 1, AtLeast(1)), Measured("b", 0, AtLeast(1)), spanning(0, 2, AtLeast(1))
	known := Claim{Cause: Language}
	for i, c := range []struct {
		row     Row
		verdict Verdict
		cause   Cause
	}{
		{known.Judge(good), Reproduced, ""}, {known.Judge(good, open), Inconclusive, Noise},
		{known.Judge(open, bad, good), NotReproduced, Language}, {Claim{}.Judge(good, bad), NotReproduced, Unknown},
		{Claim{}.Judge(), NotReproduced, Unknown}, {known.Skip("no GPU"), Skipped, Language},
	} {
		isFilledIn := c.row.Kind == Result && c.row.Interval != "" && c.row.Repeats != ""
		if c.row.Verdict != c.verdict || c.row.Cause != c.cause || !isFilledIn {
			t.Errorf("case %d: %+v", i, c.row)
		}
	}
}

func TestFaults(t *testing.T) {
	pass, fail := Measured("x", 2, AtLeast(1)), Measured("x", 0, AtLeast(1))
	for want, check := range map[string]Check{
		"tests nothing":              pass.Against("noise", 1),
		"its control meets x ≥ 1":    fail.Against("noise", 1),
		"without a control":          pass,
		"add one with Check.Against": pass.Against("noise", math.NaN()),
		"2 repeats of x, and needs ": Estimated("x", interval.Mean([]float64{2, 2}), AtLeast(1)),
	} {
		if got := (Ledger{Claim{}.Judge(check)}).Faults(); len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("faults = %q, want one with %q", got, want)
		}
	}
	if got := (Ledger{Claim{}.Judge(pass.Against("noise", 0)), Claim{}.Judge(fail)}).Faults(); got != nil {
		t.Errorf("sound rows have the faults %q", got)
	}
}

func TestPrintedDigitsAgreeWithTheVerdict(t *testing.T) {
	for want, check := range map[string]Check{
		"x = 0.79999":  Measured("x", 0.79999, AtLeast(0.8)),
		"x = 39.96315": Measured("x", 39.963153, Within(5e-5, 39.9632)),
		"x = 0.8564":   Measured("x", 0.856412, AtLeast(0.8)),
	} {
		if got := check.valueText(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestRegressionsAndReversals(t *testing.T) {
	var before, after Ledger
	for id, verdicts := range map[string][2]Verdict{
		"kept": {Reproduced, Reproduced}, "lost": {Reproduced, NotReproduced}, "dropped": {Reproduced, ""},
		"offline": {Reproduced, Skipped}, "never": {NotReproduced, NotReproduced}, "won": {NotReproduced, Reproduced},
		"blurred": {Reproduced, Inconclusive}, "settled": {Inconclusive, NotReproduced},
	} {
		before = append(before, Row{Claim: Claim{ID: id}, Verdict: verdicts[0]})
		if verdicts[1] != "" {
			after = append(after, Row{Claim: Claim{ID: id}, Verdict: verdicts[1]})
		}
	}
	for other, got := range map[string][]string{"dropped": after.Regressions(before), "won": after.Reversals(before)} {
		text := fmt.Sprint(got)
		if len(got) != 2 || !strings.Contains(text, "claim lost") || !strings.Contains(text, "claim "+other) {
			t.Errorf("got %q, want lost and %s", got, other)
		}
	}
}

func TestAStandInsVerdictDoesNotBindThePapersData(t *testing.T) {
	before := Ledger{{Claim: Claim{ID: "a", Data: Simulated}, Verdict: Reproduced}}
	for data, want := range map[Data]int{PaperData: 0, Simulated: 1, Rebuilt: 1} {
		after := Ledger{{Claim: Claim{ID: "a", Data: data}, Verdict: NotReproduced}}
		lost, reversed := after.Regressions(before), after.Reversals(before)
		if len(lost) != want || len(reversed) != want {
			t.Errorf("on %s data: got %q and %q, want %d of each", data, lost, reversed, want)
		}
	}
}

func sample() Ledger {
	result := Claim{"ddf-a", "Fig. 1", "a \"quoted\",\ntext", "3", Substitute, Result, StandInData}
	estimated := spanning(2, endless, Above(1)).Against("silence", 0)
	measured := Measured("y", 1, Within(0, 1)).Against("more", 2)
	rows := Ledger{
		result.Judge(estimated, measured),
		Claim{ID: "ddf-b", Data: Substitute}.Judge(spanning(0, 2, AtLeast(1))),
		Claim{ID: "ddf-c", Data: Rebuilt, Kind: Target}.Judge(Measured("x", endless, AtMost(1))),
		Claim{ID: "ddf-d", Data: PaperData}.Skip("no model"),
	}
	for i := range rows {
		rows[i].Method = "ddf"
	}
	return rows
}

func TestLedgerSurvivesItsFiles(t *testing.T) {
	dir, want := t.TempDir(), sample()
	if err := want.Save(dir); err != nil {
		t.Fatal(err)
	}
	if got, err := Load(dir); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v (%v), want %v", got, err, want)
	}
}

func TestHeadlineCountsResultsAlone(t *testing.T) {
	got := fmt.Sprint(sample().Headline().Rows)
	const want = "[[ddf paper 0 0 0 1] [ddf substitute 1 0 1 0] [all paper 0 0 0 1] [all substitute 1 0 1 0]]"
	if got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestPictureNamesEveryClaim(t *testing.T) {
	svg, err := sample().Picture("DDF").SVG()
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range sample() {
		if !bytes.Contains(svg, []byte(row.ID)) || !bytes.Contains(svg, []byte(row.Verdict)) {
			t.Errorf("the picture lacks %s or its verdict", row.ID)
		}
	}
}

func TestPictureKeepsTheControlOutsideTheCriterion(t *testing.T) {
	for _, c := range []Check{
		spanning(0.9, 0.95, AtLeast(0.8)).Against("silence", 0),
		Measured("x", 1e-10, AtMost(1e-6)).Against("plain filters", 0.9),
		Measured("x", 39.96315, Within(5e-5, 39.9632)).Against("another leak", 40.3),
		Measured("x", 96, Within(0, 96)).Against("ours", 112),
	} {
		at := c.axis()
		inside := func(v float64) bool { return at(c.Criterion.low) <= at(v) && at(v) <= at(c.Criterion.high) }
		if !inside(c.Low) || !inside(c.High) || inside(c.Control.Value) {
			t.Errorf("%+v is drawn wrongly", c)
		}
	}
}

func TestMarkdownKeepsTextAsText(t *testing.T) {
	got := Table{Columns: []string{"|λ| <b>"}}.Markdown()
	if want := "| \\|λ\\| &lt;b> |\n| --- |\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
