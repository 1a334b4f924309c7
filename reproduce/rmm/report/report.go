// Package report turns the experiments on Burghi et al. (2025) into figures,
// tables and claims. Items lists them. It does not link GoMLX.
package report

import (
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/rmm"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	paper "neurofit/reproduce/rmm"
)

func mean(values []float64) float64 { return stat.Mean(values, nil) }

func twoDecimals(x float64) string { return strconv.FormatFloat(x, 'f', 2, 64) }

// dataLabel says what a figure's data are.
func dataLabel(source paper.Source) string {
	switch {
	case source.Simulated():
		return "simulated circuit"
	case source.Authors:
		return "crab recordings"
	}
	return "your recording"
}

// dataSentence says in a caption what the data are.
func dataSentence(source paper.Source) string {
	switch {
	case source.Simulated():
		return "A simulated circuit, which stands in for the crab's."
	case source.Authors:
		return "The authors' recordings of two crab neurons."
	}
	return "Your own recording of two cells."
}

// title names a sweep's figure, and says how far the training was reduced.
func (r Results) title(name string, points []paper.Variant) string {
	repeats := each.Of(points, func(v paper.Variant) int { return len(r.of(v)) })
	seeds := ledger.Counted(slices.Max(repeats), "seed")
	if slices.Min(repeats) < slices.Max(repeats) {
		seeds = fmt.Sprint(slices.Min(repeats), " or ", seeds)
	}
	title := fmt.Sprintf("%s: %s, %s", name, r.label(), seeds)
	if size := points[0].Size(r.Study.Scale); size.Thinning > 1 {
		title += fmt.Sprintf(", 1/%d of the samples per epoch", size.Thinning)
	}
	return title
}

// describe names a variant in figures and tables.
func describe(v paper.Variant) string {
	switch {
	case v.Noise > 0:
		level := v.Noise
		v.Noise = 0
		return fmt.Sprintf("%s, noise of %g mV", describe(v), level)
	case v.Regulariser > 0:
		rho := v.Regulariser
		v.Regulariser = 0
		return fmt.Sprintf("%s, ρ = %g", describe(v), rho)
	case v.Refined() && v.Prior:
		return "refined TF, prior"
	case v.Refined():
		return "refined TF"
	case v.Prior:
		return "TF with the prior"
	case v.Training == rmm.MultipleShooting:
		return fmt.Sprintf("MS, s = %d", v.Shot)
	case v.Training == rmm.GeneralisedForcing:
		return fmt.Sprintf("GTF, γ = %g", v.Gain)
	case v.Ordered:
		return fmt.Sprintf("TF, K = %d, in order", v.Batches)
	}
	return fmt.Sprintf("TF, K = %d, shuffled", v.Batches)
}
