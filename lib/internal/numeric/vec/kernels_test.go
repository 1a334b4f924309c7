package vec

import (
	"strings"
	"testing"

	"gonum.org/v1/gonum/blas"

	"neurofit/lib/internal/numeric/simd"
)

func TestEveryLevelPassesItsTrial(t *testing.T) {
	for _, k := range runnable() {
		if got := choose(assembly, k.level); got != k {
			t.Errorf("allowed %v, but chose %v", k.level, got.level)
		}
	}
	if Level() != simd.Allowed() {
		t.Errorf("level is %v, want %v", Level(), simd.Allowed())
	}
}

func TestAFaultyKernelIsPassedOver(t *testing.T) {
	faults := map[string]func(k *kernels){
		"tile": func(k *kernels) { k.tileRows++ },
		"eliminate": func(k *kernels) {
			k.eliminate = func([]float64, int, []float64, int, []float64, int, float64, float64) {}
		},
		"exp":       func(k *kernels) { k.exp = func(dst, x []float64) { expGo(dst, x[:len(x)-1]) } },
		"tanh":      func(k *kernels) { k.tanh = expGo },
		"distances": func(k *kernels) { k.distances = func([]float64, []float64, int, []float64) {} },
		"row": func(k *kernels) {
			k.gaussianRow = func(dst, _ []float64, _ int, _ []float64, _ float64) { clear(dst) }
		},
		"sum": func(k *kernels) {
			k.gaussianSum = func([]float64, []float64, int, []float64, float64) float64 { return 0 }
		},
		"nearest": func(k *kernels) { k.nearest = func(int, []float64, int, []float64) (_, _ float64) { return 0, 0 } },
	}
	for name, spoil := range faults {
		faulty, sound := plain, plain
		spoil(&faulty)
		if choose([]*kernels{&faulty, &sound}, simd.AVX512) != &sound {
			t.Errorf("a faulty %s kernel was not passed over", name)
		}
	}
}

func TestBadShapesPanicBeforeTheAssembly(t *testing.T) {
	square, wide, two, three := NewMatrix(2, 2), NewMatrix(2, 3), make([]float64, 2), make([]float64, 3)
	short := Matrix{Rows: 2, Cols: 2, Stride: 2, Data: three}
	for name, call := range map[string]func(){
		"Exp":              func() { Exp(two, three) },
		"Tanh":             func() { Tanh(two, three) },
		"Sub":              func() { Sub(square, 1, 0, 2, 2) },
		"Mul shapes":       func() { Mul(blas.NoTrans, blas.NoTrans, 1, wide, wide, 0, square) },
		"Mul storage":      func() { Mul(blas.NoTrans, blas.NoTrans, 1, square, square, 0, short) },
		"AddGram":          func() { _ = AddGram(t.Context(), 1, square, wide) },
		"Cholesky":         func() { _ = Cholesky(t.Context(), 1, wide) },
		"SolveUpper":       func() { SolveUpper(blas.Trans, square, NewMatrix(3, 1)) },
		"SquaredDistances": func() { SquaredDistances(two, wide, two) },
		"GaussianRow":      func() { GaussianRow(two, short, two, 1) },
		"GaussianSum":      func() { GaussianSum(three, square, two, 1) },
		"Nearest":          func() { Nearest(square, three) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if message, _ := recover().(string); !strings.HasPrefix(message, "vec: ") {
					t.Errorf("panic is %q, want one of the package's own", message)
				}
			}()
			call()
		})
	}
}
