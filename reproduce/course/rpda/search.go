package rpda

// The exercises on least squares: the Jacobian, the Levenberg–Marquardt search and the standard errors.

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"neurofit/lib/rpda"
	"neurofit/reproduce/course/check"
)

// singularRound is the round of a check in which one unknown has no effect on the residuals.
const singularRound = 5

type jacobianFunc = func(residuals Residuals, p []float64, h float64) *mat.Dense

// nudgeInPlace is a wrong jacobian, which never takes a nudge back.
func nudgeInPlace(residuals Residuals, p []float64, h float64) *mat.Dense {
	r := residuals(p)
	J := mat.NewDense(len(r), len(p), nil)
	for k := range p {
		p[k] += h
		for i, after := range residuals(p) {
			J.Set(i, k, (after-r[i])/h)
		}
	}
	return J
}

// Jacobian is the exercise on forward differences.
var Jacobian = check.New(check.Spec[jacobianFunc]{
	Call: "jacobian(residuals, p, h)",
	Ours: jacobian,
	Trial: func(t *check.Trial, jacobian jacobianFunc) {
		a, p, h := t.Number(2, 5), t.Numbers(2+t.Round%2, 1.5, 4), t.Number(0.1, 0.5)
		last := len(p) - 1
		t.Given("residuals(p)", fmt.Sprintf("[%g·p[0], p[0]·p[1], p[%d]², p[1] − p[0]]", a, last))
		t.Given("p", p)
		t.Given("h", h)
		residuals := func(p []float64) []float64 {
			return []float64{a * p[0], p[0] * p[1], p[last] * p[last], p[1] - p[0]}
		}
		t.Got("J", jacobian(residuals, p, h))
	},
	Mistakes: []check.Mistake[jacobianFunc]{
		{
			Says: "the differences are not divided by h.",
			Func: func(residuals Residuals, p []float64, h float64) *mat.Dense {
				J := jacobian(residuals, p, h)
				J.Scale(h, J)
				return J
			},
		},
		{
			Says: "the matrix is transposed. It needs a row for each residual, and a column for each unknown.",
			Func: func(residuals Residuals, p []float64, h float64) *mat.Dense {
				return mat.DenseCopyOf(jacobian(residuals, p, h).T())
			},
		},
		{
			Says: "the nudges add up: an unknown is still nudged when the next one has its turn.",
			Func: func(residuals Residuals, p []float64, h float64) *mat.Dense {
				return nudgeInPlace(residuals, slices.Clone(p), h)
			},
		},
		{
			Says: "the nudges add up in p itself. Assigning a slice does not copy its elements, but slices.Clone does.",
			Func: nudgeInPlace,
		},
	},
	Hint: "column k compares two calls of residuals, whose arguments differ in element k and in no other.",
})

// linearProblem draws a Jacobian and its residuals. A heavy diagonal keeps the columns far from dependent,
// except in singularRound.
func linearProblem(t *check.Trial) (J *mat.Dense, r []float64) {
	unknowns := 2 + t.Round%2
	samples := unknowns + 2 + t.Round
	J = mat.NewDense(samples, unknowns, t.Numbers(samples*unknowns, -1, 1))
	for k := range unknowns {
		J.Set(k, k, t.Number(3, 6))
	}
	if t.Round == singularRound {
		J.SetCol(1, make([]float64, samples))
	}
	r = t.Numbers(samples, 0.5, 3)
	t.Given("J", J)
	t.Given("r", r)
	return J, r
}

// gotOrError reports a result only if it came without an error, since it has no meaning otherwise.
func gotOrError(t *check.Trial, name string, result []float64, err error) {
	if t.Round == singularRound {
		t.Require(err != nil, "it returned no error, but we expected one: a zero column leaves JᵀJ no inverse.")
		return
	}
	t.Require(err == nil, fmt.Sprintf("it returned the error %q, but we expected none.", err))
	if err == nil {
		t.Got(name, result)
	}
}

type moveFunc = func(J *mat.Dense, r []float64, lambda float64) ([]float64, error)

func dampedMove(J *mat.Dense, r []float64, lambda float64) ([]float64, error) {
	return rpda.PaperMove(J, r, lambda)
}

// DampedMove is the exercise on one Levenberg–Marquardt move.
var DampedMove = check.New(check.Spec[moveFunc]{
	Call: "dampedMove(J, r, lambda)",
	Ours: dampedMove,
	Trial: func(t *check.Trial, move moveFunc) {
		J, r := linearProblem(t)
		lambda := t.Number(0.1, 0.9)
		t.Given("lambda", lambda)
		d, err := move(J, r, lambda)
		gotOrError(t, "d", d, err)
	},
	Mistakes: []check.Mistake[moveFunc]{
		{
			Says: "the move goes uphill: the right side of the equation has a minus sign.",
			Func: func(J *mat.Dense, r []float64, lambda float64) ([]float64, error) {
				return dampedMove(J, moved(r, -2, r), lambda)
			},
		},
		{
			Says: "λ has no effect, so this is the undamped move.",
			Func: func(J *mat.Dense, r []float64, _ float64) ([]float64, error) { return dampedMove(J, r, 0) },
		},
		{
			Says: "λ itself is added to the diagonal, where λ times the diagonal's own element belongs.",
			Func: func(J *mat.Dense, r []float64, lambda float64) ([]float64, error) {
				_, unknowns := J.Dims()
				var stacked mat.Dense // Rows of √λ below J add λ to the diagonal of JᵀJ.
				stacked.Stack(J, mat.NewDiagDense(unknowns, slices.Repeat([]float64{math.Sqrt(lambda)}, unknowns)))
				return dampedMove(&stacked, slices.Concat(r, make([]float64, unknowns)), 0)
			},
		},
	},
	Hint: "build the matrix and the right side apart, and pass on the solver's error. λ changes only the diagonal.",
})

