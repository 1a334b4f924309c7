package wavenet

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"neurofit/internal/property"
	"neurofit/lib/internal/numeric/vec"
	"neurofit/lib/neuron"
)

// The files in testdata were computed with the code of Fisco-Compte et al.
// (github.com/pau-3i8/Wavenet_research, commit 8f5320a, MIT licence).

func readJSON[T any](t *testing.T, name string) T {
	t.Helper()
	var value T
	data, err := os.ReadFile("testdata/" + name)
	if err == nil {
		err = json.Unmarshal(data, &value)
	}
	if err != nil {
		t.Fatal(err)
	}
	return value
}

// denseRow returns one row of G for normalised inputs, straight from eqs. 13
// and 14, with repeated columns kept.
func denseRow(f Frame, x []float64) []float64 {
	row := slices.Clone(x[:len(x)-1])
	var products func(input, level int, product float64, hasWavelet bool)
	products = func(input, level int, product float64, hasWavelet bool) {
		if input == len(x) {
			if hasWavelet || level < 0 {
				row = append(row, product)
			}
			return
		}
		for k := range f.Displaced {
			products(input+1, level, product*f.Scaling(k, x[input]), hasWavelet)
			for n := 0; level >= 0 && n < 1<<level; n++ {
				products(input+1, level, product*f.Wavelet(k, math.Ldexp(x[input], level)-float64(n)), true)
			}
		}
	}
	for level := -1; level < f.Levels; level++ {
		products(0, level, 1, false)
	}
	return row
}

func TestFrameMatchesTheAuthorsCode(t *testing.T) {
	file, err := os.Open("testdata/frame_1d.csv")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil || len(rows) < 10 {
		t.Fatalf("read %d rows, error %v", len(rows), err)
	}
	number := func(text string) float64 {
		value, err := strconv.ParseFloat(text, 64)
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
	for _, row := range rows[1:] {
		f, k := Frame{Spline: Spline(row[0]), Displaced: int(number(row[1]))}, int(number(row[5]))
		for i := 6; i < len(row); i++ {
			x := number(rows[0][i])
			got := f.Scaling(k, x)
			if row[2] != "phi" {
				got = f.Wavelet(k, math.Exp2(number(row[3]))*x-number(row[4]))
			}
			if !(math.Abs(got-number(row[i])) < 1e-12) {
				t.Errorf("%v at %g = %g, want %s", row[:6], x, got, row[i])
			}
		}
	}
}

func TestDenseRowsMatchTheAuthorsCode(t *testing.T) {
	for _, c := range readJSON[[]struct {
		Spline           Spline
		NS, NR, Wavelons int
		X                [][]float64
		Gram             [][]float64 `json:"row_gram"`
	}](t, "design_rows.json") {
		f := Frame{c.Spline, c.NS, c.NR}
		for i, x := range c.X {
			row := denseRow(f, x)
			if len(row) != c.Wavelons || f.Wavelons(len(x)) != float64(c.Wavelons) {
				t.Fatalf("%v: %d columns and %g wavelons, want %d", f, len(row), f.Wavelons(len(x)), c.Wavelons)
			}
			if got := floats.Dot(row, denseRow(f, c.X[0])); !(math.Abs(got-c.Gram[i][0]) < 1e-11) {
				t.Errorf("%v: rows %d and 0 have the product %g, want %g", f, i, got, c.Gram[i][0])
			}
		}
	}
}

// The dense solution is taken in its dual form, Gᵀ(GGᵀ + γI)⁻¹y, which is the
// same ridge regression in a matrix as small as the number of rows.
func TestStreamingEqualsDenseLeastSquares(t *testing.T) {
	property.Check(t, func(rt *rapid.T) {
		f := Frame{
			Spline:    rapid.SampledFrom([]Spline{Quadratic, Cubic}).Draw(rt, "spline"),
			Displaced: rapid.IntRange(2, 5).Draw(rt, "displaced"), Levels: rapid.IntRange(0, 3).Draw(rt, "levels"),
		}
		inputs := rapid.IntRange(2, 4).Draw(rt, "inputs")
		for f.Wavelons(inputs) > 500 {
			f.Displaced, f.Levels = max(f.Displaced-1, 2), max(f.Levels-1, 0)
		}
		design := Design{Frame: f, Ranges: slices.Repeat([]Range{{0, 1}}, inputs), Outputs: rapid.IntRange(1, inputs-1).Draw(rt, "outputs")}
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(rt, "seed"), 0))
		x, y := wanderingRows(random, design, 150, rapid.Float64Range(0, 0.2).Draw(rt, "stride"))
		const mu = 1e-4
		network, solution := mustTrain(rt, design, x, y, mu)

		g := mat.NewDense(len(x), int(f.Wavelons(inputs)), nil)
		for i := range x {
			g.SetRow(i, denseRow(f, x[i]))
		}
		var kernel, dual, weights mat.Dense
		kernel.Mul(g, g.T())
		for i := range x {
			kernel.Set(i, i, kernel.At(i, i)+mu*solution.Eigenvalue)
		}
		if err := dual.Solve(&kernel, mat.NewDense(len(y), design.Outputs, slices.Concat(y...))); err != nil {
			rt.Fatal(err)
		}
		weights.Mul(g.T(), &dual)

		elsewhere, _ := wanderingRows(random, design, 10, 1)
		predictor, got := network.NewPredictor(), make([]float64, design.Outputs)
		for _, probe := range slices.Concat(x[:5], elsewhere, [][]float64{slices.Repeat([]float64{1.7}, inputs)}) {
			var want mat.VecDense
			want.MulVec(weights.T(), mat.NewVecDense(g.RawMatrix().Cols, denseRow(f, probe)))
			if predictor.Predict(got, probe); !floats.EqualApprox(got, want.RawVector().Data, 1e-8) {
				rt.Fatalf("prediction at %v = %v, dense %v", probe, got, want.RawVector().Data)
			}
		}
	})
}

