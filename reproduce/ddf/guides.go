package ddf

import (
	"slices"

	"neurofit/lib/ddf"
	"neurofit/lib/recording"
)

const (
	// longestDelay, in samples, reaches past the first trough, which lies between about 250 and 700.
	longestDelay = 1000
	// ripple is the width, in samples, of the dips that a histogram's noise puts in the mutual information.
	ripple         = 50
	mostDimensions = 6
	// fewFalseNeighbours is the share below which a dimension counts as enough.
	fewFalseNeighbours = 0.1
)

// Diagnostics holds the guides to τ and D (section 5).
type Diagnostics struct {
	Information     []float64 // Bits, by delay in samples from 0.
	Delay           int       // Its first trough.
	FalseNeighbours []float64 // Fractions, by dimension from 1, at that delay.
	Dimension       int       // The least with few of them, or else the one with fewest.
}

// Diagnose computes the guides on the training voltage.
func Diagnose(train recording.Recording) (d Diagnostics) {
	d.Information = ddf.MutualInformation(train.Voltage, longestDelay)
	d.Delay = firstTrough(d.Information)
	d.FalseNeighbours = ddf.FalseNeighbours(train.Voltage, d.Delay, mostDimensions)
	enough := max(fewFalseNeighbours, slices.Min(d.FalseNeighbours))
	d.Dimension = 1 + slices.IndexFunc(d.FalseNeighbours, func(share float64) bool { return share <= enough })
	return d
}

// firstTrough returns the first place that nothing within a ripple's width after it undercuts.
// The first local minimum would often be a ripple on a curve that still falls.
func firstTrough(values []float64) int {
	lowest := 0
	for i := 1; i < len(values) && i <= lowest+ripple; i++ {
		if values[i] < values[lowest] {
			lowest = i
		}
	}
	return lowest
}

func guidedBy(train recording.Recording) *ddf.Plain {
	d := Diagnose(train)
	return &ddf.Plain{Dimension: d.Dimension, Delay: d.Delay}
}
