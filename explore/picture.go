package explore

import (
	"fmt"

	"gonum.org/v1/gonum/floats"
)

// Picture is what an explorable shows for one position of its controls. It holds no NaN, which JSON lacks.
type Picture struct {
	Warning  string    `json:"warning"` // Says that a model diverged, or could not be made.
	Readings []Reading `json:"readings"`
	Panels   []Panel   `json:"panels"`
}

// Reading is a result in words and numbers.
type Reading struct {
	Label string `json:"label"`
	Text  string `json:"text"`
}

func (p *Picture) read(label, format string, values ...any) {
	p.Readings = append(p.Readings, Reading{label, fmt.Sprintf(format, values...)})
}

// Panel is one plot.
type Panel struct {
	Title  string `json:"title"`
	X      Axis   `json:"x"`
	Y      Axis   `json:"y"`
	Height int    `json:"height"` // px.
	Heat   *Heat  `json:"heat,omitempty"`
	Marks  []Mark `json:"marks"`
}

// Heights of panels, px.
const (
	planeHeight = 300
	traceHeight = 170
)

// Axis is the fixed range of a coordinate, so that a picture stays still while a control moves.
type Axis struct {
	Label   string  `json:"label"`
	Low     float64 `json:"low"`
	High    float64 `json:"high"`
	Control string  `json:"control,omitempty"` // The control that dragging along this axis sets.
}

// points returns so many values from one end of the axis to the other.
func (a Axis) points(count int) []float64 { return floats.Span(make([]float64, count), a.Low, a.High) }

// Heat is a value at each point of a grid that spans its panel, row by row from the bottom.
type Heat struct {
	Label   string    `json:"label"`
	Columns int       `json:"columns"`
	Values  []float32 `json:"values"`
}

// Shape is how a mark is drawn.
type Shape string

// The shapes.
const (
	Line   Shape = "line"
	Dashed Shape = "dashed"
	Path   Shape = "path" // A line with a dot at each point.
	Dots   Shape = "dots"
	Specks Shape = "specks"
	Ring   Shape = "ring"
)

// Colour names one of the page's, which differ between its themes.
type Colour string

// The colours.
const (
	Ink    Colour = "ink" // For the truth.
	Faint  Colour = "faint"
	Orange Colour = "orange" // For a model.
	Blue   Colour = "blue"
	Green  Colour = "green"
)

// Mark is a set of points. Those with a Label stand in the legend.
type Mark struct {
	Label  string    `json:"label"`
	Shape  Shape     `json:"shape"`
	Colour Colour    `json:"colour"`
	X      []float32 `json:"x"`
	Y      []float32 `json:"y"`
}

func mark(label string, shape Shape, colour Colour, x, y []float64) Mark {
	return Mark{Label: label, Shape: shape, Colour: colour, X: single(x), Y: single(y)}
}

// single halves the length of a message.
func single(values []float64) []float32 {
	rounded := make([]float32, len(values))
	for k, value := range values {
		rounded[k] = float32(value)
	}
	return rounded
}

// trace is a signal against time, from 0. Of each stretch that a screen
// cannot resolve it keeps the lowest and the highest sample, so no spike is lost.
func trace(label string, colour Colour, step float64, signal []float64) Mark {
	const stretches = 800
	length := 1 + len(signal)/stretches
	var times, values []float64
	for from := 0; from < len(signal); from += length {
		stretch := signal[from:min(from+length, len(signal))]
		lowest, highest := floats.MinIdx(stretch), floats.MaxIdx(stretch)
		for _, k := range []int{min(lowest, highest), max(lowest, highest)} {
			times, values = append(times, float64(from+k)*step), append(values, stretch[k])
		}
	}
	return mark(label, Line, colour, times, values)
}

// column returns element k of each row.
func column(rows [][]float64, k int) []float64 {
	values := make([]float64, len(rows))
	for i, row := range rows {
		values[i] = row[k]
	}
	return values
}