type minimiseFunc = func(residuals Residuals, p, low, high []float64, rounds int) [][]float64

// valley draws Rosenbrock's curved valley, in which an undamped move overshoots.
// In round 4 that move ends where the residuals are NaN, and in singularRound one unknown has no effect.
func valley(t *check.Trial) Residuals {
	steep, end := t.Number(4, 8), t.Number(1.2, 1.6)
	if t.Round == singularRound {
		t.Given("residuals(p)", fmt.Sprintf("[%g·p[0], %g − p[0]]", steep, end))
		return func(p []float64) []float64 { return []float64{steep * p[0], end - p[0]} }
	}
	text, floor := fmt.Sprintf("[%g·(p[1] − p[0]²), %g − p[0]]", steep, end), math.Inf(-1)
	if t.Round == 4 {
		text, floor = text+", or NaN if p[1] < −0.5", -0.5
	}
	t.Given("residuals(p)", text)
	return func(p []float64) []float64 {
		if p[1] < floor {
			return []float64{math.NaN(), math.NaN()}
		}
		return []float64{steep * (p[1] - p[0]*p[0]), end - p[0]}
	}
}

// Minimise is the exercise on the Levenberg–Marquardt loop.
var Minimise = check.New(check.Spec[minimiseFunc]{
	Call: "minimise(residuals, p, low, high, rounds)",
	Ours: minimise,
	Trial: func(t *check.Trial, minimise minimiseFunc) {
		residuals := valley(t)
		p := []float64{t.Number(-1.2, -0.8), t.Number(0.8, 1.2)}
		low, high := []float64{-9, -8}, []float64{9, 8}
		switch t.Round {
		case 0: // From here the first move succeeds.
			p = []float64{t.Number(0.9, 1.1), t.Number(2, 3)}
		case 3: // The valley's end is out of range.
			low[1], high[0] = t.Number(-0.4, -0.1), t.Number(0.5, 0.9)
		}
		rounds := []int{1, 6, 100, 9, 8, 5}[t.Round]
		t.Given("p", p)
		t.Given("low", low)
		t.Given("high", high)
		t.Given("rounds", rounds)
		t.Got("path", minimise(residuals, p, low, high, rounds))
	},
	Tolerance: 1e-5, // Differences over 10⁻⁶ magnify rounding.
	Mistakes: []check.Mistake[minimiseFunc]{
		{
			Says: "a candidate whose cost is NaN is taken. Ask whether the cost is lower, not whether it is higher.",
			Func: rules{afterGain: 0.1, afterLoss: 10, takesNaN: true}.minimise,
		},
		{
			Says: "λ never shrinks again after a success.",
			Func: rules{afterGain: 1, afterLoss: 10}.minimise,
		},
		{
			Says: "the path lacks its first point, the start.",
			Func: func(residuals Residuals, p, low, high []float64, rounds int) [][]float64 {
				return minimise(residuals, p, low, high, rounds)[1:]
			},
		},
		{
			Says: "the candidate is not kept between low and high.",
			Func: func(residuals Residuals, p, _, _ []float64, rounds int) [][]float64 {
				return minimise(residuals, p, []float64{-1e9, -1e9}, []float64{1e9, 1e9}, rounds)
			},
		},
	},
	Hint: "after a success r and J must be those of the new p. A failure, NaN included, changes λ and uses up a round.",
	Uses: []string{"jacobian", "dampedMove"},
})

type errorsFunc = func(J *mat.Dense, r []float64) ([]float64, error)

// StandardErrors is the exercise on the uncertainty of a fit.
var StandardErrors = check.New(check.Spec[errorsFunc]{
	Call: "standardErrors(J, r)",
	Ours: standardErrors,
	Trial: func(t *check.Trial, standardErrors errorsFunc) {
		errors, err := standardErrors(linearProblem(t))
		gotOrError(t, "se", errors, err)
	},
	Mistakes: []check.Mistake[errorsFunc]{
		{
			Says: "these are variances: the square root is missing.",
			Func: func(J *mat.Dense, r []float64) ([]float64, error) {
				errors, err := standardErrors(J, r)
				floats.Mul(errors, errors)
				return errors, err
			},
		},
		{
			Says: "the sum of squares is divided by N, and should be divided by N − K.",
			Func: func(J *mat.Dense, r []float64) ([]float64, error) {
				samples, unknowns := J.Dims()
				errors, err := standardErrors(J, r)
				floats.Scale(math.Sqrt(float64(samples-unknowns)/float64(samples)), errors)
				return errors, err
			},
		},
		{
			Says: "one over a diagonal element of JᵀJ is not the diagonal element of its inverse.",
			Func: func(J *mat.Dense, r []float64) ([]float64, error) {
				samples, unknowns := J.Dims()
				errors, err := standardErrors(J, r)
				for k := range errors {
					errors[k] = floats.Norm(r, 2) / math.Sqrt(float64(samples-unknowns)) / mat.Norm(J.ColView(k), 2)
				}
				return errors, err
			},
		},
	},
	Hint: "invert the whole of JᵀJ before you take its diagonal, and pass on the error of that inversion.",
})
