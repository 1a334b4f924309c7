package ddf

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// space is a grid of the paper's four free settings. An axis with one value is fixed.
type space struct {
	base               Plain
	dimensions, delays []int
	shapes, ridges     []float64
}

// newSpace returns the coarse grid over the settings that p leaves at zero.
// Every basis gets 16 pairs of shape and ridge.
func newSpace(p Plain) space {
	shapes, ridges := []float64{0.0005, 0.002, 0.008, 0.03}, []float64{1, 10, 100, 1000}
	switch p.Basis.Radial {
	case Multiquadric:
		shapes, ridges = []float64{1, 100}, floats.LogSpan(make([]float64, 8), 10, 1e8)
	case Polynomial:
		shapes, ridges = []float64{0}, floats.LogSpan(make([]float64, 16), 1e-4, 3000)
	}
	return space{p, axis(p.Dimension, 3, 4), axis(p.Delay, 2, 3, 10, 25, 50), axis(p.Basis.Shape, shapes...), axis(p.Ridge, ridges...)}
}

func (s space) size() int { return len(s.dimensions) * len(s.delays) * len(s.shapes) * len(s.ridges) }

func axis[T comparable](given T, grid ...T) []T {
	if given != *new(T) {
		return []T{given}
	}
	return grid
}

func (s space) at(dimension, delay int, shape, ridge float64) Plain {
	p := s.base
	p.Dimension, p.Delay, p.Basis.Shape, p.Ridge = dimension, delay, shape, ridge
	return p
}

func (s space) first() Plain { return s.at(s.dimensions[0], s.delays[0], s.shapes[0], s.ridges[0]) }

func (s space) check(centres int) error {
	p := s.first()
	if err := errors.Join(p.Basis.check(centres, p.Dimension), checkRidge(p.Ridge)); err != nil {
		return err
	}
	return evenDelays(max(p.Dimension, 2), p.Delay).check()
}

// around returns a finer grid about p.
func (s space) around(p Plain) space {
	s.dimensions = []int{p.Dimension}
	if len(s.delays) > 1 {
		s.delays = slices.Compact([]int{(2*p.Delay + 1) / 3, p.Delay, (3*p.Delay + 1) / 2})
	}
	if len(s.shapes) > 1 {
		s.shapes = []float64{p.Basis.Shape / 2, p.Basis.Shape, p.Basis.Shape * 2}
	}
	if len(s.ridges) > 1 && p.Basis.Radial == Polynomial { // It has no shape to spend its trials on.
		s.ridges = floats.LogSpan(make([]float64, 9), p.Ridge/3, p.Ridge*3)
	} else if len(s.ridges) > 1 {
		s.ridges = []float64{p.Ridge / 3, p.Ridge, p.Ridge * 3}
	}
	return s
}

// The bounds of differential evolution, which hold all that the fine grid can
// reach. It goes a decade beyond the coarse grid in shape and ridge.
const (
	mostDimensions = 6
	longestDelay   = 75
)

// bounds returns the box of dimension, delay, log₁₀ shape and log₁₀ ridge.
func (s space) bounds() (lower, upper []float64) {
	lower, upper = []float64{2, 1}, []float64{mostDimensions, longestDelay}
	for _, values := range [][]float64{s.shapes, s.ridges} {
		lower = append(lower, math.Log10(cmp.Or(slices.Min(values), 1))-1)
		upper = append(upper, math.Log10(cmp.Or(slices.Max(values), 1))+1)
	}
	return lower, upper
}

// point returns s narrowed to the point x of its bounds. Fixed settings stay.
func (s space) point(x []float64) space {
	p := s.base
	return space{
		p, axis(p.Dimension, int(math.Round(x[0]))), axis(p.Delay, int(math.Round(x[1]))),
		axis(p.Basis.Shape, math.Pow(10, x[2])), axis(p.Ridge, math.Pow(10, x[3])),
	}
}
