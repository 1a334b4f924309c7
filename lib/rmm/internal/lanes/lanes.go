// Package lanes holds the single-precision kernels of the fused engine.
//
// A Row holds one quantity for 32 samples or shots, so that every operation
// fills whole vectors however small the network is. Each kernel has a vector
// form, in NEON or in AVX2 (also on AVX-512 machines), and a plain one.
package lanes

import (
	"unsafe"

	"neurofit/lib/internal/numeric/kernel"
	"neurofit/lib/internal/numeric/simd"
	"neurofit/lib/rmm/internal/core"
)

// N is the number of lanes.
const N = 32

// Row is one quantity in every lane.
type Row = [N]float32

// Sum is a running total, spread over a vector until Total is called.
type Sum = [8]float32

// Total adds up the parts of a Sum.
func Total(s *Sum) float32 { return (s[0] + s[1] + s[2] + s[3]) + (s[4] + s[5] + s[6] + s[7]) }

// block is how many outputs the product kernels keep in registers.
const block = 5

var vector = simd.Allowed() >= simd.Vector

// Floats returns n zeros that start on a cache line.
func Floats(n int) []float32 { return simd.Aligned[float32](n) }

// Rows returns n rows of zeros that start on a cache line.
func Rows(n int) []Row { return unsafe.Slice((*Row)(Floats(n*N)), n) }

// Matrix is weights with strides: entry (o, i) is Weights[o·OutStride + i·InStride].
type Matrix struct {
	Weights             []float32
	OutStride, InStride int
}

type productKernel = func(dst, y *Row, blocks int, w *float32, outStride, inStride int, src []Row)

// multiply runs the kernel five on whole blocks of outputs, and the kernel one on the rest. Their strides are in bytes.
func (m Matrix) multiply(five, one productKernel, dst, y, src []Row) {
	// Assembly checks no bounds, so touch the last entries here.
	_, _ = m.Weights[(len(dst)-1)*m.OutStride+(len(src)-1)*m.InStride], y[len(dst)-1]
	if blocks := len(dst) / block; blocks > 0 {
		five(&dst[0], &y[0], blocks, &m.Weights[0], 4*m.OutStride, 4*m.InStride, src)
	}
	if rest := len(dst) % block; rest > 0 {
		o := len(dst) - rest
		one(&dst[o], &y[o], rest, &m.Weights[o*m.OutStride], 4*m.OutStride, 4*m.InStride, src)
	}
}

// Product sets dst = m·src.
func Product(dst []Row, m Matrix, src []Row) {
	if vector {
		m.multiply(kernel.Product5Vector, kernel.Product1Vector, dst, dst, src)
		return
	}
	productPlain(dst, m, src)
}

// ProductTanh sets dst = tanh(m·src), to within 2·10⁻⁶.
func ProductTanh(dst []Row, m Matrix, src []Row) {
	if vector {
		m.multiply(kernel.ProductTanh5Vector, kernel.ProductTanh1Vector, dst, dst, src)
		return
	}
	productPlain(dst, m, src)
	for r := range dst {
		tanhPlain(dst[r][:])
	}
}

// ProductThroughTanh sets dst = (1 − y²)·(m·src): a gradient, carried back through a tanh whose result was y.
func ProductThroughTanh(dst []Row, m Matrix, src, y []Row) {
	if vector {
		m.multiply(kernel.ProductThroughTanh5Vector, kernel.ProductThroughTanh1Vector, dst, y, src)
		return
	}
	productPlain(dst, m, src)
	for r := range dst {
		for k, value := range &y[r] {
			dst[r][k] *= 1 - value*value
		}
	}
}

// Strided is a matrix of rows that recurs every Stride rows.
type Strided struct {
	Rows         []Row
	Size, Stride int
}

// AddOuter adds to sums[o·x.Size + i] the products d[o]·x[i] of all lanes in
// the given number of recurrences: the gradient by a layer's weights.
func AddOuter(sums []Sum, d, x Strided, count int) {
	if !vector {
		addOuterPlain(sums, d, x, count)
		return
	}
	if d.Size == 1 { // The sums lie alike either way, and tall blocks are faster.
		d, x = x, d
	}
	// Assembly checks no bounds, so touch the last entries here.
	_ = sums[d.Size*x.Size-1]
	_ = d.Rows[(count-1)*d.Stride+d.Size-1]
	_ = x.Rows[(count-1)*x.Stride+x.Size-1]
	sumStride, dStride, xStride := 32*x.Size, 4*N*d.Stride, 4*N*x.Stride // Bytes.
	for o := 0; o < d.Size; {
		pair, single, height := kernel.Outer1x2Vector, kernel.Outer1x1Vector, 1
		if o+block <= d.Size {
			pair, single, height = kernel.Outer5x2Vector, kernel.Outer5x1Vector, block
		}
		pair(&sums[o*x.Size], sumStride, &d.Rows[o], dStride, &x.Rows[0], xStride, count, x.Size/2)
		if i := x.Size - 1; i%2 == 0 {
			single(&sums[o*x.Size+i], sumStride, &d.Rows[o], dStride, &x.Rows[i], xStride, count, 1)
		}
		o += height
	}
}

