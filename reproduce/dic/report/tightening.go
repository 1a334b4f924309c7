package report

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/dic/dataset"
	"neurofit/lib/spike"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
)

// spreadRatio returns the geometric mean, over the descriptors that vary in
// both populations, of the ratio of their standard deviations.
func spreadRatio(over, under []dataset.Row) float64 {
	var ratios []float64
	for _, d := range commonest(under).Descriptors() {
		ratio := stat.StdDev(measured(over, d), nil) / stat.StdDev(measured(under, d), nil)
		if ratio > 0 && !math.IsInf(ratio, 1) {
			ratios = append(ratios, ratio)
		}
	}
	if len(ratios) == 0 { // They share no class, so neither is the tighter.
		return 1
	}
	return stat.GeometricMean(ratios, nil)
}

// tightening is below 1 where iterating leaves a population's firing less varied than the linear method does.
func tightening(c dic.Compensated) float64 { return spreadRatio(c.Iterated, c.Linear) }

// firingDistance returns the mean relative difference between the descriptors of neurons in the same places of two
// populations. A difference counts as 1 at most, which is also that of another class.
func firingDistance(rows, wanted []dataset.Row) float64 {
	var differences []float64
	for i := range rows {
		got, want := spike.Describe(rows[i].Clean), spike.Describe(wanted[i].Clean)
		for _, d := range want.Class.Descriptors() {
			if difference := math.Abs(got.Values[d]/want.Values[d] - 1); !math.IsNaN(difference) {
				differences = append(differences, min(difference, 1))
			}
		}
	}
	return mean(differences)
}

// iterationTightens judges "tighter distributions" as a smaller spread within a population. The other reading, that
// each neuron comes nearer to the firing that its target stands for, is a target.
func iterationTightens(populations []dic.Compensated) []ledger.Row {
	// check also returns the estimate for a second draw by the linear method.
	check := func(name string, ratio func(dic.Compensated, []dataset.Row) float64) (ledger.Check, interval.Estimate) {
		iterated := each.Of(populations, func(c dic.Compensated) float64 { return ratio(c, c.Iterated) })
		redrawn := each.Of(populations, func(c dic.Compensated) float64 { return ratio(c, c.Redrawn) })
		// Two draws by one method give ratios about 1, half of them below it. So a gain must be a tenth to count.
		return ledger.Estimated(name, medianFrom(0, iterated), ledger.AtMost(0.9)), interval.Median(redrawn)
	}
	const control = "another draw by the linear method"

	spreadOf := func(c dic.Compensated, rows []dataset.Row) float64 { return spreadRatio(rows, c.Linear) }
	spread, redrawn := check("standard deviation, iterated over linear", spreadOf)
	// This control's median comes near the limit by chance. Like the claim, it passes only if its whole interval does.
	spread = spread.Against(control+", at the upper end of its interval", redrawn.High)

	distanceOf := func(c dic.Compensated, rows []dataset.Row) float64 {
		return firingDistance(rows, c.Converged) / firingDistance(c.Linear, c.Converged)
	}
	distance, redrawn := check("distance from the converged firing, iterated over linear", distanceOf)
	distance = distance.Against(control, redrawn.Value)

	tightens := claim("iteration-tightens", "Appendix",
		"Five iterations narrow the spread of a population's descriptors, at a typical target.",
		"tighter distributions")
	nearer := beside(tightens, "each",
		"Five iterations bring each neuron's firing nearer to what it converges to after fifty.")
	return []ledger.Row{tightens.Judge(spread), nearer.Judge(distance)}
}
