package network

import (
	"math"

	"neurofit/lib/spike"
)

// Trait is a simple measure by which a train is compared with the training set.
type Trait int

// The traits.
const (
	MeanRate Trait = iota // Hz.
	PeakRate              // 1000 over the shortest interval, Hz.
	LongestInterval
	Variation // Standard deviation of the intervals over their mean.
	NumTraits
)

// Traits measures at least two increasing spike times.
func Traits(times []float64) [NumTraits]float64 {
	shortest, longest := math.Inf(1), 0.0
	for _, interval := range spike.Intervals(times) {
		shortest, longest = min(shortest, interval), max(longest, interval)
	}
	rate := 1000 * float64(len(times)-1) / (times[len(times)-1] - times[0])
	return [NumTraits]float64{rate, 1000 / shortest, longest, spike.Variation(times)}
}
