package report

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/compare"
	"neurofit/lib/figure"
	experiments "neurofit/reproduce/compare"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// NoiseOutcomes compares the methods on the raphe cells that are at hand.
func NoiseOutcomes(ctx context.Context, s scale.Scale) ([]Outcome, error) {
	return outcomesOf(ctx, experiments.Noise(s), nil)
}

// StepOutcomes compares the methods on the step families that are at hand, or on those of them whose IDs are given.
func StepOutcomes(ctx context.Context, s scale.Scale, only ...string) (all []Outcome, err error) {
	for _, group := range experiments.Steps(s) {
		outcomes, err := outcomesOf(ctx, group, only)
		if err != nil {
			return nil, err
		}
		all = append(all, outcomes...)
	}
	return all, nil
}

// row returns a method's, if it met the cell.
func (o Outcome) row(method string) (compare.Row, bool) {
	if i := slices.IndexFunc(o.Rows, func(r compare.Row) bool { return r.Method == method }); i >= 0 {
		return o.Rows[i], true
	}
	return compare.Row{}, false
}

// countError is 1, as for a model that never fires, if every fit failed.
func (o Outcome) countError(method string) float64 {
	if row, _ := o.row(method); row.Scored > 0 {
		return row.CountError.Median
	}
	return 1
}

// StepSummary plots each method's count error on each family.
func StepSummary(outcomes []Outcome) *figure.Figure {
	const floor = 0.01 // Of the logarithmic axis.
	f := figure.New(1, 1)
	f.RowHeight = 3.4
	panel := f.Panel(0, 0).Labels("", "count error (0.01 or less at the bottom)").LogY().XCategories(each.Of(outcomes, func(o Outcome) string { return o.Name })...)
	styles := []figure.Style{
		{Label: "gif", Color: figure.Grey, Marker: figure.Triangle}, {Label: "ddf", Color: figure.Orange, Marker: figure.Ring},
		{Label: "rmm", Color: figure.Green, Marker: figure.Ring, Size: 3.4}, {Label: "wavenet", Color: figure.Purple, Marker: figure.Cross},
		{Label: "rpda", Color: figure.SkyBlue, Marker: figure.Triangle, Size: 3.4},
		{Label: "iaf", Color: figure.Blue, Marker: figure.Dot, Size: 3.2}, {Label: "conductance", Color: figure.Vermilion, Marker: figure.Square, Size: 3},
	}
	for c, o := range outcomes {
		yardstick := max(o.Steps.Yardstick.Count, floor)
		panel.Line([]float64{float64(c) - 0.4, float64(c) + 0.4}, []float64{yardstick, yardstick}, figure.Style{Label: "interpolation"})
		for k, style := range styles {
			if _, met := o.row(style.Label); met {
				panel.Points([]float64{float64(c) + 0.1*float64(k-3)}, []float64{max(o.countError(style.Label), floor)}, style)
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
			cells := append([]string{o.Name}, slices.Repeat([]string{"–"}, len(table.Columns)-1)...)
			for k, text := range line {
				cells[slices.Index(table.Columns, lines[0][k])] = text
			}
			table.Add(cells...)
		}
	}
	return table
}

// judgeOverCells judges one of our targets, with its interval over cells.
func judgeOverCells(id, item, text string, cells []Outcome, check func([]Outcome) ledger.Check) ledger.Row {
	claim := ledger.Claim{ID: "compare-" + id, Item: item, Text: text, Paper: "none; our target", Data: ledger.Substitute, Kind: ledger.Target}
	if len(cells) < interval.FewestRepeats {
		return claim.Because(ledger.ReducedScale).Skip("recordings that it needs are not at hand, or this scale leaves them out")
	}
	return claim.Judge(check(cells))
}

// NoiseClaim judges our target under noise.
func NoiseClaim(noise []Outcome) ledger.Row {
	timing := func(o Outcome, method string) float64 { return stat.Mean(o.coincidences(method), nil) }
	return judgeOverCells("noise-iaf", "raphe cells", "Under noise, iaf times spikes better than the best of the papers' methods on each cell.", noise,
		func(cells []Outcome) ledger.Check {
			lead := func(method string) []float64 {
				return each.Of(cells, func(o Outcome) float64 {
					return timing(o, method) - slices.Max(each.Of(methods(), func(m string) float64 { return timing(o, m) }))
				})
			}
			return ledger.Estimated("lead in Γ at ±4 ms", interval.Mean(lead("iaf")), ledger.Above(0)).Against("the passive model", stat.Mean(lead("passive"), nil))
		})
}

// StepClaims judges our targets under steps.
func StepClaims(steps []Outcome) []ledger.Row {
	iaf := judgeOverCells("steps-iaf", "step families", "Under steps, iaf miscounts at most 8% of the spikes of sweeps that it did not see.", steps,
		func(cells []Outcome) ledger.Check {
			misses := func(method string) interval.Estimate {
				return interval.Median(each.Of(cells, func(o Outcome) float64 { return o.countError(method) }))
			}
			return ledger.Estimated("median count error", misses("iaf"), ledger.AtMost(0.08)).Against("the baseline, gif", misses("gif").Value)
		})
	full := each.Where(steps, func(o Outcome) bool { _, met := o.row("conductance"); return met })
	conductance := judgeOverCells("steps-conductance", "step families", "Under steps, conductance counts spikes better than the best of the papers' methods on each cell.", full,
		func(cells []Outcome) ledger.Check {
			lead := func(miss func(Outcome) float64) []float64 {
				return each.Of(cells, func(o Outcome) float64 { return slices.Min(each.Of(methods(), o.countError)) - miss(o) })
			}
			ours, silent := lead(func(o Outcome) float64 { return o.countError("conductance") }), lead(func(Outcome) float64 { return 1 })
			return ledger.Estimated("lead in count error", interval.Mean(ours), ledger.Above(0)).Against("a model that never fires", stat.Mean(silent, nil))
		})
	return []ledger.Row{iaf, conductance}
}
