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

const sameSetting = "one setting, in two repeats"

// difference returns the check on a − b, in pairs.
func difference(name string, a, b interval.Table, criterion ledger.Criterion) ledger.Check {
	return ledger.Estimated(name, a.Minus(b).Mean(), criterion).Against(sameSetting, b.Unrelated())
}

// ratio returns the check on a / b, in pairs.
func ratio(name string, a, b []float64, criterion ledger.Criterion) ledger.Check {
	return ledger.Estimated(name, interval.GeometricMean(interval.Ratios(a, b)), criterion).Against(sameSetting, interval.UnrelatedRatio(b))
}

// goodScore is well above chance, and a little below Yardsticks.NearlyTrue.
const goodScore = 0.85

// scoreClaims judges the paper's schedule by the paper's score, and our refined one by a target.
func (r Results) scoreClaims(id, item, text, published string, v, refined paper.Variant) []ledger.Row {
	printed := printed.Published(published)
	limit, _ := strconv.ParseFloat(printed, 64) // A test reads them all.
	reaches := func(v paper.Variant, limit float64) ledger.Check {
		return ledger.Estimated("test score, "+describe(v), r.tested(v).Mean().Within(0, 1), ledger.AtLeast(limit)).
			Against("untrained weights", r.tested(paper.Untrained(v.Prior)).Mean().Value)
	}
	c := r.claim(id, item, text, printed+" (crab)")
	return []ledger.Row{c.Judge(reaches(v, limit)), refine(c).Judge(reaches(refined, goodScore))}
}

// refine turns a claim into our target for the refined fits.
func refine(c ledger.Claim) ledger.Claim {
	c.ID, c.Text = c.ID+"-refined", strings.TrimSuffix(c.Text, ".")+" (on our refined schedule)."
	return c.As(ledger.Target).Because(ledger.Unknown)
}
