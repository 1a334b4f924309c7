package lsq

import (
	"context"
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
)

// valley is Rosenbrock's function of u = 4x − 2, which is least at u = (a, a²).
type valley struct {
	a        float64
	jacobian *mat.Dense
}

func (*valley) Len() int { return 2 }

func (v *valley) Residuals(dst, x []float64) bool {
	u, w := 4*x[0]-2, 4*x[1]-2
	dst[0], dst[1] = v.a-u, 10*(w-u*u)
	return true
}

func (v *valley) Linearize(dst, x []float64, gram *mat.SymDense) bool {
	v.jacobian = mat.NewDense(2, 2, []float64{-4, 0, -80 * (4*x[0] - 2), 40})
	gram.SymOuterK(1, v.jacobian.T())
	return v.Residuals(dst, x)
}

func (v *valley) Gradient(dst, residuals []float64) {
	mat.NewVecDense(2, dst).MulVec(v.jacobian.T(), mat.NewVecDense(2, residuals))
}

func TestMinimizeFindsRosenbrocksMinimumFromAnywhere(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		x := rapid.SliceOfN(rapid.Float64Range(0, 1), 2, 2).Draw(t, "start")
		barrier := rapid.SampledFrom([]float64{0, 0.1}).Draw(t, "barrier")
		settings := Settings{Barrier: barrier, Tolerance: 1e-9, Iterations: 100}
		_, err := Minimize(t.Context(), &valley{a: 1}, x, settings)
		if err != nil || !floats.EqualApprox(x, []float64{0.75, 0.75}, 1e-6) { // u = (1, 1).
			t.Fatalf("x = %v, error %v; want 0.75 twice", x, err)
		}
	})
}

func TestMinimizeStopsOnABound(t *testing.T) {
	// With a = 1.5 the minimum is at w = 2.25, outside. On w = 2, dc/du = 0 gives 200u(u² − 2) = 1.5 − u.
	x := []float64{0.5, 0.5}
	_, err := Minimize(t.Context(), &valley{a: 1.5}, x, Settings{Tolerance: 1e-12, Iterations: 100})
	if u := 4*x[0] - 2; err != nil || x[1] != 1 || !(math.Abs(200*u*(u*u-2)-1.5+u) < 1e-5) {
		t.Errorf("x = %v, error %v", x, err)
	}
}

func TestMinimizeHonoursCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	result, err := Minimize(ctx, &valley{a: 1}, []float64{0, 0}, Settings{Iterations: 9})
	if !errors.Is(err, context.Canceled) || result.Iterations > 0 {
		t.Errorf("%d iterations, error %v", result.Iterations, err)
	}
}
