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
	spikeMargin       = 0.03 // By which a method must beat the baseline, in coincidence or count error.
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
	margin     func(baseline float64) float64 // By which a method must beat the baseline's score.

	// For a score of spikes: what it judges, and the worst score at which a model is trusted with that.
	subject string
	useful  float64
}

// hasSpikes reports whether the test has enough spikes to rank the methods by them.
func (r Result) hasSpikes() bool { return r.TrueSpikes >= fewestSpikes }

func (r Result) ranking() ranking {
	switch {
	case !r.hasSpikes():
		return ranking{
			name:     "RMSE",
			unit:     " mV",
			decimals: 1,
			sign:     -1,
			of:       func(row Row) Spread { return row.RMSE },
			without:  func(o Omission) float64 { return o.RMSE },
			margin:   func(baseline float64) float64 { return rmseMargin * baseline },
		}
	case r.Steps != nil:
		return ranking{
			name:     "count error",
			decimals: 2,
			sign:     -1,
			of:       func(row Row) Spread { return row.CountError },
			without:  func(o Omission) float64 { return o.CountError },
			margin:   func(float64) float64 { return spikeMargin },
			subject:  "spike counts",
			useful:   usefulCountError,
		}
	}
	return ranking{
		name:     "coincidence",
		decimals: 2,
		sign:     1,
		of:       func(row Row) Spread { return row.Coincidence4 },
		without:  func(o Omission) float64 { return o.Coincidence4 },
		margin:   func(float64) float64 { return spikeMargin },
		subject:  "spike times",
		useful:   usefulCoincidence,
	}
}

// merit is the median score, with the sign that makes higher better.
func (by ranking) merit(row Row) float64 { return by.sign * by.of(row).Median }

func (by ranking) meritWithout(o Omission) float64 { return by.sign * by.without(o) }

// describe gives a method's score in words, as in "coincidence 0.62".
func (by ranking) describe(row Row) string {
	return by.name + " " + by.of(row).text(by.decimals) + by.unit
}

// ranked returns the methods that were scored and never ran away, the best first.
func (r Result) ranked(by ranking) []Row {
	ranked := where(r.Rows, func(row Row) bool { return row.Scored > 0 && row.Runaways() == 0 })
	slices.SortStableFunc(ranked, func(a, b Row) int { return cmp.Compare(by.merit(b), by.merit(a)) })
	return ranked
}

// isUseful reports whether a method scores well enough to be trusted, whatever the others do.
func (r Result) isUseful(row Row, by ranking) bool {
	return !r.hasSpikes() || by.merit(row) >= by.sign*by.useful
}

// judge fills in the verdict. A method that ran away is never trusted.
func (r *Result) judge() {
	by := r.ranking()
	ranked := r.ranked(by)
	r.cautionOnTest()
	if len(ranked) == 0 {
		r.Verdict = "Trust none: no method gave a forecast that stays bounded."
		return
	}
	r.resolve(ranked, by)
	if best := ranked[0]; !r.isUseful(best, by) {
		r.say("Trust none with %s: the best, %s, reaches only %s.", by.subject, best.Method, by.describe(best))
		return
	}

	trusted := r.choose(ranked, by)
	r.Trusted = trusted.Method
	if !r.hasSpikes() {
		return
	}
	if r.Steps != nil && r.Steps.Yardstick != nil {
		r.say(" Interpolating the neighbouring sweeps gives %.2f.", r.Steps.Yardstick.Count)
	}
	want, got := float64(r.TrueSpikes), trusted.Spikes.Median
	if math.Abs(got-want) > countTolerance*want {
		r.caution("The cell fires %d spikes, but %s fires %.0f.", r.TrueSpikes, trusted.Method, got)
	}
}

// choose returns the best of the ranked methods, or the best baseline unless that is clearly beaten, and says why.
func (r *Result) choose(ranked []Row, by ranking) Row {
	best := ranked[0]
	place := slices.IndexFunc(ranked, func(row Row) bool { return row.Baseline })
	if place < 0 {
		r.say("Use %s, with %s. There is no baseline to judge it against.", best.Method, by.describe(best))
		return best
	}
	if place == 0 {
		r.say("No method beats the baseline: use %s, with %s.", best.Method, by.describe(best))
		return best
	}
	baseline := ranked[place]
	ours, theirs := by.of(best), by.of(baseline)
	if by.merit(best) < by.merit(baseline)+by.margin(theirs.Median) {
		r.say("No method clearly beats the baseline: use %s, with %s.", baseline.Method, by.describe(baseline))
		r.say(" The best of the others, %s, has %s.", best.Method, by.describe(best))
		return baseline
	}

	verb := "beats"
	if r.tiedWith(baseline.Method) {
		verb = "leads, though not surely,"
	}
	r.say("Use %s: with %s it %s the baseline, %s, which has %s.",
		best.Method, by.describe(best), verb, baseline.Method, by.describe(baseline))
	if best.Scored == 1 {
		r.caution("That rests on one seed of %s, and another may rank differently.", best.Method)
	} else if r.hasSpikes() && ours.Low <= theirs.High && theirs.Low <= ours.High {
		r.caution("Over seeds, the scores of %s and the baseline overlap.", best.Method)
	}
	return best
}

// nameUnscored adds to the verdict the methods that it could not take into account.
func (r *Result) nameUnscored() {
	var failed []string
	for _, row := range r.Rows {
		if row.Scored > 0 || len(row.Trials) == 0 || row.Runaways() > 0 {
			continue
		}
		if row.Trials[0].Error == outOfTime {
			r.Unfinished = append(r.Unfinished, row.Method)
		} else {
			failed = append(failed, row.Method)
		}
	}
	if r.Unfinished != nil {
		names := strings.Join(r.Unfinished, ", ")
		r.say(" But %s did not finish within the time budget, and may be better; give it more time.", names)
	}
	if failed != nil {
		r.say(" Not compared, since the fit failed: %s.", strings.Join(failed, ", "))
	}
}

func (r *Result) cautionOnTest() {
	if !r.hasSpikes() {
		const format = "The test has under %d spikes, so models are ranked by RMSE, which says nothing of spiking."
		r.caution(format, fewestSpikes)
	} else if r.TrueSpikes < enoughSpikes {
		const format = "The test has only %d spikes, so one more match moves %s by about %.2f."
		r.caution(format, r.TrueSpikes, r.ranking().name, 1/float64(r.TrueSpikes))
	}
	if r.Problem.reusesStimulus() {
		r.caution("The test repeats a training stimulus, which flatters every model; " +
			"test on another stimulus, or a later stretch.")
	}
	for _, row := range r.Rows {
		if row.Runaways() > 0 {
			r.caution("With %d of its seeds %s ran away, under the test current or three times it, "+
				"so it is not trusted.", row.Runaways(), row.Method)
		}
	}
}

// say adds to the verdict.
func (r *Result) say(format string, args ...any) { r.Verdict += fmt.Sprintf(format, args...) }

func (r *Result) caution(format string, args ...any) {
	r.Cautions = append(r.Cautions, fmt.Sprintf(format, args...))
}
