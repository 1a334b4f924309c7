package vec

import (
	"math"

	"neurofit/lib/internal/numeric/simd"
)

// plain runs on any processor and is the standard for the assembly.
var plain = kernels{
	level:       simd.Go,
	tileRows:    3,
	tileCols:    2,
	tile:        tileGo,
	eliminate:   eliminateGo,
	exp:         expGo,
	tanh:        tanhGo,
	distances:   distancesGo,
	gaussianRow: gaussianRowGo,
	gaussianSum: gaussianSumGo,
	nearest:     nearestGo,
}

// tileGo adds alpha·A·B to a 3×2 block of C. The packed panels a and b hold
// depth columns of A and depth rows of B, one after another. The compiler keeps
// every product apart from its sum, so a larger block would not fit 15 registers.
func tileGo(depth int, alpha float64, a, b, c []float64, stride int) {
	var s00, s01, s10, s11, s20, s21 float64
	xs, ys := simd.Groups[[3]float64](a, depth), simd.Groups[[2]float64](b, depth)[:depth]
	for p := range xs[:depth] {
		x, y := &xs[p], &ys[p]
		s00, s01 = s00+x[0]*y[0], s01+x[0]*y[1]
		s10, s11 = s10+x[1]*y[0], s11+x[1]*y[1]
		s20, s21 = s20+x[2]*y[0], s21+x[2]*y[1]
	}
	for i, sums := range [3][2]float64{{s00, s01}, {s10, s11}, {s20, s21}} {
		for j, sum := range sums {
			c[i*stride+j] += alpha * sum
		}
	}
}

// eliminateGo subtracts from dst a weighted sum of count rows and divides by
// divisor. Results smaller in size than floor become zero.
func eliminateGo(
	dst []float64, count int, weights []float64, step int, rows []float64, stride int, divisor, floor float64,
) {
	p := 0
	for ; p+4 <= count; p += 4 { // Four rows to a pass over dst.
		w0, w1, w2, w3 := weights[p*step], weights[(p+1)*step], weights[(p+2)*step], weights[(p+3)*step]
		r0, r1 := rows[p*stride:][:len(dst)], rows[(p+1)*stride:][:len(dst)]
		r2, r3 := rows[(p+2)*stride:][:len(dst)], rows[(p+3)*stride:][:len(dst)]
		for j := range dst {
			dst[j] = dst[j] - w0*r0[j] - w1*r1[j] - w2*r2[j] - w3*r3[j]
		}
	}
	for ; p < count; p++ {
		w := weights[p*step]
		for j, v := range rows[p*stride:][:len(dst)] {
			dst[j] -= w * v
		}
	}
	for j := range dst {
		dst[j] /= divisor
		if math.Abs(dst[j]) < floor {
			dst[j] = 0
		}
	}
}

// blockLength is how many centres the radial kernels take at once, a coordinate at a time.
const blockLength = 128

func distancesGo(dst, centres []float64, stride int, point []float64) {
	clear(dst)
	d := 0
	for ; d+2 <= len(point); d += 2 {
		x, y, xs, ys := point[d], point[d+1], centres[d*stride:][:len(dst)], centres[(d+1)*stride:][:len(dst)]
		for q := range dst {
			dst[q] = dst[q] + (x-xs[q])*(x-xs[q]) + (y-ys[q])*(y-ys[q])
		}
	}
	if d < len(point) {
		x := point[d]
		for q, centre := range centres[d*stride:][:len(dst)] {
			dst[q] += (x - centre) * (x - centre)
		}
	}
}

func gaussianRowGo(dst, centres []float64, stride int, point []float64, sharpness float64) {
	distancesGo(dst, centres, stride, point)
	for q, squared := range dst {
		if exponent := sharpness * squared; exponent > GaussianCutoff {
			dst[q] = 0
		} else {
			dst[q] = joinExp(splitExp(-exponent))
		}
	}
}

func gaussianSumGo(weights, centres []float64, stride int, point []float64, sharpness float64) (sum float64) {
	var buffer [blockLength]float64
	for first := 0; first < len(weights); first += blockLength {
		row := buffer[:min(blockLength, len(weights)-first)]
		gaussianRowGo(row, centres[first:], stride, point, sharpness)
		for q, w := range weights[first:][:len(row)] {
			sum += w * row[q]
		}
	}
	return sum
}

func nearestGo(count int, centres []float64, stride int, point []float64) (index, squared float64) {
	var buffer [blockLength]float64
	squared = math.Inf(1)
	for first := 0; first < count; first += blockLength {
		row := buffer[:min(blockLength, count-first)]
		distancesGo(row, centres[first:], stride, point)
		for q, r2 := range row {
			if r2 < squared {
				index, squared = float64(first+q), r2
			}
		}
	}
	return index, squared
}
