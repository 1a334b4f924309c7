package rmm_test

import (
	"testing"

	"neurofit/reproduce/course/coursetest"
)

func TestExercises(t *testing.T) {
	coursetest.Lesson(t, "5-rmm", map[string][]coursetest.Edit{
		"advance": {
			{Old: "input = take*x[k] - keep*input", New: "", Says: "every filter is fed the voltage"},
			{Old: "take*x[k]", New: "take*next[k]", Says: "from its new state"},
			{Old: "- keep*input", New: "+ keep*input", Says: "should subtract"},
			{Old: "make([]float64, len(x))", New: "x"},
			{IsRight: true, New: `x = slices.Clone(x)
				for k := range x {
					sin, cos := math.Sincos(math.Acos(math.Exp(-dt / taus[k])))
					x[k], v = cos*x[k]+sin*v, sin*x[k]-cos*v
				}
				return x`},
		},
		"network": {
			{Old: "unit.Bias + ", New: "", Says: "the bias is left out"},
			{Old: "unit.Output * ", New: "", Says: "without their units' Output"},
			{IsRight: true, New: `for _, unit := range units {
					sum := unit.Bias
					for i, y := range inputs {
						sum += unit.Weights[i] * y
					}
					a := 2/(1+math.Exp(-2*sum)) - 1
					current, activities = current+a*unit.Output, append(activities, a)
				}
				return`},
		},
		"step": {
			{Old: "m.Dt*m.InverseC", New: "m.Dt/m.InverseC", Says: "1/C already"},
			{Old: "m.Dt*", New: "", Says: "the time step is missing"},
			{Old: " + m.Offset", New: "", Says: "Offset is missing"},
			{Old: "u-outward", New: "u+outward", Says: "should lower it"},
			{Old: "v + m.Dt*m.InverseC*(u-outward)", New: "v - (outward-u)/(1/m.InverseC)*m.Dt", IsRight: true},
		},
		"forcingLoss": {
			{Old: " / float64(len(samples))", New: "", Says: "their mean"},
			{Old: "s.Next) * (predicted - s.Next", New: "s.V) * (predicted - s.V", Says: "compared with V"},
			{Old: "range samples", New: "range slices.Backward(samples)", IsRight: true},
		},
		"gradient": {
			{Old: " * (1 - a*a)", New: "", Says: "the slope of tanh"},
			{Old: " * m.Units[j].Output", New: "", Says: "Output is missing"},
			{Old: " / float64(len(samples))", New: "", Says: "their mean"},
			{Old: "-byVoltage", New: "byVoltage", Says: "slopes.Offset"},
			{Old: "(1 - a*a)", New: "math.Pow(math.Cosh(m.Units[j].Bias+floats.Dot(m.Units[j].Weights, inputs)), -2)",
				IsRight: true},
		},
		"adam": {
			{Old: "1-math.Pow(0.9, n), 1-math.Pow(0.999, n)", New: "1+0*n, 1.0", Says: "not corrected"},
			{Old: "float64(next.Count)", New: "float64(memory.Count)", Says: "the count before this step"},
			{Old: " + 1e-8", New: "", Says: "NaN"},
			{Old: "0.9*memory.Mean[i] + 0.1*slope", New: "memory.Mean[i] + (slope-memory.Mean[i])/10", IsRight: true},
		},
		"observe": {
			{Old: "advance(now.X, corrected", New: "advance(now.X, now.V", Says: "before its correction"},
			{Old: "advance(now.X, corrected", New: "advance(now.X, measured[t]", Says: "fed the measured voltage"},
			{Old: "advance(now.X, corrected", New: "advance(now.X, next", Says: "after the step"},
			{Old: "return states", New: "return states[1:]", Says: "elements"},
			{Old: "now.V + gamma*(measured[t]-now.V)", New: "(1-gamma)*now.V + gamma*measured[t]", IsRight: true},
		},
		"shootingLoss": {
			{Old: "/gain, 2", New: "+0*gain, 2", Says: "not divided"},
			{Old: "(end.X[k]-next.X[k])/gain", New: "0*gain*end.X[k]", Says: "only the voltage"},
			{Old: "max(len(starts)-1, 1)", New: "len(starts)", Says: "one gap fewer"},
			{Old: "max(len(starts)-1, 1)", New: "len(starts)-1", Says: "0/0"},
			{Old: "states[s]", New: "states[s-1]", Says: "s + 1 states"},
			{Old: "float64(len(measured))", New: "float64(s)/float64(len(starts))", IsRight: true},
		},
	})
}
