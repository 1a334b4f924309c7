package vec

import (
	"context"

	"gonum.org/v1/gonum/blas"

	"neurofit/lib/internal/numeric/pool"
)

// Products are blocked after Goto and van de Geijn: a strip of A stays in the
// first-level cache, a block of B in the second and a block of A in the third.
// The row and column counts are multiples of every level's tile.
const (
	blockDepth = 256
	blockCols  = 128
	blockRows  = 3072
)

// Mul sets C = alpha·op(A)·op(B) + beta·C on the calling goroutine, with the
// arguments of blas64.Gemm. When beta is zero, C is not read.
func Mul(tA, tB blas.Transpose, alpha float64, a, b Matrix, beta float64, c Matrix) {
	_ = MulParallel(context.Background(), 1, tA, tB, alpha, a, b, beta, c) // Fails only if cancelled.
}

// MulParallel is Mul for large matrices; workers share the columns of C.
// If ctx ends, it returns ctx's error and leaves C partly updated.
func MulParallel(
	ctx context.Context, workers int, tA, tB blas.Transpose, alpha float64, a, b Matrix, beta float64, c Matrix,
) error {
	p := product{alpha: alpha, a: viewOf(tA, a), b: viewOf(tB, b), c: c}
	p.requireShapes()
	scale(c, beta)
	return p.add(ctx, workers)
}

// AddGram adds AᵀA to the upper triangle of C. If ctx ends, it returns ctx's
// error and leaves C partly updated.
//
// It takes A in blocks of 256 rows and skips what is zero in a run of
// neighbouring columns, so it is much faster when the non-zeros of nearby rows
// cluster. A skipped zero does not spread a NaN, but the diagonal shows it.
func AddGram(ctx context.Context, workers int, c, a Matrix) error {
	return addGram(ctx, workers, 1, c, a)
}

func addGram(ctx context.Context, workers int, alpha float64, c, a Matrix) error {
	p := product{alpha: alpha, a: viewOf(blas.Trans, a), b: viewOf(blas.NoTrans, a), c: c, gram: true}
	p.requireShapes()
	return p.add(ctx, workers)
}

func scale(m Matrix, factor float64) {
	if factor == 1 || m.Cols == 0 {
		return
	}
	for i := range m.Rows {
		row := Row(m, i)
		if factor == 0 {
			clear(row)
			continue
		}
		for j := range row {
			row[j] *= factor
		}
	}
}

// product is the update C += alpha·A·B.
type product struct {
	alpha float64
	a, b  view
	c     Matrix
	gram  bool // Keep to the upper triangle, and skip zeros.
}

func (p *product) requireShapes() {
	requireStorage(&p.c)
	require(p.a.rows == p.c.Rows && p.a.cols == p.b.rows && p.b.cols == p.c.Cols, "shapes do not match")
}

// add does the update. Blocks are the same at any worker count, and so is the rounding.
func (p *product) add(ctx context.Context, workers int) error {
	for k := 0; k < p.a.cols; k += blockDepth {
		for top := 0; top < p.c.Rows; top += blockRows {
			if err := p.addRows(ctx, workers, top, k); err != nil {
				return err
			}
		}
	}
	return ctx.Err()
}

// addRows adds what the block of A at (top, k) contributes to C.
func (p *product) addRows(ctx context.Context, workers, top, k int) error {
	depth := min(blockDepth, p.a.cols-k)
	a := pack(p.a.block(top, k, min(blockRows, p.c.Rows-top), depth).transposed(), active.tileRows, p.gram)
	defer a.release()
	columns := span{0, p.c.Cols}
	if p.gram {
		columns.from = top
	}
	return eachBlock(ctx, workers, columns, func(left, cols int) {
		b := pack(p.b.block(k, left, depth, cols), active.tileCols, p.gram)
		defer b.release()
		p.addTiles(a, b, top, left)
	})
}

// addTiles adds the product of two packed blocks to C from (top, left) on.
func (p *product) addTiles(a, b *panels, top, left int) {
	for s, spanA := range a.spans {
		i := top + s*a.width
		if p.gram && i >= left+blockCols {
			return
		}
		if spanA.from >= spanA.to {
			continue
		}
		for t, spanB := range b.spans {
			j := left + t*b.width
			from, to := max(spanA.from, spanB.from), min(spanA.to, spanB.to)
			if from >= to || p.gram && i >= j+b.width {
				continue
			}
			stripA, stripB := a.strip(s)[from*a.width:], b.strip(t)[from*b.width:]
			if p.holdsTile(i, j, a.width, b.width) {
				active.tile(to-from, p.alpha, stripA, stripB, p.c.Data[i*p.c.Stride+j:], p.c.Stride)
				continue
			}
			edge := b.edge[:a.width*b.width]
			clear(edge)
			active.tile(to-from, p.alpha, stripA, stripB, edge, b.width)
			p.addEdge(i, j, edge, b.width)
		}
	}
}

// holdsTile reports whether all of a tile at (i, j) may be written.
func (p *product) holdsTile(i, j, rows, cols int) bool {
	return i+rows <= p.c.Rows && j+cols <= p.c.Cols && (!p.gram || i+rows-1 <= j)
}

// addEdge adds the part of a tile at (top, left) that may be written.
func (p *product) addEdge(top, left int, tile []float64, width int) {
	for i := top; i < min(top+len(tile)/width, p.c.Rows); i++ {
		row, first := Row(p.c, i), left
		if p.gram {
			first = max(left, i)
		}
		for j := first; j < min(left+width, len(row)); j++ {
			row[j] += tile[(i-top)*width+j-left]
		}
	}
}

// eachBlock shares columns among workers in blocks of blockCols. It starts
// from the right, where a triangle has most work, so that workers end together.
func eachBlock(ctx context.Context, workers int, columns span, work func(left, cols int)) error {
	blocks := (columns.to - columns.from + blockCols - 1) / blockCols
	block := func(ctx context.Context, n int) error {
		left := columns.from + (blocks-1-n)*blockCols
		work(left, min(blockCols, columns.to-left))
		return ctx.Err()
	}
	if blocks > 1 && pool.Size(workers) > 1 {
		return pool.Each(ctx, workers, blocks, block)
	}
	for n := range blocks {
		if err := block(ctx, n); err != nil {
			return err
		}
	}
	return nil
}
