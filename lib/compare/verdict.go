package compare

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// The rules of the verdict.
const (
	fewestSpikes      = 3    // With fewer in the test, RMSE decides instead of coincidence.
	enoughSpikes      = 20   // With fewer, coincidence is too coarse to rank by with confidence.
	usefulCoincidence = 0.3  // Below it no model is trusted with spike times.
	coincidenceMargin = 0.03 // By which a method must beat the baseline.
	rmseMargin        = 0.05 // Likewise, as a fraction of the baseline's RMSE.
	countTolerance    = 0.15 // Fraction by which a spike count may be off without a caution.
)

// judge fills in the verdict. A method that ran away is never trusted.
func (r *Result) judge() {
	bySpikes := r.TrueSpikes >= fewestSpikes
	merit := func(row Row) float64 { return -row.RMSE.Median }
	describe := func(row Row) string { return fmt.Sprintf("RMSE %s mV", row.RMSE.text(1)) }
	if bySpikes {
		merit = func(row Row) float64 { return row.Coincidence4.Median }
		describe = func(row Row) string { return "coincidence " + row.Coincidence4.text(2) }
	}
	ranked := slices.DeleteFunc(slices.Clone(r.Rows), func(row Row) bool { return row.Scored == 0 || row.Runaways() > 0 })
	slices.SortStableFunc(ranked, func(a, b Row) int { return cmp.Compare(merit(b), merit(a)) })
	r.cautionOnTest()
	if len(ranked) == 0 {
		r.Verdict = "Trust none: every method failed or ran away."
		return
	}

	r.resolve(ranked, bySpikes, merit)
	best, base := ranked[0], slices.IndexFunc(ranked, func(row Row) bool { return row.Baseline })
	switch {
	case bySpikes && merit(best) < usefulCoincidence:
		r.Verdict = fmt.Sprintf("Trust none with spike times: the best, %s, reaches only %s.", best.Method, describe(best))
		return
	case base < 0:
		r.Verdict = fmt.Sprintf("Use %s, with %s. There is no baseline to judge it against.", best.Method, describe(best))
	case base == 0:
		r.Verdict = fmt.Sprintf("No method beats the baseline: use %s, with %s.", best.Method, describe(best))
	case bySpikes && merit(best) < merit(ranked[base])+coincidenceMargin, !bySpikes && best.RMSE.Median > (1-rmseMargin)*ranked[base].RMSE.Median:
		r.Verdict = fmt.Sprintf("No method clearly beats the baseline: use %s, with %s. The best of the others, %s, has %s.",
			ranked[base].Method, describe(ranked[base]), best.Method, describe(best))
		best = ranked[base]
	default:
		verb := "beats"
		if r.tiedWith(ranked[base].Method) {
			verb = "leads, though not surely,"
		}
		r.Verdict = fmt.Sprintf("Use %s: with %s it %s the baseline, %s, which has %s.",
			best.Method, describe(best), verb, ranked[base].Method, describe(ranked[base]))
		if best.Scored == 1 {
			r.caution("That rests on one seed of %s, and another may rank differently.", best.Method)
		} else if bySpikes && best.Coincidence4.Low <= ranked[base].Coincidence4.High {
			r.caution("Over seeds, the scores of %s and the baseline overlap.", best.Method)
		}
	}
	r.Trusted = best.Method
	if want := float64(r.TrueSpikes); bySpikes && math.Abs(best.Spikes.Median-want) > countTolerance*want {
		r.caution("The cell fires %d spikes, but %s fires %.0f.", r.TrueSpikes, best.Method, best.Spikes.Median)
	}
}

func (r *Result) cautionOnTest() {
	if r.TrueSpikes < fewestSpikes {
		r.caution("The test has under %d spikes, so models are ranked by RMSE, which says nothing of spiking.", fewestSpikes)
	} else if r.TrueSpikes < enoughSpikes {
		r.caution("The test has only %d spikes, so one more match moves coincidence by about %.2f.", r.TrueSpikes, 1/float64(r.TrueSpikes))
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
