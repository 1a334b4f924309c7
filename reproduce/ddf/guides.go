package ddf

import (
	"slices"

	"neurofit/lib/ddf"
	"neurofit/lib/recording"
)

const (
	longestDelay   = 300 // Samples.
	mostDimensions = 6
	// fewFalseNeighbours is the share below which a dimension counts as enough.
	fewFalseNeighbours = 0.1
)

// Diagnostics holds the guides to τ and D (section 5).
type Diagnostics struct {
	Information     []float64 // Bits, by delay in samples from 0.
	Delay           int       // Its first minimum, or else its last point.
	FalseNeighbours []float64 // Fractions, by dimension from 1, at that delay.
	Dimension       int       // The least with few of them, or else the one with fewest.
}

// Diagnose computes the guides on the training voltage.
func Diagnose(train recording.Recording) (d Diagnostics) {
	d.Information = ddf.MutualInformation(train.Voltage, longestDelay)
	d.Delay = longestDelay
	if minimum, found := ddf.FirstMinimum(d.Information); found {
		d.Delay = minimum
	}
	d.FalseNeighbours = ddf.FalseNeighbours(train.Voltage, d.Delay, mostDimensions)
	enough := max(fewFalseNeighbours, slices.Min(d.FalseNeighbours))
	d.Dimension = 1 + slices.IndexFunc(d.FalseNeighbours, func(share float64) bool { return share <= enough })
	return d
}

func guidedBy(train recording.Recording) *ddf.Plain {
	d := Diagnose(train)
	return &ddf.Plain{Dimension: d.Dimension, Delay: d.Delay}
}
