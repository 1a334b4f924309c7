package vec

import "neurofit/lib/internal/numeric/simd"

// kernels holds the inner loops of one level. The functions in plain.go define
// what each does. The assembly checks no bounds, so callers must.
type kernels struct {
	level              simd.Level
	tileRows, tileCols int

	eliminate func(
		dst []float64, count int, weights []float64, step int, rows []float64, stride int, divisor, floor float64,
	)
	tile        func(depth int, alpha float64, a, b, c []float64, stride int)
	exp, tanh   func(dst, x []float64)
	distances   func(dst, centres []float64, stride int, point []float64)
	gaussianRow func(dst, centres []float64, stride int, point []float64, sharpness float64)
	gaussianSum func(weights, centres []float64, stride int, point []float64, sharpness float64) float64
	nearest     func(count int, centres []float64, stride int, point []float64) (index, squared float64)
}

var active = choose(assembly, simd.Allowed())

// Level returns the vector instructions in use: the best that the processor
// has, that NEUROFIT_VECTOR (go, neon, avx2 or avx512) allows, and that agrees with
// plain Go in a short trial at start-up.
func Level() simd.Level { return active.level }

// choose returns the first candidate that is allowed and sound.
func choose(candidates []*kernels, allowed simd.Level) *kernels {
	for _, k := range candidates {
		if k.level <= allowed && k.agreesWithPlain() {
			return k
		}
	}
	return &plain
}
