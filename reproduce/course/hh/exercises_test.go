package hh_test

import (
	"testing"

	"neurofit/reproduce/course/coursetest"
)

const normalEquations = `if len(voltage) <= 3 { return lesson.Membrane{}, fmt.Errorf("only %d samples", len(voltage)) }
var table, slopes []float64
for k, v := range voltage[1:] {
	table, slopes = append(table, 1, voltage[k], current[k]), append(slopes, (v-voltage[k])/dt)
}
a := mat.NewDense(len(slopes), 3, table)
var gram mat.Dense
var right, w mat.VecDense
gram.Mul(a.T(), a)
right.MulVec(a.T(), mat.NewVecDense(len(slopes), slopes))
err := w.SolveVec(&gram, &right)
c := 1 / w.AtVec(2)
return lesson.Membrane{C: c, GL: -c * w.AtVec(1), EL: -w.AtVec(0) / w.AtVec(1)}, err`

func TestExercises(t *testing.T) {
	coursetest.Lesson(t, "1-go", map[string][]coursetest.Edit{
		"passiveVoltage": {
			{Old: "if t < 0", New: "if false", Says: "before the current begins"},
			{Old: "c / gL", New: "gL / c", Says: "upside down"},
			{Old: "-t/tau", New: "t/tau", Says: "minus sign"},
			{New: "end := eL + current/gL\nreturn end + (eL-end)/math.Exp(max(t, 0)*gL/c)", IsRight: true},
		},
		"gateKinetics": {
			{Old: "(1 + s) / 2", New: "1 / 2 * (1 + s)", Says: "1/2 is 0"},
			{Old: "return steady, tau", New: "return tau, steady", Says: "wrong order"},
			{Old: "s*s", New: "s", Says: "not squared"},
			{Old: "(voltage - gate.Half)", New: "voltage - gate.Half", Says: "brackets"},
			{New: `u := (voltage - gate.Half) / gate.Width
				return 1 / (1 + math.Exp(-2*u)), gate.Base + gate.Peak/math.Pow(math.Cosh(u), 2)`, IsRight: true},
		},
		"ionicCurrents": {
			{Old: "return sodium, potassium, leak", New: "return -sodium, -potassium, -leak", Says: "should be E − V"},
			{Old: " * h * ", New: " * ", Says: "h gate is missing"},
			{Old: "n * n * n * n", New: "n * n * n", Says: "three n gates"},
			{Old: "cell.GK", New: "20", Says: "Take all from cell"},
			{Old: "m * m * m", New: "math.Pow(m, 3)", IsRight: true},
		},
		"vectorField": {
			{Old: " / cell.C", New: "", Says: "capacitance"},
			{Old: " + current", New: "", Says: "left out"},
			{Old: "steady - state[1+i]", New: "state[1+i] - steady", Says: "away from"},
			{New: `a, b, c := ionicCurrents(cell, state[0], state[1], state[2], state[3])
				m, tm := gateKinetics(cell.M, state[0])
				h, th := gateKinetics(cell.H, state[0])
				n, tn := gateKinetics(cell.N, state[0])
				return []float64{(current + c + b + a) / cell.C, (m - state[1]) / tm, (h - state[2]) / th,
					(n - state[3]) / tn}`, IsRight: true},
		},
		"eulerStep": {
			{Old: "dt * rates[i]", New: "rates[i]", Says: "not multiplied by dt"},
			{Old: "+=", New: "=", Says: "the change alone"},
			{Old: "slices.Clone(state)", New: "state", Says: "changed its argument state"},
			{New: "x := slices.Clone(state)\nfor i := range x { x[i] += dt * field(x, current)[i] }\nreturn x",
				Says: "partly moved on"},
			{New: "x := field(state, current)\nfloats.Scale(dt, x)\nfloats.Add(x, state)\nreturn x", IsRight: true},
		},
		"simulate": {
			{Old: "len(current) - 1", New: "len(current)", Says: "one step too many"},
			{Old: "current[k]", New: "current[k+1]", Says: "at its end"},
			{Old: "states[k]", New: "start", Says: "from the row before"},
			{New: `rows := make([][]float64, len(current))
				for k, i := range current { rows[k], start = start, eulerStep(field, start, i, dt) }
				return rows`, IsRight: true},
		},
		"spikeTimes": {
			{Old: "*dt)", New: ")", Says: "in samples"},
			{Old: "float64(k)", New: "float64(k+1)", Says: "one sample late"},
			{Old: "float64(k)+fraction", New: "float64(k+1)+0*fraction", Says: "without the interpolation"},
			{Old: "after >= threshold", New: "after > threshold", Says: "exactly on the threshold"},
			{Old: "len(voltage) - 1", New: "len(voltage)", Says: "out of range"},
			{New: `times := []float64{}
				for k, v := range voltage {
					if k == 0 || v < threshold || voltage[k-1] >= threshold { continue }
					times = append(times, float64(k)*dt-dt*(v-threshold)/(v-voltage[k-1]))
				}
				return times`, IsRight: true},
		},
		"fitPassive": {
			{Old: "/dt)", New: ")", Says: "not divided by dt"},
			{Old: "GL: -", New: "GL: ", Says: "wrong sign"},
			{Old: "return lesson.Membrane{}, err\n", New: "return lesson.Membrane{}, nil\n", Says: "is dropped"},
			{Old: "len(voltage) < 4", New: "false", Says: "test the length first"},
			{New: normalEquations, IsRight: true},
		},
	})
}