// wanderingRows returns a random walk that strays outside the unit cube, with
// a current that changes in its first half only, and random outputs.
func wanderingRows(random *rand.Rand, design Design, rows int, stride float64) (x, y [][]float64) {
	at := slices.Repeat([]float64{0.4}, len(design.Ranges))
	for i := range rows {
		for k := range at {
			if k < len(at)-1 || i < rows/2 {
				at[k] = Range{-0.45, 1.45}.clamp(at[k] + stride*random.NormFloat64())
			}
		}
		outputs := make([]float64, design.Outputs)
		for k := range outputs {
			outputs[k] = random.NormFloat64()
		}
		x, y = append(x, slices.Clone(at)), append(y, outputs)
	}
	return x, y
}

func mustAdd(t rapid.TB, design Design, x, y [][]float64) *Trainer {
	t.Helper()
	trainer, err := NewTrainer(design)
	for i := 0; i < len(x) && err == nil; i++ {
		err = trainer.Add(x[i], y[i])
	}
	if err != nil {
		t.Fatal(err)
	}
	return trainer
}

func mustTrain(t rapid.TB, design Design, x, y [][]float64, mu float64) (*Network, Solution) {
	t.Helper()
	network, solution, err := mustAdd(t, design, x, y).Solve(context.Background(), mu, 0)
	if err != nil {
		t.Fatal(err)
	}
	return network, solution
}

// eulerRows simulates m through levels of current, each held for so many steps.
func eulerRows(m neuron.Model, step float64, levels []float64, hold int) (x, y [][]float64) {
	state, stepper := m.Initial(), neuron.NewStepper(m, neuron.Euler)
	for i := range len(levels) * hold {
		current := levels[i/hold]
		x = append(x, append(slices.Clone(state), current))
		stepper.Step(state, step, current, current)
		y = append(y, slices.Clone(state))
	}
	return x, y
}

var morrisLecarDesign = Design{Frame: Frame{Cubic, 5, 1}, Ranges: []Range{{-70, 40}, {-0.04, 0.55}, {-10, 100}}, Outputs: 2}

type smallFit struct {
	Levels     []float64
	Hold       int `json:"steps_per_level"`
	Mu         float64
	Trace      float64
	Frobenius  float64
	Eigenvalue float64   `json:"lambda_max"`
	TargetNorm []float64 `json:"Gty_norm"`
	WeightNorm []float64 `json:"weight_norm"`
	Rows       []int
	Fitted     [][]float64
}

func checkClose(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got/want-1) < 1e-6) {
		t.Errorf("%s = %.10g, want %.10g", what, got, want)
	}
}

func TestMorrisLecarFitMatchesTheAuthorsCode(t *testing.T) {
	want := readJSON[map[string]smallFit](t, "small_fit.json")["ML"]
	x, y := eulerRows(neuron.NewMorrisLecar(), 0.05, want.Levels, want.Hold)
	network, solution := mustTrain(t, morrisLecarDesign, x, y, want.Mu)
	checkClose(t, "largest eigenvalue", solution.Eigenvalue, want.Eigenvalue)
	next := make([]float64, 2)
	for output, weights := range network.stored.Weights {
		checkClose(t, "norm of the weights", floats.Norm(weights, 2), want.WeightNorm[output])
		for i, row := range want.Rows {
			network.NewPredictor().Predict(next, x[row])
			checkClose(t, "fitted value", next[output], want.Fitted[i][output])
		}
	}
}

// Dropping and merging columns keeps these norms of the 24,579 equations.
func TestWangNormalEquationsMatchTheAuthorsCode(t *testing.T) {
	want := readJSON[map[string]smallFit](t, "small_fit.json")["Wang"]
	x, y := eulerRows(neuron.NewWang(), 0.005, want.Levels, want.Hold)
	design := Design{Frame: Frame{Quadratic, 4, 2}, Ranges: []Range{{-120, 60}, {-0.1, 1.1}, {-0.1, 1.1}, {-5, 5}}, Outputs: 3}
	s, err := mustAdd(t, design, x, y).assemble(t.Context(), 0, nil)
	if err != nil {
		t.Fatal(err)
	}
	trace, squares := 0.0, 0.0
	for i := range s.reached {
		row := vec.Row(s.gram, i)[i:]
		trace, squares = trace+row[0], squares+2*floats.Dot(row, row)-row[0]*row[0]
	}
	checkClose(t, "trace of GᵀG", trace, want.Trace)
	checkClose(t, "Frobenius norm of GᵀG", math.Sqrt(squares), want.Frobenius)
	target := mat.NewDense(s.target.Rows, s.target.Cols, s.target.Data)
	for output, norm := range want.TargetNorm {
		checkClose(t, "norm of Gᵀy", mat.Norm(target.ColView(output), 2), norm)
	}
}
