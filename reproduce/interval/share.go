package interval

import (
	"slices"

	"neurofit/reproduce/internal/each"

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
// the windows of one stimulus, and may succeed or fail together.
func ShareInGroups(groups [][]bool) Estimate {
	shares := each.Of(groups, func(group []bool) float64 { return ShareOf(group).Value })
	return overGroups(shares, ShareOf(slices.Concat(groups...))).Within(0, 100)
}

// ShareGain returns by how many points a succeeds more often than b on the same
// trials, which come in groups. Only those on which they differ carry information.
func ShareGain(a, b [][]bool) Estimate {
	var gains []float64
	var onlyA, onlyB []bool
	for g := range a {
		gains = append(gains, ShareOf(a[g]).Value-ShareOf(b[g]).Value)
		for i := range a[g] {
			onlyA, onlyB = append(onlyA, a[g][i] && !b[g][i]), append(onlyB, b[g][i] && !a[g][i])
		}
	}
	won, lost := ShareOf(onlyA), ShareOf(onlyB)
	return overGroups(gains, Estimate{Low: won.Low - lost.High, High: won.High - lost.Low}).Within(-100, 100)
}

// overGroups returns the mean of the groups' values. Their spread may be 0 by
// chance, so the interval is widened to hold that of the pooled trials.
func overGroups(values []float64, pooled Estimate) Estimate {
	e := Mean(values)
	e.Low, e.High = min(e.Low, pooled.Low), max(e.High, pooled.High)
	return e
}
