package interval

import (
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// Share returns the percentage of independent trials that succeed, with the
// interval of Clopper and Pearson.
func Share(successes, trials int) Estimate {
	k, n := float64(successes), float64(trials)
	if trials < FewestRepeats {
		return unbounded(100*k/n, trials).Within(0, 100)
	}
	e := Estimate{100 * k / n, 0, 100, trials}
	if successes > 0 {
		e.Low = 100 * distuv.Beta{Alpha: k, Beta: n - k + 1}.Quantile(tail)
	}
	if successes < trials {
		e.High = 100 * distuv.Beta{Alpha: k + 1, Beta: n - k}.Quantile(1-tail)
	}
	return e
}

// ShareOf is Share for a list of outcomes.
func ShareOf(outcomes []bool) Estimate {
	successes := 0
	for _, succeeded := range outcomes {
		if succeeded {
			successes++
		}
	}
	return Share(successes, len(outcomes))
}

// ShareInGroups is Share for trials that come in independent groups, such as
// the windows of one stimulus, and may succeed or fail together. The interval
// spans both that of the pooled trials and that of the groups' mean.
func ShareInGroups(groups [][]bool) Estimate {
	shares := make([]float64, len(groups))
	for i, group := range groups {
		shares[i] = ShareOf(group).Value
	}
	pooled, e := ShareOf(slices.Concat(groups...)), Mean(shares)
	e.Low, e.High = min(e.Low, pooled.Low), max(e.High, pooled.High)
	return e.Within(0, 100)
}

// ShareGain returns by how many points a succeeds more often than b on the same
// trials. Only the trials on which they differ carry information.
func ShareGain(a, b []bool) Estimate {
	onlyA, onlyB := make([]bool, len(a)), make([]bool, len(a))
	for i := range a {
		onlyA[i], onlyB[i] = a[i] && !b[i], b[i] && !a[i]
	}
	won, lost := ShareOf(onlyA), ShareOf(onlyB)
	return Estimate{won.Value - lost.Value, won.Low - lost.High, won.High - lost.Low, won.Repeats}
}
