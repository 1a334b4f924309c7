package wavenet

import (
	"fmt"

	"gonum.org/v1/gonum/floats"
)

// piecewise is a function of one input, as its coefficients on the Bernstein
// terms of each of the cells from up to to.
type piecewise struct {
	from, to int
	terms    []float64
}

// splineTerms[p][a][j] is the coefficient of tʲ(1−t)ᵖ⁻ʲ in a cell's a-th β.
var splineTerms = map[int][][]float64{
	2: {{0.5, 0, 0}, {0.5, 2, 0.5}, {0, 0, 0.5}},
	3: {{1.0 / 6, 0, 0, 0}, {4.0 / 6, 2, 1, 1.0 / 6}, {1.0 / 6, 1, 2, 4.0 / 6}, {0, 0, 0, 1.0 / 6}},
}

// pieces returns each function of the basis as polynomials.
func (b *basis) pieces() []piecewise {
	width := b.degree + 1
	all := make([]piecewise, len(b.functions))
	for i, f := range b.functions {
		all[i] = piecewise{from: f.from, to: f.to, terms: make([]float64, (f.to-f.from)*width)}
		for c := f.from; c < f.to; c++ {
			for a, terms := range splineTerms[b.degree] {
				floats.AddScaled(all[i].on(c, width), f.splines[c+a], terms)
			}
		}
	}
	return all
}

// on returns the width coefficients of p on one of its cells.
func (p piecewise) on(cell, width int) []float64 { return p.terms[(cell-p.from)*width:][:width] }

// pairProducts returns the product of every two pieces of the given degree.
func pairProducts(pieces []piecewise, degree int) [][]piecewise {
	products := make([][]piecewise, len(pieces))
	for i, f := range pieces {
		products[i] = make([]piecewise, len(pieces))
		for j, g := range pieces[:i+1] {
			p := piecewise{from: max(f.from, g.from)}
			p.to = max(min(f.to, g.to), p.from)
			p.terms = make([]float64, (p.to-p.from)*(2*degree+1))
			for c := p.from; c < p.to; c++ {
				convolve(p.on(c, 2*degree+1), f.on(c, degree+1), g.on(c, degree+1))
			}
			products[i][j], products[j][i] = p, p
		}
	}
	return products
}

// A slab stands for the visited cells that agree in all inputs from one on.
type slab struct {
	cell   int // Position along the first of those inputs.
	parent int // The slab of the remaining inputs that it belongs to.
}

// groupCells returns the slabs of each input but the last. Those of the first
// are the cells themselves, and the last parents are positions along the current.
func groupCells(cells []*cell, inputs int) [][]slab {
	positions := make([][]int, len(cells))
	for i, c := range cells {
		positions[i] = c.at
	}
	slabs := make([][]slab, inputs-1)
	for input := range slabs {
		var rests [][]int
		parents := map[string]int{}
		for _, at := range positions {
			key := fmt.Sprint(at[1:])
			parent, known := parents[key]
			if !known {
				parent = len(rests)
				parents[key] = parent
				rests = append(rests, at[1:])
			}
			if len(at) == 2 {
				parent = at[1]
			}
			slabs[input] = append(slabs[input], slab{cell: at[0], parent: parent})
		}
		positions = rests
	}
	return slabs
}

// A contraction turns moments into the sum, over all rows, of a product of one
// piecewise function per input. It takes one input at a time and keeps each
// partial result, so products that begin alike share their work.
type contraction struct {
	slabs   [][]slab
	width   int           // Bernstein terms per input.
	blocks  [][][]float64 // blocks[k][s] is slab s with k inputs summed out; nil if zero.
	storage [][]float64   // What blocks[k] points into, for k ≥ 1.
}

func newContraction(slabs [][]slab, moments [][]float64, width, cellsPerInput int) *contraction {
	c := &contraction{slabs: slabs, width: width, blocks: [][][]float64{moments}, storage: [][]float64{nil}}
	size := len(moments[0])
	for input := 1; input <= len(slabs); input++ {
		count := cellsPerInput
		if input < len(slabs) {
			count = len(slabs[input])
		}
		size /= width
		c.blocks = append(c.blocks, make([][]float64, count))
		c.storage = append(c.storage, make([]float64, count*size))
	}
	return c
}

// apply sums out an input other than the last against f, after all earlier
// ones. It reports whether anything is left.
func (c *contraction) apply(input int, f piecewise) bool {
	out, storage := c.blocks[input+1], c.storage[input+1]
	size := len(storage) / len(out)
	left := false
	clear(out)
	if input == len(c.slabs)-1 {
		clear(storage) // Since finish reads across cells.
	}
	for i, s := range c.slabs[input] {
		block := c.blocks[input][i]
		if block == nil || s.cell < f.from || s.cell >= f.to {
			continue
		}
		if out[s.parent] == nil {
			out[s.parent] = storage[s.parent*size:][:size]
			clear(out[s.parent])
			left = true
		}
		addCombination(out[s.parent], block, f.on(s.cell, c.width))
	}
	return left
}

// addCombination adds to dst the weighted sum of the rows of block.
func addCombination(dst, block, weights []float64) {
	n := len(dst)
	for len(weights) >= 2 { // Two rows at a time halve the passes over dst.
		u, v := weights[0], weights[1]
		a, b := block[:n], block[n:][:n]
		for i := range dst {
			dst[i] += u*a[i] + v*b[i]
		}
		weights, block = weights[2:], block[2*n:]
	}
	for _, w := range weights {
		for i, x := range block[:n] {
			dst[i] += w * x
		}
	}
}

// finish sums out the last input against f, and returns the result.
func (c *contraction) finish(f piecewise) float64 {
	return floats.Dot(f.terms, c.storage[len(c.slabs)][f.from*c.width:f.to*c.width])
}
