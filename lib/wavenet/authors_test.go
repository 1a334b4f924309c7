package wavenet

import (
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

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
		// A row names a function, and gives its value at each x of the header.
		f := Frame{Spline: Spline(row[0]), Displaced: int(number(row[1]))}
		k := int(number(row[5]))
		for i := 6; i < len(row); i++ {
			x := number(rows[0][i])
			got := f.Scaling(k, x)
			if row[2] != "phi" {
				level, n := number(row[3]), number(row[4])
				got = f.Wavelet(k, math.Exp2(level)*x-n)
			}
			if !(math.Abs(got-number(row[i])) < 1e-12) {
				t.Errorf("%v at %g = %g, want %s", row[:6], x, got, row[i])
			}
		}
	}
}

func TestPaperRowsMatchTheAuthorsCode(t *testing.T) {
	// The order of the columns is free, so the file holds the products of rows, which do not depend on it.
	type rows struct {
		Spline           Spline
		NS, NR, Wavelons int
		X                [][]float64
		Gram             [][]float64 `json:"row_gram"`
	}
	for _, c := range readJSON[[]rows](t, "design_rows.json") {
		f := Frame{Spline: c.Spline, Displaced: c.NS, Levels: c.NR}
		for i, x := range c.X {
			row := PaperRow(f, x)
			if len(row) != c.Wavelons || f.Wavelons(len(x)) != float64(c.Wavelons) {
				t.Fatalf("%v: %d columns and %g wavelons, want %d", f, len(row), f.Wavelons(len(x)), c.Wavelons)
			}
			if got := floats.Dot(row, PaperRow(f, c.X[0])); !(math.Abs(got-c.Gram[i][0]) < 1e-11) {
				t.Errorf("%v: rows %d and 0 have the product %g, want %g", f, i, got, c.Gram[i][0])
			}
		}
	}
}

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
	design := Design{
		Frame:   Frame{Spline: Quadratic, Displaced: 4, Levels: 2},
		Ranges:  []Range{{-120, 60}, {-0.1, 1.1}, {-0.1, 1.1}, {-5, 5}},
		Outputs: 3,
	}
	s, err := mustAdd(t, design, x, y).assemble(t.Context(), 0, nil)
	if err != nil {
		t.Fatal(err)
	}
	trace, squares := 0.0, 0.0
	for i := range s.reached {
		row := vec.Row(s.gram, i)[i:]
		trace += row[0]
		squares += 2*floats.Dot(row, row) - row[0]*row[0] // Each entry off the diagonal stands twice.
	}
	checkClose(t, "trace of GᵀG", trace, want.Trace)
	checkClose(t, "Frobenius norm of GᵀG", math.Sqrt(squares), want.Frobenius)
	target := mat.NewDense(s.target.Rows, s.target.Cols, s.target.Data)
	for output, norm := range want.TargetNorm {
		checkClose(t, "norm of Gᵀy", mat.Norm(target.ColView(output), 2), norm)
	}
}
