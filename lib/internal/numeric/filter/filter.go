// Package filter designs Butterworth filters and applies them without phase shift.
//
// Frequencies are in Hz and time steps in ms. An edge must lie between zero
// and half the sampling rate.
package filter

import (
	"math"
	"math/cmplx"
	"slices"
)

// section is (b0 + b1/z + b2/z²) / (1 + a1/z + a2/z²).
type section struct{ b0, b1, b2, a1, a2 float64 }

// Filter is a cascade of second-order sections.
type Filter struct {
	sections []section
	order    int
}

// LowPass returns a Butterworth low-pass filter of the given order.
func LowPass(order int, edge, step float64) Filter {
	f, w := Filter{order: order}, prewarp(edge, step)
	for _, p := range upperPoles(order) {
		f.sections = append(f.sections, bilinear(0, w*w, -2*real(p)*w, w*w))
	}
	if order%2 == 1 {
		f.sections = append(f.sections, section{b0: w / (1 + w), b1: w / (1 + w), a1: (w - 1) / (1 + w)})
	}
	return f
}

// BandPass returns a Butterworth band-pass filter with the given order at each edge.
func BandPass(order int, low, high, step float64) Filter {
	f := Filter{order: 2 * order}
	lo, hi := prewarp(low, step), prewarp(high, step)
	width := hi - lo
	for _, p := range upperPoles(order) {
		// Each pole p of the prototype becomes the two roots of s² − p·width·s + lo·hi.
		half := p * complex(width/2, 0)
		root := cmplx.Sqrt(half*half - complex(lo*hi, 0))
		for _, q := range []complex128{half + root, half - root} {
			f.sections = append(f.sections, bilinear(width, 0, -2*real(q), real(q*cmplx.Conj(q))))
		}
	}
	if order%2 == 1 {
		f.sections = append(f.sections, bilinear(width, 0, width, lo*hi))
	}
	return f
}

// upperPoles returns the prototype's poles above the real axis.
func upperPoles(order int) []complex128 {
	poles := make([]complex128, order/2)
	for k := range poles {
		poles[k] = cmplx.Rect(1, math.Pi*float64(2*k+order+1)/float64(2*order))
	}
	return poles
}

func prewarp(frequency, step float64) float64 { return math.Tan(math.Pi * frequency * step / 1000) }

// bilinear substitutes s = (z − 1)/(z + 1) in (n1·s + n0) / (s² + d1·s + d0).
func bilinear(n1, n0, d1, d0 float64) section {
	a0 := 1 + d1 + d0
	return section{(n0 + n1) / a0, 2 * n0 / a0, (n0 - n1) / a0, 2 * (d0 - 1) / a0, (1 - d1 + d0) / a0}
}

// ZeroPhase returns x filtered forwards and then backwards. To shorten the
// transients, each end is first extended by its point reflection.
func (f Filter) ZeroPhase(x []float64) []float64 {
	n := len(x)
	if n == 0 {
		return nil
	}
	pad := min(3*(f.order+1), n-1)
	y := make([]float64, n+2*pad)
	copy(y[pad:], x)
	for k := 1; k <= pad; k++ {
		y[pad-k] = 2*x[0] - x[k]
		y[pad+n-1+k] = 2*x[n-1] - x[n-1-k]
	}
	for range 2 {
		for three := range slices.Chunk(f.sections, 3) {
			apply(three, y)
		}
		slices.Reverse(y)
	}
	return y[pad : pad+n]
}

// memory is the state of a section.
type memory struct{ z1, z2 float64 }

// settled returns the state and the output of a section whose input has always been in.
func (s *section) settled(in float64) (memory, float64) {
	steady := in * (s.b0 + s.b1 + s.b2) / (1 + s.a1 + s.a2)
	m := memory{steady - s.b0*in, s.b2*in - s.a2*steady}
	return m, s.b0*in + m.z1
}

func (s *section) step(m memory, in float64) (memory, float64) {
	out := s.b0*in + m.z1
	return memory{s.b1*in + m.z2 - s.a1*out, s.b2*in - s.a2*out}, out
}

// apply filters x in place by up to three sections, as if its first value had
// always been the input. In one pass their latencies overlap.
func apply(sections []section, x []float64) {
	s := [3]section{{b0: 1}, {b0: 1}, {b0: 1}}
	copy(s[:], sections)
	first, value := s[0].settled(x[0])
	second, value := s[1].settled(value)
	third, _ := s[2].settled(value)
	for i, value := range x {
		first, value = s[0].step(first, value)
		second, value = s[1].step(second, value)
		third, x[i] = s[2].step(third, value)
	}
}
