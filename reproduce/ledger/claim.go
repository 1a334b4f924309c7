// Package ledger records, claim by claim, what reproduced.
//
// A verdict is never written by hand: Claim.Judge computes it from checks. Each
// Check sets a measured interval against a Criterion, and carries a control
// that shows that the criterion can fail.
package ledger

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"neurofit/reproduce/internal/each"
)

// Verdict is the outcome of checking a claim.
type Verdict string

// The verdicts.
const (
	Reproduced    Verdict = "reproduced"     // The whole interval meets the criterion.
	NotReproduced Verdict = "not reproduced" // None of it does.
	Inconclusive  Verdict = "inconclusive"
	Skipped       Verdict = "skipped"
)

// Data says what a claim was checked on.
type Data string

// The kinds of data.
const (
	PaperData  Data = "paper"      // The protocol that the paper or its code gives.
	Rebuilt    Data = "rebuilt"    // The same, but for a stimulus or setting that we had to guess.
	Substitute Data = "substitute" // Another real recording.
	Simulated  Data = "simulated"  // A stand-in for a recording.
)

// Kind says whose statement a claim is, and how firmly it was made.
type Kind string

// The kinds of claim.
const (
	Result     Kind = "result"     // The paper reports it.
	Printed    Kind = "printed"    // A constant or count in its text.
	Suggestion Kind = "suggestion" // It proposes this, but does not try it.
	Target     Kind = "target"     // Ours.
)

// Cause says why a claim is not reproduced. A mistake of ours is none: mend it.
type Cause string

// The causes.
const (
	InPaper          Cause = "paper" // Needs evidence from outside our code.
	UnprintedSetting Cause = "unprinted setting"
	StandInData      Cause = "stand-in data"
	ReducedScale     Cause = "reduced scale"
	Noise            Cause = "noise"
	Language         Cause = "language"
	MethodLimit      Cause = "method" // For our own targets, where no paper's data or settings are missing.
	Unknown          Cause = "unknown"
)

// Claim is one checkable statement.
type Claim struct {
	ID    string // Unique and stable, as in "ddf-capacitance".
	Item  string // Where the paper makes it, as in "Fig. 3" or "Sec. 6.1".
	Text  string
	Paper string // The paper's number or words.
	Data  Data
	Kind  Kind // Empty means Result.
	// Cause is the one to give if the claim is not reproduced, or is skipped;
	// empty means Unknown. In a Row it is the one that was given.
	Cause Cause
}

// Row is a claim with its verdict: one line of claims.csv.
type Row struct {
	Claim
	Method    string
	Ours      string
	Criterion string
	Verdict   Verdict
	Scale     string
	Repeats   string
	Interval  string
	Control   string
	Checks    []Check // From which the text above was written; kept in checks.csv.
}

// exactWord stands for the repeats and the interval where nothing is random.
const exactWord = "exact"

// Judge returns c's row. It is reproduced if there is a check and all are, and
// not reproduced if any one is not.
func (c Claim) Judge(checks ...Check) Row {
	row := Row{
		Claim: c, Checks: checks, Verdict: Reproduced, Repeats: exactWord, Interval: exactWord,
		Ours:      join(checks, "; ", Check.valueText),
		Criterion: join(checks, " and ", Check.criterionText),
		Control:   join(checks, "; ", Check.controlText),
	}
	if random := slices.DeleteFunc(slices.Clone(checks), Check.exact); len(random) > 0 {
		fewest := slices.Min(each.Of(random, func(c Check) int { return c.Repeats }))
		row.Repeats, row.Interval = strconv.Itoa(fewest), join(checks, "; ", Check.intervalText)
	}
	row.Kind, row.Cause = cmp.Or(c.Kind, Result), ""
	switch verdicts := each.Of(checks, Check.Verdict); {
	case len(checks) == 0 || slices.Contains(verdicts, NotReproduced):
		row.Verdict, row.Cause = NotReproduced, cmp.Or(c.Cause, Unknown)
	case slices.Contains(verdicts, Inconclusive):
		row.Verdict, row.Cause = Inconclusive, Noise
	}
	return row
}

// Skip returns the row of a claim that could not be checked, and says why.
func (c Claim) Skip(reason string) Row {
	c.Kind, c.Cause = cmp.Or(c.Kind, Result), cmp.Or(c.Cause, Unknown)
	return Row{Claim: c, Ours: reason, Verdict: Skipped, Repeats: "0", Interval: "not measured"}
}

// Because returns c with the cause to give if it is not reproduced.
func (c Claim) Because(cause Cause) Claim {
	c.Cause = cause
	return c
}

// As returns c as another kind of claim.
func (c Claim) As(kind Kind) Claim {
	c.Kind = kind
	return c
}

// On returns c as checked on another kind of data.
func (c Claim) On(data Data) Claim {
	c.Data = data
	return c
}

// join lists the texts of checks, leaving out the empty ones.
func join(checks []Check, separator string, text func(Check) string) string {
	return strings.Join(slices.DeleteFunc(each.Of(checks, text), func(s string) bool { return s == "" }), separator)
}
