package rpda

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// uniformPrecision is 1/variance of a position anywhere in the unit interval.
const uniformPrecision = 12

// standardErrors returns the uncertainty of each parameter at x, as a share of
// its range: from the diagonal of (JᵀJ/σ² + prior)⁻¹ at one block size. The prior is
// the range, so a parameter that the data ignore gets 29% of its range.
func (p *problem) standardErrors(x []float64, block int) []float64 {
	precision := p.precision(x, block)
	var eigen mat.EigenSym
	finite := mat.Trace(precision) < math.Inf(1) // Sensitivities can overflow.
	if !finite || !eigen.Factorize(precision, true) {
		return slices.Repeat([]float64{math.Sqrt(1.0 / uniformPrecision)}, p.columns.Parameters)
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)

	// With eigenvalues λₖ and eigenvectors vₖ, the diagonal of the inverse is Σₖ vᵢₖ²/λₖ.
	// Only rounding can put an eigenvalue below the prior's.
	errors := make([]float64, p.columns.Parameters)
	for i := range errors {
		variance := 0.0
		for k, value := range eigen.RawValues() {
			variance += vectors.At(i, k) * vectors.At(i, k) / max(value, uniformPrecision)
		}
		errors[i] = math.Sqrt(variance)
	}
	return errors
}

// precision returns JᵀJ/σ² + prior at x.
func (p *problem) precision(x []float64, block int) *mat.SymDense {
	freeVariance := effectiveVariance(p.misfit(x, freeRun))
	p.block = block
	residuals := make([]float64, p.Len())
	precision := mat.NewSymDense(len(x), nil)
	if p.Linearize(residuals, x, precision) {
		// Re-injected noise is amplified by spikes, and a free run amplifies the
		// error of the steps. So σ² is taken from the smaller of the two residuals.
		variance := min(freeVariance, effectiveVariance(residuals))
		precision.ScaleSym(1/variance, precision)
	}
	for i := range x {
		precision.SetSym(i, i, precision.At(i, i)+uniformPrecision)
	}
	return precision
}

// effectiveVariance returns the variance of white noise that would be as
// misleading as these residuals. Those of a wrong model are smooth, and so
// count as far fewer independent samples: one in (1 + ρ)/(1 − ρ), where ρ is
// the correlation between neighbours.
func effectiveVariance(residuals []float64) float64 {
	const (
		fewestIndependent = 50    // Samples.
		smallestVariance  = 1e-12 // mV².
	)
	if residuals == nil {
		return math.Inf(1)
	}
	n := float64(len(residuals))
	squares := floats.Dot(residuals, residuals)
	if squares < smallestVariance*n {
		return smallestVariance
	}
	neighbours := floats.Dot(residuals[1:], residuals[:len(residuals)-1])
	correlation := max(neighbours/squares, 0)
	samplesPerIndependent := min((1+correlation)/(1-correlation), n/fewestIndependent)
	return squares / n * samplesPerIndependent
}
