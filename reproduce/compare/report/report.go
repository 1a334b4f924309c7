// Package report draws and judges the comparison of methods on real cells: four under rich
// currents, four under long noise, and families of steps. [Items] lists the figures and tables.
package report

import (
	"math"
	"slices"

	"neurofit/lib/compare"
	"neurofit/lib/score"
	experiments "neurofit/reproduce/compare"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
)

// Outcome is the comparison on one cell.
type Outcome struct {
	experiments.Cell
	compare.Result
}

// Find returns the outcome for the cell with an ID, if there is one.
func Find(outcomes []Outcome, id string) (Outcome, bool) {
	if i := slices.IndexFunc(outcomes, func(o Outcome) bool { return o.ID == id }); i >= 0 {
		return outcomes[i], true
	}
	return Outcome{}, false
}

// row returns a method's, if it met the cell.
func (o Outcome) row(method string) (compare.Row, bool) {
	if i := slices.IndexFunc(o.Rows, func(r compare.Row) bool { return r.Method == method }); i >= 0 {
		return o.Rows[i], true
	}
	return compare.Row{}, false
}

// bySeed returns a score of each fit of a method. One that failed scores as if it never fired.
func (o Outcome) bySeed(method string, value func(score.Summary) float64) []float64 {
	row, _ := o.row(method)
	return each.Of(row.Trials, func(t compare.Trial) float64 {
		if t.Error != "" {
			return value(score.Summary{RMSE: math.Inf(1)})
		}
		return value(t.Scores)
	})
}

// coincidences returns Γ at ±4 ms for each fit of a method.
func (o Outcome) coincidences(method string) []float64 {
	return o.bySeed(method, func(s score.Summary) float64 { return s.Coincidence4 })
}

// paperMethods are the four papers' methods that forecast a voltage.
var paperMethods = []string{"ddf", "rmm", "wavenet", "rpda"}

// target returns a claim of our own.
func target(id, item, text string) ledger.Claim {
	return ledger.Claim{
		ID:    "compare-" + id,
		Item:  item,
		Text:  text,
		Paper: "none; our target",
		Data:  ledger.Substitute,
		Kind:  ledger.Target,
		Cause: ledger.MethodLimit,
	}
}

// skip returns the row of a claim whose cells were not compared.
func skip(claim ledger.Claim) ledger.Row {
	const reason = "recordings that it needs are not at hand, or this scale leaves them out"
	return claim.Because(ledger.ReducedScale).Skip(reason)
}

// judgeOverCells judges a claim whose interval is over cells, if there are enough of them.
func judgeOverCells(claim ledger.Claim, cells []Outcome, check func([]Outcome) ledger.Check) ledger.Row {
	if len(cells) < interval.FewestRepeats {
		return skip(claim)
	}
	return claim.Judge(check(cells))
}
