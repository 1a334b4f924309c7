package report

import (
	"slices"
	"strconv"
	"strings"

	published "neurofit/data/rmm"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	paper "neurofit/reproduce/rmm"
	"neurofit/reproduce/scale"
)

// data is the ledger's word for the study's source.
func (r Results) data() ledger.Data {
	switch {
	case r.Study.Source.Simulated():
		return ledger.Simulated
	case r.Study.Source.Authors:
		return ledger.PaperData
	}
	return ledger.Substitute
}

// cause is the likeliest reason for a claim to fail: other data than the paper's, or else thinner training.
func (r Results) cause() ledger.Cause {
	switch {
	case !r.Study.Source.Authors:
		return ledger.StandInData
	case r.Study.Scale != scale.Paper:
		return ledger.ReducedScale
	}
	return ledger.UnprintedSetting
}

// scoreName says what Results.tested holds. The paper has no test segment.
func (r Results) scoreName() string {
	if r.Study.Source.Authors {
		return "best validation score"
	}
	return "test score"
}

// claim returns a result of the paper, with the paper's own number or words for it.
func (r Results) claim(id, item, text, inPaper string) ledger.Claim {
	return ledger.Claim{
		ID:    "rmm-" + id,
		Item:  item,
		Text:  text,
		Paper: inPaper,
		Data:  r.data(),
		Cause: r.cause(),
	}
}

// target returns a claim that is ours and not the paper's.
func (r Results) target(id, item, text string) ledger.Claim {
	return r.claim(id, item, text, "none; our target").As(ledger.Target)
}

// ofTheCrab judges a claim about the authors' two cells, which no other data can test.
func (r Results) ofTheCrab(c ledger.Claim, checks ...ledger.Check) ledger.Row {
	if !r.Study.Source.Authors {
		return c.Skip("a fact about the crab's cells; needs the authors' recordings")
	}
	return c.Judge(checks...)
}

// againstTrueCurrents judges a claim that needs the true synaptic currents.
func (r Results) againstTrueCurrents(c ledger.Claim, checks ...ledger.Check) ledger.Row {
	if !r.Study.Source.KnowsSynapses() {
		return c.Because(ledger.StandInData).Skip("the true currents of this recording are unknown")
	}
	return c.Judge(checks...)
}

// againstTrueCircuit judges a claim that needs the simulated cells' equations.
func (r Results) againstTrueCircuit(c ledger.Claim, checks ...ledger.Check) ledger.Row {
	if !r.Study.Source.Simulated() {
		return c.Because(ledger.StandInData).Skip("the true equations of recorded cells are unknown")
	}
	return c.Judge(checks...)
}

// within cuts the checks' intervals to the values that are possible.
func within(lowest, highest float64, checks ...ledger.Check) []ledger.Check {
	for k, check := range checks {
		checks[k].Estimate = check.Within(lowest, highest)
	}
	return checks
}

// scoreClaims judges that a variant reaches the score which the paper prints for the crab.
// On the simulated circuit our target takes its place: to come near the true circuit's own score.
func (r Results) scoreClaims(id, item, text, quantity string, v paper.Variant) []ledger.Row {
	const near = 0.1 // About a third of the way from the ceiling down to chance.
	inPaper := published.Published(quantity)
	limit, _ := strconv.ParseFloat(inPaper, 64) // A test reads them all.
	scores := r.tested(v)
	reaches := ledger.Estimated(r.scoreName()+", "+describe(v), scores.Mean().Within(0, 1), ledger.AtLeast(limit))

	ceilings := interval.Table(slices.Repeat([][]float64{r.ceilings()}, len(scores)))
	shortfall := ceilings.Minus(scores).Mean()
	nears := ledger.Estimated("the true circuit's score minus that of "+describe(v), shortfall, ledger.AtMost(near))
	target := r.target(id+"-ceiling", item, strings.TrimSuffix(text, ".")+" nearly as well as the true circuit does.")
	return []ledger.Row{
		r.ofTheCrab(r.claim(id, item, text, inPaper+" (crab)"), reaches.Against("chance", r.chance())),
		r.againstTrueCircuit(target, nears.Against("chance", mean(r.ceilings())-r.chance())),
	}
}
