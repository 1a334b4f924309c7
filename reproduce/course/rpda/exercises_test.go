package rpda_test

import (
	"testing"

	"neurofit/reproduce/course/coursetest"
)

// Right answers that are written otherwise than the notebook's.
const (
	stepByLoop = `next, k := slices.Clone(x), make([]float64, len(x))
		for j, reach := range []float64{0, 0.5, 0.5, 1} {
			trial := slices.Clone(x)
			floats.AddScaled(trial, reach*dt, k)
			k = F(trial, current)
			floats.AddScaled(next, dt/[]float64{6, 3, 3, 6}[j], k)
		}
		return next`
	stepThenReinject = `x, r := x0, []float64{x0[0] - data.Voltage[0]}
		for i := 1; i < len(data.Voltage); i++ {
			x = rk4Step(F, x, data.Current[i-1], data.Dt)
			r = append(r, x[0]-data.Voltage[i])
			if i%M == 0 {
				x[0] = data.Voltage[i]
			}
		}
		return r`
	nudgeAndRestore = `r, q := residuals(p), slices.Clone(p)
		J := mat.NewDense(len(r), len(p), nil)
		for k := range q {
			q[k] += h
			column := residuals(q)
			q[k] -= h
			floats.Sub(column, r)
			floats.Scale(1/h, column)
			J.SetCol(k, column)
		}
		return J`
	moveByInverse = `var A, B mat.Dense
		A.Mul(J.T(), J)
		_, K := J.Dims()
		for k := range K {
			A.Set(k, k, A.At(k, k)+lambda*A.At(k, k))
		}
		err := B.Inverse(&A)
		var d mat.Dense
		d.Product(&B, J.T(), mat.NewDense(len(r), 1, r))
		d.Scale(-1, &d)
		return mat.Col(nil, 0, &d), err`
	minimiseAfresh = `path, lambda := [][]float64{slices.Clone(p)}, 0.001
		for round := 0; round < rounds; round++ {
			here := path[len(path)-1]
			d, err := dampedMove(jacobian(residuals, here, 1e-6), residuals(here), lambda)
			if err != nil {
				return path
			}
			floats.Add(d, here)
			next := lesson.Clamp(d, low, high)
			if floats.EqualApprox(next, here, 1e-4) {
				return path
			}
			lambda *= 10
			if lesson.RMS(residuals(next)) < lesson.RMS(residuals(here)) {
				path, lambda = append(path, next), lambda/100
			}
		}
		return path`
	growFromLast = `stages := []lesson.Stage{{M: 2, P: fit(guess, 2)}}
		for last := stages[0]; last.M < samples; stages = append(stages, last) {
			last = lesson.Stage{M: last.M * factor, P: fit(last.P, last.M*factor)}
		}
		return stages`
	errorsByCholesky = `N, K := J.Dims()
		var A, B mat.SymDense
		A.SymOuterK(1, J.T())
		var factors mat.Cholesky
		if !factors.Factorize(&A) {
			return nil, fmt.Errorf("singular")
		}
		err := factors.InverseTo(&B)
		var se []float64
		for k := range K {
			se = append(se, math.Sqrt(2*lesson.Cost(r)/float64(N-K)*B.At(k, k)))
		}
		return se, err`
)

func TestExercises(t *testing.T) {
	coursetest.Lesson(t, "3-rpda", map[string][]coursetest.Edit{
		"rk4Step": {
			{Old: "x, dt, k3", New: "x, dt/2, k3", Says: "k4 is taken half a step"},
			{Old: "2*k2[l]+2*k3[l]", New: "k2[l]+k3[l]", Says: "should count twice"},
			{Old: "x, dt/2, k2", New: "x, dt/2, k1", Says: "Hint"},
			{New: stepByLoop, IsRight: true},
		},
		"reinject": {
			{Old: "i > 0 && ", New: "", Says: "at sample 0 too"},
			{Old: "x[0] = measured", New: "x[0], r[i] = measured, 0", Says: "before the residual is taken"},
			{Old: "x[0] = measured", New: "", Says: "runs free"},
			{Old: "Current[i], data", New: "Current[min(i+1, len(r)-1)], data", Says: "one sample early"},
			{Old: "x[0] - measured", New: "measured - x[0]", Says: "a sign"},
			{New: stepThenReinject, IsRight: true},
		},
		"jacobian": {
			{Old: "(after-r[i])/h", New: "after-r[i]", Says: "not divided by h"},
			{Old: "slices.Clone(p)", New: "p", Says: "the nudges add up"},
			{Old: "return J", New: "return mat.DenseCopyOf(J.T())", Says: "transposed"},
			{New: nudgeAndRestore, IsRight: true},
		},
		"dampedMove": {
			{Old: "ScaleVec(-1", New: "ScaleVec(1", Says: "uphill"},
			{Old: "(1+lambda)*", New: "lambda+", Says: "λ itself is added"},
			{Old: "(1+lambda)*", New: "", Says: "λ has no effect"},
			{Old: "return nil, err", New: "return nil, nil", Says: "returned no error"},
			{New: moveByInverse, IsRight: true},
		},
		"minimise": {
			{Old: "lambda/10", New: "lambda", Says: "never shrinks"},
			{Old: "[][]float64{p}, 1e-3", New: "[][]float64{}, 1e-3", Says: "lacks its first point"},
			{Old: "lesson.Clamp(floats.AddTo(d, p, d), low, high)", New: "floats.AddTo(d, p, d)", Says: "not kept"},
			{Old: "jacobian(residuals, next, 1e-6)", New: "J", Says: "those of the new p"},
			{Old: "< lesson.Cost(r)", New: "< lesson.Cost(r) || floats.HasNaN(trial)", Says: "is taken"},
			{New: minimiseAfresh, IsRight: true},
		},
		"growBlocks": {
			{Old: "fit(p, M)", New: "fit(guess, M)", Says: "starts from the guess"},
			{Old: "M >= samples", New: "M > samples", Says: "already a free run"},
			{Old: "return stages", New: "return stages[:len(stages)-1]", Says: "one stage early"},
			{New: growFromLast, IsRight: true},
		},
		"standardErrors": {
			{Old: "math.Sqrt(", New: "(", Says: "square root is missing"},
			{Old: "samples-unknowns", New: "samples", Says: "N − K"},
			{Old: "* inverse.At", New: "/ curvature.At", Says: "one over a diagonal element"},
			{New: errorsByCholesky, IsRight: true},
		},
	})
}
