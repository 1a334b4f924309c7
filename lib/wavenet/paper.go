package wavenet

// This file is the method of Fisco-Compte, Aquilué-Llorens, Roqueiro, Fossas and Guillamon (2024), "Empirical
// modeling and prediction of neuronal dynamics", Biological Cybernetics, Sec. 2.1. Read it from top to bottom.
//
//	φ    Spline.at        N_S  Frame.Displaced    g(x)  PaperRow        γ  PaperPenalty
//	φₖ   Frame.Scaling    N_R  Frame.Levels       G     PaperMatrix     σ  PaperWeights
//	ψₖ   Frame.Wavelet    J    Frame.Wavelons     f     PaperNetwork    μ  mu
//
// A Frame holds three choices: a Spline, whose degree p is 2 or 3, N_S and N_R. A Range runs from Lo to Hi.
// An input x is the states and then the current, and its output y is the states one step later. Where the paper and
// its authors' code differ, this follows the code, which gives the published numbers, and says so.

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/combin"
)

// at returns the scaling function φ(u), a B-spline of degree p: a bump on 0 < u < p+1. For p = 2 this is eq. 7.
//
//	φ(u) = (1/p!) Σₙ (−1)ⁿ C(p+1, n) (u − n)ᵖ, over 0 ≤ n < u
func (s Spline) at(u float64) float64 {
	p := s.degree()
	u = min(u, float64(p+1)-u) // The bump is symmetric, and its left half has fewer terms to cancel.
	sum := 0.0
	for n := 0; float64(n) < u; n++ {
		sum += signedBinomial(p+1, n) * math.Pow(u-float64(n), float64(p))
	}
	return sum / math.Gamma(float64(p+1)) // Γ(p+1) = p!
}

// signedBinomial returns (−1)ⁿ C(d, n).
func signedBinomial(d, n int) float64 {
	return math.Pow(-1, float64(n)) * float64(combin.Binomial(d, n))
}

// Scaling returns φₖ(x), a bump of width 1 that is centred on 1 − k/(N_S − 1).
//
//	φₖ(x) = φ(u), with u = (x − ½ + k/(N_S − 1))·d and d = p + 1    (eq. 8)
func (f Frame) Scaling(k int, x float64) float64 {
	d := f.Spline.degree() + 1
	return f.Spline.at((x - f.start(k)) * float64(d))
}

// start returns the x at which φₖ and ψₖ begin.
func (f Frame) start(k int) float64 { return 0.5 - float64(k)/float64(f.Displaced-1) }

// Wavelet returns the mother wavelet ψₖ(x): bumps of half the width, with alternating signs, where φₖ is.
// The printed equation has φₖ(2x − n). The authors' code doubles and shifts the u of eq. 8 instead.
//
//	ψₖ(x) = Σₙ (−1)ⁿ pₙ φ(2u − n), for n = 0 … d    (eq. 9)
func (f Frame) Wavelet(k int, x float64) float64 {
	d := f.Spline.degree() + 1
	u := (x - f.start(k)) * float64(d)
	sum := 0.0
	for n := range d + 1 {
		sum += f.Spline.tap(n) * f.Spline.at(2*u-float64(n))
	}
	return sum
}

// tap returns (−1)ⁿ pₙ. The interscale coefficients of eq. 6 are pₙ = C(p+1, n)/2ᵖ for a B-spline of degree p.
// Here and below, math.Ldexp(x, r) is 2ʳx.
func (s Spline) tap(n int) float64 { return math.Ldexp(signedBinomial(s.degree()+1, n), -s.degree()) }

// scalings returns φₖ(x) for every k.
func (f Frame) scalings(x float64) (phi []float64) {
	for k := range f.Displaced {
		phi = append(phi, f.Scaling(k, x))
	}
	return phi
}

// wavelets returns the wavelets of level r: ψₖ(2ʳx − n) for every k, and n = 0 … 2ʳ−1 (eq. 10).
// The authors' code leaves out the factor 2^(r/2), and cuts no function off outside [0, 1].
func (f Frame) wavelets(r int, x float64) (psi []float64) {
	for k := range f.Displaced {
		for n := range 1 << r {
			psi = append(psi, f.Wavelet(k, math.Ldexp(x, r)-float64(n)))
		}
	}
	return psi
}

// products returns each of a times each of b.
func products(a, b []float64) (all []float64) {
	for _, left := range a {
		for _, right := range b {
			all = append(all, left*right)
		}
	}
	return all
}

// PaperRow returns g(x), the values of all J wavelons at inputs that are scaled to [0, 1]. A wavelon is a state
// itself (eq. 11), or a product of one function of each input. Their order does not matter to the fit.
func PaperRow(f Frame, x []float64) []float64 {
	smooth := []float64{1}                  // The products of scaling functions alone (eq. 13).
	detailed := make([][]float64, f.Levels) // By level, the products with at least one wavelet (eq. 14).
	for _, input := range x {
		phi := f.scalings(input)
		for r, earlier := range detailed { // A product has a wavelet already, or gets its first now.
			psi := f.wavelets(r, input)
			detailed[r] = slices.Concat(products(earlier, phi), products(earlier, psi), products(smooth, psi))
		}
		smooth = products(smooth, phi)
	}
	states := x[:len(x)-1] // The current has no linear term.
	return slices.Concat(states, smooth, slices.Concat(detailed...))
}

