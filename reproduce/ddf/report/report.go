// Package report draws the figures, and judges the claims, of Clark, Fuller,
// Platt and Abarbanel (2022).
//
// The paper shows its forecasts but scores none. Here a forecast of the NaKL
// neuron counts as accurate when both its correlation and its coincidence
// factor at ±2 ms reach 0.8. One of a real cell, which does not repeat itself
// exactly, needs that correlation and a coincidence of 0.5 at ±4 ms. Claims are
// about the median repeat, and a run that diverged scores 0.
package report

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/internal/num"
	"neurofit/lib/figure"
	"neurofit/lib/score"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
)

const (
	leastCorrelation     = 0.8
	leastCoincidence     = 0.8
	leastRealCoincidence = 0.5
)

const (
	timeLabel    = "time (ms)"
	voltageLabel = "voltage (mV)"
	backwards    = "the forecast played backwards"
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
	correlation     = measure{"r", func(s score.Summary) float64 { return s.Correlation }, leastCorrelation}
	coincidence     = measure{"Γ at ±2 ms", func(s score.Summary) float64 { return s.Coincidence2 }, leastCoincidence}
	realCoincidence = measure{"Γ at ±4 ms", func(s score.Summary) float64 { return s.Coincidence4 }, leastRealCoincidence}
)

// repeats are the forecasts of one setting.
type repeats []experiment.Forecast

func forecast(ctx context.Context, jobs ...[]experiment.Job) ([]repeats, error) {
	all, err := experiment.Simulated.Each(ctx, slices.Concat(jobs...))
	if err != nil {
		return nil, err
	}
	return each.Of(jobs, func(own []experiment.Job) (r repeats) {
		r, all = all[:len(own)], all[len(own):]
		return r
	}), nil
}

func (r repeats) scores(m measure) []float64 {
	return each.Of(r, func(f experiment.Forecast) float64 { return m.of(f.Score) })
}

func (r repeats) reversed(m measure) []float64 {
	return each.Of(r, func(f experiment.Forecast) float64 { return m.of(f.Reversed) })
}

// reaches returns the check that a score is that of an accurate forecast.
func (r repeats) reaches(m measure) ledger.Check {
	return ledger.Estimated(m.name, interval.Median(r.scores(m)), ledger.AtLeast(m.least)).Against(backwards, mean(r.reversed(m)))
}

// accurate returns the checks on forecasts of the NaKL neuron.
func (r repeats) accurate() []ledger.Check {
	return []ledger.Check{r.reaches(correlation), r.reaches(coincidence)}
}

// typical returns the index of the repeat to draw.
func (r repeats) typical() int {
	return each.Middle(r, func(f experiment.Forecast) float64 { return f.Score.Correlation + f.Score.Coincidence4 })
}

func mean(values []float64) float64 { return stat.Mean(values, nil) }

// repeatTable returns an empty table with the named columns, then those of addTo.
func repeatTable(columns ...string) ledger.Table {
	return ledger.Table{Columns: append(columns, "repeats", "diverged", "RMSE (mV)", "r", "Γ at ±2 ms", "Γ at ±4 ms")}
}

// addTo adds a row to a repeatTable: the median and range of each score.
func (r repeats) addTo(t *ledger.Table, names ...string) {
	spread := func(format string, values []float64) string {
		if len(values) == 1 {
			return fmt.Sprintf(format, values[0])
		}
		return fmt.Sprintf(format+" ("+format+" to "+format+")", num.Median(values), slices.Min(values), slices.Max(values))
	}
	lost := each.Where(r, func(f experiment.Forecast) bool { return f.Diverged })
	t.Add(append(names, fmt.Sprint(len(r)), fmt.Sprint(len(lost)), spread("%.1f", each.Of(r, experiment.Forecast.Error)),
		spread("%.2f", r.scores(correlation)), spread("%.2f", r.scores(coincidence)), spread("%.2f", r.scores(realCoincidence)))...)
}

// overlay draws the truth and a forecast, which both begin at start ms with
// the history, and leaves the history out. A forecast that diverged is nil.
func overlay(p *figure.Panel, start float64, truth, forecast []float64, style figure.Style) *figure.Panel {
	const known = experiment.History / experiment.Step
	p.Trace(start+experiment.History, experiment.Step, truth[known:], truthStyle)
	if len(forecast) == 0 {
		return p.Title(style.Label + ": diverged")
	}
	return p.Trace(start+experiment.History, experiment.Step, forecast[known:], style)
}
