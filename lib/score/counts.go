package score

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// CountError returns Σ|forecast − true| / Σ true for the spike counts of some sweeps. It is 1 for a
// model that never fires. If the cell never does, it is the number of spikes forecast.
func CountError(truth, forecast []float64) float64 {
	return floats.Distance(truth, forecast, 1) / max(floats.Sum(truth), 1)
}

// MdStar returns the similarity Md* of Naud et al. (2011) between two or more repeats of a cell's
// spike train and any number of a model's, all sorted and in ms:
//
//	Md* = 2⟨D, M⟩ / (⟨D, D⟩* + ⟨M, M⟩)
//
// ⟨a, b⟩ counts pairs of spikes within ±precision, averaged over pairs of trains, and the star leaves out
// each repeat's pairing with itself. So a model that fires with the cell's own probabilities scores about 1.
func MdStar(repeats, model [][]float64, precision float64) float64 {
	n, m := float64(len(repeats)), float64(len(model))
	data, modelled := slices.Concat(repeats...), slices.Concat(model...)
	slices.Sort(data)
	slices.Sort(modelled)
	between := pairs(data, data, precision)
	for _, train := range repeats {
		between -= pairs(train, train, precision)
	}
	norms := between/(n*(n-1)) + pairs(modelled, modelled, precision)/(m*m)
	if !(norms > 0) {
		return 0
	}
	return 2 * pairs(data, modelled, precision) / (n * m) / norms
}

func pairs(a, b []float64, precision float64) float64 {
	from, to, count := 0, 0, 0
	for _, time := range a {
		for from < len(b) && b[from] < time-precision {
			from++
		}
		for to < len(b) && b[to] <= time+precision {
			to++
		}
		count += to - from
	}
	return float64(count)
}
