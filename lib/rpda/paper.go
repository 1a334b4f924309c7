package rpda

// This file is the method of Wells, Taylor, Morris and Nogaret, "Inferring the dynamics of ionic currents from
// recursive piecewise data assimilation of approximate neuron models", PRX Life 2, 023007 (2024), Sec. II.
//
//	x₁, …, x_L   x        the state: x[0] is the voltage in mV, and the rest are the gates
//	F            F        the state's rate of change, per ms (Eq. 3)
//	p            p        the unknowns: the parameters, and whatever is unknown of x(0)
//	V_mem(tᵢ)    vmem[i]  the measured voltage in mV, for i = 0, …, N; N is even
//	I_inj(tᵢ)    iinj[i]  the injected current
//	Δt           dt       the time between samples, ms
//	M, M₀        M, M0    the samples in a block, and in the first blocks; both are even
//
// Three things are simpler than in the paper. Its solver, IPOPT, takes the state at every sample as an unknown,
// whereas we solve Eq. 6 step by step and search over p alone. Only p is bounded. The control x_{L+1}, which pulls
// the voltage towards the data in Eq. 3 and adds to the cost in Eq. 1, is zero.

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// PaperField is F of Eqs. 2 and 3: it returns dx/dt in state x, under an injected current.
type PaperField func(x []float64, iinj float64) []float64

// PaperStep solves Eq. 6 for the states xa and xb, one and two samples after x. iinj holds the three currents.
//
//	xb = x + Δt (F(x) + 4 F(xa) + F(xb)) / 3       Simpson's rule
//	xa = (x + xb) / 2 + Δt (F(x) − F(xb)) / 4      Hermite's interpolation
//
// Both states stand on both sides, so Newton's method finds them. If it fails, they are NaN.
func PaperStep(F PaperField, x, iinj []float64, dt float64) (xa, xb []float64) {
	L := len(x)
	f := F(x, iinj[0])
	mismatch := func(dst, states []float64) { // The left sides less the right sides.
		xa, xb := states[:L], states[L:]
		fa, fb := F(xa, iinj[1]), F(xb, iinj[2])
		for l := range L {
			simpson := x[l] + dt*(f[l]+4*fa[l]+fb[l])/3
			hermite := (x[l]+xb[l])/2 + dt*(f[l]-fb[l])/4
			dst[l], dst[L+l] = xa[l]-hermite, xb[l]-simpson
		}
	}
	states := slices.Concat(x, x)
	r, J := make([]float64, 2*L), mat.NewDense(2*L, 2*L, nil)
	for range 30 {
		mismatch(r, states)
		if floats.Norm(r, 1) < 1e-11 {
			return states[:L], states[L:]
		}
		fd.Jacobian(J, mismatch, states, &fd.JacobianSettings{OriginValue: r})
		var excess mat.VecDense
		if excess.SolveVec(J, mat.NewVecDense(2*L, r)) != nil {
			break
		}
		floats.Sub(states, excess.RawVector().Data)
	}
	failed := slices.Repeat([]float64{math.NaN()}, L)
	return failed, failed
}

// PaperRun returns the model's voltage at every sample, with the data re-injected every M samples (Fig. 1b).
// step takes the state x at sample i to the next two samples, as [PaperStep] does. With M > N the model runs free.
// It always starts from vmem[0], whatever x0[0] is. At a later re-injection it returns the voltage that is replaced.
//
// The paper counts the blocks from t₀, t_{M−1}, t_{2M−1}, …; we use t₀, t_M, t_{2M}, …, where a step begins.
func PaperRun(step func(x []float64, i int) (xa, xb []float64), x0, vmem []float64, M int) []float64 {
	x := slices.Clone(x0)
	voltage := []float64{vmem[0]}
	for i := 0; i+2 < len(vmem); i += 2 {
		if i%M == 0 {
			x[0] = vmem[i] // Re-injection. The gates were not measured, so they carry on.
		}
		xa, xb := step(x, i)
		voltage = append(voltage, xa[0], xb[0])
		x = xb
	}
	return voltage
}

// PaperCost is Eq. 1, in mV²: c = ½ Σ (x₁(tᵢ) − V_mem(tᵢ))².
func PaperCost(voltage, vmem []float64) float64 {
	c := 0.0
	for i := range vmem {
		c += (voltage[i] - vmem[i]) * (voltage[i] - vmem[i]) / 2
	}
	return c
}

