package vec

import "math"

// expSteps is how many parts of ln 2 a table spans.
const expSteps = 256

// powersOfTwo holds 2^(k/expSteps).
var powersOfTwo = func() (table [expSteps]float64) {
	for k := range table {
		table[k] = math.Exp2(float64(k) / expSteps)
	}
	return table
}()

// splitExp writes x = n·ln 2/expSteps + r, with n in the lowest bits of whole. With joinExp it is
// math.Exp for |x| < 708, in two parts that are each small enough for the compiler to inline.
func splitExp(x float64) (whole uint64, r float64) {
	const rounder, ln2High = 0x1.8p52, 0x1.62e42fep-1
	rounded := x*(expSteps/math.Ln2) + rounder
	n := rounded - rounder
	return math.Float64bits(rounded), x - n*(ln2High/expSteps) - n*((math.Ln2-ln2High)/expSteps)
}

func joinExp(whole uint64, r float64) float64 {
	power := math.Float64frombits(math.Float64bits(powersOfTwo[whole%expSteps]) + whole/expSteps<<52)
	return power + power*(r+r*r*(1.0/2+r*(1.0/6+r*(1.0/24))))
}

func expGo(dst, x []float64) {
	const underflow = -1021.5 * math.Ln2
	dst = dst[:len(x)]
	for i, v := range x {
		switch {
		case math.Abs(v) < 670: // Beyond, a product would be subnormal.
			dst[i] = joinExp(splitExp(v))
		case v < underflow:
			dst[i] = 0
		case v > 709: // On amd64, math.Exp overflows early, from 709.44.
			dst[i] = math.Exp(v-1) * math.E
		default:
			dst[i] = math.Exp(v)
		}
	}
}

func tanhGo(dst, x []float64) {
	dst = dst[:len(x)]
	for i, v := range x {
		if size := math.Abs(v); size > 0.625 && size < 20 { // Elsewhere math.Tanh takes no exponential.
			dst[i] = math.Copysign(1-2/(joinExp(splitExp(2*size))+1), v)
		} else {
			dst[i] = math.Tanh(v)
		}
	}
}
