package model

import (
	"fmt"
	"math"
	"slices"

	"neurofit/lib/recording"
	"neurofit/lib/recording/protocol"
)

// Seen is what a fit saw of one cell. Currents are in the model's unit. Low and High are the extremes
// of the current's means over blocks of 2 ms, so that a single noisy sample does not widen the range.
type Seen struct {
	Low     float64  `json:"lowest_current"`
	High    float64  `json:"highest_current"`
	Holding float64  `json:"holding_current"`
	Rest    *float64 `json:"rest_mV,omitempty"` // Under that current; nil if no sweep has a baseline.
}

// Describe puts the range of the current in words.
func (s Seen) Describe(unit recording.CurrentUnit) string {
	return fmt.Sprintf("%.3g to %.3g %s", s.Low, s.High, unit.Symbol())
}

// Limits returns the currents beyond which a forecast is an extrapolation. Each lies 5% beyond its end of the range.
// An end near zero would get no room that way, so it counts as at least a fifth of the range in size.
func (s Seen) Limits() (low, high float64) {
	const tolerated, leastShare = 0.05, 0.2
	leastSize := leastShare * (s.High - s.Low)
	low = s.Low - tolerated*max(math.Abs(s.Low), leastSize)
	high = s.High + tolerated*max(math.Abs(s.High), leastSize)
	return low, high
}

// Warning says how a current leaves the trained range, or returns "". A new stretch of the training's own noise
// has a few higher peaks, so the current may pass the limits if it does so briefly, seldom and not far.
func (s Seen) Warning(drive recording.Stimulus) string {
	const (
		briefBlocks = 10   // In a row, of 2 ms each.
		seldomShare = 0.01 // Of all blocks.
		farShare    = 0.5  // Of the trained range.
	)
	means := protocol.Blocks(recording.Recording{Step: drive.Step, Current: drive.Current})
	given := Seen{Low: slices.Min(means), High: slices.Max(means)}
	low, high := s.Limits()
	outside, longestRun := countOutside(means, low, high)

	isBrief := longestRun <= briefBlocks
	isSeldom := float64(outside) <= seldomShare*float64(len(means))
	isFar := max(low-given.Low, given.High-high) > farShare*(s.High-s.Low)
	if isBrief && isSeldom && !isFar {
		return ""
	}
	return fmt.Sprintf("the current spans %s, beyond the %s of the training data; "+
		"check its unit, and do not trust the forecast there", given.Describe(drive.Unit), s.Describe(drive.Unit))
}

// countOutside returns how many values lie outside [low, high]: in all, and at most in a row.
func countOutside(values []float64, low, high float64) (total, longestRun int) {
	run := 0
	for _, value := range values {
		if value >= low && value <= high {
			run = 0
			continue
		}
		total++
		run++
		longestRun = max(longestRun, run)
	}
	return total, longestRun
}
