package figure

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot/vg"

	"neurofit/internal/num"
)

// pixel is the finest detail, in points, that a drawn series keeps.
const pixel = 0.5

// Line joins the points (x, y), and marks them if the style has a marker.
func (p *Panel) Line(x, y []float64, style Style) *Panel {
	if !p.sameLength("Line", x, y) {
		return p
	}
	p.x.include(x...)
	p.includeY(y)
	p.addLegend(style, lineKey)
	p.layer(func(v view) { v.stroke(style, len(y), func(i int) (float64, float64) { return x[i], y[i] }) })
	if style.Marker != NoMarker {
		p.markers(x, y, style)
	}
	return p
}

// Trace draws evenly spaced values: sample i lies at x = start + i·step.
func (p *Panel) Trace(start, step float64, values []float64, style Style) *Panel {
	p.x.include(start, start+step, start+float64(len(values)-1)*step)
	p.includeY(values)
	p.addLegend(style, lineKey)
	x := func(i int) float64 { return start + float64(i)*step }
	return p.layer(func(v view) {
		// On a logarithmic axis the samples lie furthest apart at one end.
		spacing := func(i int) float64 { return math.Abs(float64(v.x(x(i+1)) - v.x(x(i)))) }
		widest := max(spacing(0), spacing(len(values)-1))
		kept := extremes(values, pixel/4/widest)
		v.stroke(style, len(kept), func(k int) (float64, float64) { return x(kept[k]), values[kept[k]] })
	})
}

// extremes returns, in order, the indices of the ends of values and of the least and
// greatest in each block of about size samples. A block with a gap is kept whole.
func extremes(values []float64, size float64) (kept []int) {
	block := 1
	if size > 1 {
		block = int(min(size, 1024))
	}
	for first := 0; first < len(values); first += block {
		part := values[first:min(first+block, len(values))]
		if first == 0 || first+block >= len(values) || !num.Finite(part...) {
			for i := range part {
				kept = append(kept, first+i)
			}
			continue
		}
		low, high := first+floats.MinIdx(part), first+floats.MaxIdx(part)
		kept = append(kept, min(low, high))
		if low != high {
			kept = append(kept, max(low, high))
		}
	}
	return kept
}

// Points marks the points (x, y) without joining them.
func (p *Panel) Points(x, y []float64, style Style) *Panel {
	if !p.sameLength("Points", x, y) {
		return p
	}
	p.addLegend(style, markerKey)
	return p.markers(x, y, style)
}

// Band shades between two curves, translucently.
func (p *Panel) Band(x, low, high []float64, style Style) *Panel {
	if !p.sameLength("Band", x, low, high) {
		return p
	}
	p.x.include(x...)
	p.includeY(low, high)
	style.Color = Fade(style.color(), 0.28)
	p.addLegend(style, areaKey)
	return p.layer(func(v view) {
		var outline []vg.Point
		for _, run := range v.runs(len(x), func(i int) (float64, float64) { return x[i], high[i] }) {
			outline = append(outline, run...)
		}
		for _, run := range v.runs(len(x), func(i int) (float64, float64) { return x[len(x)-1-i], low[len(x)-1-i] }) {
			outline = append(outline, run...)
		}
		v.FillPolygon(style.Color, v.ClipPolygonXY(outline))
	})
}

// Raster draws a short upright tick at each time, on the line y = row.
func (p *Panel) Raster(times []float64, row float64, style Style) *Panel {
	p.x.include(times...)
	p.y.include(row-0.5, row+0.5)
	p.addLegend(style, lineKey)
	return p.layer(func(v view) {
		for _, t := range times {
			v.segment(style, t, row-0.35, t, row+0.35)
		}
	})
}

// HLine draws a level across the whole panel.
func (p *Panel) HLine(y float64, style Style) *Panel {
	p.includeY([]float64{y})
	p.addLegend(style, lineKey)
	return p.layer(func(v view) { v.segment(style, p.plot.X.Min, y, p.plot.X.Max, y) })
}

// VLine draws an upright line across the whole panel.
func (p *Panel) VLine(x float64, style Style) *Panel {
	p.x.include(x)
	p.addLegend(style, lineKey)
	return p.layer(func(v view) { v.segment(style, x, p.plot.Y.Min, x, p.plot.Y.Max) })
}

// Shade tints the panel between two values of x.
func (p *Panel) Shade(from, to float64, style Style) *Panel {
	style.Color = Fade(style.color(), 0.13)
	p.addLegend(style, areaKey)
	return p.layer(func(v view) { v.rectangle(style.Color, from, to, p.plot.Y.Min, p.plot.Y.Max) })
}

func (p *Panel) includeY(series ...[]float64) {
	for _, values := range series {
		p.y.include(values...)
	}
	p.y.padded = true
}

func (v view) stroke(style Style, n int, data func(i int) (x, y float64)) {
	v.StrokeLines(style.line(), v.ClipLinesXY(v.runs(n, data)...)...)
}

func (p *Panel) markers(x, y []float64, style Style) *Panel {
	p.x.include(x...)
	p.x.padded = true
	p.includeY(y)
	return p.layer(func(v view) {
		glyph, drawn := style.glyph(), map[[2]int]bool{}
		for i := range x {
			point, ok := v.at(x[i], y[i])
			if spot := [2]int{int(point.X / pixel), int(point.Y / pixel)}; ok && !drawn[spot] {
				drawn[spot] = true
				v.DrawGlyph(glyph, point)
			}
		}
	})
}

func (v view) segment(style Style, x0, y0, x1, y1 float64) {
	from, okFrom := v.at(x0, y0)
	to, okTo := v.at(x1, y1)
	if okFrom && okTo {
		v.StrokeLines(style.line(), v.ClipLinesXY([]vg.Point{from, to})...)
	}
}

// runs maps n data points to the page, as thinned lines split at the gaps.
func (v view) runs(n int, data func(i int) (x, y float64)) [][]vg.Point {
	var runs [][]vg.Point
	var run []vg.Point
	for i := range n {
		point, ok := v.at(data(i))
		if ok {
			run = append(run, point)
		}
		if (!ok || i == n-1) && len(run) > 0 {
			runs, run = append(runs, thin(run)), nil
		}
	}
	return runs
}

// thin keeps the ends of a line and, of each stretch that stays in one pixel
// column, the lowest and highest points. Every spike so keeps its height.
func thin(line []vg.Point) []vg.Point {
	column := func(i int) float64 { return math.Floor(float64(line[i].X) / pixel) }
	kept := []vg.Point{line[0]}
	keep := func(i int, apart float64) {
		gap := line[i].Sub(kept[len(kept)-1])
		if math.Hypot(float64(gap.X), float64(gap.Y)) > apart {
			kept = append(kept, line[i])
		}
	}
	for start, end := 0, 0; start < len(line); start = end {
		lowest, highest := start, start
		for ; end < len(line) && column(end) == column(start); end++ {
			if line[end].Y < line[lowest].Y {
				lowest = end
			}
			if line[end].Y > line[highest].Y {
				highest = end
			}
		}
		keep(min(lowest, highest), pixel/2)
		keep(max(lowest, highest), pixel/2)
		keep(end-1, 8*pixel) // Where the line leaves matters only after a large swing.
	}
	keep(len(line)-1, 0)
	return kept
}
