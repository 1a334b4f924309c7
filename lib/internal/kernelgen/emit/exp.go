package emit

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// Exp returns eˣ within 2 ulp. It keeps NaN, overflows to +Inf, and gives zero
// for results under three times the least normal number, so never a subnormal.
// It needs three registers for each of x.
func (u Unit) Exp(x Vec) Vec {
	x = u.Clamp(x, (1-u.exponentBias())*math.Ln2, pick(u, 89.0, 710.0))
	// Writing eˣ = 2ⁿ⁻¹·2eʳ keeps the power finite for the largest n.
	r, power := u.splitExponent(x, -1)
	twiceExp := []float64{2}
	for _, c := range u.expm1Series() {
		twiceExp = append(twiceExp, 2*c)
	}
	return u.Mul(u.Polynomial(r, twiceExp), power)
}

// Exp2Floor returns the least argument of Exp2InRange, where it gives exactly zero.
func (u Unit) Exp2Floor() float64 { return -u.exponentBias() }

// Exp2InRange returns 2ˣ for x that is NaN or between Exp2Floor and its negative.
// It is quicker than Exp where log₂e can join a factor of the argument.
func (u Unit) Exp2InRange(x Vec) Vec {
	rounder := u.rounder(0)
	rounded := u.Add(x, rounder)
	fraction := u.Sub(x, u.Sub(rounded, rounder))
	series := []float64{1}
	for k, c := range u.expm1Series() {
		series = append(series, c*math.Pow(math.Ln2, float64(k+1)))
	}
	return u.Mul(u.Polynomial(fraction, series), u.powerOfTwo(rounded))
}

// Tanh returns tanh x within 4 ulp, as m/(m+2) with m = exp(2|x|) - 1.
// It needs four registers for each of x.
func (u Unit) Tanh(x Vec) Vec {
	x = u.inRegisters(x)
	size := u.Min(u.Const(20), u.Abs(x)) // tanh 20 rounds to 1.
	m := u.expm1InRange(u.Add(size, size))
	ratio := u.Div(m, u.Add(m, u.Const(2)))
	return u.binary(build.VORPS, ratio, u.binary(build.VANDPS, x, u.signBit()))
}

// Expm1 returns eˣ − 1, with x limited to ±80.
func (u Unit) Expm1(x Vec) Vec { return u.expm1InRange(u.Clamp(x, -80, 80)) }

func (u Unit) expm1InRange(x Vec) Vec {
	r, power := u.splitExponent(x, 0)
	small := u.Mul(u.Polynomial(r, u.expm1Series()), r)
	m := u.Sub(power, u.Const(1))
	u.AddProduct(m, power, small)
	return m
}

func (u Unit) exponentBias() float64 { return pick(u, 127.0, 1023.0) }

// splitExponent writes x = n·ln 2 + r with n whole and |r| ≤ ½ ln 2, and
// returns r and 2 to the power n+offset.
func (u Unit) splitExponent(x Vec, offset float64) (r, power Vec) {
	rounder := u.rounder(offset)
	const ln2Single, ln2Double = 0x1.62e43p-1, 0x1.62e42fefa39efp-1
	r = u.Copy(x)
	rounded := u.MulAdd(r, u.Const(math.Log2E), rounder)
	n := u.Sub(rounded, rounder)
	u.SubProduct(r, n, u.Const(pick(u, ln2Single, ln2Double)))
	u.SubProduct(r, n, u.Const(pick(u, math.Ln2-ln2Single, math.Ln2-ln2Double)))
	return r, u.powerOfTwo(rounded)
}

// rounder returns a number whose sum with x is rounded to a whole number, and
// has in its lowest bits the exponent field of 2 to the power x+offset.
func (u Unit) rounder(offset float64) Vec {
	return u.Const(pick(u, 0x1.8p23, 0x1.8p52) + u.exponentBias() + offset)
}

// powerOfTwo shifts into place the exponent field left by a rounder.
func (u Unit) powerOfTwo(rounded Vec) Vec {
	return u.fresh(len(rounded), func(i int, dst operand.Op) {
		pick(u, build.VPSLLD, build.VPSLLQ)(pick[operand.U8](u, 23, 52), rounded[i], dst)
	})
}

// expm1Series returns a polynomial for (eʳ-1)/r on |r| ≤ ½ ln 2, good to
// rounding error. It shortens the Taylor series by Chebyshev economisation.
func (u Unit) expm1Series() []float64 {
	series := []float64{1}
	for k := 1; k < 16; k++ {
		series = append(series, series[k-1]/float64(k+1))
	}
	for terms := pick(u, 6, 11); len(series) > terms; {
		degree := len(series) - 1
		leading := series[degree]
		for k, c := range monicChebyshev(degree, math.Ln2/2) {
			series[k] -= leading * c
		}
		series = series[:degree]
	}
	return series
}

// monicChebyshev returns the polynomial with leading coefficient 1 that stays
// closest to zero on [-radius, radius].
func monicChebyshev(degree int, radius float64) []float64 {
	c := make([]float64, degree+1)
	c[degree] = 1
	for k := degree; k >= 2; k -= 2 {
		c[k-2] = -c[k] * radius * radius * float64(k*(k-1)) / float64(degree*degree-(k-2)*(k-2))
	}
	return c
}
