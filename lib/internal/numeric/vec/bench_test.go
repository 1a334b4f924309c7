package vec

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"neurofit/internal/machine"
)

// measure reports the CPU time of work, and its rate if flops is not zero.
func measure(b *testing.B, flops float64, work func()) {
	b.Helper()
	start := machine.ProcessorTime()
	for b.Loop() {
		work()
	}
	each := float64(machine.ProcessorTime()-start) / float64(b.N)
	b.ReportMetric(each, "cpu-ns/op")
	if flops > 0 {
		b.ReportMetric(flops/each, "GFLOP/s")
	}
}

// compare measures ours at every level, then gonum unless it is nil.
func compare(b *testing.B, name string, flops float64, ours, gonum func()) {
	b.Helper()
	for _, k := range runnable() {
		b.Run(fmt.Sprintf("%s/%v", name, k.level), func(b *testing.B) {
			use(b, k)
			measure(b, flops, ours)
		})
	}
	if gonum != nil {
		b.Run(name+"/gonum", func(b *testing.B) { measure(b, flops, gonum) })
	}
}

func BenchmarkMul(b *testing.B) {
	for _, n := range []int{64, 256, 1000} {
		x, y, c := randomMatrix(newRandom(), n, n).Matrix, randomMatrix(newRandom(), n, n).Matrix, NewMatrix(n, n)
		compare(b, fmt.Sprint(n), 2*math.Pow(float64(n), 3),
			func() { Mul(blas.NoTrans, blas.NoTrans, 1, x, y, 0, c) },
			func() { blas64.Gemm(blas.NoTrans, blas.NoTrans, 1, x, y, 0, c) })
	}
}

// BenchmarkSmallProduct has so little to set up that an emulator can trace it.
func BenchmarkSmallProduct(b *testing.B) {
	const n = 48
	x, c := randomMatrix(newRandom(), n, n).Matrix, NewMatrix(n, n)
	compare(b, "48", 2*n*n*n, func() { Mul(blas.NoTrans, blas.NoTrans, 1, x, x, 0, c) }, nil)
}

func BenchmarkAddGram(b *testing.B) {
	const rows = 256
	for _, n := range []int{500, 5000} {
		a, c := randomMatrix(newRandom(), rows, n).Matrix, NewMatrix(n, n)
		scale(c, 0) // Maps the pages before the clock starts.
		compare(b, fmt.Sprint(n), float64(rows*n*n),
			func() { must(b, AddGram(b.Context(), 1, c, a)) },
			func() { blas64.Syrk(blas.Trans, 1, a, 1, upper(c)) })
	}
}

// BenchmarkAddGramSparse has non-zeros in a tenth of the columns, side by side.
func BenchmarkAddGramSparse(b *testing.B) {
	const rows, n = 256, 5000
	a, c := randomMatrix(newRandom(), rows, n).Matrix, NewMatrix(n, n)
	scale(Sub(a, 0, 0, rows, n-n/10), 0)
	compare(b, fmt.Sprint(n), 0, func() { must(b, AddGram(b.Context(), 1, c, a)) }, nil)
}

func BenchmarkCholesky(b *testing.B) {
	for _, n := range []int{500, 4000} {
		original := positiveDefinite(newRandom(), n)
		a := original.clone().Matrix
		compare(b, fmt.Sprint(n), math.Pow(float64(n), 3)/3,
			func() { copy(a.Data, original.Data); must(b, Cholesky(b.Context(), 1, a)) },
			func() { copy(a.Data, original.Data); lapack64.Potrf(upper(a)) })
	}
}

func BenchmarkElementwise(b *testing.B) {
	x, dst := Row(randomMatrix(newRandom(), 1, 1000).Matrix, 0), make([]float64, 1000)
	compare(b, "Exp", 0, func() { Exp(dst, x) }, nil)
	compare(b, "Tanh", 0, func() { Tanh(dst, x) }, nil)
}

// BenchmarkRadial takes 500 centres in three dimensions, none past the cutoff.
func BenchmarkRadial(b *testing.B) {
	centres, point := randomMatrix(newRandom(), 3, 500).Matrix, []float64{0.1, 0.2, 0.3}
	weights, dst := Row(centres, 0), make([]float64, centres.Cols)
	compare(b, "SquaredDistances", 0, func() { SquaredDistances(dst, centres, point) }, nil)
	compare(b, "GaussianRow", 0, func() { GaussianRow(dst, centres, point, 0.1) }, nil)
	compare(b, "GaussianSum", 0, func() { GaussianSum(weights, centres, point, 0.1) }, nil)
	compare(b, "Nearest", 0, func() { Nearest(centres, point) }, nil)
}

func BenchmarkStartUpTrial(b *testing.B) {
	measure(b, 0, func() { active.agreesWithPlain() })
}
