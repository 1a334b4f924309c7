package wavenet

import (
	"fmt"
	"math"
)

// Spline names the scaling function, a cardinal B-spline.
type Spline string

// The scaling functions. The paper calls the cubic one bicubic.
const (
	Quadratic Spline = "quadratic"
	Cubic     Spline = "cubic"
)

func (s Spline) degree() int {
	if s == Cubic {
		return 3
	}
	return 2
}

// Frame is the family of functions of one input whose products are the
// network's hidden units, or wavelons. paper.go defines the functions.
type Frame struct {
	Spline    Spline `json:"spline"`
	Displaced int    `json:"displaced"` // N_S, the shifted copies of each function; at least 2.
	Levels    int    `json:"levels"`    // N_R, the levels of wavelets; 0 leaves only scaling functions.
}

func (f Frame) String() string {
	return fmt.Sprintf("%s, %d displaced, %d levels", f.Spline, f.Displaced, f.Levels)
}

// Wavelons returns J, the number of columns of the paper's matrix G for so
// many inputs. It is a float64 because it outgrows an int quickly.
func (f Frame) Wavelons(inputs int) float64 {
	return f.count(inputs, func(level int) float64 { return math.Ldexp(float64(f.Displaced), level) })
}

// distinct is Wavelons without the repeats ψ₀(2ʳx − n) = ψ_last(2ʳx − n − 1).
func (f Frame) distinct(inputs int) float64 {
	return f.count(inputs, func(level int) float64 { return math.Ldexp(float64(f.Displaced-1), level) + 1 })
}

// count returns the number of wavelons, given that of one input's wavelets at each level.
// With W wavelets at a level, and N_I inputs (Sec. 2.1.3):
//
//	J = (N_I − 1) + N_S^N_I + Σ over the levels of ((N_S + W)^N_I − N_S^N_I)
func (f Frame) count(inputs int, wavelets func(level int) float64) float64 {
	scaling := math.Pow(float64(f.Displaced), float64(inputs))
	total := float64(inputs-1) + scaling
	for level := 0; level < f.Levels && !math.IsInf(total, 0); level++ {
		total += math.Pow(float64(f.Displaced)+wavelets(level), float64(inputs)) - scaling
	}
	return total
}

// cellsPerUnit returns M, such that every function of the frame is one
// polynomial between neighbouring multiples of 1/M. It is even.
func (f Frame) cellsPerUnit() float64 {
	// The knots of the first level are 1/knots apart, and the copies are displaced by 1/shifts.
	knots := 2 * (f.Spline.degree() + 1)
	if f.Levels == 0 && f.Spline == Cubic {
		knots /= 2 // There are no wavelets, and half is still even.
	}
	shifts := f.Displaced - 1
	// Their least common multiple is multiple·shifts, which may outgrow an int.
	multiple := 1
	for multiple*(shifts%knots)%knots != 0 {
		multiple++
	}
	halvings := max(f.Levels-1, 0) // Each further level halves the cells.
	return math.Ldexp(float64(multiple)*float64(shifts), halvings)
}

func (f Frame) check() error {
	switch {
	case f.Spline != Quadratic && f.Spline != Cubic:
		return fmt.Errorf("unknown spline %q; use %s or %s", f.Spline, Quadratic, Cubic)
	case f.Displaced < 2:
		return fmt.Errorf("a frame needs at least 2 displaced functions, not %d", f.Displaced)
	case f.Levels < 0:
		return fmt.Errorf("a frame needs 0 or more levels, not %d", f.Levels)
	}
	return nil
}
