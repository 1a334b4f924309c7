package ddf

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"neurofit/lib/ddf"
	"neurofit/reproduce/course/check"
)

type fitFunc = func(voltage, current []float64, plan Plan) (Map, error)

// Fit is the exercise that puts the training together.
var Fit = check.New(check.Spec[fitFunc]{
	Call: "fit(voltage, current, plan)",
	Ours: paperFit,
	Trial: func(t *check.Trial, fit fitFunc) {
		plan := Plan{Centres: 2 + t.Round/2, Dimension: []int{2, 3, 1, 2, 4, 3}[t.Round], Delay: 2 + t.Round%2}
		plan.Shape, plan.Ridge = t.Number(0.0005, 0.002), t.Number(0.2, 0.9)
		var voltage []float64
		for voltage == nil || fitHasTie(voltage, plan) {
			voltage = t.Numbers(8+9*t.Round, -80, 10)
		}
		current := t.Numbers(len(voltage), -5, 5)
		t.Given("voltage", voltage)
		t.Given("current", current)
		t.Given("plan", plan)
		if m, err := fit(voltage, current, plan); requireNoError(t, err) {
			t.Got("Centres", m.Centres)
			t.Got("Weights", m.Weights)
			t.Got("Dimension", m.Dimension)
			t.Got("Delay", m.Delay)
			t.Got("Shape", m.Shape)
		}
	},
	Mistakes: []check.Mistake[fitFunc]{{
		Says: "y holds the next voltage. It should hold the change from this voltage to the next.",
		Func: fitWith(func(v, current []float64, n, _ int) (float64, float64) { return mean(current, n), v[n+1] }),
	}, {
		Says: "the row has the current at sample n, where it needs the mean of samples n and n+1.",
		Func: fitWith(func(v, current []float64, n, _ int) (float64, float64) { return current[n], v[n+1] - v[n] }),
	}, {
		Says: "row i takes its current and its change from sample i, but its state belongs to a later sample.",
		Func: fitWith(func(v, current []float64, _, i int) (float64, float64) {
			return mean(current, i), v[i+1] - v[i]
		}),
	}},
	Hint: "if the centres differ, look at the first and last sample that give a state, and at the start of k-means.\n" +
		"If the weights differ, see that a row's state, current and change all belong to the same sample.",
	Uses: []string{"embed", "kMeans", "row", "solveRidge"},
})

func paperFit(voltage, current []float64, plan Plan) (Map, error) {
	m, err := ddf.PaperFit(voltage, current, ddf.PaperSettings(plan))
	return Map(m), err
}

// mean returns the mean current over the step from sample n.
func mean(current []float64, n int) float64 { return (current[n] + current[n+1]) / 2 }

// statesOf returns the state of every sample that has both a whole state and a next sample.
func statesOf(voltage []float64, dimension, delay int) (states [][]float64) {
	for n := (dimension - 1) * delay; n+1 < len(voltage); n++ {
		states = append(states, ddf.PaperEmbed(voltage, n, dimension, delay))
	}
	return states
}

// Spread returns count of the states, evenly spaced in time. It is where k-means starts.
func Spread(states [][]float64, count int) [][]float64 {
	start := make([][]float64, count)
	for q := range start {
		start[q] = slices.Clone(states[q*len(states)/count])
	}
	return start
}

// Rounds is how many rounds of k-means a fit takes, as in ddf.PaperFit.
const Rounds = 50

func fitHasTie(voltage []float64, plan Plan) bool {
	states := statesOf(voltage, plan.Dimension, plan.Delay)
	return hasTie(states, Spread(states, plan.Centres), Rounds)
}

// fitWith returns a fit in which example gives the current and the target of row i, whose state is at sample n.
func fitWith(example func(voltage, current []float64, n, i int) (meanCurrent, target float64)) fitFunc {
	return func(voltage, current []float64, plan Plan) (Map, error) {
		m, err := paperFit(voltage, current, plan)
		if err != nil {
			return m, err
		}
		states := statesOf(voltage, plan.Dimension, plan.Delay)
		phi, y := mat.NewDense(len(states), plan.Centres+1, nil), mat.NewVecDense(len(states), nil)
		for i, state := range states {
			meanCurrent, target := example(voltage, current, i+(plan.Dimension-1)*plan.Delay, i)
			phi.SetRow(i, ddf.PaperRow(state, m.Centres, plan.Shape, meanCurrent))
			y.SetVec(i, target)
		}
		m.Weights, err = ddf.PaperRidge(phi, y, plan.Ridge)
		return m, err
	}
}
