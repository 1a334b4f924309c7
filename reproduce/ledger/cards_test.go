package ledger

import (
	"regexp"
	"strings"
	"testing"

	"neurofit/reproduce/interval"
)

var (
	folds = regexp.MustCompile(`(?s)<details.*?</details>`)
	marks = regexp.MustCompile(`<[^>]*>|\*`)
)

// atAGlance returns what a reader sees of some cards without opening a fold.
func atAGlance(cards string) string {
	return strings.Join(strings.Fields(marks.ReplaceAllString(folds.ReplaceAllString(cards, ""), "")), " ")
}

func failedRow() Row {
	claim := Claim{ID: "a-c", Item: "Fig. 2", Text: "C is found.", Paper: "1 nF", Data: Simulated, Cause: InPaper}
	estimate := interval.Estimate{Value: 1.5432, Low: 1.4321, High: 1.6543, Repeats: 5}
	return claim.Judge(Estimated("C (nF)", estimate, Within(0.25, 1)).Against("<chance>", 9))
}

func TestACardLeadsWithItsVerdictAndFoldsItsEvidence(t *testing.T) {
	cards := Ledger{failedRow()}.Cards()
	const want = "- Not reproduced C is found. (Fig. 2) Paper: 1 nF. " +
		"Ours: C (nF) = 1.54 (1.43 to 1.65; needs within 0.25 of 1). Likely cause: an error in the paper."
	if got := atAGlance(cards); got != want {
		t.Errorf("the card reads\n%s\nwant\n%s", got, want)
	}
	for _, folded := range []string{"&lt;chance&gt;: C (nF) = 9", "over 5 repeats", "simulated stand-in", "a-c"} {
		if !strings.Contains(cards, folded) {
			t.Errorf("the fold lacks %q:\n%s", folded, cards)
		}
	}
}

func TestOurTargetsGiveWayToThePapersClaims(t *testing.T) {
	target := Claim{Text: "It is fast.", Kind: Target}.Judge(Measured("s", 1, AtMost(2)))
	if alone := atAGlance(Ledger{target}.Cards()); !strings.HasPrefix(alone, "- Target met It is fast.") {
		t.Errorf("a target alone reads %q", alone)
	}
	both := Ledger{target, failedRow()}.Cards()
	if strings.Contains(atAGlance(both), "fast") || !strings.Contains(both, "1 target of our own: 1 met") {
		t.Errorf("beside a result, a target must be folded and counted:\n%s", both)
	}
}

func TestAReducedRunBlamesNobodyAndShowsTheCommittedVerdict(t *testing.T) {
	committed := failedRow()
	committed.Verdict = Reproduced
	got := atAGlance(Ledger{failedRow()}.ReducedCards(Ledger{committed}))
	const want = "- Reduced run: criterion not met. Committed verdict: Reproduced C is found."
	if !strings.HasPrefix(got, want) || strings.Contains(got, "cause") {
		t.Errorf("the card reads %q", got)
	}
}

// Three digits would put 0.89996 on the limit that it misses.
func TestAGlanceShowsOnWhichSideAValueLies(t *testing.T) {
	if got := Measured("r", 0.89996, AtLeast(0.9)).glance(); got != "r = 0.89996 (needs ≥ 0.9)" {
		t.Errorf("got %q", got)
	}
}
