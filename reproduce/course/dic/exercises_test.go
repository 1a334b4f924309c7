package dic

import (
	"testing"

	"neurofit/reproduce/course/coursetest"
)

func TestExercises(t *testing.T) {
	coursetest.Lesson(t, "6-dic", map[string][]coursetest.Edit{
		"steadyCurrent": {
			{Old: "math.Pow(gate.Steady, gate.Power)", New: "gate.Steady", Says: "not raised to their powers"},
			{Old: "open *=", New: "open =", Says: "only a channel's last gate"},
			{Old: "range clamp.Channels", New: "range clamp.Channels[:len(g)-1]", Says: "the leak is left out"},
			{Old: "clamp.V - channel.Reversal", New: "channel.Reversal - clamp.V", Says: "a sign"},
			{Old: "open *= math.Pow(gate.Steady, gate.Power)", IsRight: true,
				New: "for range int(gate.Power) { open *= gate.Steady }"},
		},
		"weights": {
			{Old: "min(max(math.Log(b/tau)/math.Log(b/a), 0), 1)", New: "math.Log(b/tau)/math.Log(b/a)",
				Says: "not kept"},
			{Old: "math.Log(b/tau)/math.Log(b/a)", New: "(b-tau)/(b-a)", Says: "straight in τ"},
			{Old: "fastOrSlow - fast", New: "fastOrSlow", Says: "still holds the fast share"},
			{New: weightsByCases, IsRight: true},
		},
		"sensitivity": {
			{Old: "floats.Scale(1/leak, column)", New: "", Says: "not divided by the leak"},
			{Old: "gate.Power * open", New: "open", Says: "lacks the factor p"},
			{Old: "open / gate.Steady", New: "open", Says: "the gate's own value"},
			{Old: "{open, 0, 0}", New: "{0, 0, 0}", Says: "missing from the fast row"},
			{New: sensitivityByProductRule, IsRight: true},
		},
		"dics": {
			{Old: "g[len(g)-1]", New: "g[0]", Says: "taken for the leak"},
			{Old: "mat.Row(nil, k, s), g)", New: "mat.Row(nil, k, s), g) / g[len(g)-1]", Says: "a second time"},
			{New: dicsByProduct, IsRight: true},
		},
		"compensate": {
			{Old: "3-n+row", New: "row", Says: "the first rows"},
			{Old: "right[row] -=", New: "right[row] +=", Says: "added to the target"},
			{Old: "right[row] -= entry * g[i]", New: "", Says: "not taken away"},
			{Old: "tuned := slices.Clone(g)", New: "tuned := g", Says: "changed its argument g"},
			{Old: "return nil, err", New: "return g, nil", Says: "is singular"},
			{New: compensateByChange, IsRight: true},
		},
		"reject": {
			{Old: "distances[a], distances[b]", New: "distances[b], distances[a]", Says: "the farthest"},
			{Old: "observed, 2)", New: "observed, 1)", Says: "absolute differences"},
			{Old: "slices.SortFunc(order,", New: "slices.SortFunc(slices.Clone(order),", Says: "as they stand"},
			{New: rejectBySelection, IsRight: true},
		},
		"couple": {
			{Old: "y[1-moved]", New: "y[moved]", Says: "reads the coordinate that moves"},
			{Old: "y[moved]*math.Exp(logScale) + shift", New: "(y[moved]+shift)*math.Exp(logScale)",
				Says: "shifted before"},
			{Old: "return y, logScale", New: "return y, math.Exp(logScale)", Says: "the determinant itself"},
			{Old: "return y, logScale", New: "return y, -logScale", Says: "the layer's inverse"},
			{Old: "return y, logScale", New: "return y, math.Log(1 * math.Exp(logScale))", IsRight: true},
		},
		"coverage": {
			{Old: "level/2", New: "level", Says: "half of it"},
			{Old: "math.Abs(rank-0.5)", New: "rank-0.5", Says: "only the upper end"},
			{Old: "covered / float64(len(truths))", New: "float64(int(covered) / len(truths))",
				Says: "one int divided"},
			{Old: "math.Abs(rank-0.5) <= level/2", New: "(1-level)/2 < rank && rank < (1+level)/2", IsRight: true},
		},
	})
}

// Other right answers.
const (
	weightsByCases = `
	switch {
	case tau <= scales.Fast:
		return []float64{1, 0, 0}
	case tau <= scales.Slow:
		way := math.Log10(tau/scales.Fast) / math.Log10(scales.Slow/scales.Fast)
		return []float64{1 - way, way, 0}
	case tau <= scales.UltraSlow:
		way := math.Log10(tau/scales.Slow) / math.Log10(scales.UltraSlow/scales.Slow)
		return []float64{0, 1 - way, way}
	}
	return []float64{0, 0, 1}`

	sensitivityByProductRule = `
	s := mat.NewDense(3, len(clamp.Channels), nil)
	for i, channel := range clamp.Channels {
		open := 1.0
		for j, gate := range channel.Gates {
			open *= math.Pow(gate.Steady, gate.Power)
			term := gate.Power * math.Pow(gate.Steady, gate.Power-1) * gate.Slope * (clamp.V - channel.Reversal)
			for k, other := range channel.Gates {
				if k != j {
					term *= math.Pow(other.Steady, other.Power)
				}
			}
			for row, w := range weights(gate.Tau, clamp.Scales) {
				s.Set(row, i, s.At(row, i)+w*term/leak)
			}
		}
		s.Set(0, i, s.At(0, i)+open/leak)
	}
	return s`

	dicsByProduct = `
	var d mat.VecDense
	d.MulVec(sensitivity(clamp, g[len(g)-1]), mat.NewVecDense(len(g), g))
	return d.RawVector().Data`

	compensateByChange = `
	n := len(target)
	a, miss := mat.NewDense(n, n, nil), mat.NewVecDense(n, nil)
	for row := range n {
		miss.SetVec(row, target[row]-floats.Dot(s.RawRowView(3-n+row), g))
		for k, i := range solved {
			a.Set(row, k, s.At(3-n+row, i))
		}
	}
	var change mat.VecDense
	err := change.SolveVec(a, miss)
	g = slices.Clone(g)
	for k, i := range solved {
		g[i] += change.AtVec(k)
	}
	return g, err`

	rejectBySelection = `
	var squares []float64
	for _, c := range bank {
		miss := lesson.Summary(c.Spikes)
		floats.Sub(miss, lesson.Summary(spikes))
		squares = append(squares, floats.Dot(miss, miss))
	}
	targets := make([]lesson.Target, keep)
	for k := range targets {
		i := floats.MinIdx(squares)
		targets[k], squares[i] = bank[i].Target, math.Inf(1)
	}
	return targets`
)
