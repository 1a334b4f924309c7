package vec

import (
	"math"
	"math/big"
	"testing"
)

// exactExp sums the Taylor series of eˣ for x/2¹⁶ in 256 bits, and squares it 16 times.
func exactExp(x float64) *big.Float {
	number := func(x float64) *big.Float { return big.NewFloat(x).SetPrec(256) }
	sum, term := number(1), number(1)
	for k := 1.0; k < 16; k++ {
		term.Mul(term, number(x/65536)).Quo(term, number(k))
		sum.Add(sum, term)
	}
	for range 16 {
		sum.Mul(sum, sum)
	}
	return sum
}

func exactTanh(x float64) *big.Float {
	e, one := exactExp(2*x), big.NewFloat(1)
	sum := new(big.Float).Add(e, one)
	return e.Sub(e, one).Quo(e, sum)
}

// ulps returns the error of got in units of the last place of want.
func ulps(got float64, want *big.Float) float64 {
	gap := new(big.Float).Sub(want, big.NewFloat(got))
	units, _ := gap.SetMantExp(gap, 53-want.MantExp(nil)).Float64()
	return math.Abs(units)
}

func TestAccuracyAgainstExactArithmetic(t *testing.T) {
	cases := []struct {
		name   string
		f      func(dst, x []float64)
		exact  func(float64) *big.Float
		ranges [][2]float64
		limit  float64
	}{
		{"exp", Exp, exactExp, [][2]float64{{-1, 1}, {-40, 0}, {-708, 709}, {709, 709.78}, {-708.04, -707}}, 3},
		{"tanh", Tanh, exactTanh, [][2]float64{{-1e-9, 1e-9}, {0.1, 0.3}, {-1, 1}, {-25, 25}}, 4},
	}
	for _, c := range cases {
		random := newRandom()
		var x []float64
		var want []*big.Float
		for _, r := range c.ranges {
			for range 2000 {
				x = append(x, r[0]+(r[1]-r[0])*random.Float64())
				want = append(want, c.exact(x[len(x)-1]))
			}
		}
		atEveryLevel(t, func(t *testing.T) {
			got, worst := make([]float64, len(x)), 0.0
			c.f(got, x)
			for i := range x {
				worst = max(worst, ulps(got[i], want[i]))
			}
			t.Logf("%s: worst error %.2f ulp", c.name, worst)
			if !(worst <= c.limit) {
				t.Errorf("%s: want at most %g ulp", c.name, c.limit)
			}
		})
	}
}

func TestSpecialValues(t *testing.T) {
	inf, nan, negativeZero := math.Inf(1), math.NaN(), math.Copysign(0, -1)
	cases := []struct{ x, exp, tanh float64 }{
		{0, 1, 0}, {negativeZero, 1, negativeZero}, {nan, nan, nan}, {inf, inf, 1}, {-inf, 0, -1},
		{709.79, inf, 1}, {1e300, inf, 1}, {-708.06, 0, -1}, {-740, 0, -1}, {-1e300, 0, -1},
		{1e-300, 1, 1e-300}, {-5e-324, 1, -5e-324},
	}
	same := func(a, b float64) bool {
		return math.Float64bits(a) == math.Float64bits(b) || math.IsNaN(a) && math.IsNaN(b)
	}
	atEveryLevel(t, func(t *testing.T) {
		for _, c := range cases {
			exp, tanh := []float64{c.x}, []float64{c.x}
			Exp(exp, exp)
			Tanh(tanh, tanh)
			if !same(exp[0], c.exp) || !same(tanh[0], c.tanh) {
				t.Errorf("at %g: exp %g and tanh %g, want %g and %g", c.x, exp[0], tanh[0], c.exp, c.tanh)
			}
		}
	})
}

func TestEveryLengthInPlaceMatchesMath(t *testing.T) {
	atEveryLevel(t, func(t *testing.T) {
		for n := range 80 {
			got := randomMatrix(newRandom(), 1, n)
			want := got.clone()
			x := Row(got.Matrix, 0)
			for i, v := range x {
				want.Data[i] = math.Exp(math.Tanh(v))
			}
			Tanh(x, x)
			Exp(x, x)
			requireClose(t, "exp of tanh", got.storage, want.storage, 3e-15)
		}
	})
}
