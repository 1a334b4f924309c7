package report

import (
	"fmt"
	"math"
	"slices"

	"neurofit/internal/num"
	"neurofit/lib/figure"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
)

// scoreboard lists the scores of repeats twice: all of them with their ranges, and briefly as two medians.
type scoreboard struct {
	whole, brief ledger.Table
	timing       measure // The coincidence that the brief table shows.
}

// newScoreboard takes the columns that name a row.
func newScoreboard(timing measure, columns ...string) *scoreboard {
	scores := []string{"repeats", "diverged", "RMSE (mV)", "r", "Γ at ±2 ms", "Γ at ±4 ms"}
	return &scoreboard{
		whole:  ledger.Table{Columns: slices.Concat(columns, scores)},
		brief:  ledger.Table{Columns: slices.Concat(columns, []string{"diverged", correlation.name, timing.name})},
		timing: timing,
	}
}

// tabulate returns a scoreboard with a row for each of results, whose names stand in one column.
func tabulate(column string, names []string, results []repeats) *scoreboard {
	board := newScoreboard(coincidence, column)
	for i, r := range results {
		board.add(r, names[i])
	}
	return board
}

func (b *scoreboard) add(r repeats, names ...string) {
	scores := func(m measure) []float64 {
		return each.Of(r, func(f experiment.Forecast) float64 {
			if f.Diverged {
				return math.Inf(-1)
			}
			return m.of(f.Score)
		})
	}
	b.whole.Add(append(slices.Clone(names),
		fmt.Sprint(len(r)),
		fmt.Sprint(r.diverged()),
		medianAndRange(1, each.Of(r, experiment.Forecast.Error)),
		medianAndRange(2, scores(correlation)),
		medianAndRange(2, scores(coincidence)),
		medianAndRange(2, scores(realCoincidence)),
	)...)
	b.brief.Add(append(slices.Clone(names),
		fmt.Sprintf("%d of %d", r.diverged(), len(r)),
		scoreText(2, num.Median(scores(correlation))),
		scoreText(2, num.Median(scores(b.timing))),
	)...)
}

// under returns the scores as an exhibit, under a figure unless that is nil.
func (b *scoreboard) under(f *figure.Figure, claims ...ledger.Row) ledger.Exhibit {
	return ledger.Exhibit{Figure: f, Table: b.whole, Brief: b.brief, Claims: claims}
}

// scoreText gives a score to so many decimals. An infinite one stands for a run that diverged.
func scoreText(decimals int, score float64) string {
	if !num.Finite(score) {
		return "diverged"
	}
	return fmt.Sprintf("%.*f", decimals, score)
}

// medianAndRange describes scores as in "0.90 (0.81 to 0.95)".
func medianAndRange(decimals int, scores []float64) string {
	median := scoreText(decimals, num.Median(scores))
	lowest, highest := slices.Min(scores), slices.Max(scores)
	if lowest == highest {
		return median
	}
	return fmt.Sprintf("%s (%s to %s)", median, scoreText(decimals, lowest), scoreText(decimals, highest))
}
