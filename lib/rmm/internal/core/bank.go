package core

import (
	"math"
	"math/cmplx"
)

// Stage is one first-order filter of a bank. With state x and input e,
//
//	x⁺ = Pole·x + In·e,   and the next stage's input is Out·x + Through·e.
type Stage struct{ Pole, In, Out, Through float64 }

// Bank is a chain of stages that a voltage drives.
type Bank []Stage

// Orthogonal returns the bank of Eq. 18, whose impulse responses are
// orthonormal. As a chain it costs n operations a step, not n².
func Orthogonal(timeConstants []float64, step float64) Bank {
	bank := make(Bank, len(timeConstants))
	for k, tau := range timeConstants {
		pole := math.Exp(-step / tau)                   // λ.
		gain := math.Sqrt(-math.Expm1(-2 * step / tau)) // √(1 − λ²), accurate when λ is near 1.
		bank[k] = Stage{Pole: pole, In: gain, Out: gain, Through: -pole}
	}
	return bank
}

// lowPass returns the bank of Eq. 19: independent filters of unit gain.
func lowPass(timeConstants []float64, step float64) Bank {
	bank := make(Bank, len(timeConstants))
	for k, tau := range timeConstants {
		bank[k] = Stage{Pole: math.Exp(-step / tau), In: -math.Expm1(-step / tau), Through: 1}
	}
	return bank
}

// Advance moves the states x one step on under the voltage v.
func (b Bank) Advance(x []float64, v float64) {
	x = x[:len(b)]
	for k := range b {
		s, old := &b[k], x[k]
		x[k] = s.Pole*old + s.In*v
		v = s.Out*old + s.Through*v
	}
}

// Gain is the stage's steady state under a voltage of 1, which every stage of
// both kinds of bank passes on unchanged.
func (s Stage) Gain() float64 { return s.In / (1 - s.Pole) }

// rounded returns the stage whose poles single precision holds exactly, with the
// same steady states. Plain rounding would move the slowest by 1 part in 2,000.
func (s Stage) rounded() Stage {
	const belowOne = 1 - 1.0/(1<<24) // The greatest float32 under 1.
	pole := float64(min(float32(s.Pole), belowOne))
	through := float64(float32(s.Through))
	return Stage{Pole: pole, In: s.Gain() * (1 - pole), Out: (1 - through) / s.Gain(), Through: through}
}

// Steady returns the states after a long time at the voltage v.
func (b Bank) Steady(v float64) []float64 {
	x := make([]float64, len(b))
	for k, s := range b {
		x[k] = s.Gain() * v
	}
	return x
}

// Response returns (e^{jθ}I − A)⁻¹B for θ in radians per step.
func (b Bank) Response(angle float64) []complex128 {
	z, e := cmplx.Rect(1, angle), complex(1, 0)
	x := make([]complex128, len(b))
	for k, s := range b {
		x[k] = complex(s.In, 0) * e / (z - complex(s.Pole, 0))
		e = complex(s.Out, 0)*x[k] + complex(s.Through, 0)*e
	}
	return x
}
