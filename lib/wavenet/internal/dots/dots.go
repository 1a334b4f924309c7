// Package dots holds the inner loops of wavenet's training and prediction. Their
// matrices have too few rows for a general matrix product to repay packing them.
package dots

import (
	"neurofit/lib/internal/numeric/kernel"
	"neurofit/lib/internal/numeric/simd"
)

// Stride is the distance between the rows of a matrix, and their greatest length.
const Stride = 128

// kernels holds vector code by number of rows, where the processor allows it.
var kernels [8]func(dst, a, b, rows []float64)

func init() {
	if simd.Allowed() >= simd.Vector {
		kernels[3], kernels[4], kernels[5], kernels[7] = kernel.Dots3Vector, kernel.Dots4Vector, kernel.Dots5Vector, kernel.Dots7Vector
		blends[3], blends[4] = kernel.Blend3Vector, kernel.Blend4Vector
	}
}

// Add adds Σᵢ a[i]·b[i]·rows[j·Stride+i] to each dst[j].
func Add(dst, a, b, rows []float64) {
	if len(a) > Stride || len(b) < len(a) || len(rows) < len(dst)*Stride {
		panic("dots: lengths do not match")
	}
	if len(dst) < len(kernels) && kernels[len(dst)] != nil {
		kernels[len(dst)](dst, a, b, rows)
		return
	}
	for j := range dst {
		sum, b, row := 0.0, b[:len(a)], rows[j*Stride:][:len(a)]
		for i, x := range a {
			sum += x * b[i] * row[i]
		}
		dst[j] += sum
	}
}
