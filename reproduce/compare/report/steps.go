package report

import (
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/figure"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
)

// silentError is the count error of a model that never fires.
const silentError = 1

// countError is a method's median over seeds, or silentError if every fit failed.
func (o Outcome) countError(method string) float64 {
	if row, _ := o.row(method); row.Scored > 0 {
		return row.CountError.Median
	}
	return silentError
}

// stepStyles has one for each method, named by its label, from left to right.
var stepStyles = []figure.Style{
	{Label: "gif", Color: figure.Grey, Marker: figure.Triangle},
	{Label: "ddf", Color: figure.Orange, Marker: figure.Ring},
	{Label: "rmm", Color: figure.Green, Marker: figure.Ring, Size: 3.4},
	{Label: "wavenet", Color: figure.Purple, Marker: figure.Cross},
	{Label: "rpda", Color: figure.SkyBlue, Marker: figure.Triangle, Size: 3.4},
	{Label: "iaf", Color: figure.Blue, Marker: figure.Dot, Size: 3.2},
	{Label: "conductance", Color: figure.Vermilion, Marker: figure.Square, Size: 3},
}

// StepSummary plots each method's count error on each family.
func StepSummary(outcomes []Outcome) *figure.Figure {
	const floor = 0.01 // Of the logarithmic axis.
	f := figure.New(1, 1)
	f.RowHeight = 3.4
	panel := f.Panel(0, 0).Labels("", "count error (0.01 or less at the bottom)").LogY()
	panel.XCategories(each.Of(outcomes, func(o Outcome) string { return o.Name })...)
	for c, o := range outcomes {
		x := float64(c)
		yardstick := max(o.Steps.Yardstick.Count, floor)
		panel.Line([]float64{x - 0.4, x + 0.4}, []float64{yardstick, yardstick}, figure.Style{Label: "interpolation"})
		for k, style := range stepStyles {
			if _, met := o.row(style.Label); met {
				offset := 0.1 * float64(k-len(stepStyles)/2)
				panel.Points([]float64{x + offset}, []float64{max(o.countError(style.Label), floor)}, style)
			}
		}
	}
	return f
}

// StepTable joins the cells' tables of errors. A feature that a cell does not show is a dash.
func StepTable(outcomes []Outcome) ledger.Table {
	table := ledger.Table{Columns: []string{"cell"}}
	for _, o := range outcomes {
		for _, column := range o.StepTable()[0] {
			if !slices.Contains(table.Columns, column) {
				table.Columns = append(table.Columns, column)
			}
		}
	}
	for _, o := range outcomes {
		lines := o.StepTable()
		for _, line := range lines[1:] {
			row := slices.Repeat([]string{"–"}, len(table.Columns))
			row[0] = o.Name
			for k, column := range lines[0] {
				row[slices.Index(table.Columns, column)] = line[k]
			}
			table.Add(row...)
		}
	}
	return table
}

// StepClaims judges our targets under steps.
func StepClaims(steps []Outcome) []ledger.Row {
	iaf := target("steps-iaf", "step families",
		"Under steps, iaf miscounts at most 8% of the spikes of sweeps that it did not see.")
	conductance := target("steps-conductance", "step families",
		"Under steps, conductance counts spikes better than the best of the papers' methods on each cell.")
	withEveryMethod := each.Where(steps, func(o Outcome) bool {
		_, met := o.row("conductance")
		return met
	})
	return []ledger.Row{
		judgeOverCells(iaf, steps, checkCountError),
		judgeOverCells(conductance, withEveryMethod, checkCountLead),
	}
}

func checkCountError(cells []Outcome) ledger.Check {
	median := func(method string) interval.Estimate {
		return interval.Median(each.Of(cells, func(o Outcome) float64 { return o.countError(method) }))
	}
	return ledger.Estimated("median count error", median("iaf"), ledger.AtMost(0.08)).
		Against("the baseline, gif", median("gif").Value)
}

func checkCountLead(cells []Outcome) ledger.Check {
	var leads, silentLeads []float64
	for _, o := range cells {
		best := slices.Min(each.Of(paperMethods, o.countError))
		leads = append(leads, best-o.countError("conductance"))
		silentLeads = append(silentLeads, best-silentError)
	}
	return ledger.Estimated("lead in count error", interval.Mean(leads), ledger.Above(0)).
		Against("a model that never fires", stat.Mean(silentLeads, nil))
}
