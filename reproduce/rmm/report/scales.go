package report

import (
	"fmt"
	"slices"
	"strings"

	"neurofit/lib/rmm"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	paper "neurofit/reproduce/rmm"
)

func (r Results) trends() []ledger.Row {
	return slices.Concat(r.forcingTrends(), r.shootingTrends(), []ledger.Row{r.judgeGain()})
}

// Scales sets the level and the trends of each sweep in this run beside those of
// the stored one. That has too few seeds for a verdict, so only its value is given.
func (r Results) Scales() ledger.Table {
	t := ledger.Table{Columns: []string{
		"claim", "quantity", "this run", "its 90% interval", "stored, at full size", "the stored value",
	}}
	stored, ok := r.stored()
	if !ok {
		return t
	}
	short := func(x float64) string { return fmt.Sprintf("%.3g", x) }
	add := func(id string, ours, full ledger.Check) {
		span := short(ours.Low) + " to " + short(ours.High)
		t.Add(id, ours.Name, short(ours.Value), span, short(full.Value), disagreement(ours, full.Value))
	}
	for _, training := range []rmm.Training{rmm.TeacherForcing, rmm.MultipleShooting, rmm.GeneralisedForcing} {
		level := func(r Results) ledger.Check {
			name := "test score, mean over the sweep of " + strings.ToUpper(string(training))
			shared := r.firstSeeds(slices.Min(each.Of(paper.Sweep(training), r.Study.Repeats)))
			return ledger.Estimated(name, shared.tested(paper.Sweep(training)...).Mean(), ledger.Above(r.chance()))
		}
		add("", level(r), level(stored))
	}
	full := stored.trends()
	for i, row := range r.trends() {
		for k, check := range row.Checks {
			add(row.ID, check, full[i].Checks[k])
		}
	}
	return t
}

// firstSeeds returns the results of so many seeds.
func (r Results) firstSeeds(count int) Results {
	r.Fits = each.Where(r.Fits, func(f Fit) bool { return f.Job.Repeat < count })
	return r
}

// disagreement says where another value of a check's quantity lies.
func disagreement(c ledger.Check, other float64) string {
	meets := func(value float64) bool {
		return ledger.Measured("", value, c.Criterion).Verdict() == ledger.Reproduced
	}
	var found []string
	if meets(other) != meets(c.Value) {
		found = append(found, "has the opposite trend")
	}
	if other < c.Low || other > c.High {
		found = append(found, "lies outside the interval")
	}
	if found == nil {
		return "agrees"
	}
	return strings.Join(found, ", and ")
}
