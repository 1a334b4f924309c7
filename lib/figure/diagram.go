package figure

import (
	"cmp"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Diagram hides the axes and makes the panel span 0 to width and 0 to height,
// for a drawing made of nodes, arrows and text.
func (p *Panel) Diagram(width, height float64) *Panel {
	p.plot.HideAxes()
	p.plot.X.Color, p.plot.Y.Color = Fade(Black, 0), Fade(Black, 0)
	return p.XRange(0, width).YRange(0, height).XTicks().YTicks()
}

// Text writes text centred on (x, y), in the style's colour.
func (p *Panel) Text(x, y float64, text string, style Style) *Panel {
	return p.text(x, y, text, style, draw.XCenter)
}

// TextFrom is Text with its left end at x.
func (p *Panel) TextFrom(x, y float64, text string, style Style) *Panel {
	return p.text(x, y, text, style, draw.XLeft)
}

func (p *Panel) text(x, y float64, text string, style Style, align draw.XAlignment) *Panel {
	p.figure.checkText(text)
	return p.layer(func(v view) {
		font := textStyle(smallText)
		font.Color, font.XAlign, font.YAlign = style.color(), align, draw.YCenter
		if point, ok := v.at(x, y); ok {
			v.FillText(font, point, text)
		}
	})
}

// Node draws a tinted box centred on (x, y), with text in it.
func (p *Panel) Node(x, y, width, height float64, text string, style Style) *Panel {
	return p.shape(x, y, text, style, func(v view) []vg.Point {
		left, right, bottom, top := v.x(x-width/2), v.x(x+width/2), v.y(y-height/2), v.y(y+height/2)
		return []vg.Point{{X: left, Y: bottom}, {X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}}
	})
}

// Circle draws a tinted circle centred on (x, y), with text in it. The radius
// is in units of x.
func (p *Panel) Circle(x, y, radius float64, text string, style Style) *Panel {
	return p.shape(x, y, text, style, func(v view) []vg.Point {
		outline := make([]vg.Point, 60)
		for i := range outline {
			outline[i] = polar(vg.Point{X: v.x(x), Y: v.y(y)}, v.x(x+radius)-v.x(x), 2*math.Pi*float64(i)/60)
		}
		return outline
	})
}

// Arrow draws a line from (x0, y0) to (x1, y1). It ends in the style's marker,
// such as a Dot for an inhibitory synapse, or else in an arrowhead.
func (p *Panel) Arrow(x0, y0, x1, y1 float64, style Style) *Panel {
	return p.layer(func(v view) {
		v.segment(style, x0, y0, x1, y1)
		tip := vg.Point{X: v.x(x1), Y: v.y(y1)}
		if style.Marker != NoMarker {
			v.DrawGlyph(style.glyph(), tip)
			return
		}
		back := math.Atan2(float64(v.y(y0)-tip.Y), float64(v.x(x0)-tip.X))
		v.FillPolygon(style.color(), []vg.Point{tip, polar(tip, 6, back-0.4), polar(tip, 6, back+0.4)})
	})
}

func (p *Panel) shape(x, y float64, text string, style Style, outline func(view) []vg.Point) *Panel {
	style.Color = cmp.Or(style.Color, Blue)
	p.layer(func(v view) {
		points := outline(v)
		v.FillPolygon(Fade(style.Color, 0.15), points)
		v.StrokeLines(style.line(), append(points, points[0], points[1]))
	})
	return p.Text(x, y, text, Style{})
}

func polar(origin vg.Point, radius vg.Length, angle float64) vg.Point {
	sin, cos := math.Sincos(angle)
	return origin.Add(vg.Point{X: radius * vg.Length(cos), Y: radius * vg.Length(sin)})
}
