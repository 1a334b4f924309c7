package report

import (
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
	return r.ours(r.claim(id, item, text, "none; our target"))
}

// ours makes a claim a target. On the simulated circuit, for which the targets were set, none is expected to fail.
func (r Results) ours(c ledger.Claim) ledger.Claim {
	if !r.Study.Source.Authors {
		c.Cause = ledger.Unknown
	}
	return c.As(ledger.Target)
}

// againstTrueCurrents judges a claim that needs the true synaptic currents.
func (r Results) againstTrueCurrents(c ledger.Claim, checks ...ledger.Check) ledger.Row {
	if !r.Study.Source.KnowsSynapses() {
		return c.Because(ledger.StandInData).Skip("the true currents of this recording are unknown")
	}
	return c.Judge(checks...)
}

// againstTrueMembrane judges a claim that needs the simulated cells' equations.
func (r Results) againstTrueMembrane(c ledger.Claim, checks ...ledger.Check) ledger.Row {
	if !r.Study.Source.Simulated() {
		return c.Because(ledger.StandInData).Skip("the true conductances of recorded cells are unknown")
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
		name := r.scoreName() + ", " + describe(v)
		return ledger.Estimated(name, ours, ledger.AtLeast(limit)).Against(untrained, control)
	}
	inPaper := published.Published(quantity)
	limit, _ := strconv.ParseFloat(inPaper, 64) // A test reads them all.
	c := r.claim(id, item, text, inPaper+" (crab)")
	refinedLimit := goodScore
	if r.Study.Source.Authors { // Nothing says that the crab allows more than the paper got.
		refinedLimit = limit
	}
	return []ledger.Row{
		c.Judge(reaches(v, limit)),
		r.refine(c).Judge(reaches(refined, refinedLimit)),
	}
}

// refine turns a claim into our target for the refined fits.
func (r Results) refine(c ledger.Claim) ledger.Claim {
	c.ID += "-refined"
	c.Text = strings.TrimSuffix(c.Text, ".") + " (on our refined schedule)."
	return r.ours(c)
}
