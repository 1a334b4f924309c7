package figure

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"neurofit/internal/num"
)

// Panel is one pair of axes. Its methods return the panel, so calls chain.
type Panel struct {
	figure *Figure
	cell
	plot     *plot.Plot
	x, y     axis
	title    string
	letter   string
	legend   []legendEntry
	colorBar *ColorScale
}

func newPanel(f *Figure, place cell) *Panel {
	p := &Panel{figure: f, cell: place, plot: plot.New(), x: newAxis(), y: newAxis()}
	p.plot.BackgroundColor = nil
	styleAxes(p.plot)
	return p
}

// Title sets the text above the panel.
func (p *Panel) Title(title string) *Panel {
	p.title = title
	return p
}

// Letter replaces the panel's automatic letter, to match a paper's.
func (p *Panel) Letter(letter string) *Panel {
	p.letter = letter
	return p
}

// Labels names the axes. Give each its unit, as in "time (ms)".
func (p *Panel) Labels(x, y string) *Panel {
	p.figure.checkText(x, y)
	p.plot.X.Label.Text, p.plot.Y.Label.Text = x, y
	return p
}

// XRange fixes the ends of the x axis. NaN leaves an end to the data.
func (p *Panel) XRange(from, to float64) *Panel {
	p.x.from, p.x.to = from, to
	return p
}

// YRange fixes the ends of the y axis. NaN leaves an end to the data.
func (p *Panel) YRange(from, to float64) *Panel {
	p.y.from, p.y.to = from, to
	return p
}

// LogX makes the x axis logarithmic. Values that are not positive are left out.
func (p *Panel) LogX() *Panel {
	p.x.log = true
	return p
}

// LogY makes the y axis logarithmic. Values that are not positive are left out.
func (p *Panel) LogY() *Panel {
	p.y.log = true
	return p
}

// XTicks marks the x axis at the given values only.
func (p *Panel) XTicks(values ...float64) *Panel {
	p.x.ticks = numberTicks(values)
	return p
}

// YTicks marks the y axis at the given values only.
func (p *Panel) YTicks(values ...float64) *Panel {
	p.y.ticks = numberTicks(values)
	return p
}

// XCategories names the positions x = 0, 1, ….
func (p *Panel) XCategories(names ...string) *Panel {
	p.figure.checkText(names...)
	p.x.categories(names)
	return p
}

// YCategories names the positions y = 0, 1, ….
func (p *Panel) YCategories(names ...string) *Panel {
	p.figure.checkText(names...)
	p.y.categories(names)
	return p
}

// Add draws any gonum plotter, for what the panel's own methods lack.
func (p *Panel) Add(plotter plot.Plotter) *Panel {
	if ranger, ok := plotter.(plot.DataRanger); ok {
		left, right, bottom, top := ranger.DataRange()
		p.x.include(left, right)
		p.y.include(bottom, top)
	}
	return p.layer(func(v view) { plotter.Plot(v.Canvas, p.plot) })
}

// view is a panel's data area with its mapping from data to the page.
type view struct {
	draw.Canvas
	x, y func(float64) vg.Length
}

// at maps a data point to the page; ok is false if it has no place there.
func (v view) at(x, y float64) (point vg.Point, ok bool) {
	point = vg.Point{X: v.x(x), Y: v.y(y)}
	return point, num.Finite(float64(point.X), float64(point.Y))
}

type layer func(view)

func (l layer) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	l(view{c, x, y})
}

func (p *Panel) layer(paint layer) *Panel {
	p.plot.Add(paint)
	return p
}

// sameLength fails the figure unless all slices are as long as the first.
func (p *Panel) sameLength(what string, first []float64, others ...[]float64) bool {
	for _, other := range others {
		if len(other) != len(first) {
			const unequal = "%s in panel (%d, %d) got slices of %d and %d values"
			p.figure.fail(unequal, what, p.row, p.column, len(first), len(other))
			return false
		}
	}
	return true
}
