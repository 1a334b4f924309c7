// Package report draws the figures, and judges the claims, of Clark, Fuller,
// Platt and Abarbanel (2022).
//
// The paper shows its forecasts but scores none. Here a forecast of the NaKL
// neuron counts as accurate when both its correlation and its coincidence
// factor at ±2 ms reach 0.8. The two are judged as one, since a passive membrane
// reaches that correlation. One of a real cell, which does not repeat itself
// exactly, needs a coincidence of 0.5 at ±4 ms. Claims are about the median
// repeat, and a run that diverged scores 0.
package report

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/figure"
	"neurofit/lib/score"
	"neurofit/reproduce/catalog"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

const (
	leastAccuracy        = 0.8 // Of both r and Γ.
	leastRealCoincidence = 0.5
	// leastSmoothCorrelation is for a signal that is judged without spikes, which a passive membrane follows well.
	leastSmoothCorrelation = 0.95
)

const (
	timeLabel    = "time (ms)"
	voltageLabel = "voltage (mV)"
)

var (
	truthStyle   = figure.Style{Label: "data", Color: figure.Black}
	plainStyle   = figure.Style{Label: "DDF, the paper's form", Color: figure.Vermilion}
	guardedStyle = figure.Style{Label: "DDF, neurofit's default", Color: figure.Blue}
)

// claim returns a result that is checked on the NaKL neuron with settings of ours.
func claim(id, item, text, paper string) ledger.Claim {
	return ledger.Claim{ID: "ddf-" + id, Item: item, Text: text, Paper: paper, Data: ledger.Rebuilt}
}

// measure is one score of a forecast, with the least value that counts as accurate.
type measure struct {
	name  string
	of    func(score.Summary) float64
	least float64
}

var (
	correlation = measure{
		name:  "correlation",
		of:    func(s score.Summary) float64 { return s.Correlation },
		least: leastAccuracy,
	}
	coincidence = measure{
		name:  "spike coincidence at ±2 ms",
		of:    func(s score.Summary) float64 { return s.Coincidence2 },
		least: leastAccuracy,
	}
	accuracy = measure{
		name:  "the lesser of correlation and spike coincidence",
		of:    func(s score.Summary) float64 { return min(s.Correlation, s.Coincidence2) },
		least: leastAccuracy,
	}
	realCoincidence = measure{
		name:  "spike coincidence at ±4 ms",
		of:    func(s score.Summary) float64 { return s.Coincidence4 },
		least: leastRealCoincidence,
	}
)

// repeats are the forecasts of one setting.
type repeats []experiment.Forecast

// forecast returns the results of groups of jobs on the NaKL neuron, group by group.
func forecast(ctx context.Context, groups ...[]experiment.Job) ([]repeats, error) {
	return inGroups(ctx, experiment.Simulated, groups...)
}

// inGroups runs all the jobs side by side, and sorts their results back into the groups.
func inGroups(
	ctx context.Context, e store.Experiment[experiment.Job, experiment.Forecast], groups ...[]experiment.Job,
) ([]repeats, error) {
	all, err := e.Each(ctx, slices.Concat(groups...))
	if err != nil {
		return nil, err
	}
	var results []repeats
	for _, jobs := range groups {
		results = append(results, all[:len(jobs)])
		all = all[len(jobs):]
	}
	return results, nil
}

func (r repeats) scores(m measure) []float64 {
	return each.Of(r, func(f experiment.Forecast) float64 { return m.of(f.Score) })
}

// diverged counts the runs that did.
func (r repeats) diverged() int {
	return len(each.Where(r, func(f experiment.Forecast) bool { return f.Diverged }))
}

// judge returns the row of a claim with one check on r. It says so if the score is only the 0 of runs that diverged.
func (r repeats) judge(c ledger.Claim, check ledger.Check) ledger.Row {
	row := c.Judge(check)
	if 2*r.diverged() <= len(r) {
		return row
	}
	note := " (the run diverged)"
	if len(r) > 1 {
		note = fmt.Sprintf(" (%d of %d runs diverged)", r.diverged(), len(r))
	}
	row.Ours += note
	row.Checks[0].Name += note
	return row
}

// reversed returns the scores of the control: each forecast played backwards.
func (r repeats) reversed(m measure) []float64 {
	return each.Of(r, func(f experiment.Forecast) float64 { return m.of(f.Reversed) })
}

// reaches returns the check that a score is that of an accurate forecast, given those of a passive membrane.
func (r repeats) reaches(m measure, passive []score.Summary) ledger.Check {
	return medianCheck(m.name, r.scores(m), scoreRange, ledger.AtLeast(m.least)).
		Against(passiveMembrane, mean(each.Of(passive, m.of)))
}

// typical returns the index of the repeat to draw.
func (r repeats) typical() int {
	return each.Middle(r, func(f experiment.Forecast) float64 { return f.Score.Correlation + f.Score.Coincidence4 })
}

// possible is the range of a quantity.
type possible struct{ lowest, highest float64 }

var (
	scoreRange      = possible{-1, 1}
	differenceRange = possible{-2, 2} // Of two scores.
	positive        = possible{0, math.Inf(1)}
)

// medianCheck returns the check that the median of values meets a criterion.
func medianCheck(name string, values []float64, p possible, criterion ledger.Criterion) ledger.Check {
	// A wild forecast can take Γ below −1, or an estimate of C below 0, and the interval must still hold it.
	lowest := min(p.lowest, slices.Min(values))
	return ledger.Estimated(name, interval.Median(values).Within(lowest, p.highest), criterion)
}

// follows returns the correlation of a forecast with the truth, or 0 if it diverged.
func follows(truth, forecast []float64) float64 {
	if len(forecast) == 0 {
		return 0
	}
	return score.Correlation(truth, forecast)
}

func mean(values []float64) float64 { return stat.Mean(values, nil) }

// withClaims returns what an item's Make and its Judge give together.
func withClaims(ctx context.Context, s scale.Scale, maker catalog.Maker, judge catalog.Judger) (ledger.Exhibit, error) {
	exhibit, err := maker(ctx, s)
	if err == nil {
		exhibit.Claims, err = judge(ctx, s)
	}
	return exhibit, err
}
