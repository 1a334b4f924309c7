package lanes

import (
	"math"

	"neurofit/lib/rmm/internal/core"
)

func productPlain(dst []Row, m Matrix, src []Row) {
	for o := range dst {
		var sum Row
		for i := range src {
			weight, x := m.Weights[o*m.OutStride+i*m.InStride], &src[i]
			for k := 0; k < N; k += 4 {
				sum[k] += weight * x[k]
				sum[k+1] += weight * x[k+1]
				sum[k+2] += weight * x[k+2]
				sum[k+3] += weight * x[k+3]
			}
		}
		dst[o] = sum
	}
}

func addOuterPlain(sums []Sum, d, x Strided, count int) {
	for o := range d.Size {
		for i := range x.Size {
			var s0, s1, s2, s3 float32
			for n := range count {
				a, b := &d.Rows[n*d.Stride+o], &x.Rows[n*x.Stride+i]
				for k := 0; k < N; k += 4 {
					s0, s1, s2, s3 = s0+a[k]*b[k], s1+a[k+1]*b[k+1], s2+a[k+2]*b[k+2], s3+a[k+3]*b[k+3]
				}
			}
			sums[o*x.Size+i][0] += s0 + s1 + s2 + s3
		}
	}
}

// tanhPlain is the minimax fraction of degrees 7 and 6 on −7 to 7.
func tanhPlain(values []float32) {
	for k, x := range values {
		x = min(max(x, -7), 7)
		s := x * x
		values[k] = x * (7024.86476 + s*(864.215447+s*(15.9956099+s*0.0276079409))) / (7024.89506 + s*(3205.74282+s*(148.029857+s)))
	}
}

// lambertPlain is tanh to within 10⁻⁵, by nine terms of Lambert's continued
// fraction, which comes closest to 1 near 6.29. It is slower than tanhPlain, but
// forecasts keep it, so that a saved model's spikes do not move.
func lambertPlain(values []float32) {
	for k, x := range values {
		x = min(max(x, -6.29), 6.29)
		s := x * x
		values[k] = x * (34459425 + s*(4729725+s*(135135+s*(990+s)))) / (34459425 + s*(16216200+s*(945945+s*(13860+s*45))))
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
	*dst = [Units]float32{}
	for i, value := range x {
		for o, weight := range (*[Units]float32)(w[i*Units:]) {
			dst[o] += weight * value
		}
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
