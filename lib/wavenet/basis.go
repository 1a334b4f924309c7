package wavenet

import (
	"math"
	"slices"
)

// A basis writes every function of a frame in one family of narrow B-splines,
// βᵢ(x) = φ(Mx − i). The frame reaches from x = −½ to 3/2, which is cut into 2M
// cells numbered from 0. On cell c only the β numbered c … c+degree are not zero.
type basis struct {
	degree    int
	perUnit   int // M.
	functions []function
}

// function is a function of one input.
type function struct {
	level    int       // Of a wavelet; otherwise noLevel.
	from, to int       // The cells on which it is not zero.
	splines  []float64 // Its coefficient on each β.
}

const noLevel = -1

// The first two functions make the linear terms; the frame follows.
const (
	constantFunction = iota
	identityFunction
	firstFrameFunction
)

func newBasis(f Frame) *basis {
	b := &basis{degree: f.Spline.degree(), perUnit: int(f.cellsPerUnit())}
	order := float64(b.degree + 1)
	constant := b.newFunction(noLevel, -0.5, 2)
	identity := b.newFunction(noLevel, -0.5, 2)
	for i := range constant.splines {
		// The β add up to 1, and to x if each is weighted by its centre.
		centre := float64(i-b.degree) + order/2 // In cells from x = −½.
		constant.splines[i] = 1
		identity.splines[i] = centre/float64(b.perUnit) - 0.5
	}
	b.functions = append(b.functions, constant, identity)
	for k := range f.Displaced {
		scaling := b.newFunction(noLevel, f.start(k), 1)
		b.addSpline(scaling, 1, f.start(k), 1/order)
		b.functions = append(b.functions, scaling)
	}
	for level := range f.Levels {
		b.addWavelets(f, level)
	}
	return b
}

// addWavelets appends the distinct wavelets of one level. Those that the frame
// holds twice are scaled by √2, which leaves the penalised fit unchanged.
func (b *basis) addWavelets(f Frame, level int) {
	width := math.Ldexp(1, -level)
	knot := width / float64(2*(b.degree+1)) // The distance between a wavelet's knots.
	shifts := f.Displaced - 1               // Positions in the width of one wavelet.
	last := shifts << level
	for position := range last + 1 {
		start := (float64(position)/float64(shifts) - 0.5) * width
		scale := 1.0
		if position%shifts == 0 && position != 0 && position != last {
			scale = math.Sqrt2
		}
		wavelet := b.newFunction(level, start, width)
		for j := range b.degree + 2 {
			b.addSpline(wavelet, scale*f.Spline.tap(j), start+float64(j)*knot, knot)
		}
		b.functions = append(b.functions, wavelet)
	}
}

// side returns the number of β.
func (b *basis) side() int { return 2*b.perUnit + b.degree }

// cells converts a length that is a whole number of cells.
func (b *basis) cells(length float64) int { return int(math.Round(length * float64(b.perUnit))) }

func (b *basis) newFunction(level int, start, width float64) function {
	from := b.cells(start + 0.5)
	return function{level: level, from: from, to: from + b.cells(width), splines: make([]float64, b.side())}
}

// addSpline adds weight·φ((x − start)/knot) to f. A spline whose knots are m
// cells apart has the coefficients of (1 + z + … + zᵐ⁻¹)ᵖ⁺¹ / mᵖ on the β.
func (b *basis) addSpline(f function, weight, start, knot float64) {
	m := b.cells(knot)
	box := slices.Repeat([]float64{1}, m)
	mask := []float64{1}
	for range b.degree + 1 {
		wider := make([]float64, len(mask)+m-1)
		convolve(wider, mask, box)
		mask = wider
	}
	first := b.cells(start+0.5) + b.degree
	for j, c := range mask {
		f.splines[first+j] += weight * c / math.Pow(float64(m), float64(b.degree))
	}
}

// convolve adds the product of the polynomials a and b to dst.
func convolve(dst, a, b []float64) {
	for i, x := range a {
		for j, y := range b {
			dst[i+j] += x * y
		}
	}
}

// A wavelon is a product of one function per input, given by their indices.
type wavelon []int

// wavelons lists the distinct columns of G: the linear terms, then in
// lexicographic order every product whose wavelets are all of one level.
// Weights are stored in this order.
func (b *basis) wavelons(inputs int) []wavelon {
	var all []wavelon
	for state := range inputs - 1 {
		linear := slices.Repeat(wavelon{constantFunction}, inputs)
		linear[state] = identityFunction
		all = append(all, linear)
	}
	var extend func(prefix wavelon, level int)
	extend = func(prefix wavelon, level int) {
		if len(prefix) == inputs {
			all = append(all, slices.Clone(prefix))
			return
		}
		for i := firstFrameFunction; i < len(b.functions); i++ {
			if own := b.functions[i].level; own == noLevel || level == noLevel || own == level {
				extend(append(prefix, i), max(level, own))
			}
		}
	}
	extend(make(wavelon, 0, inputs), noLevel)
	return all
}

// grid places one input among the cells.
type grid struct {
	lo, scale float64 // x = (value − lo)·scale.
	perUnit   float64
}

func (b *basis) grids(ranges []Range) []grid {
	grids := make([]grid, len(ranges))
	for i, r := range ranges {
		grids[i] = grid{lo: r.Lo, scale: 1 / r.width(), perUnit: float64(b.perUnit)}
	}
	return grids
}

func (g grid) normalise(value float64) float64 { return (value - g.lo) * g.scale }

// locate returns the cell of a value and the fraction t of the way through it.
// It reports false beyond the frame's reach, and for NaN.
func (g grid) locate(value float64) (cell int, t float64, ok bool) {
	position := (g.normalise(value) + 0.5) * g.perUnit
	cell = int(position)
	return cell, position - float64(cell), position >= 0 && position < 2*g.perUnit
}
