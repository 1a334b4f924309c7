package report

import (
	"fmt"
	"slices"

	"neurofit/lib/compare"
	"neurofit/lib/figure"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
)

// Summary plots each seed's coincidence, one panel per cell.
func Summary(outcomes []Outcome) *figure.Figure {
	columns := min(len(outcomes), 2)
	f := figure.New((len(outcomes)+1)/2, columns)
	f.RowHeight = 2.3
	for c, o := range outcomes {
		panel := f.Panel(c/columns, c%columns).Title(fmt.Sprintf("%s (%d spikes)", o.Name, o.TrueSpikes))
		panel.Labels("", "coincidence at ±4 ms").YRange(-0.15, 1.03)
		for i, row := range o.Rows {
			drawSeeds(panel, float64(i), row)
		}
		if o.Repeatability != nil {
			panel.HLine(*o.Repeatability, figure.Style{Label: "the cell itself", Color: figure.Green, Dashed: true})
		}
		panel.XCategories(each.Of(o.Rows, func(row compare.Row) string { return row.Method })...)
	}
	return f
}

// drawSeeds draws a method's seeds side by side around x, with a line at their median.
func drawSeeds(panel *figure.Panel, x float64, row compare.Row) {
	style := figure.Style{Label: "method", Color: figure.Blue, Marker: figure.Ring}
	if row.Baseline {
		style = figure.Style{Label: "baseline", Color: figure.Vermilion, Marker: figure.Triangle}
	}
	middle := float64(len(row.Trials)-1) / 2
	for k, trial := range row.Trials {
		if trial.Error == "" {
			panel.Points([]float64{x + 0.11*(float64(k)-middle)}, []float64{trial.Scores.Coincidence4}, style)
		}
	}
	if row.Scored > 0 {
		median := row.Coincidence4.Median
		panel.Line([]float64{x - 0.35, x + 0.35}, []float64{median, median}, figure.Style{Label: "median"})
	}
}

// Table lists every score, and coincidence as a share of the cell's own.
func Table(outcomes []Outcome) ledger.Table {
	var table ledger.Table
	for _, o := range outcomes {
		lines := o.Table()
		withRepeats := []string{"share of the cell's own coincidence", "Md* ±4 ms"}
		table.Columns = slices.Concat([]string{"cell"}, lines[0], withRepeats)
		table.Columns[4] = "spikes" // The cell's own count moves from this title to its name.
		name := fmt.Sprintf("%s, %d spikes", o.Name, o.TrueSpikes)
		for i, line := range lines[1:] {
			share, mdStar := "no repeats", "no repeats"
			if o.Repeatability != nil {
				share = fmt.Sprintf("%.2f", o.Rows[i].Coincidence4.Median / *o.Repeatability)
				mdStar = o.RepeatTable()[i+1][1]
			}
			table.Add(slices.Concat([]string{name}, line, []string{share, mdStar})...)
		}
	}
	return table
}
