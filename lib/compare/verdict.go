package compare

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// The rules of the verdict.
const (
	fewestSpikes      = 3    // With fewer in the test, RMSE decides instead of coincidence.
	enoughSpikes      = 20   // With fewer, coincidence is too coarse to rank by with confidence.
	usefulCoincidence = 0.3  // Below it no model is trusted with spike times.
	usefulCountError  = 0.3  // Above it no model is trusted under steps.
	coincidenceMargin = 0.03 // By which a method must beat the baseline, in either score.
	rmseMargin        = 0.05 // Likewise, as a fraction of the baseline's RMSE.
	countTolerance    = 0.15 // Fraction by which a spike count may be off without a caution.
)

// ranking is the score that decides.
type ranking struct {
	name, unit string
	decimals   int
	sign       float64 // 1 if higher is better, else −1.
	of         func(Row) Spread
	without    func(Omission) float64
	useful     float64 // The worst score at which a model is trusted with the subject, if there is one.
	subject    string
	margin     func(baseline float64) float64
}

func (r Result) ranking() ranking {
	fixed := func(float64) float64 { return coincidenceMargin }
	switch {
	case r.TrueSpikes < fewestSpikes:
		return ranking{
			name: "RMSE", unit: " mV", decimals: 1, sign: -1, margin: func(baseline float64) float64 { return rmseMargin * baseline },
			of: func(row Row) Spread { return row.RMSE }, without: func(o Omission) float64 { return o.RMSE },
		}
	case r.Steps != nil:
		return ranking{
			name: "count error", decimals: 2, sign: -1, margin: fixed, useful: usefulCountError, subject: "spike counts",
			of: func(row Row) Spread { return row.CountError }, without: func(o Omission) float64 { return o.CountError },
		}
	}
	return ranking{
		name: "coincidence", decimals: 2, sign: 1, margin: fixed, useful: usefulCoincidence, subject: "spike times",
		of: func(row Row) Spread { return row.Coincidence4 }, without: func(o Omission) float64 { return o.Coincidence4 },
	}
}

func (by ranking) merit(row Row) float64      { return by.sign * by.of(row).Median }
func (by ranking) omitted(o Omission) float64 { return by.sign * by.without(o) }
func (by ranking) describe(row Row) string {
	return by.name + " " + by.of(row).text(by.decimals) + by.unit
}

// judge fills in the verdict. A method that ran away is never trusted.
func (r *Result) judge() {
	by := r.ranking()
	ranked := slices.DeleteFunc(slices.Clone(r.Rows), func(row Row) bool { return row.Scored == 0 || row.Runaways() > 0 })
	slices.SortStableFunc(ranked, func(a, b Row) int { return cmp.Compare(by.merit(b), by.merit(a)) })
	r.cautionOnTest()
	if len(ranked) == 0 {
		r.Verdict = "Trust none: no method gave a forecast that stays bounded."
		return
	}

	r.resolve(ranked, by)
	bySpikes := r.TrueSpikes >= fewestSpikes
	best, base := ranked[0], slices.IndexFunc(ranked, func(row Row) bool { return row.Baseline })
	switch {
	case bySpikes && by.merit(best) < by.sign*by.useful:
		r.Verdict = fmt.Sprintf("Trust none with %s: the best, %s, reaches only %s.", by.subject, best.Method, by.describe(best))
		return
	case base < 0:
		r.Verdict = fmt.Sprintf("Use %s, with %s. There is no baseline to judge it against.", best.Method, by.describe(best))
	case base == 0:
		r.Verdict = fmt.Sprintf("No method beats the baseline: use %s, with %s.", best.Method, by.describe(best))
	case by.merit(best) < by.merit(ranked[base])+by.margin(by.of(ranked[base]).Median):
		r.Verdict = fmt.Sprintf("No method clearly beats the baseline: use %s, with %s. The best of the others, %s, has %s.",
			ranked[base].Method, by.describe(ranked[base]), best.Method, by.describe(best))
		best = ranked[base]
	default:
		verb := "beats"
		if r.tiedWith(ranked[base].Method) {
			verb = "leads, though not surely,"
		}
		r.Verdict = fmt.Sprintf("Use %s: with %s it %s the baseline, %s, which has %s.",
			best.Method, by.describe(best), verb, ranked[base].Method, by.describe(ranked[base]))
		if ours, theirs := by.of(best), by.of(ranked[base]); best.Scored == 1 {
			r.caution("That rests on one seed of %s, and another may rank differently.", best.Method)
		} else if bySpikes && ours.Low <= theirs.High && theirs.Low <= ours.High {
			r.caution("Over seeds, the scores of %s and the baseline overlap.", best.Method)
		}
	}
	if r.Trusted = best.Method; bySpikes && r.Steps != nil && r.Steps.Yardstick != nil {
		r.Verdict += fmt.Sprintf(" Interpolating the neighbouring sweeps gives %.2f.", r.Steps.Yardstick.Count)
	}
	if want := float64(r.TrueSpikes); bySpikes && math.Abs(best.Spikes.Median-want) > countTolerance*want {
		r.caution("The cell fires %d spikes, but %s fires %.0f.", r.TrueSpikes, best.Method, best.Spikes.Median)
	}
}

// nameUnscored adds to the verdict the methods that it could not take into account.
func (r *Result) nameUnscored() {
	var failed []string
	for _, row := range r.Rows {
		switch {
		case row.Scored > 0 || len(row.Trials) == 0 || row.Runaways() > 0:
		case row.Trials[0].Error == outOfTime:
			r.Unfinished = append(r.Unfinished, row.Method)
		default:
			failed = append(failed, row.Method)
		}
	}
	if r.Unfinished != nil {
		r.Verdict += fmt.Sprintf(" But %s did not finish within the time budget, and may be better; give it more time.",
			strings.Join(r.Unfinished, ", "))
	}
	if failed != nil {
		r.Verdict += fmt.Sprintf(" Not compared, since the fit failed: %s.", strings.Join(failed, ", "))
	}
}

func (r *Result) cautionOnTest() {
	if r.TrueSpikes < fewestSpikes {
		r.caution("The test has under %d spikes, so models are ranked by RMSE, which says nothing of spiking.", fewestSpikes)
	} else if r.TrueSpikes < enoughSpikes {
		r.caution("The test has only %d spikes, so one more match moves %s by about %.2f.", r.TrueSpikes, r.ranking().name, 1/float64(r.TrueSpikes))
	}
	if r.Problem.reusesStimulus() {
		r.caution("The test repeats a training stimulus, which flatters every model; test on another stimulus, or a later stretch.")
	}
	for _, row := range r.Rows {
		if row.Runaways() > 0 {
			r.caution("With %d of its seeds %s ran away, under the test current or three times it, so it is not trusted.", row.Runaways(), row.Method)
		}
	}
}

func (r *Result) caution(format string, args ...any) {
	r.Cautions = append(r.Cautions, fmt.Sprintf(format, args...))
}
