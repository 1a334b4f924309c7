package rpda

// The exercises on running the model, and on the method's outer loop. Those on the search are in search.go.

import (
	"fmt"
	"slices"

	"neurofit/reproduce/course/check"
)

// toyField draws a nonlinear system of two or three states, so that a student can follow a step by hand.
func toyField(t *check.Trial, states int) Field {
	a, b := t.Number(0.3, 0.9), t.Number(1.2, 1.8)
	third := ""
	if states == 3 {
		third = ", x[1] − x[2]"
	}
	t.Given("F(x, current)", fmt.Sprintf("[current − %g·x[0]·x[1], %g·x[0] − x[1]%s]", a, b, third))
	return func(x []float64, current float64) []float64 {
		return []float64{current - a*x[0]*x[1], b*x[0] - x[1], x[1] - x[len(x)-1]}[:len(x)]
	}
}

type stepFunc = func(F Field, x []float64, current, dt float64) []float64

// stepWith returns a Runge–Kutta step whose slope j+1 is taken reach[j]·dt along slope j.
func stepWith(reach [3]float64, weights [4]float64) stepFunc {
	return func(F Field, x []float64, current, dt float64) []float64 {
		slope := F(x, current)
		next := moved(x, dt*weights[0], slope)
		for j := range reach {
			slope = F(moved(x, dt*reach[j], slope), current)
			next = moved(next, dt*weights[j+1], slope)
		}
		return next
	}
}

var (
	rk4Reach   = [3]float64{0.5, 0.5, 1}
	rk4Weights = [4]float64{1.0 / 6, 2.0 / 6, 2.0 / 6, 1.0 / 6}
)

// Rk4Step is the exercise on the Runge–Kutta step.
var Rk4Step = check.New(check.Spec[stepFunc]{
	Call: "rk4Step(F, x, current, dt)",
	Ours: rk4Step,
	Trial: func(t *check.Trial, step stepFunc) {
		states := 2 + t.Round%2
		F, x := toyField(t, states), t.Numbers(states, 0.5, 2)
		current, dt := t.Number(2, 4), t.Number(0.2, 0.5)
		t.Given("x", x)
		t.Given("current", current)
		t.Given("dt", dt)
		t.Got("next", step(F, x, current, dt))
	},
	Mistakes: []check.Mistake[stepFunc]{
		{
			Says: "k4 is taken half a step ahead, and belongs a whole step ahead.",
			Func: stepWith([3]float64{0.5, 0.5, 0.5}, rk4Weights),
		},
		{
			Says: "k2 and k3 are taken a whole step ahead, and belong half a step ahead.",
			Func: stepWith([3]float64{1, 1, 1}, rk4Weights),
		},
		{
			Says: "the two middle slopes count once, and should count twice.",
			Func: stepWith(rk4Reach, [4]float64{1.0 / 6, 1.0 / 6, 1.0 / 6, 1.0 / 6}),
		},
		{
			Says: "all four slopes are taken at x itself, which makes this Euler's step.",
			Func: stepWith([3]float64{}, rk4Weights),
		},
	},
	Hint: "each trial state starts from x itself, and moves along the slope that was found just before it.",
})

type reinjectFunc = func(F Field, x0 []float64, data Recording, M int) []float64

// Reinject is the exercise on the re-injected run.
var Reinject = check.New(check.Spec[reinjectFunc]{
	Call: "reinject(F, x0, data, M)",
	Ours: reinject,
	Trial: func(t *check.Trial, reinject reinjectFunc) {
		states, samples := 2+t.Round%2, 4+t.Round+t.Round/2
		M := []int{2, 3, 1, 4, samples + 2, 3}[t.Round]
		F, x0 := toyField(t, states), t.Numbers(states, 0.5, 1)
		data := Recording{Dt: t.Number(0.1, 0.2), Current: t.Numbers(samples, 1, 4)}
		data.Voltage = t.Numbers(samples, 1.2, 3)
		t.Given("x0", x0)
		t.Given("data", data)
		t.Given("M", M)
		t.Got("r", reinject(F, x0, data, M))
	},
	Mistakes: []check.Mistake[reinjectFunc]{
		{
			Says: "the voltage is replaced before the residual is taken, so the residual there is always 0.",
			Func: func(F Field, x0 []float64, data Recording, M int) []float64 {
				r := reinject(F, x0, data, M)
				for i := M; i < len(r); i += M {
					r[i] = 0
				}
				return r
			},
		},
		{
			Says: "the voltage is replaced at sample 0 too, where the run should start from x0 as it is.",
			Func: func(F Field, x0 []float64, data Recording, M int) []float64 {
				r := reinject(F, slices.Concat(data.Voltage[:1], x0[1:]), data, M)
				r[0] = x0[0] - data.Voltage[0]
				return r
			},
		},
		{
			Says: "the measured voltage never enters the state, so the model runs free.",
			Func: func(F Field, x0 []float64, data Recording, _ int) []float64 {
				return reinject(F, x0, data, len(data.Voltage))
			},
		},
		{
			Says: "the current is one sample early: the step from sample i to sample i+1 takes Current[i].",
			Func: func(F Field, x0 []float64, data Recording, M int) []float64 {
				data.Current = slices.Concat(data.Current[1:], []float64{0})
				return reinject(F, x0, data, M)
			},
		},
	},
	Hint: "three things happen at a sample, and their order matters. Only element 0 of the state is ever replaced.",
	Uses: []string{"rk4Step"},
})

type growFunc = func(fit Fit, guess []float64, samples, factor int) []Stage

// GrowBlocks is the exercise on the loop that lengthens the blocks.
var GrowBlocks = check.New(check.Spec[growFunc]{
	Call: "growBlocks(fit, guess, samples, factor)",
	Ours: growBlocks,
	Trial: func(t *check.Trial, grow growFunc) {
		factor := []int{3, 4, 2, 3, 5, 4}[t.Round]
		exact := 2 * factor * factor // A block size that the loop reaches.
		samples := []int{7 + t.IntN(10), 40 + t.IntN(400), exact, exact + 1, 2, 500 + t.IntN(3000)}[t.Round]
		guess := t.Numbers(2, 2, 9)
		t.Given("fit(p, M)", "[p[0] + M, p[1] / 2]")
		t.Given("guess", guess)
		t.Given("samples", samples)
		t.Given("factor", factor)
		fit := func(p []float64, M int) []float64 { return []float64{p[0] + float64(M), p[1] / 2} }
		t.Got("stages", grow(fit, guess, samples, factor))
	},
	Mistakes: []check.Mistake[growFunc]{
		{
			Says: "every stage starts from the guess, and should start from the stage before.",
			Func: func(fit Fit, guess []float64, samples, factor int) []Stage {
				return growBlocks(func(_ []float64, M int) []float64 { return fit(guess, M) }, guess, samples, factor)
			},
		},
		{
			Says: "the loop ends one stage early, so the model never runs free.",
			Func: func(fit Fit, guess []float64, samples, factor int) []Stage {
				stages := growBlocks(fit, guess, samples, factor)
				return stages[:len(stages)-1]
			},
		},
		{
			Says: "the loop goes on when M equals the number of samples, though that is already a free run.",
			Func: func(fit Fit, guess []float64, samples, factor int) []Stage {
				return growBlocks(fit, guess, samples+1, factor)
			},
		},
	},
	Hint: "decide whether to stop after a stage has been fitted and stored, not before.",
})
