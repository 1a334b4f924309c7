package vec

import (
	"math"
	"sync"
	"unsafe"
)

// panels holds a matrix cut into strips of a tile's width, each stored row
// after row, so that the tile kernel reads memory in order.
type panels struct {
	data         []float64
	spans        []span // Per strip, the rows that may hold a non-zero.
	width, depth int
	edge         [12 * 16]float64 // Room for the largest tile, where it overhangs C.
}

// span is the range from ≤ i < to.
type span struct{ from, to int }

var sparePanels = sync.Pool{New: func() any { return new(panels) }}

// pack copies v into strips, padding the last with zeros. With skipZeros it
// copies only the span of each strip. Call release when done.
func pack(v view, width int, skipZeros bool) *panels {
	p, _ := sparePanels.Get().(*panels)
	p.width, p.depth, p.spans = width, v.rows, p.spans[:0]
	for j := 0; j < v.cols; j += width {
		p.spans = append(p.spans, span{0, v.rows})
	}
	if skipZeros {
		p.findSpans(v)
	}
	size := len(p.spans) * width * v.rows
	if cap(p.data) < size {
		p.data = cacheAligned(size)
	}
	p.data = p.data[:size]

	copied := 0
	if v.colStep == 1 {
		copied = v.cols / width
		p.copyRows(v, copied)
	}
	for s := copied; s < len(p.spans); s++ {
		p.copyColumns(p.strip(s), v.block(0, s*width, v.rows, min(width, v.cols-s*width)))
	}
	return p
}

func (p *panels) release() { sparePanels.Put(p) }

func (p *panels) strip(s int) []float64 {
	size := p.width * p.depth
	return p.data[s*size:][:size]
}

// cacheAligned returns a slice that starts on a cache line, so that no vector straddles two.
func cacheAligned(size int) []float64 {
	const line = 64
	data := make([]float64, size+line/8)
	return data[-uintptr(unsafe.Pointer(&data[0]))%line/8:]
}

// copyRows fills the first strips from a matrix whose rows are contiguous.
// It takes a few rows at a time, so that reads and writes both run in streams.
func (p *panels) copyRows(v view, strips int) {
	const batch = 8
	for i := 0; i < v.rows; i += batch {
		for s, rows := range p.spans[:strips] {
			if from, to := max(i, rows.from), min(i+batch, rows.to); from < to {
				copyRuns(p.strip(s)[from*p.width:to*p.width], v.data[from*v.rowStep+s*p.width:], p.width, v.rowStep)
			}
		}
	}
}

// copyRuns fills dst with runs of one width that lie step apart in src.
func copyRuns(dst, src []float64, width, step int) {
	for from, to := 0, 0; to < len(dst); from, to = from+step, to+width {
		copy(dst[to:to+width], src[from:from+width])
	}
}

// copyColumns fills one strip from a matrix of any layout, two columns at a time.
func (p *panels) copyColumns(strip []float64, v view) {
	if v.cols < p.width {
		clear(strip)
	}
	width, step := p.width, v.rowStep
	for j := 0; j < v.cols; j += 2 {
		next := min(j+1, v.cols-1) // An odd last column is copied twice.
		first, second := v.data[j*v.colStep:], v.data[next*v.colStep:]
		for from, to := 0, 0; to < len(strip); from, to = from+step, to+width {
			strip[to+j], strip[to+next] = first[from], second[from]
		}
	}
}

// findSpans narrows each span past its strip's leading and trailing rows of
// zeros, for a matrix whose rows are contiguous.
func (p *panels) findSpans(v view) {
	for s := range p.spans {
		p.spans[s] = span{v.rows, 0}
	}
	// Working inwards from both ends settles a dense strip in two rows.
	for top, bottom := 0, v.rows-1; top <= bottom; top, bottom = top+1, bottom-1 {
		p.widenSpans(top, v.data[top*v.rowStep:][:v.cols])
		p.widenSpans(bottom, v.data[bottom*v.rowStep:][:v.cols])
	}
}

// widenSpans takes row i into the span of each strip where it is not all zero.
func (p *panels) widenSpans(i int, row []float64) {
	for s, rows := range p.spans {
		if (i < rows.from || i >= rows.to) && !allZero(row[s*p.width:min((s+1)*p.width, len(row))]) {
			p.spans[s] = span{min(rows.from, i), max(rows.to, i+1)}
		}
	}
}

func allZero(x []float64) bool {
	var bits uint64
	for _, v := range x {
		bits |= math.Float64bits(v)
	}
	return bits<<1 == 0 // Without the sign.
}
