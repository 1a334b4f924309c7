package ddf

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"neurofit/lib/ddf"
	"neurofit/reproduce/course/check"
)

// This file has the exercises on the parts of a map. The fit is in fit.go, and what follows it in running.go.

type embedFunc = func(voltage []float64, n, dimension, delay int) []float64

// Embed is the exercise on the delay embedding.
var Embed = check.New(check.Spec[embedFunc]{
	Call: "embed(voltage, n, dimension, delay)",
	Ours: ddf.PaperEmbed,
	Trial: func(t *check.Trial, embed embedFunc) {
		dimension, delay := []int{3, 2, 4, 1, 3, 5}[t.Round], 2+t.Round/2
		n := (dimension-1)*delay + []int{2, 0, 1, 3, 0, 2}[t.Round]
		voltage := t.Numbers(n+2+t.IntN(2), -80, 20)
		t.Given("voltage", voltage)
		t.Given("n", n)
		t.Given("dimension", dimension)
		t.Given("delay", delay)
		t.Got("state", embed(voltage, n, dimension, delay))
	},
	Mistakes: []check.Mistake[embedFunc]{{
		Says: "the delay is not used, so the state holds neighbouring samples.",
		Func: func(v []float64, n, dimension, _ int) []float64 { return ddf.PaperEmbed(v, n, dimension, 1) },
	}, {
		Says: "the state begins one delay too early. Its first element is the present voltage.",
		Func: func(v []float64, n, dimension, delay int) []float64 {
			return ddf.PaperEmbed(v, n-delay, dimension, delay)
		},
	}, {
		Says: "the state looks into the future. It should hold the present voltage and earlier ones.",
		Func: func(v []float64, n, dimension, delay int) []float64 {
			return ddf.PaperEmbed(v, n, dimension, -delay)
		},
	}},
	Hint: "write down the indices for this input on paper. How far before n does each one lie?",
})

type kMeansFunc = func(states, start [][]float64, rounds int) [][]float64

// KMeans is the exercise on placing the centres.
var KMeans = check.New(check.Spec[kMeansFunc]{
	Call: "kMeans(states, start, rounds)",
	Ours: ddf.PaperKMeans,
	Trial: func(t *check.Trial, kMeans kMeansFunc) {
		count, dimension, rounds := 2+t.Round/2, []int{2, 3, 2, 1, 3, 2}[t.Round], []int{1, 2, 1, 3, 4, 2}[t.Round]
		var states, start [][]float64
		for states == nil || hasTie(states, start, rounds) {
			states, start = t.Rows(5+6*t.Round, dimension, -80, 20), t.Rows(count, dimension, -60, 0)
			switch t.Round {
			case 2: // No state joins this centre.
				start[1] = t.Numbers(dimension, 200, 300)
			case 5: // As in fit, a centre starts as one of the states, and shares its elements.
				start[0] = states[0]
			}
		}
		t.Given("states", states)
		t.Given("start", start)
		t.Given("rounds", rounds)
		t.Got("centres", kMeans(states, start, rounds))
	},
	Mistakes: []check.Mistake[kMeansFunc]{{
		Says: "only one round takes effect. Each round must begin from the centres that the last one left.",
		Func: func(states, start [][]float64, _ int) [][]float64 { return ddf.PaperKMeans(states, start, 1) },
	}, {
		Says: "a centre that no state joined is divided by a count of 0. It should stay where it is.",
		Func: kMeansMovingIdleTo(math.NaN()),
	}, {
		Says: "a centre that no state joined moves to 0. It should stay where it is.",
		Func: kMeansMovingIdleTo(0),
	}},
	Hint: "in each round, let every state choose before any centre moves, and begin the sums and counts from 0.\n" +
		"A clone of start still shares its rows, so give a centre a new slice before you write to it.",
})

// hasTie reports whether, in some round, a state lies equally near to two centres, so that rounding would decide.
func hasTie(states, centres [][]float64, rounds int) bool {
	for range rounds {
		for _, state := range states {
			if d := distances(state, centres); slices.Min(d)+1e-6 > slices.Sorted(slices.Values(d))[1] {
				return true
			}
		}
		centres = ddf.PaperKMeans(states, centres, 1)
	}
	return false
}

// distances returns the squared distance from a state to each centre.
func distances(state []float64, centres [][]float64) []float64 {
	squares := make([]float64, len(centres))
	for q, centre := range centres {
		squares[q] = SquaredDistance(state, centre)
	}
	return squares
}

// kMeansMovingIdleTo returns a k-means that sets every element of a centre that no state joined to value.
func kMeansMovingIdleTo(value float64) kMeansFunc {
	return func(states, centres [][]float64, rounds int) [][]float64 {
		for range rounds {
			moved := ddf.PaperKMeans(states, centres, 1)
			for q := range moved {
				joins := func(state []float64) bool { return floats.MinIdx(distances(state, centres)) == q }
				if !slices.ContainsFunc(states, joins) {
					moved[q] = slices.Repeat([]float64{value}, len(moved[q]))
				}
			}
			centres = moved
		}
		return centres
	}
}

