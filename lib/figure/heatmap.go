package figure

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// ColorScale maps values to colours and names its colour bar.
type ColorScale struct {
	Label     string  // With the unit.
	Low, High float64 // Values beyond them take the end colours; both 0 means the data's range.
	Diverging bool    // Blue below zero, white at zero, red above; otherwise viridis.
}

var (
	viridis = []uint32{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725}
	blueRed = []uint32{0x2166ac, 0x67a9cf, 0xd1e5f0, 0xf7f7f7, 0xfddbc7, 0xef8a62, 0xb2182b}
)

// Ramp returns the i-th of n colours for ordered series, from dark to light.
func Ramp(i, n int) color.Color { return blend(viridis, 0.85*float64(i)/float64(max(n-1, 1))) }

func blend(stops []uint32, position float64) color.Color {
	position = min(max(position, 0), 1) * float64(len(stops)-1)
	i := min(int(position), len(stops)-2)
	channel := func(shift int) uint8 {
		from, to := float64(stops[i]>>shift&0xff), float64(stops[i+1]>>shift&0xff)
		return uint8(math.Round(from + (to-from)*(position-float64(i))))
	}
	return color.NRGBA{channel(16), channel(8), channel(0), 0xff}
}

func (s ColorScale) at(value float64) color.Color {
	switch {
	case math.IsNaN(value):
		return color.Transparent
	case !s.Diverging:
		return blend(viridis, (value-s.Low)/(s.High-s.Low))
	case value < 0 && s.Low < 0:
		return blend(blueRed, 0.5-0.5*value/s.Low)
	case value > 0 && s.High > 0:
		return blend(blueRed, 0.5+0.5*value/s.High)
	}
	return blend(blueRed, 0.5)
}

// Heatmap colours the cell around each (x[j], y[i]) by z[i][j], and adds a
// colour bar. x and y must rise, but need not be evenly spaced. NaN is blank.
func (p *Panel) Heatmap(x, y []float64, z [][]float64, scale ColorScale) *Panel {
	if len(x) < 2 || len(y) < 2 || len(z) != len(y) || !slices.IsSorted(x) || !slices.IsSorted(y) {
		p.figure.fail("Heatmap needs rising x and y of at least 2 values, and one row of z per y")
		return p
	}
	if !p.sameLength("Heatmap", x, z...) {
		return p
	}
	p.x.include(x...)
	p.y.include(y...)
	scale = p.addColorBar(scale, z...)
	return p.layer(func(v view) {
		columns, rows := nearestCells(x, v.x, v.Min.X, v.Max.X), nearestCells(y, v.y, v.Min.Y, v.Max.Y)
		picture := image.NewNRGBA(image.Rect(0, 0, len(columns), len(rows)))
		for py, i := range rows {
			for px, j := range columns {
				if i >= 0 && j >= 0 {
					picture.Set(px, len(rows)-1-py, scale.at(z[i][j]))
				}
			}
		}
		v.DrawImage(v.Rectangle, picture)
	})
}

// nearestCells returns, for each point-wide strip of the page between from
// and to, the index of the nearest centre, or -1 outside all cells.
func nearestCells(centres []float64, onPage func(float64) vg.Length, from, to vg.Length) []int {
	last := len(centres) - 1
	at := func(i int) vg.Length { return onPage(centres[i]) }
	low, high := at(0)-(at(1)-at(0))/2, at(last)+(at(last)-at(last-1))/2
	cells, i := make([]int, max(int(to-from), 1)), 0
	for k := range cells {
		position := from + (vg.Length(k)+0.5)*(to-from)/vg.Length(len(cells))
		for i < last && position > (at(i)+at(i+1))/2 {
			i++
		}
		cells[k] = i
		if position < low || position > high {
			cells[k] = -1
		}
	}
	return cells
}

// colorBarWidth is the room that a colour bar takes, with its labels.
const colorBarWidth vg.Length = 54

func (p *Panel) addColorBar(scale ColorScale, values ...[]float64) ColorScale {
	p.figure.checkText(scale.Label)
	if !(scale.Low < scale.High) {
		extent := newAxis()
		for _, row := range values {
			extent.include(row...)
		}
		scale.Low, scale.High = extent.limits()
	}
	p.colorBar = &scale
	return scale
}

// drawBar puts the bar to the right of the data area.
func (s ColorScale) drawBar(data draw.Canvas) {
	left, right, height := data.Max.X+6, data.Max.X+13, data.Size().Y
	// One pixel per point: an SVG viewer keeps an image's proportions.
	strip := image.NewNRGBA(image.Rect(0, 0, 7, int(height)))
	for y := range strip.Rect.Dy() {
		value := s.High - (s.High-s.Low)*(float64(y)+0.5)/float64(strip.Rect.Dy())
		for x := range strip.Rect.Dx() {
			strip.Set(x, y, s.at(value))
		}
	}
	data.DrawImage(vg.Rectangle{Min: vg.Point{X: left, Y: data.Min.Y}, Max: vg.Point{X: right, Y: data.Max.Y}}, strip)

	label, widest := textStyle(smallText), vg.Length(0)
	label.YAlign = draw.YCenter
	for _, tick := range linearTicks(s.Low, s.High, 5) {
		y := data.Min.Y + height*vg.Length((tick.Value-s.Low)/(s.High-s.Low))
		data.StrokeLine2(Style{Width: 0.5}.line(), right, y, right+2, y)
		data.FillText(label, vg.Point{X: right + 3, Y: y}, tick.Label)
		widest = max(widest, label.Width(tick.Label))
	}
	label.Rotation, label.XAlign, label.YAlign = math.Pi/2, draw.XCenter, draw.YTop
	data.FillText(label, vg.Point{X: right + widest + 6, Y: data.Center().Y}, s.Label)
}