// PaperMove returns the Levenberg–Marquardt move d of the unknowns, for residuals r = x₁ − V_mem and their
// Jacobian J = ∂r/∂p (not the current J of Eq. 3). A small λ jumps to the minimum of the linearised cost; a large
// one creeps downhill.
//
//	(JᵀJ + λ diag(JᵀJ)) d = −Jᵀr
func PaperMove(J mat.Matrix, r []float64, lambda float64) ([]float64, error) {
	var curvature mat.Dense
	curvature.Mul(J.T(), J)
	for k := range curvature.RawMatrix().Rows {
		curvature.Set(k, k, (1+lambda)*curvature.At(k, k))
	}
	var downhill, d mat.VecDense
	downhill.MulVec(J.T(), mat.NewVecDense(len(r), r))
	downhill.ScaleVec(-1, &downhill)
	err := d.SolveVec(&curvature, &downhill)
	return d.RawVector().Data, err
}

// PaperMinimize returns the unknowns, from low to high (Eq. 4), that bring run(p) closest to vmem, and their cost.
// It goes downhill from p, so the minimum that it finds may be a false one. It stands in for IPOPT.
func PaperMinimize(run func(p []float64) []float64, vmem, p, low, high []float64) ([]float64, float64) {
	voltage := run(p)
	J := mat.NewDense(len(vmem), len(p), nil)
	lambda := 1e-3
	for range 100 {
		differences := &fd.JacobianSettings{OriginValue: voltage, Step: 1e-6}
		fd.Jacobian(J, func(dst, p []float64) { copy(dst, run(p)) }, p, differences)
		r := floats.SubTo(make([]float64, len(vmem)), voltage, vmem)
		d, err := PaperMove(J, r, lambda)
		if err != nil { // Some unknown has no effect on the voltage.
			break
		}
		next := make([]float64, len(p))
		for k := range p {
			next[k] = min(max(p[k]+d[k], low[k]), high[k])
		}
		if floats.EqualApprox(next, p, 1e-5) { // The search has come to rest.
			break
		}
		if trial := run(next); PaperCost(trial, vmem) < PaperCost(voltage, vmem) {
			p, voltage = next, trial
			lambda /= 10
		} else {
			lambda *= 10
		}
	}
	return p, PaperCost(voltage, vmem)
}

// PaperRecursion is the flowchart of Fig. 1a. It fits with blocks of M = M₀, M₀ + 2, … samples, each time from
// the last estimate, and ends with a free run. After a false start it returns to the guess, with the next M₀.
// A false start is a call of fit, which searches from p with blocks of M, that reports no convergence.
// The paper sets no limit on M₀, and needed 6.
func PaperRecursion(fit func(p []float64, M int) ([]float64, bool), guess []float64, N int) ([]float64, error) {
	for M0 := 2; M0 <= 10; M0 += 2 {
		p, converged := guess, true
		for M := M0; converged; M += 2 {
			p, converged = fit(p, M)
			if converged && M > N {
				return p, nil
			}
		}
	}
	return nil, errors.New("the search made a false start from every M₀ up to 10")
}

// PaperProblem is a model, and the recording that it is to explain.
type PaperProblem struct {
	Model      func(p []float64) (F PaperField, x0 []float64) // The equations and the initial state, given p.
	Low, High  []float64                                      // The range of each unknown (Eq. 5).
	Vmem, Iinj []float64                                      // N + 1 samples each.
	Dt         float64                                        // ms.
	// Tolerance is the RMS misfit, in mV, above which a fit has not converged. The paper does not give its test.
	Tolerance float64
}

// PaperFit is the whole method: it estimates the unknowns from a first guess. It suits a few unknowns and
// some hundreds of samples; for more, use [Fit].
func PaperFit(problem PaperProblem, guess []float64) ([]float64, error) {
	vmem, iinj := problem.Vmem, problem.Iinj
	if len(vmem) < 3 || len(vmem)%2 == 0 || len(iinj) != len(vmem) {
		return nil, errors.New("the voltage and the current need the same odd number of samples, at least 3")
	}
	fit := func(p []float64, M int) ([]float64, bool) {
		run := func(p []float64) []float64 {
			F, x0 := problem.Model(p)
			step := func(x []float64, i int) (xa, xb []float64) { return PaperStep(F, x, iinj[i:i+3], problem.Dt) }
			return PaperRun(step, x0, vmem, M)
		}
		p, c := PaperMinimize(run, vmem, p, problem.Low, problem.High)
		rms := math.Sqrt(2 * c / float64(len(vmem)))
		return p, rms <= problem.Tolerance
	}
	return PaperRecursion(fit, guess, len(vmem)-1)
}
