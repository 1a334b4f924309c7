package report

import (
	"cmp"
	"fmt"
	"slices"

	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
)

// timingBrief makes the point of Table: each method's median coincidence and spike count, with a column for each cell.
func timingBrief(outcomes []Outcome) ledger.Table {
	if len(outcomes) == 0 {
		return ledger.Table{}
	}
	cells := each.Of(outcomes, func(o Outcome) string { return fmt.Sprintf("%s (%d spikes)", o.Name, o.TrueSpikes) })
	table := ledger.Table{Columns: append([]string{"method"}, cells...)}
	for _, row := range outcomes[0].Rows { // The cells of a group meet the same methods.
		scores := each.Of(outcomes, func(o Outcome) string { return o.timingText(row.Method) })
		table.Add(append([]string{row.Method}, scores...)...)
	}
	return table
}

func (o Outcome) timingText(method string) string {
	row, _ := o.row(method)
	if row.Scored == 0 {
		return "failed"
	}
	return fmt.Sprintf("%.2f (%.0f)", row.Coincidence4.Median, row.Spikes.Median)
}

// countBrief makes the point of StepTable: the count errors on each cell, with only the best of the papers' methods.
func countBrief(outcomes []Outcome) ledger.Table {
	columns := []string{"cell", "interpolation", "gif", "best of the papers' methods", "iaf", "conductance"}
	table := ledger.Table{Columns: columns}
	for _, o := range outcomes {
		byError := func(a, b string) int { return cmp.Compare(o.countError(a), o.countError(b)) }
		best := slices.MinFunc(paperMethods, byError)
		ofPapers := o.countText(best)
		if row, _ := o.row(best); row.Scored > 0 {
			ofPapers += " (" + best + ")"
		}
		yardstick := fmt.Sprintf("%.2f", o.Steps.Yardstick.Count)
		table.Add(o.Name, yardstick, o.countText("gif"), ofPapers, o.countText("iaf"), o.countText("conductance"))
	}
	return table
}

func (o Outcome) countText(method string) string {
	switch row, met := o.row(method); {
	case !met:
		return "not run"
	case row.Scored == 0:
		return "failed"
	default:
		return fmt.Sprintf("%.2f", row.CountError.Median)
	}
}
