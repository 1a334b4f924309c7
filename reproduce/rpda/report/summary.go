package report

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"neurofit/lib/neuron/compartment"
	method "neurofit/lib/rpda"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/rpda"
)

// summary is the spread of some parameter vectors. With too few, its values are NaN.
type summary struct {
	group
	mean            []float64
	errors, spreads []float64 // Of the means, and the SDs over the means, in percent.
	spreadsInRange  []float64 // The SDs over the ranges, in percent, as in the paper's Table II.
	byRange, byMean covariance
}

// covariance is that of parameters which were each divided by something of their own unit.
type covariance struct {
	matrix      *mat.SymDense
	eigenvalues []float64 // Largest first.
}

func (g group) summarize() summary {
	n := len(g.truth)
	models := rpda.Ensemble(g.results)
	spread, err := models.Spread()
	if err != nil {
		unknown := slices.Repeat([]float64{math.NaN()}, n*n)
		row := unknown[:n]
		neither := covariance{matrix: mat.NewSymDense(n, unknown), eigenvalues: row}
		return summary{
			group: g, mean: row, errors: row, spreads: row, spreadsInRange: row, byRange: neither, byMean: neither,
		}
	}
	return summary{
		group:          g,
		mean:           spread.Mean,
		errors:         percentErrors(spread.Mean, g.truth),
		spreads:        each.Upto(n, func(k int) float64 { return percentOf(spread.Deviation[k], spread.Mean[k]) }),
		spreadsInRange: each.Upto(n, func(k int) float64 { return percentOf(spread.Deviation[k], width(g.truth[k])) }),
		byRange:        scaleByRange(spread, models[0].Description.Parameters()),
		byMean:         covariance{matrix: spread.Covariance, eigenvalues: spread.Eigenvalues},
	}
}

// converged summarises the fits of g that have converged.
func (g group) converged() summary {
	g.results = rpda.Converged(g.results)
	return g.summarize()
}

// percentOf is 0 for a parameter that stays at 0.
func percentOf(part, whole float64) float64 {
	if part == 0 {
		return 0
	}
	return 100 * part / math.Abs(whole)
}

// width returns that of a parameter's range.
func width(p compartment.Parameter) float64 { return p.Max - p.Min }

// scaleByRange turns a spread's covariance, of the parameters over their means, into that of them over their ranges.
func scaleByRange(spread method.Spread, parameters []compartment.Parameter) covariance {
	n := len(parameters)
	factors := each.Upto(n, func(k int) float64 { return spread.Mean[k] / width(parameters[k]) })
	matrix := mat.NewSymDense(n, nil)
	for j := range n {
		for k := range j + 1 {
			matrix.SetSym(j, k, spread.Covariance.At(j, k)*factors[j]*factors[k])
		}
	}
	var svd mat.SVD // A covariance's singular values are its eigenvalues, and come largest first.
	if !svd.Factorize(matrix, mat.SVDNone) {
		return covariance{matrix: matrix, eigenvalues: slices.Repeat([]float64{math.NaN()}, n)}
	}
	return covariance{matrix: matrix, eigenvalues: svd.Values(nil)}
}
