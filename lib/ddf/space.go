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
	var shapes, ridges []float64
	switch p.Basis.Radial {
	case Multiquadric:
		shapes = []float64{1, 100}
		ridges = logSpaced(8, 10, 1e8)
	case Polynomial:
		shapes = []float64{0}
		ridges = logSpaced(16, 1e-4, 3000)
	default:
		shapes = []float64{0.0005, 0.002, 0.008, 0.03}
		ridges = []float64{1, 10, 100, 1000}
	}
	return space{
		base:       p,
		dimensions: axis(p.Dimension, 3, 4),
		delays:     axis(p.Delay, 2, 3, 10, 25, 50),
		shapes:     axis(p.Basis.Shape, shapes...),
		ridges:     axis(p.Ridge, ridges...),
	}
}

// logSpaced returns count values from low to high, in equal ratios.
func logSpaced(count int, low, high float64) []float64 {
	return floats.LogSpan(make([]float64, count), low, high)
}

func (s space) size() int { return len(s.dimensions) * len(s.delays) * len(s.shapes) * len(s.ridges) }

// axis returns the values to try for one setting: the given one, or the grid if that is 0.
func axis[T int | float64](given T, grid ...T) []T {
	if given != 0 {
		return []T{given}
	}
	return grid
}

func (s space) at(dimension, delay int, shape, ridge float64) Plain {
	p := s.base
	p.Dimension, p.Delay = dimension, delay
	p.Basis.Shape = shape
	p.Ridge = ridge
	return p
}

func (s space) first() Plain { return s.at(s.dimensions[0], s.delays[0], s.shapes[0], s.ridges[0]) }

func (s space) check(centres int) error {
	p := s.first()
	if err := errors.Join(p.Basis.check(centres, p.Dimension), checkRidge(p.Ridge)); err != nil {
		return err
	}
	// A dimension of 1 uses no delay, but a bad one is refused all the same.
	return evenDelays(max(p.Dimension, 2), p.Delay).check()
}

// around returns a finer grid about p.
func (s space) around(p Plain) space {
	s.dimensions = []int{p.Dimension}
	if len(s.delays) > 1 {
		shorter := (2*p.Delay + 1) / 3 // Two thirds, rounded.
		longer := (3*p.Delay + 1) / 2  // One and a half times, rounded.
		s.delays = slices.Compact([]int{shorter, p.Delay, longer})
	}
	if len(s.shapes) > 1 {
		s.shapes = []float64{p.Basis.Shape / 2, p.Basis.Shape, p.Basis.Shape * 2}
	}
	if len(s.ridges) > 1 && p.Basis.Radial == Polynomial { // It has no shape to spend its trials on.
		s.ridges = logSpaced(9, p.Ridge/3, p.Ridge*3)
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
		// A polynomial's shape is 0, which has no logarithm; 1 stands in.
		least := cmp.Or(slices.Min(values), 1)
		most := cmp.Or(slices.Max(values), 1)
		lower = append(lower, math.Log10(least)-1)
		upper = append(upper, math.Log10(most)+1)
	}
	return lower, upper
}

// point returns s narrowed to the point x of its bounds. Fixed settings stay.
func (s space) point(x []float64) space {
	dimension, delay := int(math.Round(x[0])), int(math.Round(x[1]))
	shape, ridge := math.Pow(10, x[2]), math.Pow(10, x[3])
	return space{
		base:       s.base,
		dimensions: axis(s.base.Dimension, dimension),
		delays:     axis(s.base.Delay, delay),
		shapes:     axis(s.base.Basis.Shape, shape),
		ridges:     axis(s.base.Ridge, ridge),
	}
}
