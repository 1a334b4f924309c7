// Package report turns the experiments on Burghi et al. (2025) into figures,
// tables and claims. Items lists them. It does not link GoMLX.
package report

import (
	"fmt"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/rmm"
	"neurofit/reproduce/internal/each"
	paper "neurofit/reproduce/rmm"
)

func mean(values []float64) float64 { return stat.Mean(values, nil) }

func twoDecimals(x float64) string { return strconv.FormatFloat(x, 'f', 2, 64) }

// sweep lists the paper's variants of a training method, without the prior.
func sweep(training rmm.Training) []paper.Variant {
	return each.Where(paper.Variants(), func(v paper.Variant) bool {
		return v.Training == training && !v.Prior && !v.Refined()
	})
}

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

// title names a sweep's figure, and says how far the training was reduced.
func (r Results) title(name string, training rmm.Training) string {
	size := sweep(training)[0].Size(r.Study.Scale)
	title := fmt.Sprintf("%s: %s, %d seed(s)", name, dataLabel(r.Study.Source), r.Study.Repeats())
	if size.Thinning > 1 {
		title += fmt.Sprintf(", 1/%d of the samples per epoch", size.Thinning)
	}
	return title
}

// describe names a variant in figures and tables.
func describe(v paper.Variant) string {
	switch {
	case v.Untrained:
		return "untrained"
	case v.Refined() && v.Prior:
		return "refined TF, prior"
	case v.Refined():
		return "refined " + strings.ToUpper(string(v.Training))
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
