package wavenet

import "neurofit/lib/wavenet/internal/dots"

// Predictor evaluates a Network without allocating. Whatever the number of
// wavelons, only (degree+1)^inputs coefficients matter at one point. A
// Predictor keeps those of the last cell at hand, so it is not safe for
// concurrent use.
type Predictor struct {
	network *Network
	grids   []grid
	offsets []int // Within the table, of each contiguous run of a cell's coefficients.
	corner  int   // Of the cell in hand.

	block     []float64 // That cell's coefficients.
	scratch   []float64
	fractions []float64 // How far through the cell each input lies.
}

// NewPredictor returns a Predictor for n.
func (n *Network) NewPredictor() *Predictor {
	inputs := len(n.stored.Ranges)
	order := n.basis.degree + 1 // The β that are not zero in a cell, along one input.
	side := n.basis.side()
	offsets := []int{0}
	for range inputs - 1 {
		var next []int
		for _, offset := range offsets {
			for a := range order {
				next = append(next, (offset+a)*side)
			}
		}
		offsets = next
	}
	size := len(offsets) * order * n.stored.Outputs
	return &Predictor{
		network:   n,
		grids:     n.basis.grids(n.stored.Ranges),
		offsets:   offsets,
		corner:    -1,
		block:     make([]float64, size),
		scratch:   make([]float64, size/order),
		fractions: make([]float64, inputs),
	}
}

// Predict stores in next the outputs that follow inputs, the states and then
// the current. The two slices may overlap. It panics if they are too short.
func (p *Predictor) Predict(next, inputs []float64) {
	stored := &p.network.stored
	sums := p.scratch[:stored.Outputs]
	if p.locate(inputs) {
		p.interpolate()
	} else {
		clear(sums) // Past the frame's reach only the linear terms remain.
	}
	for output, weights := range stored.Weights {
		sum := sums[output] + stored.baseline(output, inputs)
		for i, g := range p.grids[:len(p.grids)-1] {
			sum += weights[i] * g.normalise(inputs[i])
		}
		sums[output] = sum
	}
	copy(next[:len(sums)], sums)
}

// locate brings the cell of inputs to hand, and reports whether there is one.
func (p *Predictor) locate(inputs []float64) bool {
	side := p.network.basis.side()
	corner := 0
	for i, g := range p.grids {
		cell, t, ok := g.locate(inputs[i])
		if !ok {
			return false
		}
		corner = corner*side + cell
		p.fractions[i] = t
	}
	if corner != p.corner {
		run := len(p.block) / len(p.offsets)
		outputs := p.network.stored.Outputs
		for i, offset := range p.offsets {
			copy(p.block[i*run:][:run], p.network.table[(corner+offset)*outputs:])
		}
		p.corner = corner
	}
	return true
}

// interpolate sums the block over one input after another, and leaves one
// number per output at the start of scratch.
func (p *Predictor) interpolate() {
	block := p.block
	for _, t := range p.fractions {
		if p.network.basis.degree == 2 {
			block = blendQuadratic(p.scratch[:len(block)/3], block, t)
		} else {
			block = blendCubic(p.scratch[:len(block)/4], block, t)
		}
	}
}

// blendQuadratic sets dst to the thirds of block, weighted by the three β at t.
func blendQuadratic(dst, block []float64, t float64) []float64 {
	w0, w2 := 0.5*(1-t)*(1-t), 0.5*t*t
	dots.BlendThirds(dst, block, w0, 1-w0-w2, w2)
	return dst
}

// blendCubic sets dst to the quarters of block, weighted by the four β at t.
func blendCubic(dst, block []float64, t float64) []float64 {
	const sixth = 1.0 / 6
	u := 1 - t
	w0, w3 := sixth*u*u*u, sixth*t*t*t
	w1, w2 := 4*sixth-t*t*(1-0.5*t), 4*sixth-u*u*(1-0.5*u)
	dots.BlendQuarters(dst, block, w0, w1, w2, w3)
	return dst
}
