package spike

import (
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Irregular reports whether a train neither spikes steadily nor bursts in a
// rhythm. Describe calls every such train bursting, a Poisson train among them,
// and its burst descriptors then mean nothing.
func Irregular(times []float64) bool {
	return Describe(times).Class == Bursting && !burstsInRhythm(times)
}

// burstsInRhythm looks for pauses that stand apart from the other intervals and recur steadily.
func burstsInRhythm(times []float64) bool {
	const (
		leastContrast      = 1.2 // Of a short pause over a long interval within a burst.
		maxPeriodVariation = 0.3
		maxEdge            = 1.5 // Of the time before the first onset, or after the last, over the longest period.
	)
	intervals := Intervals(times)
	gap := burstGap(intervals)
	var within, pauses, onsets []float64
	for i, interval := range intervals {
		if interval > gap {
			pauses, onsets = append(pauses, interval), append(onsets, times[i+1])
		} else {
			within = append(within, interval)
		}
	}
	if len(onsets) < 2 {
		return false
	}
	slices.Sort(within)
	slices.Sort(pauses)
	shortPause := stat.Quantile(0.1, stat.Empirical, pauses, nil)
	longWithin := stat.Quantile(0.98, stat.Empirical, within, nil)
	standApart := shortPause/longWithin >= leastContrast
	recurSteadily := Variation(onsets) <= maxPeriodVariation

	edge := max(onsets[0]-times[0], times[len(times)-1]-onsets[len(onsets)-1])
	fillTheTrain := edge <= maxEdge*slices.Max(Intervals(onsets))
	return standApart && recurSteadily && fillTheTrain
}

// MeanRate returns the intervals per second of spike times in ms, or 0 for fewer than two spikes.
func MeanRate(times []float64) float64 {
	if len(times) < 2 {
		return 0
	}
	return 1000 * float64(len(times)-1) / (times[len(times)-1] - times[0])
}
