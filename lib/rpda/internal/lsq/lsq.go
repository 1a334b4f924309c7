// Package lsq minimises a sum of squares over the unit cube by the
// Levenberg-Marquardt method, with an optional barrier at the faces.
package lsq

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"neurofit/internal/num"
)

const (
	longestStep = 0.2   // In any one unknown.
	margin      = 0.001 // The barrier is infinite this far outside the cube.
	mostTries   = 12    // Of ever shorter steps, per Jacobian.
)

// Problem is a vector of residuals r(x) with Jacobian J.
type Problem interface {
	// Len returns the number of residuals.
	Len() int
	// Residuals stores r(x) in dst and reports whether it exists.
	Residuals(dst, x []float64) bool
	// Linearize is Residuals, and also stores JᵀJ in gram.
	Linearize(dst, x []float64, gram *mat.SymDense) bool
	// Gradient stores Jᵀ·residuals in dst, for the J of the last Linearize.
	Gradient(dst, residuals []float64)
}

// Settings tunes Minimize.
type Settings struct {
	// Barrier is κ in the objective c − (κc̄/8) Σ ln[(x + m)(1 + m − x)], where
	// c = ½Σr² and c̄ is c at the start of the iteration. The pull towards the
	// centre thus fades as the fit improves.
	Barrier    float64
	Tolerance  float64 // Stop after two successive gains below this share of c.
	Iterations int     // The most Jacobians to compute.
}

// Result says where a minimisation ended.
type Result struct {
	Cost       float64 // ½Σr²; +Inf if the residuals do not exist at the start.
	Iterations int
}

// search is the state of one minimisation.
type search struct {
	problem   Problem
	x         []float64
	residuals []float64 // At x, and then at each trial.

	cost         float64       // c = ½Σr².
	costGradient []float64     // Jᵀr.
	gram         *mat.SymDense // JᵀJ, which stands in for the Hessian of c.

	barrierWeight float64       // κc̄/8.
	objective     float64       // c plus the barrier.
	gradient      []float64     // Of the objective.
	hessian       *mat.SymDense // Likewise.

	damping float64 // λ: each step is solved with λc added to the Hessian's diagonal.
}

// Minimize improves x in place.
func Minimize(ctx context.Context, problem Problem, x []float64, settings Settings) (Result, error) {
	n := len(x)
	s := search{
		problem:      problem,
		x:            x,
		residuals:    make([]float64, problem.Len()),
		cost:         math.Inf(1),
		costGradient: make([]float64, n),
		gram:         mat.NewSymDense(n, nil),
		gradient:     make([]float64, n),
		hessian:      mat.NewSymDense(n, nil),
		damping:      1,
	}
	iterations := 0
	smallGains := 0 // In a row.
	for smallGains < 2 && iterations < settings.Iterations && ctx.Err() == nil {
		iterations++
		if !s.linearize(settings.Barrier) {
			break
		}
		gain := s.improve(ctx)
		worthwhile := settings.Tolerance * s.cost
		switch {
		case gain >= worthwhile:
			smallGains = 0
		case gain == 0 || s.damping < 1 && gain < worthwhile/3:
			smallGains = 2 // Even a barely damped step gained next to nothing.
		default:
			smallGains++
		}
	}
	return Result{Cost: s.cost, Iterations: iterations}, ctx.Err()
}

func halfSquares(residuals []float64) float64 { return floats.Dot(residuals, residuals) / 2 }

// linearize builds the quadratic model of the objective at x.
func (s *search) linearize(barrier float64) bool {
	if !s.problem.Linearize(s.residuals, s.x, s.gram) {
		return false
	}
	s.cost = halfSquares(s.residuals)
	s.barrierWeight = barrier * s.cost / 8
	s.objective = s.cost + s.barrier(s.x)
	s.problem.Gradient(s.costGradient, s.residuals)
	s.hessian.CopySym(s.gram)
	for i, x := range s.x {
		below, above := 1/(x+margin), 1/(1+margin-x)
		s.gradient[i] = s.costGradient[i] + s.barrierWeight*(above-below)
		s.hessian.SetSym(i, i, s.gram.At(i, i)+s.barrierWeight*(below*below+above*above))
	}
	return s.cost > 0 && num.Finite(mat.Trace(s.gram))
}

func (s *search) barrier(x []float64) float64 {
	sum := 0.0
	for _, value := range x {
		sum -= math.Log((value + margin) * (1 + margin - value))
	}
	return s.barrierWeight * sum
}

// trial is a candidate for the next x.
type trial struct {
	x               []float64
	cost, objective float64
}

func (s *search) try(step []float64) trial {
	t := trial{x: make([]float64, len(step)), cost: math.Inf(1)}
	for i := range step {
		t.x[i] = min(max(s.x[i]+step[i], 0), 1)
	}
	if s.problem.Residuals(s.residuals, t.x) {
		t.cost = halfSquares(s.residuals)
	}
	t.objective = t.cost + s.barrier(t.x)
	return t
}

// improve moves x to a better point and returns the gain, or 0 if it finds none.
// The damping follows Nielsen's rule.
func (s *search) improve(ctx context.Context) float64 {
	for growth := 2.0; growth <= 1<<mostTries && ctx.Err() == nil; growth *= 2 {
		box, solved := solveBox(s.hessian, s.damping*s.cost, s.gradient, s.x)
		predicted := s.predictedGain(box.step)
		if solved && predicted > 0 {
			if predicted < 1e-12*s.cost { // Rounding would swamp it.
				return 0
			}
			best := s.try(box.step)
			fellShort := s.objective-best.objective < 0.75*predicted
			if fellShort && !math.IsInf(best.cost, 1) {
				best = s.bend(box, best)
			}
			gain := s.objective - best.objective
			if ratio := gain / predicted; ratio > 0.001 {
				// The closer the gain came to the prediction, the less the next step is damped.
				quality := 2*ratio - 1
				s.damping *= max(0.2, 1-quality*quality*quality)
				copy(s.x, best.x)
				s.cost = best.cost
				return gain
			}
		}
		s.damping *= growth
	}
	return 0
}

// predictedGain returns −g·d − ½dᵀHd, the fall of the quadratic model over a step d.
func (s *search) predictedGain(step []float64) float64 {
	d := mat.NewVecDense(len(step), step)
	return -floats.Dot(s.gradient, step) - mat.Inner(d, s.hessian, d)/2
}

// bend corrects a step d for the curvature that its trial revealed, by solving
// the same system for −Jᵀ(r(x + d) − r − Jd). This follows curved valleys.
func (s *search) bend(box boxSolution, straight trial) trial {
	n := len(s.x)
	term := make([]float64, n)
	pull := slices.Clone(s.costGradient) // Jᵀr
	mat.NewVecDense(n, term).MulVec(s.gram, mat.NewVecDense(n, box.step))
	floats.Add(pull, term) // + JᵀJd
	s.problem.Gradient(term, s.residuals)
	floats.Sub(pull, term) // − Jᵀr(x + d)
	correction := box.solveFree(pull)
	if !(floats.Norm(correction, 2) < floats.Norm(box.step, 2)) {
		return straight
	}
	floats.Add(correction, box.step)
	if bent := s.try(correction); bent.objective < straight.objective {
		return bent
	}
	return straight
}
