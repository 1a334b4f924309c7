package lanes

import (
	"math"

	"neurofit/lib/rmm/internal/core"
)

// productPlain keeps the sums of eight lanes in registers while it runs over the inputs.
func productPlain(dst []Row, m Matrix, src []Row) {
	for o := range dst {
		weights := m.Weights[o*m.OutStride:]
		for k := 0; k <= N-8; k += 8 {
			var s0, s1, s2, s3, s4, s5, s6, s7 float32
			at := 0
			for i := range src {
				w, x := weights[at], (*[8]float32)(src[i][k:k+8])
				s0, s1, s2, s3 = s0+w*x[0], s1+w*x[1], s2+w*x[2], s3+w*x[3]
				s4, s5, s6, s7 = s4+w*x[4], s5+w*x[5], s6+w*x[6], s7+w*x[7]
				at += m.InStride
			}
			sums := (*[8]float32)(dst[o][k : k+8])
			sums[0], sums[1], sums[2], sums[3] = s0, s1, s2, s3
			sums[4], sums[5], sums[6], sums[7] = s4, s5, s6, s7
		}
	}
}

// addOuterPlain takes blocks of two by two, so that each value that it loads
// serves two sums. At an odd edge a block covers the last row or column twice.
func addOuterPlain(sums []Sum, d, x Strided, count int) {
	for o := 0; o < d.Size; o += 2 {
		for i := 0; i < x.Size; i += 2 {
			nextO, nextI := min(o+1, d.Size-1), min(i+1, x.Size-1)
			var s00, s01, s10, s11 float32
			for n := range count {
				a0, a1 := &d.Rows[n*d.Stride+o], &d.Rows[n*d.Stride+nextO]
				b0, b1 := &x.Rows[n*x.Stride+i], &x.Rows[n*x.Stride+nextI]
				for k := 0; k < N-1; k += 2 {
					s00 += a0[k]*b0[k] + a0[k+1]*b0[k+1]
					s01 += a0[k]*b1[k] + a0[k+1]*b1[k+1]
					s10 += a1[k]*b0[k] + a1[k+1]*b0[k+1]
					s11 += a1[k]*b1[k] + a1[k+1]*b1[k+1]
				}
			}
			t00, t01 := &sums[o*x.Size+i][0], &sums[o*x.Size+nextI][0]
			t10, t11 := &sums[nextO*x.Size+i][0], &sums[nextO*x.Size+nextI][0]
			// One assignment, so that a sum that is covered twice is added to once.
			*t00, *t01, *t10, *t11 = *t00+s00, *t01+s01, *t10+s10, *t11+s11
		}
	}
}

// within limits x to ±limit. It branches, which is several times as fast as min and max.
func within(x, limit float32) float32 {
	if x > limit {
		return limit
	} else if x < -limit {
		return -limit
	}
	return x
}

// tanhPlain is the minimax fraction of degrees 7 and 6 on −7 to 7.
func tanhPlain(values []float32) {
	for k, x := range values {
		x = within(x, 7)
		s := x * x
		numerator := 7024.86476 + s*(864.215447+s*(15.9956099+s*0.0276079409))
		denominator := 7024.89506 + s*(3205.74282+s*(148.029857+s))
		values[k] = x * numerator / denominator
	}
}

// lambertPlain is tanh to within 10⁻⁵, by nine terms of Lambert's continued
// fraction, which comes closest to 1 near 6.29. It is slower than tanhPlain, but
// forecasts keep it, so that a saved model's spikes do not move.
func lambertPlain(values []float32) {
	for k, x := range values {
		x = within(x, 6.29)
		s := x * x
		numerator := 34459425 + s*(4729725+s*(135135+s*(990+s)))
		denominator := 34459425 + s*(16216200+s*(945945+s*(13860+s*45)))
		values[k] = x * numerator / denominator
	}
}

func gatherPlain(dst []Row, table []float32, starts *[N]int) {
	for k, start := range starts {
		for r, value := range table[start : start+len(dst)] {
			dst[r][k] = value
		}
	}
}

func stagePlain(next, x *Row, s core.Affine, e *Row) {
	for k, old := range x {
		next[k] = s.Pole*old + (s.In*e[k] + s.Shift)
		e[k] = s.Through*e[k] + (s.Out*old + s.Pass)
	}
}

func layerPlain(dst *[Units]float32, w, x []float32) {
	for o := 0; o <= Units-8; o += 8 {
		var s0, s1, s2, s3, s4, s5, s6, s7 float32
		for i, value := range x {
			c := (*[8]float32)(w[i*Units+o:])
			s0, s1, s2, s3 = s0+c[0]*value, s1+c[1]*value, s2+c[2]*value, s3+c[3]*value
			s4, s5, s6, s7 = s4+c[4]*value, s5+c[5]*value, s6+c[6]*value, s7+c[7]*value
		}
		*(*[8]float32)(dst[o:]) = [8]float32{s0, s1, s2, s3, s4, s5, s6, s7}
	}
	lambertPlain(dst[:])
}

func adamPlain(step core.AdamStep, x, mean, square, gradient, units []float32) {
	for i, g := range gradient {
		mean[i] += (1 - core.KeepMean) * (g - mean[i])
		square[i] += (1 - core.KeepSquare) * (g*g - square[i])
		x[i] -= units[i] * step.Size * mean[i] / (float32(math.Sqrt(float64(square[i]))) + step.Floor)
	}
}
