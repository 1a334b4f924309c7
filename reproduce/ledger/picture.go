package ledger

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"

	"neurofit/internal/num"
	"neurofit/lib/figure"
)

// The columns of a picture, in hundredths of its width.
const axisFrom, axisTo, verdictFrom, pictureWidth = 57.0, 84.0, 87.0, 100.0

var verdictColors = map[Verdict]color.Color{
	Reproduced: figure.Blue, NotReproduced: figure.Vermilion, Inconclusive: figure.Orange, Skipped: figure.Grey,
}

var (
	criterionStyle = figure.Style{Label: "meets the criterion", Color: figure.Green}
	intervalStyle  = figure.Style{Label: "value and 90% interval", Marker: figure.Dot, Width: 1.6, Size: 2.4}
	controlStyle   = figure.Style{Label: "control", Marker: figure.Cross, Size: 3}
	noteStyle      = figure.Style{Color: figure.Fade(figure.Black, 0.75)}
)

// Picture draws each claim's interval against its criterion, with the control.
// Of a claim's checks it draws the one that decides it. Results come first.
func (l Ledger) Picture(title string) *figure.Figure {
	const lineHeight, legendHeight = 0.34, 0.4 // Inches.
	var rows Ledger
	for _, kind := range []Kind{Result, Printed, Suggestion, Target} {
		rows = append(rows, l.Where(func(r Row) bool { return r.Kind == kind })...)
	}
	f := figure.New(1, 1)
	f.Title, f.Width, f.RowHeight = title, 9, lineHeight*float64(len(rows))+legendHeight
	p := f.Panel(0, 0).Diagram(pictureWidth, float64(max(len(rows), 1)))
	p.Line(nil, nil, intervalStyle).Points(nil, nil, controlStyle).Band(nil, nil, nil, criterionStyle)
	for i, row := range rows {
		y := float64(len(rows)-i) - 0.5
		rule := figure.Style{Color: figure.Fade(figure.Grey, 0.4), Width: 0.4}
		if i == 0 || row.Kind != rows[i-1].Kind {
			rule = figure.Style{Width: 0.8}
		}
		p.HLine(y+0.5, rule)
		row.draw(p, y)
	}
	return f
}

func (r Row) draw(p *figure.Panel, y float64) {
	const above, below = 0.2, -0.22
	colored := figure.Style{Color: verdictColors[r.Verdict]}
	p.TextFrom(0, y+above, figure.Printable(r.heading()), figure.Style{})
	p.TextFrom(verdictFrom, y+above, string(r.Verdict), figure.Style{})
	p.TextFrom(verdictFrom, y+below, string(r.Cause), noteStyle)
	if len(r.Checks) == 0 {
		p.TextFrom(0, y+below, figure.Printable(r.Ours), noteStyle)
		return
	}
	c := r.deciding()
	p.TextFrom(0, y+below, figure.Printable(fmt.Sprintf("%s (%s)", c.valueText(), c.intervalText())), noteStyle)

	at, level := c.axis(), y+0.14
	x := func(v float64) float64 { return axisFrom + (axisTo-axisFrom)*at(v) }
	left, right := x(c.Criterion.low), x(c.Criterion.high)
	left, right = min(left, right-0.15), max(right, left+0.15) // A single allowed value must show too.
	p.Line([]float64{axisFrom, axisTo}, []float64{level, level}, figure.Style{Color: figure.Grey, Width: 0.4})
	bottom, top := level-0.22, level+0.22
	p.Band([]float64{left, right}, []float64{bottom, bottom}, []float64{top, top}, criterionStyle)
	if !math.IsNaN(c.Value) {
		colored.Width, colored.Size = intervalStyle.Width, intervalStyle.Size
		p.Line([]float64{x(c.Low), x(c.High)}, []float64{level, level}, colored)
		p.Points([]float64{x(c.Value)}, []float64{level}, colored)
	}
	if c.controlled() {
		p.Points([]float64{x(c.Control.Value)}, []float64{level}, controlStyle)
		p.Text(x(c.Control.Value), y-0.27, c.Criterion.format(c.Control.Value), noteStyle)
	}
}

// heading names the claim, and what its deciding check needs.
func (r Row) heading() string {
	text := fmt.Sprintf("%s (%s; %s, %s data)", r.ID, r.Item, r.Kind, r.Data)
	if len(r.Checks) > 0 {
		text += ": needs " + r.deciding().Criterion.text
	}
	if len(r.Checks) > 1 {
		text += fmt.Sprintf(", 1 of %d checks", len(r.Checks))
	}
	return text
}

// deciding returns the check that gives r its verdict. Of several that pass, it
// is the one whose interval comes closest to failing.
func (r Row) deciding() Check {
	if r.Verdict != Reproduced {
		return r.Checks[max(slices.IndexFunc(r.Checks, func(c Check) bool { return c.Verdict() == r.Verdict }), 0)]
	}
	margin := func(c Check) float64 {
		inside := min(c.Low-c.Criterion.low, c.Criterion.high-c.High)
		return inside / math.Abs(c.Control.Value-c.Value)
	}
	return slices.MinFunc(r.Checks, func(a, b Check) int { return cmp.Compare(margin(a), margin(b)) })
}

// axis returns the map from values to 0…1 that shows c best. It is logarithmic
// if they span decades. What lies beyond it, such as a distant control, sits at its end.
func (c Check) axis() func(float64) float64 {
	const decades, farthestControl, padding = 100, 5, 0.12
	shown := slices.DeleteFunc([]float64{c.Value, c.Low, c.High, c.Criterion.low, c.Criterion.high}, num.NotFinite)
	if len(shown) == 0 {
		return func(float64) float64 { return 0.5 }
	}
	scale := func(v float64) float64 { return v }
	if least := slices.Min(shown); least > 1e-300 && slices.Max(shown) > decades*least {
		scale = func(v float64) float64 { return math.Log(max(v, 0)) }
	}
	from, to, control := scale(slices.Min(shown)), scale(slices.Max(shown)), scale(c.Control.Value)
	reach := farthestControl * (to - from)
	if c.controlled() && num.Finite(control) && (reach == 0 || from-reach <= control && control <= to+reach) {
		from, to = min(from, control), max(to, control)
	}
	span := cmp.Or(to-from, 1)
	return func(v float64) float64 {
		return min(max(padding+(1-2*padding)*(scale(v)-from)/span, 0), 1)
	}
}
