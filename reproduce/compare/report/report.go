// Package report draws and judges the comparison of methods on real cells.
package report

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"neurofit/lib/compare"
	"neurofit/lib/figure"
	experiments "neurofit/reproduce/compare"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/recordings"
	"neurofit/reproduce/scale"
)

// Outcome is the comparison on one cell.
type Outcome struct {
	experiments.Cell
	compare.Result
}

// Outcomes compares the methods on every cell whose recordings are at hand,
// or on those of them whose IDs are given.
func Outcomes(ctx context.Context, s scale.Scale, only ...string) ([]Outcome, error) {
	return outcomesOf(ctx, experiments.Original(s), only)
}

func outcomesOf(ctx context.Context, group experiments.Group, only []string) ([]Outcome, error) {
	cells := each.Where(group.Cells, func(c experiments.Cell) bool { return len(only) == 0 || slices.Contains(only, c.ID) })
	type reading struct {
		cell    experiments.Cell
		problem compare.Problem
		err     error
	}
	// Reading is most of the work once the fits are stored.
	readings := each.AtOnce(cells, func(cell experiments.Cell) reading {
		problem, err := cell.Problem(ctx)
		return reading{cell, problem, err}
	})
	var outcomes []Outcome
	var problems []compare.Problem
	for _, r := range readings {
		if errors.Is(r.err, recordings.ErrUnavailable) {
			continue
		} else if r.err != nil {
			return nil, r.err
		}
		outcomes, problems = append(outcomes, Outcome{Cell: r.cell}), append(problems, r.problem)
	}
	results, err := group.Results(ctx, problems...)
	for i, result := range results {
		outcomes[i].Result = result
	}
	return outcomes, err
}

// Find returns the outcome for the cell with an ID, if there is one.
func Find(outcomes []Outcome, id string) (Outcome, bool) {
	if i := slices.IndexFunc(outcomes, func(o Outcome) bool { return o.ID == id }); i >= 0 {
		return outcomes[i], true
	}
	return Outcome{}, false
}

// Summary plots each seed's coincidence, one panel per cell.
func Summary(outcomes []Outcome) *figure.Figure {
	columns := min(len(outcomes), 2)
	f := figure.New((len(outcomes)+1)/2, columns)
	f.RowHeight = 2.3
	for c, o := range outcomes {
		panel := f.Panel(c/columns, c%columns).Title(fmt.Sprintf("%s (%d spikes)", o.Name, o.TrueSpikes)).
			Labels("", "coincidence at ±4 ms").YRange(-0.15, 1.03)
		var names []string
		for i, row := range o.Rows {
			names = append(names, row.Method)
			style := figure.Style{Label: "method", Color: figure.Blue, Marker: figure.Ring}
			if row.Baseline {
				style = figure.Style{Label: "baseline", Color: figure.Vermilion, Marker: figure.Triangle}
			}
			for k, trial := range row.Trials {
				if trial.Error == "" {
					x := float64(i) + 0.11*(float64(k)-float64(len(row.Trials)-1)/2)
					panel.Points([]float64{x}, []float64{trial.Scores.Coincidence4}, style)
				}
			}
			if median := row.Coincidence4.Median; row.Scored > 0 {
				panel.Line([]float64{float64(i) - 0.35, float64(i) + 0.35}, []float64{median, median}, figure.Style{Label: "median"})
			}
		}
		if o.Repeatability != nil {
			panel.HLine(*o.Repeatability, figure.Style{Label: "the cell itself", Color: figure.Green, Dashed: true})
		}
		panel.XCategories(names...)
	}
	return f
}

// Table lists every score, and coincidence as a share of the cell's own.
func Table(outcomes []Outcome) ledger.Table {
	var table ledger.Table
	for _, o := range outcomes {
		lines := o.Table()
		table.Columns = slices.Concat([]string{"cell"}, lines[0], []string{"share of the cell's own coincidence", "Md* ±4 ms"})
		table.Columns[4] = "spikes"
		for i, line := range lines[1:] {
			share, similarity := "no repeats", "no repeats"
			if o.Repeatability != nil {
				share = fmt.Sprintf("%.2f", o.Rows[i].Coincidence4.Median / *o.Repeatability)
				similarity = o.RepeatTable()[i+1][1]
			}
			table.Add(slices.Concat([]string{fmt.Sprintf("%s, %d spikes", o.Name, o.TrueSpikes)}, line, []string{share, similarity})...)
		}
	}
	return table
}
