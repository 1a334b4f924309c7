package figure

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Space around the figure and between its panels, in points.
const (
	outerMargin vg.Length = 5
	panelGap    vg.Length = 9
	letterWidth vg.Length = 14
)

func (f *Figure) width() vg.Length { return vg.Length(cmp.Or(f.Width, 7.2)) * vg.Inch }

func (f *Figure) titleLines() []string {
	return wrap(f.Title, boldStyle(normalText), f.width()-2*outerMargin)
}

func (f *Figure) titleHeight() vg.Length {
	if f.Title == "" {
		return 0
	}
	return vg.Length(len(f.titleLines()))*lineHeight + 4
}

func (f *Figure) height() vg.Length {
	return vg.Length(cmp.Or(f.RowHeight, 2.1)*float64(f.rows))*vg.Inch + f.titleHeight()
}

// placed is a panel with its room on the page.
type placed struct {
	*Panel
	room                     draw.Canvas
	left, right, bottom, top vg.Length // What its axes need around the data area.
	header                   header
}

func (f *Figure) draw(page draw.Canvas) error {
	panels := f.place(draw.Crop(page, outerMargin, -outerMargin, outerMargin, -outerMargin-f.titleHeight()))
	if f.err != nil {
		return f.err
	}
	for i, line := range f.titleLines() {
		at := vg.Point{X: outerMargin, Y: page.Max.Y - outerMargin - (vg.Length(i)+0.5)*lineHeight}
		page.FillText(centred(boldStyle(normalText)), at, line)
	}

	// Panels that share an edge of the grid share that edge of their data areas.
	left, right := make([]vg.Length, f.columns), make([]vg.Length, f.columns)
	bottom, top := make([]vg.Length, f.rows), make([]vg.Length, f.rows)
	for _, p := range panels {
		lastRow, lastColumn := p.row+p.rows-1, p.column+p.columns-1
		left[p.column] = max(left[p.column], p.left, letterWidth)
		right[lastColumn] = max(right[lastColumn], p.right)
		if p.colorBar != nil {
			right[lastColumn] = max(right[lastColumn], colorBarWidth)
		}
		bottom[lastRow] = max(bottom[lastRow], p.bottom)
	}
	for _, p := range panels {
		p.header = p.layOutHeader(p.room.Size().X - left[p.column])
		top[p.row] = max(top[p.row], p.header.height)
	}
	for i, p := range panels {
		data := draw.Crop(p.room, left[p.column], -right[p.column+p.columns-1], bottom[p.row+p.rows-1], -top[p.row])
		if size := data.Size(); size.X < 10 || size.Y < 10 {
			const cramped = "panel (%d, %d) has no room for its data; raise RowHeight or Width, or shorten its text"
			f.fail(cramped, p.row, p.column)
			return f.err
		}
		p.plot.Draw(draw.Crop(data, -p.left, p.right, -p.bottom, p.top))
		p.drawHeader(page, p.header, vg.Point{X: data.Min.X, Y: p.room.Max.Y})
		if p.colorBar != nil {
			p.colorBar.drawBar(data)
		}
		if p.letter != "" || len(panels) > 1 && !f.NoLetters {
			at := vg.Point{X: p.room.Min.X, Y: p.room.Max.Y - lineHeight/2}
			page.FillText(centred(boldStyle(largeText)), at, cmp.Or(p.letter, string(rune('A'+i%26))))
		}
	}
	return nil
}

// place gives each panel, in reading order, its part of area and its axes.
func (f *Figure) place(area draw.Canvas) []*placed {
	f.checkText(f.Title)
	xs := f.edges(f.ColumnWeights, f.columns, area.Size().X)
	ys := f.edges(f.RowWeights, f.rows, area.Size().Y)
	if len(f.panels) == 0 {
		f.fail("it has no panels")
	}
	if f.err != nil {
		return nil
	}
	var panels []*placed
	for _, p := range f.panels {
		f.checkText(p.title, p.letter)
		room := area
		room.Min = vg.Point{X: area.Min.X + xs[p.column], Y: area.Max.Y - ys[p.row+p.rows] + panelGap}
		room.Max = vg.Point{X: area.Min.X + xs[p.column+p.columns] - panelGap, Y: area.Max.Y - ys[p.row]}
		xTicks := min(max(int(room.Size().X/36), 4), 10) // One for every 36 points, but from 4 to 10.
		yTicks := min(max(int(room.Size().Y/21), 5), 8)
		if !p.x.apply(&p.plot.X, xTicks) || !p.y.apply(&p.plot.Y, yTicks) {
			const badAxis = "panel (%d, %d) has an axis whose range is empty, or not positive though logarithmic"
			f.fail(badAxis, p.row, p.column)
			return nil
		}
		data := p.plot.DataCanvas(room)
		panels = append(panels, &placed{
			Panel:  p,
			room:   room,
			left:   data.Min.X - room.Min.X,
			right:  room.Max.X - data.Max.X,
			bottom: data.Min.Y - room.Min.Y,
			top:    room.Max.Y - data.Max.Y,
		})
	}
	slices.SortFunc(panels, func(a, b *placed) int { return cmp.Or(a.row-b.row, a.column-b.column) })
	return panels
}

// edges returns where each of n tracks begins, and where one more would.
func (f *Figure) edges(weights []float64, n int, length vg.Length) []vg.Length {
	if weights == nil {
		weights = slices.Repeat([]float64{1}, max(n, 0))
	}
	if len(weights) != n {
		f.fail("%d weights for %d rows or columns", len(weights), n)
	}
	edges := []vg.Length{0}
	for i, weight := range weights {
		edges = append(edges, edges[i]+(length+panelGap)*vg.Length(weight/floats.Sum(weights)))
	}
	return edges
}
