package compare

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"neurofit/internal/num"
	"neurofit/lib/figure"
)

// StepTable returns the errors under a family of steps as text, or nil under another protocol:
// the column names, the cell's own medians, the yardstick, and a line per method.
func (r Result) StepTable() [][]string {
	if r.Steps == nil {
		return nil
	}
	table := [][]string{{"error of", "count"}}
	add := func(name, count string, value func(key string) float64) {
		line := []string{name, count}
		for _, f := range r.features() {
			text := "–"
			if v := value(f.key); !math.IsNaN(v) {
				text = Spread{v, v, v, 1}.text(f.decimals)
			}
			line = append(line, text)
		}
		table = append(table, line)
	}
	for _, f := range r.features() {
		table[0] = append(table[0], f.name+f.unit)
	}
	if y := r.Steps.Yardstick; y != nil {
		add("interpolation", fmt.Sprintf("%.2f", y.Count), func(key string) float64 { return medianOf(key, y.Features) })
	}
	for _, row := range r.Rows {
		var seeds []map[string]float64
		for _, trial := range row.scoredTrials() {
			seeds = append(seeds, trial.Steps.Features)
		}
		add(row.label(), row.CountError.text(2), func(key string) float64 { return medianOf(key, seeds...) })
	}
	add("the cell's value", "", func(key string) float64 { return r.Steps.Cell[key] })
	return table
}

func medianOf(key string, maps ...map[string]float64) float64 {
	var values []float64
	for _, m := range maps {
		if v, ok := m[key]; ok {
			values = append(values, v)
		}
	}
	if len(values) == 0 {
		return math.NaN()
	}
	return num.Median(values)
}

// features returns those that the cell shows in the test.
func (r Result) features() []shownFeature {
	return slices.DeleteFunc(shownFeatures(r.Problem.Test[0].Unit), func(f shownFeature) bool {
		_, shown := r.Steps.Cell[f.key]
		return !shown
	})
}

// StepFigure draws each feature against the step's current, for the cell, the yardstick, and the first seed
// of the three methods with the least count error. It is nil under another protocol than a family of steps.
func (r Result) StepFigure() *figure.Figure {
	if r.Steps == nil {
		return nil
	}
	rows := slices.DeleteFunc(slices.Clone(r.Rows), func(row Row) bool { return row.Scored == 0 })
	slices.SortStableFunc(rows, func(a, b Row) int { return cmp.Compare(a.CountError.Median, b.CountError.Median) })
	features := slices.DeleteFunc(r.features(), func(f shownFeature) bool { return f.key == "peak_mV" })
	columns := min(len(features), 2)
	f := figure.New((len(features)+columns-1)/columns, columns)
	f.Title = "The f–I curve and other features"
	f.RowHeight, f.NoLetters = 1.9, true
	for k, shown := range features {
		panel := f.Panel(k/columns, k%columns).Labels("step ("+r.Problem.Test[0].Unit.Symbol()+")", shown.name+shown.unit)
		if shown.key == "latency_ms" && r.Steps.Cell[shown.key] > 0 {
			panel.LogY()
		}
		draw := func(responses []Response, style figure.Style) {
			var x, y []float64
			for _, response := range responses {
				if v := *shown.of(&response); num.Finite(v) && (v > 0 || shown.key != "latency_ms") {
					x, y = append(x, response.Amplitude), append(y, v)
				}
			}
			if k > 0 {
				style.Label = "" // One legend serves all.
			}
			if len(x) > 0 {
				panel.Points(x, y, style)
			}
		}
		draw(r.Steps.Train, figure.Style{Label: "cell, training", Color: figure.Grey, Marker: figure.Dot, Size: 1.6})
		draw(r.Steps.Test, figure.Style{Label: "cell, test", Marker: figure.Dot, Size: 2.6})
		draw(r.Steps.Interpolated, figure.Style{Label: "interpolation", Color: figure.Grey, Marker: figure.Cross, Size: 3})
		for i, row := range rows[:min(len(rows), 3)] {
			marker := []figure.Marker{figure.Ring, figure.Triangle, figure.Square}[i]
			draw(row.scoredTrials()[0].Responses, figure.Style{Label: row.Method, Color: figure.Color(i), Marker: marker, Size: []float64{3.4, 2.2, 1.6}[i]})
		}
	}
	return f
}
