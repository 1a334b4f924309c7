package rpda

// These are our answers to the exercises. They differ from lib/rpda/paper.go, against which they are tested,
// in taking Runge–Kutta steps, in multiplying the block size, and in returning the path of a search.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"neurofit/lib/rpda"
)

// moved returns x + by·slope.
func moved(x []float64, by float64, slope []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(x)), x, by, slope)
}

func rk4Step(F Field, x []float64, current, dt float64) []float64 {
	k1 := F(x, current)
	k2 := F(moved(x, dt/2, k1), current)
	k3 := F(moved(x, dt/2, k2), current)
	k4 := F(moved(x, dt, k3), current)
	next := make([]float64, len(x))
	for l := range next {
		next[l] = x[l] + dt*(k1[l]+2*k2[l]+2*k3[l]+k4[l])/6
	}
	return next
}

func reinject(F Field, x0 []float64, data Recording, M int) []float64 {
	x := slices.Clone(x0)
	r := make([]float64, len(data.Voltage))
	for i := range r {
		r[i] = x[0] - data.Voltage[i]
		if i > 0 && i%M == 0 {
			x[0] = data.Voltage[i]
		}
		x = rk4Step(F, x, data.Current[i], data.Dt)
	}
	return r
}

func jacobian(residuals Residuals, p []float64, h float64) *mat.Dense {
	r := residuals(p)
	J := mat.NewDense(len(r), len(p), nil)
	for k := range p {
		nudged := slices.Clone(p)
		nudged[k] += h
		for i, after := range residuals(nudged) {
			J.Set(i, k, (after-r[i])/h)
		}
	}
	return J
}

// Cost returns half the sum of the squared residuals, in mV².
func Cost(r []float64) float64 { return floats.Dot(r, r) / 2 }

// RMS returns the root mean square of the residuals, in mV.
func RMS(r []float64) float64 { return math.Sqrt(2 * Cost(r) / float64(len(r))) }

// Clamp returns a copy of p in which every unknown beyond an end of its range is put on that end.
func Clamp(p, low, high []float64) []float64 {
	clamped := make([]float64, len(p))
	for k := range p {
		clamped[k] = min(max(p[k], low[k]), high[k])
	}
	return clamped
}

func minimise(residuals Residuals, p, low, high []float64, rounds int) [][]float64 {
	return rules{afterGain: 0.1, afterLoss: 10}.minimise(residuals, p, low, high, rounds)
}

// rules holds the choices of a search that students get wrong.
type rules struct {
	afterGain, afterLoss float64 // The factors on λ after a move that lowers the cost, and after one that does not.
	takesNaN             bool    // A cost that is NaN counts as lower.
}

func (rule rules) minimise(residuals Residuals, p, low, high []float64, rounds int) [][]float64 {
	path, lambda := [][]float64{p}, 1e-3
	r, J := residuals(p), jacobian(residuals, p, 1e-6)
	for range rounds {
		d, err := rpda.PaperMove(J, r, lambda)
		if err != nil {
			break
		}
		next := Clamp(moved(p, 1, d), low, high)
		if floats.EqualApprox(next, p, 1e-4) {
			break
		}
		if trial := residuals(next); Cost(trial) < Cost(r) || rule.takesNaN && math.IsNaN(Cost(trial)) {
			p, r, J = next, trial, jacobian(residuals, next, 1e-6)
			path = append(path, p)
			lambda *= rule.afterGain
		} else {
			lambda *= rule.afterLoss
		}
	}
	return path
}

// Fit searches from p with blocks of M samples, and returns a better estimate.
type Fit = func(p []float64, M int) []float64

func growBlocks(fit Fit, guess []float64, samples, factor int) []Stage {
	var stages []Stage
	for M, p := 2, guess; ; M *= factor {
		p = fit(p, M)
		stages = append(stages, Stage{M: M, P: p})
		if M >= samples {
			return stages
		}
	}
}

func standardErrors(J *mat.Dense, r []float64) ([]float64, error) {
	samples, unknowns := J.Dims()
	variance := floats.Dot(r, r) / float64(samples-unknowns)
	var curvature, inverse mat.Dense
	curvature.Mul(J.T(), J)
	if err := inverse.Inverse(&curvature); err != nil {
		return nil, err
	}
	errors := make([]float64, unknowns)
	for k := range errors {
		errors[k] = math.Sqrt(variance * inverse.At(k, k))
	}
	return errors, nil
}