type rowFunc = func(state []float64, centres [][]float64, shape, meanCurrent float64) []float64

// Row is the exercise on the Gaussians.
var Row = check.New(check.Spec[rowFunc]{
	Call: "row(state, centres, shape, meanCurrent)",
	Ours: ddf.PaperRow,
	Trial: func(t *check.Trial, row rowFunc) {
		dimension := []int{2, 3, 1, 2, 4, 3}[t.Round]
		state, centres := t.Numbers(dimension, -70, -40), t.Rows(3+t.Round, dimension, -70, -40)
		shape, meanCurrent := t.Number(0.002, 0.006), t.Number(2, 9)*[]float64{1, -1}[t.Round%2]
		t.Given("state", state)
		t.Given("centres", centres)
		t.Given("shape", shape)
		t.Given("meanCurrent", meanCurrent)
		t.Got("row", row(state, centres, shape, meanCurrent))
	},
	Mistakes: []check.Mistake[rowFunc]{{
		Says: "the exponent lacks its minus sign, so the Gaussians grow with distance.",
		Func: func(state []float64, centres [][]float64, shape, current float64) []float64 {
			return ddf.PaperRow(state, centres, -shape, current)
		},
	}, {
		Says: "the row lacks its last element, the mean current.",
		Func: func(state []float64, centres [][]float64, shape, current float64) []float64 {
			return ddf.PaperRow(state, centres, shape, current)[:len(centres)]
		},
	}, {
		Says: "the exponent has the distance, where it needs the square of the distance.",
		Func: rowWithPower(0.5),
	}, {
		Says: "the distance is squared twice. SquaredDistance has squared it already.",
		Func: rowWithPower(2),
	}},
	Hint: "a Gaussian is 1 at its own centre, and between 0 and 1 elsewhere. The current comes last, unchanged.",
})

// rowWithPower returns a row that raises the squared distance to a power.
func rowWithPower(power float64) rowFunc {
	return func(state []float64, centres [][]float64, shape, meanCurrent float64) []float64 {
		row := distances(state, centres)
		for q, square := range row {
			row[q] = math.Exp(-shape * math.Pow(square, power))
		}
		return append(row, meanCurrent)
	}
}

type solveRidgeFunc = func(phi mat.Matrix, y mat.Vector, ridge float64) ([]float64, error)

// SolveRidge is the exercise on ridge regression.
var SolveRidge = check.New(check.Spec[solveRidgeFunc]{
	Call: "solveRidge(phi, y, ridge)",
	Ours: ddf.PaperRidge,
	Trial: func(t *check.Trial, solveRidge solveRidgeFunc) {
		rows, columns := []int{3, 5, 8, 3, 12, 20}[t.Round], []int{2, 3, 4, 5, 3, 6}[t.Round]
		phi := mat.NewDense(rows, columns, t.Numbers(rows*columns, -5, 5))
		y, ridge := mat.NewVecDense(rows, t.Numbers(rows, -5, 5)), t.Number(2, 9)
		t.Given("phi", phi)
		t.Given("y", y)
		t.Given("ridge", ridge)
		weights, err := solveRidge(phi, y, ridge)
		if requireNoError(t, err) {
			t.Got("weights", weights)
		}
	},
	Mistakes: []check.Mistake[solveRidgeFunc]{{
		Says: "β is added to every element of ΦᵀΦ. It belongs on the diagonal only.",
		Func: ridgeWith(func(_, _ int, x, ridge float64) float64 { return x + ridge }),
	}, {
		Says: "β replaces the diagonal of ΦᵀΦ. It should be added to what is there.",
		Func: ridgeWith(func(i, j int, x, ridge float64) float64 {
			if i == j {
				return ridge
			}
			return x
		}),
	}, {
		Says: "β is subtracted, so that large weights are rewarded.",
		Func: func(phi mat.Matrix, y mat.Vector, ridge float64) ([]float64, error) {
			return ddf.PaperRidge(phi, y, -ridge)
		},
	}},
	Hint: "ΦᵀΦ is square, with a row for each column of Φ. Does β reach every element of its diagonal?",
})

func requireNoError(t *check.Trial, err error) bool {
	t.Require(err == nil, fmt.Sprintf("it returned the error %q, but this problem has a solution.", fmt.Sprint(err)))
	return err == nil
}

// ridgeWith returns a regression in which penalise makes each element of the left side from that of ΦᵀΦ.
func ridgeWith(penalise func(i, j int, x, ridge float64) float64) solveRidgeFunc {
	return func(phi mat.Matrix, y mat.Vector, ridge float64) ([]float64, error) {
		var left mat.Dense
		left.Mul(phi.T(), phi)
		left.Apply(func(i, j int, x float64) float64 { return penalise(i, j, x, ridge) }, &left)
		var right, weights mat.VecDense
		right.MulVec(phi.T(), y)
		err := weights.SolveVec(&left, &right)
		return weights.RawVector().Data, err
	}
}
