package report

import (
	"strconv"
	"strings"

	printed "neurofit/data/rmm"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	paper "neurofit/reproduce/rmm"
)

func (r Results) claim(id, item, text, printed string) ledger.Claim {
	data := ledger.Substitute
	if r.Study.Source.Simulated() {
		data = ledger.Simulated
	}
	return ledger.Claim{ID: "rmm-" + id, Item: item, Text: text, Paper: printed, Data: data, Cause: ledger.StandInData}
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
	return ledger.Estimated(name, a.Minus(b).Mean(), ledger.Above(0)).Against(untrained, r.untrainedScore()-b.Mean().Value)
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

// scoreClaims judges the paper's schedule by the paper's score, and our refined one by a target.
func (r Results) scoreClaims(id, item, text, published string, v, refined paper.Variant) []ledger.Row {
	printed := printed.Published(published)
	limit, _ := strconv.ParseFloat(printed, 64) // A test reads them all.
	reaches := func(v paper.Variant, limit float64) ledger.Check {
		return ledger.Estimated("test score, "+describe(v), r.tested(v).Mean().Within(0, 1), ledger.AtLeast(limit)).
			Against(untrained, r.tested(paper.Untrained(v.Prior)).Mean().Value)
	}
	c := r.claim(id, item, text, printed+" (crab)")
	return []ledger.Row{c.Judge(reaches(v, limit)), refine(c).Judge(reaches(refined, goodScore))}
}

// refine turns a claim into our target for the refined fits.
func refine(c ledger.Claim) ledger.Claim {
	c.ID, c.Text = c.ID+"-refined", strings.TrimSuffix(c.Text, ".")+" (on our refined schedule)."
	return c.As(ledger.Target).Because(ledger.Unknown)
}
