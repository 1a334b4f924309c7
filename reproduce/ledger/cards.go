package ledger

import (
	"fmt"
	"html"
	"math"
	"slices"
	"strings"

	"neurofit/reproduce/internal/each"
)

// White text on each of these has a contrast of 4.5 or more.
var badgeColours = map[Verdict]string{
	Reproduced: "#0072b2", NotReproduced: "#b84a00", Inconclusive: "#7a6400", Skipped: "#666666",
}

var dataWords = map[Data]string{
	PaperData:  "the paper's own protocol",
	Rebuilt:    "the paper's protocol, with a guess of ours",
	Substitute: "another real recording",
	Simulated:  "a simulated stand-in for a recording",
}

var kindWords = map[Kind]string{
	Result:     "a result of the paper",
	Printed:    "a constant or count in the paper's text",
	Suggestion: "proposed by the paper, but not tried there",
	Target:     "a goal of ours, and no claim of the paper",
}

var causeWords = map[Cause]string{
	InPaper:          "an error in the paper",
	UnprintedSetting: "a setting that the paper does not print",
	StandInData:      "our data are not the authors'",
	ReducedScale:     "our run is smaller than the paper's",
	Language:         "another programming language",
	MethodLimit:      "the method itself falls short on these data",
	Unknown:          "not known",
}

// Cards returns the rows in Markdown, each to be read at a glance: its verdict, its claim, and the paper's
// number beside ours. The evidence is folded away, and so are our targets if the paper's claims stand beside them.
// The HTML in it adds only colour and folding, so nothing is lost where that is stripped.
func (l Ledger) Cards() string {
	return l.cards(func(r Row) string { return r.badge() + " " + r.statement() + r.numbers() + r.blame() })
}

// ReducedCards is Cards for a run that is too small to judge a paper. Each verdict stands beside the committed one.
func (l Ledger) ReducedCards(committed Ledger) string {
	return l.cards(func(r Row) string {
		own := map[Verdict]string{
			Reproduced:    "criterion met",
			NotReproduced: "criterion not met",
			Inconclusive:  "open",
			Skipped:       "not checked",
		}[r.Verdict]
		standing := "none"
		if i := committed.index(r.ID); i >= 0 {
			standing = committed[i].badge()
		}
		const form = "**Reduced run: %s.** Committed verdict: %s" + lineBreak
		return fmt.Sprintf(form, own, standing) + r.statement() + r.numbers()
	})
}

const lineBreak = "  \n"

func (l Ledger) cards(face func(Row) string) string {
	list := func(rows Ledger) string {
		return strings.Join(each.Of(rows, func(r Row) string { return "- " + indented(face(r)+r.evidence()) }), "\n")
	}
	targets := l.Where(func(r Row) bool { return r.Kind == Target })
	papers := l.Where(func(r Row) bool { return r.Kind != Target })
	if len(targets) == 0 || len(papers) == 0 {
		return list(l) + "\n"
	}
	summary := "Beside these, " + Counted(len(targets), "target") + " of our own"
	if checked := len(targets) - targets.Count(Skipped); checked > 0 {
		summary += fmt.Sprintf(": %d met of %d checked", targets.Count(Reproduced), checked)
	}
	const folded = "%s\n\n<details><summary>%s</summary>\n\n%s\n\n</details>\n"
	return fmt.Sprintf(folded, list(papers), summary, list(targets))
}

// indented makes a text the body of a list's entry.
func indented(text string) string { return strings.ReplaceAll(text, "\n", "\n  ") }

func (r Row) badge() string {
	word := capitalised(string(r.Verdict))
	if r.Kind == Target {
		word = "Target " + map[Verdict]string{
			Reproduced: "met", NotReproduced: "missed", Inconclusive: "open", Skipped: "skipped",
		}[r.Verdict]
	}
	const form = `<span style="background-color:%s;color:#fff;padding:1px 6px;border-radius:3px">**%s**</span>`
	return fmt.Sprintf(form, badgeColours[r.Verdict], word)
}

func capitalised(text string) string {
	return strings.ToUpper(text[:min(1, len(text))]) + text[min(1, len(text)):]
}

func (r Row) statement() string {
	return fmt.Sprintf("%s (%s)", Plain(r.Text), Plain(r.Item)) + lineBreak
}

// numbers sets the paper's number beside ours.
func (r Row) numbers() string {
	ours := "*Ours:* " + Plain(strings.Join(each.Of(r.Checks, Check.glance), "; "))
	switch {
	case r.Verdict == Skipped:
		ours = "*Not judged:* " + Plain(r.Ours)
	case len(r.Checks) == 0:
		ours = "*Ours:* " + Plain(r.Ours)
	}
	if r.Kind == Target || r.Paper == "" {
		return ours + "."
	}
	return "*Paper:* " + Plain(strings.TrimSuffix(r.Paper, ".")) + ". " + ours + "."
}

// glance gives a value with its interval. Unless the check passes, it also gives what was needed.
func (c Check) glance() string {
	short := func(v float64) string {
		if math.IsInf(v, 0) {
			return strings.NewReplacer("+Inf", "∞", "-Inf", "−∞").Replace(Number(v))
		}
		return c.Criterion.formatFrom(3, v)
	}
	var notes []string
	if !c.exact() {
		notes = append(notes, short(c.Low)+" to "+short(c.High))
	}
	if c.Verdict() != Reproduced {
		notes = append(notes, "needs "+c.Criterion.text)
	}
	text := c.Name + " = " + short(c.Value)
	if len(notes) > 0 {
		text += " (" + strings.Join(notes, "; ") + ")"
	}
	return text
}

func (r Row) blame() string {
	if r.Verdict != NotReproduced {
		return ""
	}
	return lineBreak + "*Likely cause:* " + causeWords[r.Cause] + "."
}

// evidence is the fold with the criterion, the control and the basis of a row.
func (r Row) evidence() string {
	if r.Verdict == Skipped {
		return ""
	}
	repeats := "Nothing in it is random."
	if r.Repeats != exactWord {
		repeats = "The intervals are 90% ones, over " + r.Repeats + " repeats."
	}
	lines := []string{
		"Criterion: " + r.Criterion + ".",
		"Control, which must fail it: " + r.Control + ".",
		repeats,
		fmt.Sprintf("This is %s. It was checked on %s.", kindWords[r.Kind], dataWords[r.Data]),
		"In the ledger it is " + r.ID + ".",
	}
	if r.Control == "" {
		lines = slices.Delete(lines, 1, 2)
	}
	text := strings.Join(each.Of(lines, html.EscapeString), " <br>")
	const fold = `<details style="margin-bottom:0.8em;font-size:90%"><summary>Criterion and control</summary> `
	return "\n" + fold + text + "</details>"
}
