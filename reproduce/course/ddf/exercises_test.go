package ddf_test

import (
	"testing"

	"neurofit/reproduce/course/coursetest"
)

// Right answers that are written differently from the notebook's.
const (
	kMeansBySums = `centres := make([][]float64, len(start))
		for q := range start { centres[q] = slices.Clone(start[q]) }
		for range rounds {
			sums, counts := make([][]float64, len(start)), make([]float64, len(start))
			for q := range sums { sums[q] = make([]float64, len(start[q])) }
			for _, state := range states {
				best := 0
				for q := range centres {
					if floats.Distance(state, centres[q], 2) <= floats.Distance(state, centres[best], 2) { best = q }
				}
				floats.Add(sums[best], state)
				counts[best]++
			}
			for q := range centres {
				if counts[q] > 0 { floats.ScaleTo(centres[q], 1/counts[q], sums[q]) }
			}
		}
		return centres`
	// Least squares with √β·1 stacked below Φ, and zeros below y, has the same minimum.
	ridgeByStacking = `rows, columns := phi.Dims()
		var tall mat.Dense
		tall.Stack(phi, mat.NewDiagDense(columns, slices.Repeat([]float64{math.Sqrt(ridge)}, columns)))
		target := mat.NewVecDense(rows+columns, append(mat.Col(nil, 0, y), make([]float64, columns)...))
		var w mat.VecDense
		err := w.SolveVec(&tall, target)
		return w.RawVector().Data, err`
	freeRunInPlace = `v := make([]float64, len(current))
		for n := copy(v, history); n < len(v); n++ {
			values := row(embed(v, n-1, m.Dimension, m.Delay), m.Centres, m.Shape, current[n-1]/2+current[n]/2)
			v[n] = v[n-1] + floats.Dot(values, m.Weights)
		}
		return v`
	coincidenceByMarking = `used, pairs := make([]bool, len(forecast)), 0.0
		for _, a := range truth {
			for j, b := range forecast {
				if !used[j] && math.Abs(a-b) < precision { used[j] = true; pairs++; break }
			}
		}
		nt, nf := float64(len(truth)), float64(len(forecast))
		p := 2 * precision * nf / duration
		if p >= 1 { return 0 }
		if nt == 0 && nf == 0 { return 1 }
		return 2 * (pairs - p*nt) / (nt + nf) / (1 - p)`
	junctionByCramer = `a, b := currentWeight*conductance[0]/2, currentWeight*conductance[1]/2
		r, s := alone[0]+a*(now[1]-now[0]), alone[1]+b*(now[0]-now[1])
		determinant := (1+a)*(1+b) - a*b
		return [2]float64{((1+b)*r + a*s) / determinant, ((1+a)*s + b*r) / determinant}`
)

func TestExercises(t *testing.T) {
	const meanCurrent = "(current[n]+current[n+1])/2"
	coursetest.Lesson(t, "2-ddf", map[string][]coursetest.Edit{
		"embed": {
			{Old: "n-a*delay", New: "n-a", Says: "the delay is not used"},
			{Old: "n-a*delay", New: "n+a*delay", Says: "into the future"},
			{Old: "n-a*delay", New: "n-(a+1)*delay", Says: "one delay too early"},
			{Old: "state[a] =", New: "state[dimension-1-a] =", Says: "reverse order"},
			{New: "var s []float64\nfor ; len(s) < dimension; n -= delay { s = append(s, voltage[n]) }\nreturn s",
				IsRight: true},
		},
		"kMeans": {
			{Old: "range rounds", New: "range 1", Says: "only one round"},
			{Old: "centres[q] = make([]float64, len(state))", New: "clear(centres[q])", Says: "start"},
			{Old: "for i, state := range cluster {", Says: "moves to 0",
				New: "centres[q] = make([]float64, len(start[q]))\nfor i, state := range cluster {"},
			{Old: "for i, state := range cluster {", Says: "a count of 0",
				New: "centres[q] = slices.Repeat([]float64{math.NaN()}, len(start[q]))\n" +
					"for i, state := range cluster {"},
			{New: kMeansBySums, IsRight: true},
		},
		"row": {
			{Old: "-shape", New: "shape", Says: "minus sign"},
			{Old: "append(values, meanCurrent)", New: "values", Says: "lacks its last element"},
			{Old: "lesson.SquaredDistance(state, centre)", New: "floats.Distance(state, centre, 2)", Says: "square of"},
			{Old: "lesson.SquaredDistance(state, centre)", New: "math.Pow(floats.Distance(state, centre, 2), 4)",
				Says: "squared twice"},
			{Old: "lesson.SquaredDistance(state, centre)", New: "math.Pow(floats.Distance(state, centre, 2), 2)",
				IsRight: true},
		},
		"solveRidge": {
			{Old: "left.At(q, q)+ridge", New: "ridge", Says: "replaces the diagonal"},
			{Old: "+ridge", New: "-ridge", Says: "subtracted"},
			{Old: "left.Set(q, q, left.At(q, q)+ridge)", Says: "every element",
				New: "for j := range unknowns { left.Set(q, j, left.At(q, j)+ridge) }"},
			{Old: "left.Mul(phi.T(), phi)", New: "left.Mul(phi, phi.T())", Says: "dimension mismatch"},
			{New: ridgeByStacking, IsRight: true},
		},
		"fit": {
			{Old: "voltage[n+1]-voltage[n]", New: "voltage[n+1]", Says: "holds the next voltage"},
			{Old: meanCurrent, New: "current[n]", Says: "needs the mean"},
			{Old: "n := first + i", New: "n := i", Says: "a later sample"},
			{Old: "Shape: plan.Shape,", Says: "Shape = 0"},
			{Old: "n := first + i", New: "n := len(voltage) - 1 - len(states) + i", IsRight: true},
		},
		"freeRun": {
			{Old: "voltage[n]+floats", New: "floats", Says: "It is the change"},
			{Old: meanCurrent, New: "current[n]", Says: "needs the mean"},
			{Old: "return voltage", New: "return voltage[len(history):]", Says: "lacks the history"},
			{Old: "slices.Clone(history)", New: "history", Says: "overwrote the recording"},
			{New: freeRunInPlace, IsRight: true},
		},
		"coincidence": {
			{Old: "pairs+1, free+1", New: "pairs+1, free", Says: "more than once"},
			{Old: "2 * precision", New: "precision", Says: "factor 2"},
			{Old: "chance >= 1", New: "false", Says: "special cases"},
			{Old: "return 1", New: "return 0", Says: "no spikes in either train"},
			{New: coincidenceByMarking, IsRight: true},
		},
		"junction": {
			{Old: "[0]/2, currentWeight*conductance[1]/2", New: "[0], currentWeight*conductance[1]", Says: "the ½"},
			{Old: "a1, a2 := ", New: "currentWeight *= -1\na1, a2 := ", Says: "the wrong way"},
			{Old: "(known2 - known1) / (1 + a1 + a2)", New: "alone[1] - alone[0]", Says: "unknowns too"},
			{New: junctionByCramer, IsRight: true},
		},
	})
}