// PaperMatrix returns G of eq. 2. It has a row for each sample, whose inputs are in their own units.
// ranges gives, for each input, the values that are scaled to 0 and 1.
func PaperMatrix(f Frame, ranges []Range, x [][]float64) *mat.Dense {
	var rows []float64
	for _, sample := range x {
		scaled := make([]float64, len(sample))
		for i, r := range ranges {
			scaled[i] = (sample[i] - r.Lo) / (r.Hi - r.Lo)
		}
		rows = append(rows, PaperRow(f, scaled)...)
	}
	return mat.NewDense(len(x), len(rows)/len(x), rows)
}

// PaperPenalty returns γ = μ λ, where λ is the largest eigenvalue of gram = GᵀG (below eq. 4).
// The paper takes μ = 2·10⁻¹⁶ (Sec. 2.1.5).
func PaperPenalty(gram *mat.SymDense, mu float64) (float64, error) {
	var eigen mat.EigenSym
	if !eigen.Factorize(gram, false) {
		return 0, errors.New("GᵀG has no eigenvalues; check that the inputs are finite")
	}
	return mu * slices.Max(eigen.Values(nil)), nil
}

// PaperWeights returns the σ that minimises |y − Gσ|² + γ|σ|² (eq. 4), given gram = GᵀG and target = Gᵀy.
//
//	(GᵀG + γI) σ = Gᵀy    (eq. 5)
func PaperWeights(gram, target mat.Matrix, gamma float64) (*mat.Dense, error) {
	penalised := mat.DenseCopyOf(gram)
	for j := range penalised.RawMatrix().Rows {
		penalised.Set(j, j, penalised.At(j, j)+gamma)
	}
	var sigma mat.Dense
	err := sigma.Solve(penalised, target)
	if condition, ok := errors.AsType[mat.Condition](err); ok && !math.IsInf(float64(condition), 0) {
		err = nil // The paper's μ leaves the system nearly singular. Rounding then moves σ, but hardly Gσ.
	}
	return &sigma, err
}

// PaperNetwork is the function f(x) = g(x) σ of eq. 1, with everything that is needed to evaluate it.
type PaperNetwork struct {
	Frame   Frame
	Ranges  []Range    // For each input, the values that are scaled to 0 and 1.
	Weights *mat.Dense // σ, with a row for each wavelon and a column for each output (eq. 15).
}

// FreeRun returns the states at each sample of the current, starting from start. The network sees only the current
// and its own outputs (Sec. 2.1.1). In Paradigm I the outputs replace all the states. In Paradigm II the states
// are (vₘ, vₘ₋₁, …): the one output, vₘ₊₁, goes in front of them, and the oldest is dropped.
func (n PaperNetwork) FreeRun(start, current []float64) (states [][]float64) {
	state := start
	for _, now := range current {
		states = append(states, state)
		x := slices.Concat(state, []float64{now})
		var y mat.Dense
		y.Mul(PaperMatrix(n.Frame, n.Ranges, [][]float64{x}), n.Weights) // Eq. 1.
		state = slices.Concat(y.RawRowView(0), state)[:len(state)]
	}
	return states
}

// PaperLags returns the samples of Paradigm II: x is vₘ, the q voltages before it and Iₘ, and y is vₘ₊₁ (Sec. 2.1.1).
func PaperLags(voltage, current []float64, q int) (x, y [][]float64) {
	for m := q; m+1 < len(voltage); m++ {
		recent := slices.Clone(voltage[m-q : m+1])
		slices.Reverse(recent)
		x = append(x, append(recent, current[m]))
		y = append(y, []float64{voltage[m+1]})
	}
	return x, y
}

// PaperFit trains a network on one or more samples. It stores G, so it suits thousands of them; a Trainer gives the
// same network from millions. Like gonum, it panics if the lengths do not match.
func PaperFit(f Frame, ranges []Range, x, y [][]float64, mu float64) (PaperNetwork, error) {
	g := PaperMatrix(f, ranges, x)
	outputs := mat.NewDense(len(y), len(y[0]), slices.Concat(y...))
	var gram mat.SymDense
	var target mat.Dense
	gram.SymOuterK(1, g.T())   // GᵀG, which is the sum of gᵀg over the rows g.
	target.Mul(g.T(), outputs) // Gᵀy.
	gamma, err := PaperPenalty(&gram, mu)
	if err != nil {
		return PaperNetwork{}, err
	}
	sigma, err := PaperWeights(&gram, &target, gamma)
	return PaperNetwork{Frame: f, Ranges: ranges, Weights: sigma}, err
}
