//go:build !amd64

package lanes

// Never called: vector is false on these processors.
var (
	product5AVX2, productTanh5AVX2, productThroughTanh5AVX2 productKernel
	product1AVX2, productTanh1AVX2, productThroughTanh1AVX2 productKernel
	outer5x2AVX2, outer5x1AVX2, outer1x2AVX2, outer1x1AVX2  func(sums *Sum, sumStride int, d *Row, dStride int, x *Row, xStride, count, blocks int)
	addAVX2                                                 func(dst, src []Row)
	combineAVX2                                             func(dst, x, y *Row, a, b, c float32)
	addProductAVX2                                          func(dst, x, y *Row, a float32)
	adamAVX2                                                func(x []float32, mean, square, gradient, units *float32, size, floor float32)
	gatherAVX2                                              func(dst, table *float32, starts *int, blocks int)
	prefetchAVX2                                            func(values []float32)
	chainAVX2                                               func(next, x *Row, stride int, stages *float32, count int, e *Row)
	layerAVX2                                               func(dst *[Units]float32, w, x *float32, pairs int)
)
