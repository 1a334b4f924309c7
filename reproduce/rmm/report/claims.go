package report

import (
	"strconv"
	"strings"

	published "neurofit/data/rmm"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	paper "neurofit/reproduce/rmm"
)

// data is the ledger's word for the study's source.
func (r Results) data() ledger.Data {
	if r.Study.Source.Simulated() {
		return ledger.Simulated
	}
	return ledger.Substitute
}

// claim returns a result of the paper, with the paper's own number or words for it.
func (r Results) claim(id, item, text, inPaper string) ledger.Claim {
	return ledger.Claim{
		ID:    "rmm-" + id,
		Item:  item,
		Text:  text,
		Paper: inPaper,
		Data:  r.data(),
		Cause: ledger.StandInData,
	}
}

// target returns a claim that is ours and not the paper's.
func (r Results) target(id, item, text string) ledger.Claim {
	return r.claim(id, item, text, "none; our target").As(ledger.Target).Because(ledger.Unknown)
}

// againstTruth judges a claim that needs the simulated circuit's hidden quantities.
func (r Results) againstTruth(c ledger.Claim, checks ...ledger.Check) ledger.Row {
	if !r.Study.Source.Simulated() {
		return c.Because(ledger.StandInData).Skip("the true currents of this recording are unknown")
	}
	return c.Judge(checks...)
}

const untrained = "untrained weights"

// untrainedScore is the mean score of the first weights.
func (r Results) untrainedScore() float64 { return r.tested(paper.Untrained(false)).Mean().Value }

// lead returns the check that a scores above b, in pairs. Its control puts untrained weights in a's place.
func (r Results) lead(name string, a, b interval.Table) ledger.Check {
	check := ledger.Estimated(name, a.Minus(b).Mean(), ledger.Above(0))
	return check.Against(untrained, r.untrainedScore()-b.Mean().Value)
}

// smaller returns the check that a is below b, in pairs. Its control puts other values in a's place.
func smaller(name string, a, b []float64, control string, others []float64) ledger.Check {
	ratio := func(a []float64) interval.Estimate { return interval.GeometricMean(interval.Ratios(a, b)) }
	return ledger.Estimated(name, ratio(a), ledger.Below(1)).Against(control, ratio(others).Value)
}

// within cuts the checks' intervals to the values that are possible.
func within(lowest, highest float64, checks ...ledger.Check) []ledger.Check {
	for k, check := range checks {
		checks[k].Estimate = check.Within(lowest, highest)
	}
	return checks
}

// goodScore is well above chance, and a little below Yardsticks.NearlyTrue.
const goodScore = 0.85

// scoreClaims judges that a variant reaches the published score of a
// quantity, and that its refined counterpart reaches a target of ours.
func (r Results) scoreClaims(id, item, text, quantity string, v, refined paper.Variant) []ledger.Row {
	reaches := func(v paper.Variant, limit float64) ledger.Check {
		ours := r.tested(v).Mean().Within(0, 1)
		control := r.tested(paper.Untrained(v.Prior)).Mean().Value
		return ledger.Estimated("test score, "+describe(v), ours, ledger.AtLeast(limit)).Against(untrained, control)
	}
	inPaper := published.Published(quantity)
	limit, _ := strconv.ParseFloat(inPaper, 64) // A test reads them all.
	c := r.claim(id, item, text, inPaper+" (crab)")
	return []ledger.Row{
		c.Judge(reaches(v, limit)),
		refine(c).Judge(reaches(refined, goodScore)),
	}
}

// refine turns a claim into our target for the refined fits.
func refine(c ledger.Claim) ledger.Claim {
	c.ID += "-refined"
	c.Text = strings.TrimSuffix(c.Text, ".") + " (on our refined schedule)."
	return c.As(ledger.Target).Because(ledger.Unknown)
}
