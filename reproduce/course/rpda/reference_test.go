package rpda

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"neurofit/lib/neuron"
	"neurofit/lib/rpda"
)

func wantNear(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	isNear := func(a, b float64) bool { return math.Abs(a-b) <= tolerance } // False for NaN.
	if !slices.EqualFunc(got, want, isNear) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func TestCellIsTheLibrarysNaKL(t *testing.T) {
	x, want := []float64{-30, 0.4, 0.3, 0.6}, make([]float64, 4)
	neuron.NaKL{}.Derivative(want, x, 7)
	wantNear(t, "F", NaKL.Field(Truth)(x, 7), want, 1e-10)
	wantNear(t, "F at rest", NaKL.Field(Truth)(Rest, 0), make([]float64, 4), 1e-4)
}

func TestStepIsTheTaylorSeriesToFourthOrder(t *testing.T) {
	// For dx/dt = I − x, the distance from I shrinks by the first five terms of exp(−dt).
	const dt = 0.5
	F := func(x []float64, current float64) []float64 { return []float64{current - x[0]} }
	want := 2 + 3*(1-dt+dt*dt/2-dt*dt*dt/6+dt*dt*dt*dt/24)
	wantNear(t, "x", rk4Step(F, []float64{5}, 2, dt), []float64{want}, 1e-14)
}

func TestReinjectMatchesPaperRun(t *testing.T) {
	data, F := Data().first(4+Dt), NaKL.Field([]float64{90, 25, 0.5})
	x0 := slices.Concat(data.Voltage[:1], Rest[1:]) // PaperRun starts from the first measurement.
	step := func(x []float64, i int) (xa, xb []float64) {
		xa = rk4Step(F, x, data.Current[i], Dt)
		return xa, rk4Step(F, xa, data.Current[i+1], Dt)
	}
	for _, M := range []int{2, 6, 1000} {
		voltage, r := rpda.PaperRun(step, x0, data.Voltage, M), reinject(F, x0, data, M)
		wantNear(t, "r", r, moved(voltage, -1, data.Voltage), 1e-10)
		wantNear(t, "cost", []float64{Cost(r)}, []float64{rpda.PaperCost(voltage, data.Voltage)}, 1e-6)
	}
}

func TestJacobianMatchesDerivativesByHand(t *testing.T) {
	residuals := func(p []float64) []float64 { return []float64{p[0] * p[1], math.Exp(p[1]), 4 * p[0]} }
	got := jacobian(residuals, []float64{3, 2}, 1e-6).RawMatrix().Data
	wantNear(t, "J", got, []float64{2, 3, 0, math.Exp(2), 4, 0}, 1e-5)
}

func TestMinimiseEndsWherePaperMinimizeDoes(t *testing.T) {
	data, guess := Data().first(16), []float64{200, 5, 1}
	residuals := residualsOf(data, 8)
	run := func(p []float64) []float64 { return moved(data.Voltage, 1, residuals(p)) }
	want, _ := rpda.PaperMinimize(run, data.Voltage, guess, Low, High)
	path := minimise(residuals, guess, Low, High, 30)
	ratios := floats.DivTo(make([]float64, 3), path[len(path)-1], want)
	wantNear(t, "p over the paper's", ratios, []float64{1, 1, 1}, 1e-3)
}

func TestStandardErrorsMatchThoseOfAStraightLine(t *testing.T) {
	// For a line a + b·x at x = 0…3, the textbook gives s²(1/N + mean²/Sxx) and s²/Sxx, with Sxx = 5. Here s² = 2.
	got, err := standardErrors(mat.NewDense(4, 2, []float64{1, 0, 1, 1, 1, 2, 1, 3}), []float64{1, -1, -1, 1})
	if err != nil {
		t.Fatal(err)
	}
	wantNear(t, "se", got, []float64{math.Sqrt(2 * (0.25 + 2.25/5)), math.Sqrt(2.0 / 5)}, 1e-12)
}

func TestChargeIsWhatTheOtherCurrentsLeave(t *testing.T) {
	// With no potassium and no leak, C ΔV is the injected charge and that of sodium.
	p, current := []float64{5, 0, 0}, Steps(30, 2)
	voltage, _ := NaKL.Run(p, current)
	want := voltage[len(voltage)-1] - voltage[0] - 2*30
	wantNear(t, "charge", []float64{NaKL.Charge(p, current)}, []float64{want}, 0.1)
}

func TestGrowingBlocksFindTheCellWhereAPlainFitIsTrapped(t *testing.T) {
	data, guess := Data(), []float64{200, 5, 1}
	fit := func(p []float64, M int) []float64 {
		path := minimise(residualsOf(data, M), p, Low, High, 30)
		return path[len(path)-1]
	}
	if plain := fit(guess, len(data.Voltage)); IsFound(plain) {
		t.Errorf("the plain fit found %v, so the lesson has no puzzle", plain)
	}
	stages := growBlocks(fit, guess, len(data.Voltage), 4)
	if last := stages[len(stages)-1]; last.M != 8192 || !IsFound(last.P) {
		t.Errorf("the last stage is %v, want M = 8192 and %v", last, Truth)
	}
}
