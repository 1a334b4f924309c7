package compare

import (
	"cmp"
	"slices"

	"neurofit/internal/num"
	"neurofit/lib/figure"
)

// series is some responses, with the style in which they are drawn.
type series struct {
	responses []Response
	style     figure.Style
}

// StepFigure draws each feature against the step's current, for the cell, the yardstick, and the first seed
// of the three methods with the least count error. It is nil under another protocol than a family of steps.
func (r Result) StepFigure() *figure.Figure {
	if r.Steps == nil {
		return nil
	}
	features := where(r.features(), func(f feature) bool { return f.key != peakKey }) // The height shows much the same.
	columns := min(len(features), 2)
	f := figure.New((len(features)+columns-1)/columns, columns)
	f.Title = "The f–I curve and other features"
	f.RowHeight = 1.9
	f.NoLetters = true
	current := "step (" + r.Problem.Test[0].Unit.Symbol() + ")"
	for k, shown := range features {
		panel := f.Panel(k/columns, k%columns).Labels(current, shown.name+shown.unit)
		if shown.key == latencyKey && r.Steps.Cell[latencyKey] > 0 {
			panel.LogY()
		}
		for _, s := range r.stepSeries() {
			if k > 0 {
				s.style.Label = "" // One legend serves all.
			}
			s.draw(panel, shown)
		}
	}
	return f
}

// stepSeries returns what StepFigure draws in each panel.
func (r Result) stepSeries() []series {
	steps := r.Steps
	all := []series{
		{steps.Train, figure.Style{Label: "cell, training", Color: figure.Grey, Marker: figure.Dot, Size: 1.6}},
		{steps.Test, figure.Style{Label: "cell, test", Marker: figure.Dot, Size: 2.6}},
		{steps.Interpolated, figure.Style{Label: "interpolation", Color: figure.Grey, Marker: figure.Cross, Size: 3}},
	}
	rows := where(r.Rows, func(row Row) bool { return row.Scored > 0 })
	slices.SortStableFunc(rows, func(a, b Row) int { return cmp.Compare(a.CountError.Median, b.CountError.Median) })
	styles := []figure.Style{
		{Marker: figure.Ring, Size: 3.4},
		{Marker: figure.Triangle, Size: 2.2},
		{Marker: figure.Square, Size: 1.6},
	}
	for i, row := range rows[:min(len(rows), len(styles))] {
		style := styles[i]
		style.Label, style.Color = row.Method, r.guideTo(row.Method).Colour
		all = append(all, series{row.scoredTrials()[0].Responses, style})
	}
	return all
}

// draw plots a feature of the responses that have it. The latency's logarithmic axis takes only positive values.
func (s series) draw(panel *figure.Panel, shown feature) {
	var x, y []float64
	for _, response := range s.responses {
		v := *shown.of(&response)
		if num.Finite(v) && (v > 0 || shown.key != latencyKey) {
			x = append(x, response.Amplitude)
			y = append(y, v)
		}
	}
	if len(x) > 0 {
		panel.Points(x, y, s.style)
	}
}
