package wavenet_test

import (
	"testing"

	"neurofit/reproduce/course/coursetest"
)

func TestExercises(t *testing.T) {
	coursetest.Lesson(t, "4-wavenet", map[string][]coursetest.Edit{
		"bump": {
			{Old: "sum / 6", New: "sum", Says: "1/6 is missing"},
			{Old: "max(u-float64(n), 0)", New: "u-float64(n)", Says: "all five cancel"},
			{Old: "1, -4, 6, -4, 1", New: "1, 4, 6, 4, 1", Says: "do not alternate"},
			{Old: "u <= 0 || u >= 4", New: "false", IsRight: true},
			{New: `d := math.Abs(u - 2)
				if d < 1 { return 2.0/3 - d*d + d*d*d/2 }
				return math.Pow(max(2-d, 0), 3) / 6`, IsRight: true},
		},
		"wavelet": {
			{Old: "1, -4, 6, -4, 1", New: "1, 4, 6, 4, 1", Says: "add up to φ"},
			{Old: "2*u-float64(n)", New: "2*(u-float64(n))", Says: "shift is doubled"},
			{Old: "sum / 8", New: "sum", Says: "divided by 8"},
			{New: "return bump(u) - bump(2*u-1) - bump(2*u-3)", IsRight: true},
		},
		"cover": {
			{Old: "float64(k)/float64(frame.Copies-1)", New: "float64(k/(frame.Copies-1))", Says: "whole numbers"},
			{Old: "float64(parts)*x", New: "x", Says: "no narrower"},
			{Old: "x-float64(n)", New: "x+float64(n)", Says: "should be subtracted"},
			{Old: "float64(parts)*x-float64(n)", New: "(x-float64(n)/float64(parts))*float64(parts)", IsRight: true},
		},
		"row": {
			{Old: "slices.Concat(x[:len(x)-1], products)", New: "products", Says: "linear terms are missing"},
			{Old: "x[:len(x)-1]", New: "x", Says: "should have none"},
			{Old: "_, input := range x", New: "_, input := range slices.Backward(x)", Says: "another order"},
			{New: `size := len(cover(frame, 0))
				g := slices.Clone(x[:len(x)-1])
				for j := range int(math.Round(math.Pow(float64(size), float64(len(x))))) {
					product := 1.0
					for i := len(x) - 1; i >= 0; i, j = i-1, j/size { product *= cover(frame, x[i])[j%size] }
					g = append(g, product)
				}
				return g`, IsRight: true},
		},
		"accumulate": {
			{Old: "m := range x", New: "m := 1; m < len(x); m++", Says: "first sample is left out"},
			{Old: "m := range x {", New: "m := range x {\ngram.Zero()\ntarget.Zero()", Says: "only the last"},
			{Old: "gram.SymRankOne(gram, 1, g)", New: `for i := range wavelons {
				for j := range i + 1 { gram.SetSym(i, j, gram.At(i, j)+g.AtVec(i)*g.AtVec(j)) } }`, IsRight: true},
		},
		"weights": {
			{Old: "+gamma", New: "", Says: "γ is not used"},
			{Old: "+gamma", New: "-gamma", Says: "subtracted"},
			{Old: "penalised.Set(j, j, penalised.At(j, j)+gamma)", Says: "changed its argument gram",
				New: "gram.SetSym(j, j, gram.At(j, j)+gamma)\npenalised.Copy(gram)"},
			{Old: "sigma.Solve(penalised, target); err != nil {\n\t\tpanic(err)\n\t}", IsRight: true,
				New: "penalised.Inverse(penalised); err != nil { panic(err) }\nsigma.Mul(penalised, target)"},
		},
		"freeRun": {
			{Old: "return states", New: "return append(states[1:], state)", Says: "start is missing"},
			{Old: "slices.Concat(outputs, state)", New: "slices.Concat(outputs, state[len(outputs):])",
				Says: "do not move back"},
			{Old: "state, drive[m]", New: "drive[m]", Says: "the state and the drive make"},
			{New: `states := [][]float64{slices.Clone(start)}
				for m, d := range drive[:len(drive)-1] {
					y := next(append(slices.Clone(states[m]), d...))
					states = append(states, append(y, states[m][:len(start)-len(y)]...))
				}
				return states`, IsRight: true},
		},
		"lags": {
			{Old: "slices.Reverse(recent)", New: "", Says: "newest should come first"},
			{Old: "{voltage[m+1]}", New: "{voltage[m]}", Says: "present voltage"},
			{Old: "slices.Clone(voltage[m-q : m+1])", New: "voltage[m-q : m+1]", Says: "reversed in place"},
			{Old: "max(q, p)", New: "q", Says: "out of range"},
			{New: `for m := range len(voltage) - 1 {
					if m < q || m < p { continue }
					var input []float64
					for a := 0; a <= q; a++ { input = append(input, voltage[m-a]) }
					for a := p; a >= 0; a-- { input = append(input, current[m-a]) }
					x, y = append(x, input), append(y, voltage[m+1:m+2])
				}
				return x, y`, IsRight: true},
		},
	})
}