// AddDot adds the products x·y of all lanes to sum.
func AddDot(sum *Sum, x, y *Row) {
	if vector {
		kernel.Outer1x1Vector(sum, 0, x, 0, y, 0, 1, 1)
		return
	}
	for k := range x {
		sum[k%len(sum)] += x[k] * y[k]
	}
}

// Combine sets dst = a·x + b·y + c.
func Combine(dst *Row, a float32, x *Row, b float32, y *Row, c float32) {
	if vector {
		kernel.CombineVector(dst, x, y, a, b, c)
		return
	}
	for k := range dst {
		dst[k] = a*x[k] + b*y[k] + c
	}
}

// Scale sets dst = a·x + c.
func Scale(dst *Row, a float32, x *Row, c float32) { Combine(dst, a, x, 0, x, c) }

// AddProduct adds a·x·y to dst.
func AddProduct(dst *Row, a float32, x, y *Row) {
	if vector {
		kernel.AddProductVector(dst, x, y, a)
		return
	}
	for k := range dst {
		dst[k] += a * x[k] * y[k]
	}
}

// Adam takes a step for each value of x, and multiplies its length by units.
func Adam(step core.AdamStep, x, mean, square, gradient, units []float32) {
	mean, square, gradient, units = mean[:len(x)], square[:len(x)], gradient[:len(x)], units[:len(x)]
	if vector && len(x) > 0 {
		kernel.AdamVector(x, &mean[0], &square[0], &gradient[0], &units[0], step.Size, step.Floor)
		return
	}
	adamPlain(step, x, mean, square, gradient, units)
}

// Add adds src to dst.
func Add(dst, src []Row) {
	src = src[:len(dst)]
	if vector {
		kernel.AddVector(dst, src)
		return
	}
	for r := range dst {
		for k, value := range &src[r] {
			dst[r][k] += value
		}
	}
}

// Gather sets lane k of dst[r] to table[starts[k]+r]. len(dst) is a multiple of 8.
func Gather(dst []Row, table []float32, starts *[N]int) {
	if !vector {
		gatherPlain(dst, table, starts)
		return
	}
	for _, start := range starts {
		_ = table[start : start+len(dst) : len(table)]
	}
	for k := 0; k < N; k += 8 {
		kernel.GatherVector(&dst[0][k], &table[0], &starts[k], len(dst)/8)
	}
}

// Prefetch asks for values that a later Gather will read.
func Prefetch(values []float32) {
	if vector {
		kernel.PrefetchVector(values)
	}
}

// Advance stores in next the states x of a filter, one step on under the input e.
func Advance(next, x []Row, stages []core.Affine, e Row) {
	last := len(stages) - 1
	if !vector {
		for k, s := range stages {
			stagePlain(&next[k], &x[k], s, &e)
		}
		return
	}
	_, _ = next[last], x[last]
	kernel.ChainVector(&next[0], &x[0], 4*N, &stages[0].Pole, len(stages), &e)
}

// Adjoint returns the stages that Retreat needs to differentiate Advance.
func Adjoint(stages []core.Affine) []core.Affine {
	adjoint := make([]core.Affine, len(stages))
	for k, s := range stages {
		adjoint[len(stages)-1-k] = core.Affine{Pole: s.Pole, In: s.Out, Out: s.In, Through: s.Through}
	}
	return adjoint
}

// Retreat turns the gradient d by a filter's next states into that by its
// present ones, and stores the gradient by its input in e.
func Retreat(d []Row, adjoint []core.Affine, e *Row) {
	last := len(adjoint) - 1
	*e = Row{}
	if !vector {
		for k, s := range adjoint {
			stagePlain(&d[last-k], &d[last-k], s, e)
		}
		return
	}
	kernel.ChainVector(&d[last], &d[last], -4*N, &adjoint[0].Pole, len(adjoint), e)
}

// Units is how many outputs Layer computes at once.
const Units = 24

// Layer evaluates part of a hidden layer for a single sample:
// dst[o] = tanh Σ w[i·Units + o]·x[i]. len(x) is even.
func Layer(dst *[Units]float32, w, x []float32) {
	if !vector {
		layerPlain(dst, w, x)
		return
	}
	_ = w[len(x)*Units-1]
	kernel.LayerVector(dst, &w[0], &x[0], len(x)/2)
}
