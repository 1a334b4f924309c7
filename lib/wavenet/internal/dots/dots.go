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
		kernels[3] = kernel.Dots3Vector
		kernels[4] = kernel.Dots4Vector
		kernels[5] = kernel.Dots5Vector
		kernels[7] = kernel.Dots7Vector
		blends[3] = kernel.Blend3Vector
		blends[4] = kernel.Blend4Vector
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
		b, row := b[:len(a)], rows[j*Stride:][:len(a)] // Equal lengths spare the loop its bounds checks.
		sum := 0.0
		for i, x := range a {
			sum += x * b[i] * row[i]
		}
		dst[j] += sum
	}
}
